//! One transition, with and without its source.

use super::ids::{ActionId, StateId};

/// A transition, seen from its source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Step {
    pub(crate) action: ActionId,
    pub(crate) target: StateId,
}

impl Step {
    /// The part of sorted `steps` that is under one action.
    #[inline]
    pub(crate) fn under(steps: &[Step], action: ActionId) -> &[Step] {
        let rest = &steps[steps.partition_point(|step| step.action < action)..];
        &rest[..rest.partition_point(|step| step.action == action)]
    }

    /// A number that orders steps as `Ord` does, in one comparison.
    #[inline]
    pub(crate) fn key(self) -> u64 {
        u64::from(self.action.0) << 32 | u64::from(self.target.0)
    }
}

/// A transition on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Transition {
    pub(crate) source: StateId,
    pub(crate) step: Step,
}

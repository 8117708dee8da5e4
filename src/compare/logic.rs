//! The modal logic that characterises each relation. Nothing else in this folder asks which
//! relation it is.

use crate::relation::Relation;

/// What a formula may say beside propositions, `&&` and `<a>f`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Logic {
    /// `[a]false`, so that related states enable the same actions.
    pub(super) has_refusals: bool,
    /// `[a]f` for any `f`, so that the relation is bisimilarity.
    pub(super) has_boxes: bool,
    /// Silent steps may come before the step of a modality.
    pub(super) is_weak: bool,
}

impl Logic {
    pub(super) fn of(relation: Relation) -> Logic {
        match relation {
            Relation::Sim => Logic { has_refusals: false, has_boxes: false, is_weak: false },
            Relation::ReadySim => Logic { has_refusals: true, has_boxes: false, is_weak: false },
            Relation::Bisim => Logic { has_refusals: true, has_boxes: true, is_weak: false },
            Relation::WeakSim => Logic { has_refusals: false, has_boxes: false, is_weak: true },
        }
    }

    /// Whether each formula can be written as a model.
    pub(super) fn has_counterexamples(self) -> bool {
        !self.has_refusals
    }
}

impl Relation {
    /// Whether a state that is below another is always above it too.
    pub fn is_symmetric(self) -> bool {
        Logic::of(self).has_boxes
    }

    /// Whether an explanation has a [counterexample](crate::Explanation::counterexample).
    pub fn has_counterexamples(self) -> bool {
        Logic::of(self).has_counterexamples()
    }
}

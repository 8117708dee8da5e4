//! The preorder on a model's states, as users of the library see it.

use std::ops::ControlFlow;

use crate::error::Result;
use crate::model::{ClassId, Model, StateId};
use crate::monitor::{Monitor, Progress};
use crate::relation::{Method, Solved};
use crate::sim::{Need, Order};

/// A preorder on the states of one model: classes of equivalent states, partially ordered.
///
/// Methods panic on a state or class that is not of this preorder.
#[derive(Debug)]
pub struct Preorder {
    class_of: Vec<ClassId>,
    order: Order,
}

/// Computes a relation's preorder on all states of `model`, reachable or not.
pub fn preorder(model: &Model, method: impl Into<Method>) -> Result<Preorder> {
    preorder_with(model, method, Monitor::NONE.0)
}

/// Does what [`preorder`] does, and reports its [`Progress`] to a callback that can cancel it.
pub fn preorder_with(
    model: &Model,
    method: impl Into<Method>,
    on_progress: impl Fn(Progress) -> ControlFlow<()> + Sync,
) -> Result<Preorder> {
    let solved = Solved::new(model, method.into(), Need::Whole, false, Monitor(&on_progress))?;
    let class_of = model.states().map(|state| solved.class_of(state)).collect();
    Ok(Preorder { class_of, order: solved.order })
}

impl Preorder {
    /// Whether `upper` simulates `lower`.
    pub fn le(&self, lower: StateId, upper: StateId) -> bool {
        self.order.class_le(self.class_of(lower), self.class_of(upper))
    }

    /// The number of classes.
    pub fn class_count(&self) -> usize {
        self.order.classes.class_count()
    }

    /// The class of `state`.
    pub fn class_of(&self, state: StateId) -> ClassId {
        self.class_of[state.index()]
    }

    /// The classes strictly above `class`, by rising index.
    pub fn above(&self, class: ClassId) -> Vec<ClassId> {
        let mut above: Vec<ClassId> = self.order.above(class).collect();
        above.sort_unstable();
        above
    }

    /// The classes directly above `class`, by rising index: its edges in the Hasse diagram.
    pub fn covers(&self, class: ClassId) -> Vec<ClassId> {
        let mut covers = self.order.covers(class);
        covers.sort_unstable();
        covers
    }

    /// The number of pairs of classes `C ≤ D`, those with `C = D` included.
    pub fn pair_count(&self) -> u64 {
        (0..self.class_count())
            .map(|class| 1 + self.order.above(ClassId::new(class)).count() as u64)
            .sum()
    }
}

//! The preorder on a model's states, as users of the library see it.

use std::ops::ControlFlow;

use crate::error::{Error, Result};
use crate::language::{Automaton, Direction, Game};
use crate::model::automaton::Words;
use crate::model::{ClassId, Model, StateId};
use crate::monitor::{Monitor, Progress};
use crate::relation::{Family, Method, Solved};
use crate::sim::{Need, Order};

/// A preorder on the states of one model: classes of equivalent states, partially ordered.
///
/// Methods panic on a state or class that is not of this preorder.
#[derive(Debug)]
pub struct Preorder {
    class_of: Vec<ClassId>,
    order: Order,
    /// Any further classes of `order` stand for edges, and are not related to these.
    class_count: usize,
}

/// Computes a relation's preorder on all states of `model`, reachable or not. Under
/// [`Relation::AUTOMATA`](crate::Relation::AUTOMATA) it is forward direct simulation.
pub fn preorder(model: &Model, method: impl Into<Method>) -> Result<Preorder> {
    preorder_with(model, method, Monitor::NONE.0)
}

/// Does what [`preorder`] does, and reports its [`Progress`] to a callback that can cancel it.
pub fn preorder_with(
    model: &Model,
    method: impl Into<Method>,
    on_progress: impl Fn(Progress) -> ControlFlow<()> + Sync,
) -> Result<Preorder> {
    let (method, monitor) = (method.into(), Monitor(&on_progress));
    match method.relation.definition().family {
        Family::Language(words) => of_automaton(model, words, Direction::Forward, method, monitor),
        Family::Stepwise(_) | Family::Silent(_) | Family::Linear(_) => {
            Ok(Preorder::new(model, Solved::new(model, method, Need::Whole, false, monitor)?))
        }
    }
}

/// Computes backward simulation on all states of an automaton: the upper state answers each
/// transition *into* the lower one, and is initial if that is. On infinite words it is direct, and so
/// respects acceptance too.
///
/// # Errors
///
/// [`Error::Invalid`] unless the relation is one of [`Relation::AUTOMATA`](crate::Relation::AUTOMATA).
pub fn backward_preorder(model: &Model, method: impl Into<Method>) -> Result<Preorder> {
    let method = method.into();
    match method.relation.definition().family {
        Family::Language(words) => {
            of_automaton(model, words, Direction::Backward, method, Monitor::NONE)
        }
        Family::Stepwise(_) | Family::Silent(_) | Family::Linear(_) => {
            Err(Error::Invalid(format!(
                "{} has no backward order; use -e language or -e omega-language, on an automaton",
                method.relation
            )))
        }
    }
}

fn of_automaton(
    model: &Model,
    words: Words,
    direction: Direction,
    method: Method,
    monitor: Monitor<'_>,
) -> Result<Preorder> {
    method.relation.require_automaton(model, words)?;
    let game = Game::new(&Automaton::new(model, words)?.0, direction);
    Ok(Preorder::new(
        model,
        Solved::within(&game.model, &game.start, method, Need::Whole, monitor)?,
    ))
}

impl Preorder {
    fn new(model: &Model, solved: Solved<'_>) -> Preorder {
        let class_of = Vec::from_iter(model.states().map(|state| solved.class_of(state)));
        let class_count = class_of.iter().max().map_or(0, |last| last.index() + 1);
        Preorder { class_of, order: solved.order, class_count }
    }

    /// Whether `upper` simulates `lower`.
    pub fn le(&self, lower: StateId, upper: StateId) -> bool {
        self.order.class_le(self.class_of(lower), self.class_of(upper))
    }

    /// The number of classes.
    pub fn class_count(&self) -> usize {
        self.class_count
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

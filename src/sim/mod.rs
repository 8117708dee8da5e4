//! The simulation preorder.

mod auto;
mod bits;
mod esim;
mod game;
mod order;
mod rows;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use order::Order;

use crate::error::Result;
use crate::model::Graph;
use crate::partition::Partition;

/// The algorithm that computes a simulation. The choice never changes a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Bisimulation first, then whichever representation of the order suits the model.
    #[default]
    Auto,
    /// Ranzato's ESim alone. Its tables are quadratic in the number of classes.
    Esim,
}

/// What a caller needs at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// The classes and every pair between them.
    Whole,
    /// The classes and their undominated steps. Other pairs may be left until they are asked for.
    Classes,
}

/// How the default engine shares the work between its rows and its search. No choice changes the
/// result. Work is counted per state and transition of the model.
#[derive(Clone, Copy, Debug)]
struct Plan {
    /// The work that each side gets in its first turn.
    head_start: usize,
    /// What a side gets on top if it settles every state, and a part of it for a part of them.
    bonus: usize,
    /// Whether the rows get further turns. Tests hold them back, so that the search must decide.
    rows_go_on: bool,
}

impl Plan {
    const DEFAULT: Plan = Plan { head_start: 12, bonus: 160, rows_go_on: true };
}

/// The simulation preorder on `graph`, relating only states in one class of `labels`.
pub(crate) fn simulation(
    graph: &Graph,
    labels: &Partition,
    need: Need,
    engine: Engine,
    max_memory: Option<u64>,
) -> Result<Order> {
    match engine {
        Engine::Auto => Ok(auto::simulation(graph, labels, need, Plan::DEFAULT)),
        Engine::Esim => esim::simulation(graph, labels, max_memory),
    }
}

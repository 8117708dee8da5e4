//! The simulation preorder.

mod esim;
mod order;

pub(crate) use order::Order;

use crate::error::Result;
use crate::model::{Graph, StateId};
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

/// How much of the order a caller needs. The classes are always exact.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Need<'a> {
    /// The whole simulation preorder.
    Whole,
    /// Some simulation that agrees with the preorder among these states, and among the targets
    /// of any one state and action. It need not be transitive.
    Rivals(&'a [StateId]),
}

/// Simulation on `graph`, relating only states in one class of `labels`.
pub(crate) fn simulation(
    graph: &Graph,
    labels: &Partition,
    _need: Need<'_>,
    engine: Engine,
    max_memory: Option<u64>,
) -> Result<Order> {
    if engine == Engine::Esim {
        return esim::simulation(graph, labels, max_memory);
    }
    let states = || graph.states();
    let mut le: Vec<Vec<bool>> = states()
        .map(|s| states().map(|t| labels.class_of(s) == labels.class_of(t)).collect())
        .collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (s, t) in states().flat_map(|s| states().map(move |t| (s, t))) {
            let answered = |x: &crate::model::Step| {
                graph.steps_by(t, x.action).iter().any(|y| le[x.target.index()][y.target.index()])
            };
            if le[s.index()][t.index()] && !graph.steps(s).iter().all(answered) {
                le[s.index()][t.index()] = false;
                changed = true;
            }
        }
    }
    let n = graph.state_count();
    let classes = Partition::from_keys(
        (0..n).map(|s| (0..n).find(|&t| le[s][t] && le[t][s]).unwrap_or(s)),
        n,
    );
    Ok(Order::from_rows(classes.clone(), |c, row| {
        let s = classes.leaders()[c.index()].index();
        row.extend(states().filter(|t| le[s][t.index()]).map(|t| classes.class_of(t)));
    }))
}

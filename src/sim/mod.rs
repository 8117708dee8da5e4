//! The simulation preorder. In a pair, the *upper* state simulates the *lower* one. A step is
//! *dominated* if its source has another by the same action, to a state that simulates its target.
//!
//! There is one engine, [`esim`]. By default three accelerators work with it, and none changes a
//! result or the time bound: bisimulation merges states before it, a local [`search`] may answer
//! before it ends, and [`bundles`] try both on whole sets of actions.

mod bundles;
mod covers;
mod esim;
mod order;
mod search;
mod sets;
mod start;
mod table;
#[cfg(test)]
mod tests;
mod traces;

pub(crate) use order::Order;
pub(crate) use start::Start;
pub(crate) use traces::ShortTraces;

use esim::Esim;
use search::{Budget, Outcome};

use crate::api::named_values;
use crate::bisim::bisimulation;
use crate::error::{Error, Result};
use crate::model::Graph;
use crate::monitor::Monitor;

/// How a simulation is computed. The choice never changes a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Ranzato's ESim, after bisimulation and beside a local search.
    #[default]
    Auto,
    /// ESim alone.
    Esim,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Engine] = &[Self::Auto, Self::Esim];

    /// The name on the command line, such as `esim`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Esim => "esim",
        }
    }
}

named_values!(Engine, "engine");

/// What a caller needs at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// The classes and every pair between them.
    Whole,
    /// The classes and their undominated steps. Other pairs may be left until they are asked for.
    Classes,
}

/// The greatest simulation on `graph` within `start`.
pub(crate) fn simulation(
    graph: &Graph,
    start: &Start,
    need: Need,
    engine: Engine,
    max_memory: Option<u64>,
    monitor: Monitor<'_>,
) -> Result<Order> {
    match engine {
        Engine::Auto => {
            if need == Need::Classes
                && let Some((classes, pruned)) = bundles::reduce(graph, start, monitor)?
            {
                return Ok(Order::of_bundles(classes, pruned, start));
            }
            accelerated(graph, start, need, Budget::DEFAULT, monitor)
        }
        Engine::Esim => alone(graph, start, max_memory.unwrap_or(u64::MAX), monitor),
    }
}

fn alone(graph: &Graph, start: &Start, max_memory: u64, monitor: Monitor<'_>) -> Result<Order> {
    let _phase = tracing::info_span!("esim").entered();
    let mut esim = Esim::new(graph, start);
    while !esim.is_done() {
        // Adding up the rows is cheap beside this much work.
        esim.refine(graph, esim.work() + 64 * graph.state_count(), monitor)?;
        let bytes = esim.bytes() as u64;
        if bytes > max_memory {
            return Err(Error::TooLarge(format!(
                "ESim needs at least {bytes} bytes for its rows, but the memory limit is \
                 {max_memory}; --engine auto gives the same result, often with fewer"
            )));
        }
    }
    let (classes, table) = esim.finish();
    Ok(Order::whole(classes, table))
}

fn accelerated(
    input: &Graph,
    start: &Start,
    need: Need,
    budget: Budget,
    monitor: Monitor<'_>,
) -> Result<Order> {
    let bisimilar = bisimulation(input, &start.classes, monitor)?;
    let (graph, start) = (bisimilar.collapse(input), start.for_classes_of(&bisimilar));
    // Without a choice between targets nothing is dominated, and equivalent means bisimilar.
    if need == Need::Classes && graph.is_deterministic() {
        return Ok(Order::on_demand(bisimilar, graph.into_owned(), start));
    }

    let _phase = tracing::info_span!("simulation").entered();
    let outcome = match need {
        Need::Whole => {
            let mut esim = Esim::new(&graph, &start);
            esim.refine(&graph, usize::MAX, monitor)?;
            Outcome::Refined(Box::new(esim))
        }
        Need::Classes => search::prune(&graph, &start, budget, monitor)?,
    };
    Ok(match outcome {
        Outcome::Refined(esim) => {
            let (classes, table) = esim.finish();
            Order::whole(bisimilar.join(&classes), table)
        }
        Outcome::Pruned(pruned) if pruned == *graph => Order::on_demand(bisimilar, pruned, start),
        Outcome::Pruned(pruned) => {
            drop(graph);
            // Equivalent states have equivalent maximal targets, so now they are bisimilar.
            let merged = bisimulation(&pruned, &start.classes, monitor)?;
            let pruned = merged.collapse(&pruned).into_owned();
            Order::on_demand(bisimilar.join(&merged), pruned, start.for_classes_of(&merged))
        }
    })
}

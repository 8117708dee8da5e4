//! An accelerator for models in which many actions lead from one state to another, as the letters
//! of a character class do.
//!
//! A *bundle* is all the steps from one state to another, with its set of actions as bits. On
//! bundles, `classes` merges bisimilar states and `game` drops the dominated steps, at a cost that
//! hardly grows with the actions. Neither has a good worst case, so they share a budget that is
//! linear in the steps. Past it, the usual engine starts afresh.

mod classes;
mod game;
mod graph;
mod groups;
mod witness;

pub(super) use graph::Bundles;

use super::start::Start;
use crate::error::Result;
use crate::model::{Graph, StateId};
use crate::monitor::{Monitor, Phase};
use crate::partition::Partition;
use game::Game;

/// The work allowed for each state and step, in the units that ESim counts. The usual engine
/// needs several times as much to merge the states and set itself up.
const WORK_PER_STEP: usize = 32;

/// The simulation classes of `graph`, and their undominated bundles, unless there are too many
/// bundles or finding them is too much work.
pub(super) fn reduce(
    graph: &Graph,
    start: &Start,
    monitor: Monitor<'_>,
) -> Result<Option<(Partition, Bundles)>> {
    let Some(bundles) = Bundles::if_few(graph) else { return Ok(None) };
    let _phase = tracing::info_span!("bundles").entered();
    monitor.report(Phase::Simulation, 0, graph.state_count())?;
    Ok(within(&bundles, start, budget(graph)))
}

fn budget(graph: &Graph) -> usize {
    graph.size().saturating_mul(WORK_PER_STEP)
}

pub(super) fn within(
    bundles: &Bundles,
    start: &Start,
    budget: usize,
) -> Option<(Partition, Bundles)> {
    let bisimilar = classes::bisimulation(bundles, &start.classes, budget)?;
    let (bundles, start) = (bundles.collapse(&bisimilar), start.for_classes_of(&bisimilar));
    let pruned = Game::new(&bundles, &start, budget).pruned()?;
    // Equivalent states have equivalent maximal targets, so now they are bisimilar.
    let merged = classes::bisimulation(&pruned, &start.classes, budget)?;
    Some((bisimilar.join(&merged), pruned.collapse(&merged)))
}

/// Those of the sorted `states` that are below no other, unless that is too much work. `bundles` are those of
/// `graph`, in which no two states are equivalent.
pub(super) fn maximal(
    bundles: &Bundles,
    graph: &Graph,
    start: &Start,
    states: &[StateId],
) -> Option<Vec<StateId>> {
    Game::new(bundles, start, budget(graph)).maximal(states)
}

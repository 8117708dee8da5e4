//! Strong bisimulation in O(m log n) expected time and O(m) space.
//!
//! Two stages share the work. [`rounds`] splits by hashed [`signatures`], which is cheap and
//! parallel, while each round still makes real progress. [`splitters`] is exact, and finishes deep
//! models, on which the rounds would take one pass per level. A hash collision can only leave the
//! partition too coarse, so the second stage also mends those.

mod rounds;
mod signatures;
mod splitters;

pub(crate) use rounds::{Filter, Round, refine_in_rounds};
pub(crate) use splitters::Arrivals;

use crate::error::Result;
use crate::model::Graph;
use crate::monitor::Monitor;
use crate::partition::Partition;

/// The exact stage takes over after this many rounds that gained little.
const SLOW_ROUNDS: u32 = 2;

/// The coarsest strong bisimulation that refines `labels`.
pub(crate) fn bisimulation(
    graph: &Graph,
    labels: &Partition,
    monitor: Monitor<'_>,
) -> Result<Partition> {
    let _phase = tracing::info_span!("bisimulation").entered();
    let find_keys = |round: Round<'_>, keys: &mut [u64]| signatures::find_keys(graph, round, keys);
    let hashed = refine_in_rounds(labels, SLOW_ROUNDS, monitor, find_keys)?;
    let classes = splitters::finish(graph, hashed, monitor)?;
    tracing::debug!(states = graph.state_count(), classes = classes.class_count());
    Ok(classes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Relation;
    use crate::testing::{naive, random};

    #[test]
    fn each_stage_agrees_with_the_fixpoint() {
        random::for_models(1500, 24, |model, seed| {
            let (graph, labels) = (&model.graph, Partition::by_propositions(&model));
            let table = naive::between(&model, &model, Relation::Bisim);
            let leaders = table.iter().map(|row| row.iter().position(|&same| same).unwrap());
            let expected = Partition::from_keys(leaders, model.state_count());

            assert_eq!(
                bisimulation(graph, &labels, Monitor::NONE).unwrap(),
                expected,
                "seed {seed}"
            );
            let colliding = refine_in_rounds(&labels, SLOW_ROUNDS, Monitor::NONE, |round, keys| {
                signatures::find_keys(graph, round, keys);
                keys.iter_mut().for_each(|key| *key &= u64::MAX << 32 | 1);
            })
            .unwrap();
            let finish = |start| splitters::finish(graph, start, Monitor::NONE).unwrap();
            assert_eq!(finish(colliding), expected, "collisions, seed {seed}");
            assert_eq!(finish(labels), expected, "no rounds, seed {seed}");
        });
    }
}

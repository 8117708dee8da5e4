//! For any two states, the least k at which they are not k-step bisimilar.
//!
//! States that are bisimilar for k steps satisfy the same formulas of depth k, so this bounds
//! every distance from below. It is the refinement of `bisim` in breadth-first order: the splitters
//! of round k are the blocks that round k - 1 made, as they were when it ended. That takes
//! O(m log n) looks at a step, however many rounds there are. A query climbs the tree of splits,
//! which is at most log₂ n high.

use crate::bisim::Arrivals;
use crate::model::paths::INFINITE;
use crate::model::{BlockId, Graph, StateId};
use crate::partition::{Partition, RefinablePartition};

pub(super) struct Levels {
    block_of: Vec<BlockId>,
    /// For each block, the block that it was split from, and the round of that split.
    origins: Vec<(BlockId, u32)>,
}

impl Levels {
    /// `sets` gives each state's propositions, which tell states apart at level 0.
    pub(super) fn new(graph: &Graph, sets: &[u32]) -> Levels {
        let mut blocks = RefinablePartition::by_labels(sets);
        let all = Partition::from_keys(sets.iter().map(|_| 0), 1);
        let mut arrivals = Arrivals::new(graph, &all, &all.class_sizes());
        let (mut origins, mut splitters) = (Vec::new(), Vec::new());
        let mut round = 0;
        while origins.len() < blocks.block_count() {
            for block in blocks.blocks_from(origins.len()) {
                origins.push((blocks.parent(block), round));
                splitters.push(blocks.span(block));
            }
            splitters.drain(..).for_each(|splitter| arrivals.split_by(splitter, &mut blocks));
            round += 1;
        }
        Levels { block_of: graph.states().map(|state| blocks.block_of(state)).collect(), origins }
    }

    /// The block of the states that are bisimilar to `state` for this many steps.
    pub(super) fn block(&self, state: StateId, steps: u32) -> BlockId {
        let mut block = self.block_of[state.index()];
        while self.origins[block.index()].1 > steps {
            block = self.origins[block.index()].0;
        }
        block
    }

    /// The first level at which the two states differ, or [`INFINITE`].
    pub(super) fn of(&self, a: StateId, b: StateId) -> u32 {
        let (mut a, mut b) = (self.block_of[a.index()], self.block_of[b.index()]);
        let mut level = INFINITE;
        // A later block has a higher number, so the last one climbed from is the earliest split.
        while a != b && level > 0 {
            (a, b) = (a.max(b), a.min(b));
            (a, level) = self.origins[a.index()];
        }
        level
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::random;

    #[test]
    fn levels_are_those_of_naive_rounds() {
        random::for_models(600, 14, |model, _| {
            let (graph, mut blocks) = (&model.graph, model.set_of.clone());
            let levels = Levels::new(graph, &blocks);
            for round in 0..=model.state_count() as u32 {
                let block = |state: StateId| blocks[state.index()];
                for (a, b) in graph.states().flat_map(|a| graph.states().map(move |b| (a, b))) {
                    let found =
                        [levels.of(a, b) > round, levels.block(a, round) == levels.block(b, round)];
                    assert_eq!(found, [block(a) == block(b); 2]);
                }
                let signatures = Vec::from_iter(graph.states().map(|state| {
                    let steps = graph.steps(state).iter().map(|s| (s.action, block(s.target)));
                    (block(state), BTreeSet::from_iter(steps))
                }));
                let first = |own| signatures.iter().position(|other| other == own).unwrap() as u32;
                blocks = signatures.iter().map(first).collect();
            }
        });
    }
}

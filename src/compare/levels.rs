//! For any two states, the least k at which they are not k-step bisimilar.
//!
//! States that are bisimilar for k steps satisfy the same formulas of depth k, so this bounds
//! every distance from below. Round k splits the blocks of round k - 1 by how each state's set of
//! (action, target block) has *changed*, which counters tell without a look at its other steps. Only
//! the steps into states that changed blocks are visited: O(m log n) visits in all, however many
//! rounds there are. A query climbs the tree of splits, which is at most log₂ n high.

use super::game::NEVER;
use crate::model::{ActionId, BlockId, Graph, StateId};
use crate::partition::RefinablePartition;

pub(super) struct Levels {
    block_of: Vec<BlockId>,
    /// For each block, the block that held its states before the round that made it, and that round.
    origins: Vec<(BlockId, u32)>,
}

impl Levels {
    /// `sets` gives each state's propositions, which part states at level 0.
    pub(super) fn new(graph: &Graph, sets: &[u32]) -> Levels {
        let mut blocks = RefinablePartition::by_labels(sets);
        let mut counters = Counters::new(graph);
        let (mut origins, mut changes) = (Vec::<(BlockId, u32)>::new(), Vec::new());
        let mut round = 0;
        while origins.len() < blocks.block_count() {
            let old = origins.len();
            for block in blocks.blocks_from(old) {
                let parent = blocks.parent(block);
                let is_of_this_round = (old..block.index()).contains(&parent.index());
                let origin = if is_of_this_round { origins[parent.index()].0 } else { parent };
                origins.push((origin, round));
                counters.enter(&blocks, block, origin, &mut changes);
            }
            let key = |&(_, action, block): &Change| u64::from(block.0) << 32 | u64::from(action.0);
            changes.sort_unstable_by_key(key);
            for alike in changes.chunk_by(|a, b| key(a) == key(b)) {
                alike.iter().for_each(|&(state, ..)| blocks.mark(state));
                blocks.split_marked();
            }
            changes.clear();
            round += 1;
        }
        Levels { block_of: graph.states().map(|state| blocks.block_of(state)).collect(), origins }
    }

    /// The first level at which the two states differ, or [`NEVER`].
    pub(super) fn parting(&self, a: StateId, b: StateId) -> u32 {
        let (mut a, mut b) = (self.block_of[a.index()], self.block_of[b.index()]);
        let mut level = NEVER;
        while a != b && level > 0 {
            (a, b) = (a.max(b), a.min(b));
            (a, level) = self.origins[a.index()];
        }
        level
    }
}

/// A state has gained its first step, or lost its last, by an action into a block.
type Change = (StateId, ActionId, BlockId);

/// Stands for the counter of a state's only step by an action, which needs none.
const ONLY_STEP: u32 = u32::MAX;

/// Counts the steps of each state and action into each block.
struct Counters {
    /// The steps into state `s` are `incoming[starts[s]..starts[s + 1]]`.
    starts: Vec<usize>,
    /// Each step's source, action and counter.
    incoming: Vec<(StateId, ActionId, u32)>,
    counters: Vec<Counter>,
    free: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Counter {
    steps: u32,
    /// The latest block that took steps from this counter, and the counter that they went to.
    heir: Option<(BlockId, u32)>,
}

impl Counters {
    /// One counter per state and action, as if all states were in one block.
    fn new(graph: &Graph) -> Counters {
        let mut starts = vec![0; graph.state_count() + 1];
        graph.transitions().for_each(|t| starts[t.step.target.index()] += 1);
        (1..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
        let mut incoming = vec![Default::default(); graph.transition_count()];
        let mut counters = Vec::new();
        for source in graph.states() {
            for branch in graph.branches(source) {
                let counter = if branch.len() == 1 { ONLY_STEP } else { counters.len() as u32 };
                for step in branch {
                    starts[step.target.index()] -= 1;
                    incoming[starts[step.target.index()]] = (source, step.action, counter);
                }
                if counter != ONLY_STEP {
                    counters.push(Counter { steps: branch.len() as u32, heir: None });
                }
            }
        }
        Counters { starts, incoming, counters, free: Vec::new() }
    }

    /// Moves the steps into a new block to counters of their own, if their source can still split.
    fn enter(
        &mut self,
        blocks: &RefinablePartition,
        block: BlockId,
        origin: BlockId,
        changes: &mut Vec<Change>,
    ) {
        for state in blocks.states(block) {
            let steps = self.starts[state.index()]..self.starts[state.index() + 1];
            for (source, action, counter) in &mut self.incoming[steps] {
                if blocks.is_alone(*source) {
                    continue;
                }
                let loss = (origin != block).then_some((*source, *action, origin));
                if *counter == ONLY_STEP {
                    changes.push((*source, *action, block));
                    changes.extend(loss);
                    continue;
                }
                let old = *counter as usize;
                *counter = match self.counters[old].heir {
                    Some((taker, heir)) if taker == block => heir,
                    _ => {
                        changes.push((*source, *action, block));
                        let fresh = Counter { steps: 0, heir: None };
                        let heir = self.free.pop().unwrap_or_else(|| {
                            self.counters.push(fresh);
                            self.counters.len() as u32 - 1
                        });
                        self.counters[heir as usize] = fresh;
                        self.counters[old].heir = Some((block, heir));
                        heir
                    }
                };
                self.counters[*counter as usize].steps += 1;
                self.counters[old].steps -= 1;
                if self.counters[old].steps == 0 {
                    self.free.push(old as u32);
                    changes.extend(loss);
                }
            }
        }
    }
}

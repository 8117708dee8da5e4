//! A partition that is refined in rounds, by giving some states keys.
//!
//! When a block splits, its largest part keeps the block's number. A state therefore changes its
//! number at most log₂ n times, and a round costs only the sorting of the states that have keys.

use std::ops::Range;

use crate::model::StateId;
use crate::partition::Partition;

/// Blocks of states, each a range of one array.
pub(crate) struct Blocks {
    block_of: Vec<u32>,
    states: Vec<StateId>,
    /// Where each state is in `states`.
    position: Vec<u32>,
    ranges: Vec<Range<u32>>,
    /// The block from which each block was split; for a first block, itself.
    parents: Vec<u32>,
}

impl Blocks {
    /// One block for each distinct label. The labels come by state.
    pub(crate) fn new(labels: &[u32]) -> Blocks {
        let bound = labels.iter().max().map_or(0, |&label| label as usize + 1);
        let first = Partition::from_keys(labels.iter().map(|&label| label as usize), bound);
        let block_of: Vec<u32> = first.classes().iter().map(|class| class.0).collect();
        let mut states: Vec<StateId> = (0..labels.len()).map(StateId::new).collect();
        states.sort_by_key(|state| block_of[state.index()]);
        let mut position = vec![0; states.len()];
        states.iter().zip(0..).for_each(|(state, at)| position[state.index()] = at);
        let mut end = 0;
        let runs = states.chunk_by(|a, b| block_of[a.index()] == block_of[b.index()]);
        let ranges = runs.map(|run| {
            let start = end;
            end += run.len() as u32;
            start..end
        });
        let ranges: Vec<_> = ranges.collect();
        Blocks { parents: (0..ranges.len() as u32).collect(), block_of, states, position, ranges }
    }

    pub(crate) fn count(&self) -> u32 {
        self.ranges.len() as u32
    }

    #[inline]
    pub(crate) fn block_of(&self, state: StateId) -> u32 {
        self.block_of[state.index()]
    }

    pub(crate) fn members(&self, block: u32) -> &[StateId] {
        let range = &self.ranges[block as usize];
        &self.states[range.start as usize..range.end as usize]
    }

    /// Whether `state` has a block to itself.
    #[inline]
    pub(crate) fn is_alone(&self, state: StateId) -> bool {
        self.ranges[self.block_of(state) as usize].len() == 1
    }

    /// The block from which `block` was split; for a first block, itself.
    pub(crate) fn parent(&self, block: u32) -> u32 {
        self.parents[block as usize]
    }

    /// Splits each block into its states without a key, and one part per key. No state may have
    /// two keys. Returns the numbers of the new blocks.
    pub(crate) fn split(&mut self, keys: impl Iterator<Item = (StateId, u32)>) -> Range<u32> {
        let first_new = self.count();
        let mut keyed: Vec<_> =
            keys.map(|(state, key)| (self.block_of(state), key, state)).collect();
        keyed.sort_unstable_by_key(|&(block, key, _)| u64::from(block) << 32 | u64::from(key));
        let mut parts = Vec::new();
        for run in keyed.chunk_by(|a, b| a.0 == b.0) {
            let block = run[0].0;
            let mut rest = self.ranges[block as usize].clone();
            for part in run.chunk_by(|a, b| a.1 == b.1) {
                let start = rest.start;
                for &(_, _, state) in part {
                    self.move_to(state, rest.start);
                    rest.start += 1;
                }
                parts.push(start..rest.start);
            }
            parts.push(rest);
            let largest = (0..parts.len()).max_by_key(|&part| parts[part].len()).unwrap_or(0);
            self.ranges[block as usize] = parts.swap_remove(largest);
            for part in parts.drain(..).filter(|part| !part.is_empty()) {
                for at in part.clone() {
                    self.block_of[self.states[at as usize].index()] = self.count();
                }
                self.ranges.push(part);
                self.parents.push(block);
            }
        }
        first_new..self.count()
    }

    fn move_to(&mut self, state: StateId, to: u32) {
        let from = std::mem::replace(&mut self.position[state.index()], to);
        self.states.swap(from as usize, to as usize);
        self.position[self.states[from as usize].index()] = from;
    }
}

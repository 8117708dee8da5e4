//! A partition whose blocks can be split, for ESim and the other refinement algorithms.
//!
//! The states stand in one array, and each block is a range of *positions* in it.
//!
//! Laws:
//! - A split moves states only within their block. A set of positions that is a union of blocks
//!   therefore means the same states for ever.
//! - The largest part of a split keeps the block's id and the others get the next free ids, so a
//!   state's block id changes at most log₂ n times.
//!
//! Marking a state and every lookup take constant time. Splitting by marks takes time linear in
//! the marks, and splitting by keys adds a sort of the states that have keys.

use std::cmp::Reverse;
use std::ops::Range;

use super::Partition;
use crate::model::{BlockId, StateId};

#[derive(Clone, Copy, Debug)]
struct Block {
    start: u32,
    end: u32,
    /// The marked states are moved to `marked..end`. The first state stays in place, since ESim
    /// knows a block by it, and has `is_first_marked` instead.
    marked: u32,
    is_first_marked: bool,
}

impl Block {
    fn new(Range { start, end }: Range<u32>) -> Block {
        Block { start, end, marked: end, is_first_marked: false }
    }
}

/// Blocks of states that can be split.
#[derive(Debug)]
pub(crate) struct RefinablePartition {
    states: Vec<StateId>,
    /// Each state's block and position.
    places: Vec<(BlockId, u32)>,
    blocks: Vec<Block>,
    parents: Vec<BlockId>,
    /// The blocks that have a marked state.
    touched: Vec<BlockId>,
}

impl RefinablePartition {
    /// A block for each class, under the class's number.
    pub(crate) fn new(partition: &Partition) -> Self {
        let mut total = 0;
        let starts = partition.class_sizes().into_iter().map(|size| {
            total += size;
            Block::new(total - size..total - size)
        });
        let mut blocks: Vec<Block> = starts.collect();
        let mut states = vec![StateId::default(); partition.state_count()];
        let places = partition.classes().iter().enumerate().map(|(state, class)| {
            let block = &mut blocks[class.index()];
            states[block.end as usize] = StateId::new(state);
            *block = Block::new(block.start..block.end + 1);
            (BlockId(class.0), block.end - 1)
        });
        let places = places.collect();
        let parents = (0..blocks.len()).map(BlockId::new).collect();
        RefinablePartition { states, places, blocks, parents, touched: Vec::new() }
    }

    /// A block for each distinct label. The labels come by state.
    pub(crate) fn by_labels(labels: &[u32]) -> Self {
        Self::new(&Partition::by_labels(labels))
    }

    #[inline]
    pub(crate) fn state_count(&self) -> usize {
        self.states.len()
    }

    #[inline]
    pub(crate) fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// The blocks that were made after the first `count`.
    #[inline]
    pub(crate) fn blocks_from(
        &self,
        count: usize,
    ) -> impl Iterator<Item = BlockId> + Clone + use<> {
        (count as u32..self.blocks.len() as u32).map(BlockId)
    }

    #[inline]
    pub(crate) fn block_of(&self, state: StateId) -> BlockId {
        self.places[state.index()].0
    }

    #[inline]
    pub(crate) fn position(&self, state: StateId) -> u32 {
        self.places[state.index()].1
    }

    #[inline]
    pub(crate) fn state_at(&self, position: u32) -> StateId {
        self.states[position as usize]
    }

    #[inline]
    pub(crate) fn states_at(&self, positions: Range<u32>) -> &[StateId] {
        &self.states[positions.start as usize..positions.end as usize]
    }

    /// The positions of the block's states.
    #[inline]
    pub(crate) fn span(&self, block: BlockId) -> Range<u32> {
        let Block { start, end, .. } = self.blocks[block.index()];
        start..end
    }

    #[inline]
    pub(crate) fn states(&self, block: BlockId) -> &[StateId] {
        self.states_at(self.span(block))
    }

    /// Whether `state` has a block to itself.
    #[inline]
    pub(crate) fn is_alone(&self, state: StateId) -> bool {
        self.span(self.block_of(state)).len() == 1
    }

    /// The block from which `block` was split; for an initial block, itself.
    #[inline]
    pub(crate) fn parent(&self, block: BlockId) -> BlockId {
        self.parents[block.index()]
    }

    /// Marks `state` for [`Self::split_marked`]. A second mark changes nothing.
    #[inline]
    pub(crate) fn mark(&mut self, state: StateId) {
        let (id, position) = self.places[state.index()];
        let block = &mut self.blocks[id.index()];
        if position >= block.marked || block.end - block.start == 1 {
            return;
        }
        if block.marked == block.end && !block.is_first_marked {
            self.touched.push(id);
        }
        if position == block.start {
            block.is_first_marked = true;
        } else {
            block.marked -= 1;
            let last_unmarked = block.marked;
            self.swap(position, last_unmarked);
        }
    }

    /// Parts the marked states of each block from the others, and clears the marks. A state that
    /// is the first of its block keeps its position.
    #[inline]
    pub(crate) fn split_marked(&mut self) {
        while let Some(id) = self.touched.pop() {
            let Block { start, end, marked, is_first_marked } = self.blocks[id.index()];
            let mut middle = marked;
            if is_first_marked {
                // The other marked states join the first at the front.
                middle = start + 1 + (end - marked);
                for (front, back) in (start + 1..middle.min(marked)).zip((marked..end).rev()) {
                    self.swap(front, back);
                }
            }
            let (mut small, mut large) = (start..middle, middle..end);
            if small.len() > large.len() {
                (small, large) = (large, small);
            }
            self.blocks[id.index()] = Block::new(large);
            self.add_block(small, id);
        }
    }

    /// Splits each block into its states without a key, and a part for each key. No state may
    /// have two keys. The new ids go by old block, then by falling size, then by key, so they do
    /// not depend on how the states are numbered.
    pub(crate) fn split_by_keys(&mut self, keys: impl Iterator<Item = (StateId, u32)>) {
        let mut keyed = Vec::from_iter(keys.map(|(state, key)| (self.block_of(state), key, state)));
        keyed.sort_unstable_by_key(|&(block, key, _)| u64::from(block.0) << 32 | u64::from(key));
        let mut parts = Vec::new();
        for of_block in keyed.chunk_by(|a, b| a.0 == b.0) {
            let id = of_block[0].0;
            let Range { start, end } = self.span(id);
            let mut next = end - of_block.len() as u32;
            parts.push(start..next);
            for part in of_block.chunk_by(|a, b| a.1 == b.1) {
                parts.push(next..next + part.len() as u32);
                for &(_, _, state) in part {
                    self.swap(self.position(state), next);
                    next += 1;
                }
            }
            parts.sort_by_key(|part| Reverse(part.len()));
            self.blocks[id.index()] = Block::new(parts[0].clone());
            parts.drain(..).skip(1).for_each(|part| self.add_block(part, id));
        }
    }

    /// The blocks as classes.
    pub(crate) fn to_partition(&self) -> Partition {
        Partition::from_keys(self.places.iter().map(|place| place.0.index()), self.blocks.len())
    }

    #[inline]
    fn swap(&mut self, a: u32, b: u32) {
        self.states.swap(a as usize, b as usize);
        self.places[self.states[a as usize].index()].1 = a;
        self.places[self.states[b as usize].index()].1 = b;
    }

    #[inline]
    fn add_block(&mut self, span: Range<u32>, parent: BlockId) {
        if !span.is_empty() {
            for state in &self.states[span.start as usize..span.end as usize] {
                self.places[state.index()].0 = BlockId::new(self.blocks.len());
            }
            self.blocks.push(Block::new(span));
            self.parents.push(parent);
        }
    }

    /// Checks the arrays against each other, between splits.
    #[cfg(any(test, debug_assertions))]
    pub(crate) fn audit(&self) -> Result<(), &'static str> {
        let sizes = self.blocks_from(0).map(|block| self.span(block).len());
        let is_placed = |block| {
            self.span(block).all(|at| self.places[self.state_at(at).index()] == (block, at))
        };
        if sizes.clone().any(|size| size == 0) || sizes.sum::<usize>() != self.states.len() {
            Err("the blocks cover the states")
        } else if !self.blocks_from(0).all(is_placed) {
            Err("each state knows its block and position")
        } else if self.blocks.iter().any(|block| block.marked < block.end || block.is_first_marked)
        {
            Err("no mark is left")
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_agree_with_lists_of_keys_and_keep_the_laws() {
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut keys = Vec::from_iter((0..rng.usize(1..30)).map(|_| rng.u32(..2)));
            let states = Vec::from_iter((0..keys.len()).map(StateId::new));
            let mut partition = RefinablePartition::by_labels(&keys);
            for _ in 0..5 {
                let (count, by_marks, share) = (partition.block_count(), rng.bool(), rng.u32(..9));
                let before = partition.places.clone();
                let is_first = |&&s: &&StateId| partition.states(partition.block_of(s))[0] == s;
                let firsts = Vec::from_iter(states.iter().filter(is_first));
                let mut chosen = Vec::new();
                for (&state, key) in states.iter().zip(&mut keys) {
                    let part = if by_marks { 1 } else { rng.u32(1..4) };
                    let part = if rng.u32(..8) < share { part } else { 0 };
                    *key = 4 * *key + part;
                    chosen.extend((part > 0).then_some((state, part)));
                }
                rng.shuffle(&mut chosen);
                if by_marks {
                    chosen.iter().chain(&chosen).for_each(|&(state, _)| partition.mark(state));
                    partition.split_marked();
                    assert!(firsts.iter().all(|&&s| partition.position(s) == before[s.index()].1));
                } else {
                    partition.split_by_keys(chosen.into_iter());
                }
                assert_eq!(partition.audit(), Ok(()), "seed {seed}");
                let expected = RefinablePartition::by_labels(&keys).to_partition();
                assert_eq!(partition.to_partition(), expected, "seed {seed}");
                for new in partition.blocks_from(count) {
                    let parent = partition.parent(new);
                    assert_eq!(before[partition.states(new)[0].index()].0, parent, "seed {seed}");
                    assert!(partition.span(new).len() <= partition.span(parent).len());
                }
            }
        }
    }

    #[test]
    fn each_audit_can_fail() {
        let verdict = |corrupt: fn(&mut RefinablePartition)| {
            let mut partition = RefinablePartition::by_labels(&[0, 1, 0, 1]);
            corrupt(&mut partition);
            partition.audit().unwrap_err()
        };
        assert_eq!(verdict(|p| p.blocks[0].end -= 1), "the blocks cover the states");
        assert_eq!(verdict(|p| p.states.swap(0, 1)), "each state knows its block and position");
        assert_eq!(verdict(|p| p.mark(StateId(2))), "no mark is left");
    }
}

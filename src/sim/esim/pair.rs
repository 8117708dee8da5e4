//! The partition-relation pair ⟨P, ⊴⟩: blocks of states, and a bit for each pair of blocks.
//!
//! A split shows at once in [`Blocks::of`]. As targets of transitions, and in the relation, the two
//! halves stay one block until the split is *settled* at the end of PStabilize. So the relation is
//! a partial order whenever a partition refiner is sought.
//!
//! Splitting costs O(1) per marked state and per state of the smaller half; settling O(|P|) more.

use std::ops::Range;

use super::memory::Budget;
use crate::error::Result;
use crate::model::StateId;
use crate::partition::Partition;

/// A block of the current partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct BlockId(pub(super) u32);

impl BlockId {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// One block cut in two.
pub(super) struct Split {
    /// The larger half, which keeps the block's id.
    pub(super) kept: BlockId,
    /// The smaller half.
    pub(super) new: BlockId,
    /// Where the smaller half's states are. Later splits only move them within this range.
    places: Range<u32>,
}

/// The partition. The states of a block are consecutive in one array, the marked ones first.
pub(super) struct Blocks {
    states: Vec<StateId>,
    place_of: Vec<u32>,
    block_of: Vec<BlockId>,
    places: Vec<Range<u32>>,
    marked: Vec<u32>,
    /// `block_of` and `places` without the splits that are not settled yet.
    settled_block_of: Vec<BlockId>,
    settled_places: Vec<Range<u32>>,
}

impl Blocks {
    pub(super) fn new(start: &Partition) -> Blocks {
        let block_of: Vec<BlockId> = start.classes().iter().map(|class| BlockId(class.0)).collect();
        let mut states: Vec<StateId> = (0..block_of.len()).map(StateId::new).collect();
        states.sort_by_key(|state| block_of[state.index()]);
        let mut place_of = vec![0; states.len()];
        (0..).zip(&states).for_each(|(place, state)| place_of[state.index()] = place);
        let places: Vec<Range<u32>> = states
            .chunk_by(|s, t| block_of[s.index()] == block_of[t.index()])
            .map(|block| place_of[block[0].index()]..place_of[block[block.len() - 1].index()] + 1)
            .collect();
        Blocks {
            settled_block_of: block_of.clone(),
            settled_places: places.clone(),
            marked: vec![0; places.len()],
            states,
            place_of,
            block_of,
            places,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.len() as u32).map(BlockId)
    }

    #[inline]
    pub(super) fn of(&self, state: StateId) -> BlockId {
        self.block_of[state.index()]
    }

    #[inline]
    pub(super) fn settled_of(&self, state: StateId) -> BlockId {
        self.settled_block_of[state.index()]
    }

    #[inline]
    pub(super) fn size(&self, block: BlockId) -> u32 {
        self.places[block.index()].len() as u32
    }

    pub(super) fn states(&self, block: BlockId) -> &[StateId] {
        self.at(&self.places[block.index()])
    }

    pub(super) fn settled_states(&self, block: BlockId) -> &[StateId] {
        self.at(&self.settled_places[block.index()])
    }

    fn at(&self, places: &Range<u32>) -> &[StateId] {
        &self.states[places.start as usize..places.end as usize]
    }

    /// Marks `state` for the next split of its block. Marking it again does nothing.
    pub(super) fn mark(&mut self, state: StateId) {
        let block = self.of(state).index();
        let (from, to) =
            (self.place_of[state.index()], self.places[block].start + self.marked[block]);
        if from >= to {
            self.states.swap(from as usize, to as usize);
            self.place_of[self.states[from as usize].index()] = from;
            self.place_of[state.index()] = to;
            self.marked[block] += 1;
        }
    }

    /// Parts the marked states of `block` from the others. There must be some of each.
    pub(super) fn split(&mut self, block: BlockId) -> Split {
        let Range { start, end } = self.places[block.index()];
        let middle = start + std::mem::take(&mut self.marked[block.index()]);
        debug_assert!(start < middle && middle < end);
        let (mut smaller, mut larger) = (start..middle, middle..end);
        if smaller.len() > larger.len() {
            std::mem::swap(&mut smaller, &mut larger);
        }
        let new = BlockId(self.len() as u32);
        for place in smaller.clone() {
            self.block_of[self.states[place as usize].index()] = new;
        }
        self.places[block.index()] = larger;
        self.places.push(smaller.clone());
        self.marked.push(0);
        Split { kept: block, new, places: smaller }
    }

    /// Settles a split. Splits are settled in the order in which they were made.
    pub(super) fn settle(&mut self, split: &Split) {
        for place in split.places.clone() {
            self.settled_block_of[self.states[place as usize].index()] = split.new;
        }
        let kept = &mut self.settled_places[split.kept.index()];
        if kept.start == split.places.start {
            kept.start = split.places.end;
        } else {
            kept.end = split.places.start;
        }
        self.settled_places.push(split.places.clone());
    }
}

/// The relation ⊴ on settled blocks: for each block, the set of blocks below it.
#[derive(Default)]
pub(super) struct Matrix {
    below: Vec<Vec<u64>>,
}

impl Matrix {
    /// The bytes that the relation on this many blocks takes.
    pub(super) fn bytes(blocks: usize) -> u64 {
        blocks as u64 * blocks.div_ceil(64) as u64 * 8
    }

    /// The empty relation.
    pub(super) fn new(blocks: usize, budget: &mut Budget) -> Result<Matrix> {
        let mut matrix = Matrix { below: vec![Vec::new(); blocks] };
        for set in &mut matrix.below {
            budget.reserve(set, blocks.div_ceil(64))?;
            set.resize(blocks.div_ceil(64), 0);
        }
        Ok(matrix)
    }

    #[inline]
    pub(super) fn le(&self, lower: BlockId, upper: BlockId) -> bool {
        contains(&self.below[upper.index()], lower)
    }

    pub(super) fn insert(&mut self, lower: BlockId, upper: BlockId) {
        self.below[upper.index()][lower.index() / 64] |= 1 << (lower.0 % 64);
    }

    #[inline]
    pub(super) fn remove(&mut self, lower: BlockId, upper: BlockId) {
        self.below[upper.index()][lower.index() / 64] &= !(1 << (lower.0 % 64));
    }

    /// The blocks below `upper`, itself included.
    pub(super) fn below(&self, upper: BlockId) -> impl Iterator<Item = BlockId> {
        (0u32..).zip(&self.below[upper.index()]).flat_map(|(index, &word)| {
            let nonzero = |word: u64| (word != 0).then_some(word);
            std::iter::successors(nonzero(word), move |word| nonzero(word & (word - 1)))
                .map(move |word| BlockId(index * 64 + word.trailing_zeros()))
        })
    }

    /// The paper's updateRel: each new half is related to whatever its parent was.
    pub(super) fn inherit(&mut self, splits: &[Split], budget: &mut Budget) -> Result<()> {
        let words = (self.below.len() + splits.len()).div_ceil(64);
        for set in &mut self.below {
            budget.reserve(set, words)?;
            set.resize(words, 0);
            for split in splits {
                set[split.new.index() / 64] |=
                    u64::from(contains(set, split.kept)) << (split.new.0 % 64);
            }
        }
        for split in splits {
            self.below.push(budget.copy(&self.below[split.kept.index()], words)?);
        }
        Ok(())
    }
}

#[inline]
fn contains(set: &[u64], block: BlockId) -> bool {
    set[block.index() / 64] >> (block.0 % 64) & 1 != 0
}

//! The pending blocks, by the size of their rows.
//!
//! A block above another has the shorter row. So the blocks at the lowest level include every
//! pending block that is above one of them, which is what a round needs. Short rows also cut the
//! most for the least work: most rows go from their first size to nearly their last in one cut.

use std::collections::VecDeque;

use crate::model::BlockId;

/// The level of a block that is not pending. A pending block with k states in its row is at level
/// ⌊2 log₂ k⌋.
const IDLE: u8 = 64;
/// At each level below this, all rows have the same size, so no block there is above another and a
/// round need not take them all. These levels hold most blocks of a sparse order.
const EXACT_LEVELS: u8 = 4;
/// A round takes at most this many blocks from such a level, so that their data fits the cache.
const MAX_PORTION: usize = if cfg!(test) { 3 } else { 2048 };

#[derive(Debug)]
pub(super) struct Queue {
    level_of: Vec<u8>,
    /// The blocks at each level, and some that have moved to a lower one since.
    levels: Vec<VecDeque<BlockId>>,
    /// A bit for each level whose list is not empty.
    occupied: u64,
}

impl Queue {
    pub(super) fn new() -> Queue {
        Queue { level_of: Vec::new(), levels: vec![VecDeque::new(); IDLE.into()], occupied: 0 }
    }

    #[inline]
    pub(super) fn contains(&self, block: BlockId) -> bool {
        self.level_of.get(block.index()).is_some_and(|&level| level != IDLE)
    }

    /// Adds `block`, or moves it down to the level for a row of this size.
    #[inline]
    pub(super) fn push(&mut self, block: BlockId, size: u32) {
        if self.level_of.len() <= block.index() {
            self.level_of.resize(block.index() + 1, IDLE);
        }
        let level = u64::from(size).pow(2).ilog2() as u8;
        if level < self.level_of[block.index()] {
            self.level_of[block.index()] = level;
            self.levels[usize::from(level)].push_back(block);
            self.occupied |= 1 << level;
        }
    }

    /// Moves the blocks of the lowest level, or a portion of them, into `out`, which must be empty.
    pub(super) fn pop_level(&mut self, out: &mut Vec<BlockId>) {
        while out.is_empty() && self.occupied != 0 {
            let level = self.occupied.trailing_zeros() as u8;
            let blocks = &mut self.levels[usize::from(level)];
            let most = if level < EXACT_LEVELS { MAX_PORTION } else { usize::MAX };
            self.occupied &= !(u64::from(blocks.len() <= most) << level);
            for block in blocks.drain(..blocks.len().min(most)) {
                if self.level_of[block.index()] == level {
                    self.level_of[block.index()] = IDLE;
                    out.push(block);
                }
            }
        }
    }
}

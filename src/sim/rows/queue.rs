//! The blocks that wait to be propagated, roughly shortest row first.

use std::collections::VecDeque;

use crate::model::ClassId;

/// The level of a block that is not waiting. The others are twice the logarithm of a row's size.
const IDLE: u8 = 64;

#[derive(Debug)]
pub(super) struct Queue {
    /// Each block's level. An entry in another level's line is stale.
    level: Vec<u8>,
    lines: Vec<VecDeque<ClassId>>,
    /// A bit for each line that may not be empty.
    occupied: u64,
    /// For each line, about how many at its front [`Queue::upcoming`] has named.
    named: [usize; IDLE as usize],
}

impl Queue {
    /// A queue in which none of the `blocks` waits.
    pub(super) fn new(blocks: usize) -> Queue {
        Queue {
            level: vec![IDLE; blocks],
            lines: vec![VecDeque::new(); IDLE.into()],
            occupied: 0,
            named: [0; IDLE as usize],
        }
    }

    /// True only if no block waits, and always after [`Queue::pop`] has found none.
    pub(super) fn is_empty(&self) -> bool {
        self.occupied == 0
    }

    /// Lets `block` wait with a row of this size. Returns whether it was idle.
    #[inline(always)]
    pub(super) fn push(&mut self, block: ClassId, size: u32) -> bool {
        let (old, level) = (self.level[block.index()], u64::from(size).pow(2).ilog2() as u8);
        if level < old {
            self.level[block.index()] = level;
            self.lines[usize::from(level)].push_back(block);
            self.occupied |= 1 << level;
        }
        old == IDLE
    }

    /// Adds a block, which waits if `parent` does.
    #[inline(always)]
    pub(super) fn add_child(&mut self, parent: ClassId) {
        let level = self.level[parent.index()];
        if level != IDLE {
            self.lines[usize::from(level)].push_back(ClassId::new(self.level.len()));
        }
        self.level.push(level);
    }

    /// At most how many blocks [`Queue::pop`] would give for `size`.
    #[inline(always)]
    pub(super) fn count(&self, size: u32) -> usize {
        self.lines[..2 * size.ilog2() as usize + 2].iter().map(VecDeque::len).sum()
    }

    /// To be called once per turn. Names up to `most` of the blocks that come next, each time that
    /// those named before have had their turn.
    #[inline(always)]
    pub(super) fn upcoming(&mut self, most: usize) -> impl Iterator<Item = ClassId> {
        let level = (self.occupied.trailing_zeros() as usize).min(self.lines.len() - 1);
        let (line, named) = (&self.lines[level], &mut self.named[level]);
        *named = named.saturating_sub(1);
        let count = if *named == 0 && line.len() >= most / 4 { most.min(line.len()) } else { 0 };
        *named += count;
        line.iter().take(count).copied()
    }

    /// Takes out the next block, unless its row is much longer than `size`.
    #[inline(always)]
    pub(super) fn pop(&mut self, size: u32) -> Option<ClassId> {
        loop {
            let level = self.occupied.trailing_zeros();
            if level == u32::from(IDLE) || 1 << (level / 2) > size {
                return None;
            }
            match self.lines[level as usize].pop_front() {
                None => self.occupied &= !(1 << level),
                Some(block) if u32::from(self.level[block.index()]) == level => {
                    self.level[block.index()] = IDLE;
                    return Some(block);
                }
                Some(_) => {}
            }
        }
    }
}

//! The partition-relation pair ⟨P, ⊴⟩.
//!
//! The *row* of a block B is the paper's μ(B): the states that may still simulate those of B, B's
//! own included. It is a set of positions in the partition's array, so a split changes no row, and
//! the two halves of a block share their row until one is cut. The first state of a block is its
//! *representative*. Splits never move it, so it always represents a block at that position.
//!
//! Rows are cut from several threads, so each is behind a lock. Cuts commute, and nothing that is
//! decided here depends on their order.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::model::{BlockId, ClassId, StateId};
use crate::partition::RefinablePartition;
use crate::sim::sets::{Bitmap, Chunk, Row, chunks_of, size_of_chunks};
use crate::sim::start::Start;

/// What is known of the states above one block.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) row: Row,
    /// The number of states in the row.
    pub(super) size: u32,
    /// The number of states that the row has lost since its block was last a refiner.
    pub(super) lost_count: u32,
    /// The loss: those states, in any order. It is `None` if they were too many to keep, or if the
    /// block has never been a refiner. The block then goes by row.
    pub(super) lost: Option<Vec<Chunk>>,
}

/// What a state is to its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Member,
    Representative,
    /// The only state, and so the representative too.
    Alone,
}

/// Going by loss costs about this much for each lost state, where going by row costs 1 for each
/// block of the row and for each state of the refiner.
const LOSS_COST: f32 = if cfg!(test) { 2.0 } else { 48.0 };

/// One thread's scratch space for cuts, and the blocks whose rows it has cut.
#[derive(Debug, Default)]
pub(super) struct Cuts {
    pub(super) blocks: Vec<BlockId>,
    /// An estimate of the work that was counted for those cuts but not needed.
    pub(super) overcount: usize,
    common: Vec<Chunk>,
    rest: Vec<Chunk>,
}

#[derive(Debug)]
pub(super) struct Pair {
    pub(super) partition: RefinablePartition,
    /// A bit for the position of each representative, and one for the end of the positions.
    pub(super) starts: Vec<u64>,
    /// For the position of a representative, its block.
    block_at: Vec<BlockId>,
    /// For the position of a representative, whether its row is known to be that state alone.
    /// No cut can change such a row, so RStabilize skips it.
    pub(super) is_final: Vec<bool>,
    pub(super) roles: Vec<Role>,
    entries: Vec<Mutex<Entry>>,
    /// A loss is kept while going by loss is the cheaper way, and this tells what going by row
    /// costs. If it is infinite, every loss is kept.
    pub(super) blocks_per_state: f32,
}

impl Pair {
    pub(super) fn new(start: &Start) -> Pair {
        let states = start.classes.state_count();
        let mut pair = Pair {
            partition: RefinablePartition::new(&start.classes),
            starts: vec![0; states / 64 + 2],
            block_at: vec![BlockId::default(); states],
            is_final: vec![false; states],
            roles: vec![Role::Member; states],
            entries: Vec::with_capacity(states),
            blocks_per_state: f32::INFINITY,
        };
        pair.starts[states / 64] |= 1 << (states % 64);
        for block in pair.partition.blocks_from(0) {
            pair.note_representative(block);
            let class = ClassId(block.0);
            let above = start.above(class);
            let (before, after) = above.split_at(above.partition_point(|&upper| upper < class));
            let classes = before.iter().chain([&class]).chain(after);
            let chunks = chunks_of(classes.map(|class| pair.partition.span(BlockId(class.0))));
            let (row, size) = (Row::new(&chunks), size_of_chunks(&chunks));
            pair.entries.push(Mutex::new(Entry { row, size, lost_count: 0, lost: None }));
        }
        pair
    }

    #[inline(always)]
    pub(super) fn block_at(&self, position: u32) -> BlockId {
        self.block_at[position as usize]
    }

    /// The blocks that make up `span`, which is or was a block.
    #[inline(always)]
    pub(super) fn blocks_in(&self, mut span: Range<u32>) -> impl Iterator<Item = BlockId> {
        std::iter::from_fn(move || {
            let block = (!span.is_empty()).then(|| self.block_at(span.start))?;
            span.start = self.partition.span(block).end;
            Some(block)
        })
    }

    #[inline(always)]
    pub(super) fn represents(&self, state: StateId) -> bool {
        self.role(state) != Role::Member
    }

    #[inline(always)]
    pub(super) fn role(&self, state: StateId) -> Role {
        self.roles[state.index()]
    }

    #[inline(always)]
    pub(super) fn entry(&self, block: BlockId) -> MutexGuard<'_, Entry> {
        self.entries[block.index()].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The position of the block's representative.
    #[inline(always)]
    pub(super) fn start(&self, block: BlockId) -> u32 {
        self.partition.span(block).start
    }

    #[inline(always)]
    pub(super) fn entry_mut(&mut self, block: BlockId) -> &mut Entry {
        self.entries[block.index()].get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// The paper's updateRel: gives a new block its parent's row and loss. New blocks must be added
    /// in the order of their ids.
    #[inline]
    pub(super) fn add_half(&mut self, half: BlockId) {
        let parent = self.partition.parent(half);
        let entry = self.entry_mut(parent).clone();
        self.entries.push(Mutex::new(entry));
        self.note_representative(parent);
        self.note_representative(half);
    }

    #[inline]
    fn note_representative(&mut self, block: BlockId) {
        let span = self.partition.span(block);
        self.starts[span.start as usize / 64] |= 1 << (span.start % 64);
        self.block_at[span.start as usize] = block;
        self.roles[self.partition.state_at(span.start).index()] =
            if span.len() == 1 { Role::Alone } else { Role::Representative };
    }

    /// Cuts the rows of `blocks` down to `set`.
    #[inline(always)]
    pub(super) fn keep(
        &self,
        blocks: impl Iterator<Item = BlockId>,
        set: &Bitmap,
        cuts: &mut Cuts,
    ) {
        // The last row that was cut, with the result and its size. Halves of one block tend to come
        // one after another, so they can reuse the result and go on sharing their row.
        let mut last: Option<(Row, Row, u32)> = None;
        for block in blocks {
            let entry = &mut *self.entry(block);
            if !last.as_ref().is_some_and(|(old, ..)| old.is_clone_of(&entry.row)) {
                if set.surely_contains(entry.row.chunks()) {
                    continue;
                }
                set.intersect(entry.row.chunks(), &mut cuts.common);
                let size = size_of_chunks(&cuts.common);
                if size == entry.size {
                    continue;
                }
                let new = entry.row.replacement(&cuts.common);
                last = Some((std::mem::take(&mut entry.row), new, size));
            }
            let Some((old, new, size)) = &last else { continue };
            entry.row = new.clone();
            if let Some(lost) = self.count_loss(block, entry, entry.size - size) {
                cuts.rest.clear();
                old.append_without(new.chunks(), &mut cuts.rest);
                lost.extend_from_slice(&cuts.rest);
            }
            cuts.blocks.push(block);
        }
    }

    /// Takes `set` out of the row of `block`.
    #[inline(always)]
    pub(super) fn remove(&self, block: BlockId, set: &Bitmap, cuts: &mut Cuts) {
        let entry = &mut *self.entry(block);
        set.intersect(entry.row.chunks(), &mut cuts.common);
        if !cuts.common.is_empty() {
            entry.row.remove(&cuts.common, &mut cuts.rest);
            if let Some(lost) = self.count_loss(block, entry, size_of_chunks(&cuts.common)) {
                lost.extend_from_slice(&cuts.common);
            }
            cuts.blocks.push(block);
        }
    }

    /// Records that a row has lost `count` states. Returns its loss, to which the caller must add
    /// them, or `None` if the loss is not kept.
    #[inline(always)]
    fn count_loss<'a>(
        &self,
        block: BlockId,
        entry: &'a mut Entry,
        count: u32,
    ) -> Option<&'a mut Vec<Chunk>> {
        entry.size -= count;
        entry.lost_count += count;
        let row_cost = entry.size as f32 * self.blocks_per_state;
        let size = || self.partition.span(block).len() as f32;
        entry.lost.take_if(|_| entry.lost_count as f32 * LOSS_COST > row_cost + size());
        entry.lost.as_mut()
    }

    /// The memory that the relation takes.
    pub(super) fn bytes(&self) -> usize {
        let bytes = |block| {
            let entry = self.entry(block);
            let lost = entry.lost.as_deref().map_or(0, size_of_val);
            size_of::<Mutex<Entry>>() + entry.row.bytes() + lost
        };
        self.partition.blocks_from(0).map(bytes).sum()
    }
}

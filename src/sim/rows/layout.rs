//! A line-up of the states in which each block is one stretch of positions.
//!
//! A split only reorders states within their block. So a set of positions that is a union of blocks
//! means the same states for ever, and no row has to learn of a split.

use crate::model::{ClassId, StateId};
use crate::partition::Partition;
use crate::sim::bits::{Marks, Word, range_words};

/// The partition, as stretches of positions.
#[derive(Debug)]
pub(super) struct Layout {
    pub(super) state_at: Vec<StateId>,
    pub(super) position: Vec<u32>,
    pub(super) block_of: Vec<ClassId>,
    /// Each block's first position, and the one after its last.
    pub(super) spans: Vec<(u32, u32)>,
    /// A bit for the first position of each block, and one for the end of the line.
    starts: Vec<u64>,
    ragged: Vec<ClassId>,
    moving: Vec<u32>,
}

impl Layout {
    pub(super) fn new(partition: &Partition) -> Layout {
        let states = partition.state_count();
        let mut starts = vec![0; states / 64 + 2];
        starts[0] = 1;
        let (mut spans, mut end) = (Vec::with_capacity(states), 0);
        for size in partition.class_sizes() {
            spans.push((end, end));
            end += size;
            starts[end as usize / 64] |= 1 << (end % 64);
        }
        let (mut state_at, mut position) =
            (vec![StateId::default(); states], Vec::with_capacity(states));
        for (state, block) in partition.classes().iter().enumerate() {
            let end = &mut spans[block.index()].1;
            state_at[*end as usize] = StateId::new(state);
            position.push(*end);
            *end += 1;
        }
        let block_of = partition.classes().to_vec();
        Layout {
            state_at,
            position,
            block_of,
            spans,
            starts,
            ragged: Vec::new(),
            moving: Vec::new(),
        }
    }

    pub(super) fn states(&self, block: ClassId) -> &[StateId] {
        let (start, end) = self.spans[block.index()];
        &self.state_at[start as usize..end as usize]
    }

    /// Splits blocks until `marks` is a union of blocks; the marks move with their states. Each
    /// marked part gets the next free id, and `on_split` is told its parent. Linear in the marks.
    #[inline(always)]
    pub(super) fn split(&mut self, marks: &mut Marks, mut on_split: impl FnMut(ClassId)) {
        // A block is partly marked if one of its marks has an unmarked neighbour inside it.
        for &index in marks.touched() {
            let (bits, at) = (marks.bits(index), index as usize);
            let before = index.checked_sub(1).map_or(0, |index| marks.bits(index));
            let firsts = self.starts[at] | bits << 1 | before >> 63;
            let lasts =
                (self.starts[at] | bits) >> 1 | (self.starts[at + 1] | marks.bits(index + 1)) << 63;
            for position in (Word { index, bits: bits & !(firsts & lasts) }).positions() {
                self.note_ragged(position);
            }
        }
        self.ragged.sort_unstable();
        self.ragged.dedup();
        while let Some(block) = self.ragged.pop() {
            self.split_block(block, marks);
            on_split(block);
        }
    }

    /// Splits the marked blocks, which are marked whole, by `key`. New parts are as in `split`.
    #[inline(always)]
    pub(super) fn split_by_key(
        &mut self,
        marks: &Marks,
        key: impl Fn(StateId) -> u64,
        mut on_split: impl FnMut(ClassId),
    ) {
        for &index in marks.touched() {
            for position in
                (Word { index, bits: marks.bits(index) & !self.starts[index as usize] }).positions()
            {
                if key(self.state_at[position as usize])
                    != key(self.state_at[position as usize - 1])
                {
                    self.note_ragged(position);
                }
            }
        }
        self.ragged.sort_unstable();
        self.ragged.dedup();
        while let Some(block) = self.ragged.pop() {
            let (start, end) = self.spans[block.index()];
            self.state_at[start as usize..end as usize].sort_by_cached_key(|&state| key(state));
            for at in start..end {
                let state = self.state_at[at as usize];
                self.position[state.index()] = at;
                if at > start && key(state) != key(self.state_at[at as usize - 1]) {
                    self.cut_off(block, at);
                    on_split(block);
                }
            }
        }
    }

    #[inline(always)]
    fn note_ragged(&mut self, position: u32) {
        let block = self.block_of[self.state_at[position as usize].index()];
        if self.ragged.last() != Some(&block) {
            self.ragged.push(block);
        }
    }

    /// Makes a new block of the states of `block` before `middle`.
    #[inline(always)]
    fn cut_off(&mut self, block: ClassId, middle: u32) {
        let start = std::mem::replace(&mut self.spans[block.index()].0, middle);
        for state in &self.state_at[start as usize..middle as usize] {
            self.block_of[state.index()] = ClassId::new(self.spans.len());
        }
        self.starts[middle as usize / 64] |= 1 << (middle % 64);
        self.spans.push((start, middle));
    }

    #[inline(always)]
    fn split_block(&mut self, block: ClassId, marks: &mut Marks) {
        let (start, end) = self.spans[block.index()];
        self.moving.clear();
        if range_words(start, end).len() <= marks.touched().len() {
            for Word { index, bits } in range_words(start, end) {
                self.moving.extend(Word { index, bits: bits & marks.bits(index) }.positions());
            }
        } else {
            for &index in
                marks.touched().iter().filter(|&&index| (start / 64..=end / 64).contains(&index))
            {
                let marked = Word { index, bits: marks.bits(index) }.positions();
                self.moving.extend(marked.filter(|position| (start..end).contains(position)));
            }
            self.moving.sort_unstable();
            self.moving.dedup();
        }

        let middle = start + self.moving.len() as u32;
        let mut holes = start..middle;
        for &from in self.moving.iter().filter(|&&from| from >= middle) {
            let Some(to) = holes.find(|&to| !marks.contains(to)) else { break };
            self.state_at.swap(from as usize, to as usize);
            self.position[self.state_at[from as usize].index()] = from;
            self.position[self.state_at[to as usize].index()] = to;
            marks.extend(std::iter::once(to));
            marks.remove(from);
        }
        self.cut_off(block, middle);
    }
}

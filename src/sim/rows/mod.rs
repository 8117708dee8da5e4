//! Partition-relation refinement with a sparse row per block.
//!
//! As in ESim, a partition and a relation on its blocks shrink towards the simulation preorder.
//! The *row* of a block holds the states that may still simulate its members, itself included.
//! *Propagating* a block C takes, for each action a that enters it, the set U of states with an
//! a-step into C's row, splits all blocks by U, and cuts the row of each a-predecessor of C to U.
//!
//! Invariants:
//! - Each row is a union of blocks, and holds everything that simulates any of its members. The
//!   same then goes for U, so equivalent states are never split and no true pair is lost.
//! - For each step `s -a-> x`, every state in the row of s has an a-step into the row that x's
//!   block had when it was last propagated. So with no block waiting, the rows are a simulation.
//!
//! The shortest waiting row goes first. One short row makes its predecessors' rows short, so most
//! rows jump from their first size to nearly their last, and no square table ever exists. A row that
//! has lost little since its last turn propagates only what it lost, as ESim's Rem lists do.

mod incoming;
mod layout;

use std::collections::VecDeque;

use incoming::{Incoming, Sources};
use layout::Layout;

use super::bits::{Marks, Row, Word, range_words};
use super::table::Table;
use crate::model::{ClassId, Graph, StateId};
use crate::partition::Partition;

/// The level of a block that is not waiting. The others are twice the logarithm of a row's size.
const IDLE: u8 = 64;
/// Propagating a lost state costs about this many times more than propagating a kept one.
const LOSS_COST: u32 = if cfg!(test) { 1 } else { 4 };

#[derive(Clone, Debug)]
struct Block {
    row: Row,
    /// The row as the predecessors know it, if it has shrunk since and they know one.
    told: Option<Row>,
    size: u32,
    told_size: u32,
}

/// A refinement that can be paused, and whose rows over-approximate the preorder until it ends.
#[derive(Debug)]
pub(super) struct Rows {
    layout: Layout,
    blocks: Vec<Block>,
    /// Each block's place in the queues. An entry in another queue is stale.
    level: Vec<u8>,
    queues: Vec<VecDeque<ClassId>>,
    /// A bit for each queue that is not empty.
    occupied: u64,
    /// For each state, whether its row is known to be that state alone, which nothing can cut.
    alone: Vec<bool>,
    incoming: Incoming,
    /// Transitions and words looked at so far.
    work: u64,

    predecessors: Sources,
    sources: Sources,
    marks: Marks,
    row_marks: Marks,
    words: Vec<Word>,
    cut: Vec<ClassId>,
}

impl Rows {
    pub(super) fn new(graph: &Graph, labels: &Partition) -> Rows {
        let states = graph.state_count();
        let mut rows = Rows {
            layout: Layout::new(labels),
            blocks: Vec::with_capacity(states),
            level: vec![IDLE; labels.class_count()],
            queues: vec![VecDeque::new(); IDLE.into()],
            occupied: 0,
            alone: vec![false; states],
            incoming: Incoming::new(graph),
            work: 0,
            predecessors: Sources::default(),
            sources: Sources::default(),
            marks: Marks::new(states),
            row_marks: Marks::new(states),
            words: Vec::new(),
            cut: Vec::new(),
        };
        for block in 0..labels.class_count() {
            let (start, end) = rows.layout.spans[block];
            let row = Row::new(&Vec::from_iter(range_words(start, end)));
            rows.blocks.push(Block { row, told: None, size: end - start, told_size: u32::MAX });
            rows.enqueue(ClassId::new(block));
        }
        rows
    }

    /// Whether the rows are the simulation preorder.
    pub(super) fn is_done(&self) -> bool {
        self.occupied == 0
    }

    /// Refines until the end, or until about `budget` more transitions and words were looked at.
    pub(super) fn refine(&mut self, graph: &Graph, budget: u64) {
        let limit = self.work.saturating_add(budget);
        while !self.is_done() && self.work <= limit {
            let level = self.occupied.trailing_zeros() as u8;
            match self.queues[usize::from(level)].pop_front() {
                None => self.occupied &= !(1 << level),
                Some(block) if self.level[block.index()] == level => self.propagate(graph, block),
                Some(_) => {}
            }
        }
        tracing::debug!(
            work = self.work,
            blocks = self.blocks.len(),
            done = self.is_done(),
            "rows"
        );
    }

    /// The positions of the states that may simulate `state`.
    #[inline]
    pub(super) fn row(&self, state: StateId) -> &Row {
        &self.blocks[self.layout.block_of[state.index()].index()].row
    }

    /// Where `state` is, until the next refinement.
    #[inline]
    pub(super) fn position(&self, state: StateId) -> u32 {
        self.layout.position[state.index()]
    }

    #[inline]
    pub(super) fn state_at(&self, position: u32) -> StateId {
        self.layout.state_at[position as usize]
    }

    /// The classes and their order, once the refinement is done.
    pub(super) fn finish(self) -> (Partition, Table) {
        debug_assert!(self.is_done());
        let keys = self.layout.block_of.iter().map(|block| block.index());
        let classes = Partition::from_keys(keys, self.blocks.len());
        let rows = classes.leaders().iter().map(|&state| self.row(state).clone()).collect();
        let positions = classes.leaders().iter().map(|&state| self.position(state)).collect();
        let table = Table::new(rows, positions, classes.state_count());
        (classes, table)
    }

    #[inline(always)]
    fn enqueue(&mut self, block: ClassId) {
        let level = u64::from(self.blocks[block.index()].size).pow(2).ilog2() as u8;
        if level < self.level[block.index()] {
            self.level[block.index()] = level;
            self.queues[usize::from(level)].push_back(block);
            self.occupied |= 1 << level;
        }
    }

    #[inline(always)]
    fn propagate(&mut self, graph: &Graph, block: ClassId) {
        self.level[block.index()] = IDLE;
        let Block { row, told, size, told_size } = &mut self.blocks[block.index()];
        let lost = std::mem::replace(told_size, *size) - *size;
        let told = told.take().filter(|_| lost <= *size / LOSS_COST);
        let row = row.clone();

        let wanted = |source: StateId| !self.alone[source.index()];
        let mut work =
            self.incoming.select(self.layout.states(block), wanted, &mut self.predecessors);
        if !self.incoming.actions.is_empty() {
            let mut words = row.words();
            if let Some(told) = &told {
                self.row_marks.load(&row);
                let (looked_at, lost) = self.row_marks.filter(told, false, &mut self.words);
                (work, words) = (work + 2 * looked_at, lost.unwrap_or_default());
            }
            let positions = words.iter().flat_map(|word| word.positions());
            let targets = positions.map(|position| self.layout.state_at[position as usize]);
            work += self.incoming.follow(targets, &mut self.sources)
                + lost.min(self.blocks[block.index()].size) as usize;
        }
        self.work += work as u64 + 1;

        for index in 0..self.incoming.actions.len() {
            let position = |state: &StateId| self.layout.position[state.index()];
            self.marks.clear();
            if told.is_none() {
                self.marks.extend(self.sources.get(index).iter().map(position));
            } else {
                // Mark the states that have just lost their last step into the row.
                for source in self.sources.get(index) {
                    let steps = graph.steps_by(*source, self.incoming.actions[index]);
                    let answer = steps
                        .iter()
                        .position(|step| self.row_marks.contains(position(&step.target)));
                    self.work += answer.unwrap_or(steps.len()) as u64;
                    if answer.is_none() {
                        self.marks.extend(std::iter::once(position(source)));
                    }
                }
                if self.marks.touched().is_empty() {
                    continue;
                }
            }
            self.split();
            self.cut_predecessors(index, told.is_none());
        }
    }

    /// Splits the blocks by the marks. Both parts go on with the row and the place in the queue.
    #[inline(always)]
    fn split(&mut self) {
        self.layout.split(&mut self.marks, |parent| {
            let level = self.level[parent.index()];
            if level != IDLE {
                self.queues[usize::from(level)].push_back(ClassId::new(self.blocks.len()));
            }
            self.blocks.push(self.blocks[parent.index()].clone());
            self.level.push(level);
        });
    }

    /// Cuts the rows of the predecessors under one action to the marked or the unmarked states.
    #[inline(always)]
    fn cut_predecessors(&mut self, index: usize, marked: bool) {
        self.cut.clear();
        let sources = self.predecessors.get(index).iter();
        self.cut.extend(sources.map(|source| self.layout.block_of[source.index()]));
        self.cut.dedup();
        self.cut.sort_unstable();
        self.cut.dedup();
        while let Some(id) = self.cut.pop() {
            let block = &mut self.blocks[id.index()];
            let (work, words) = self.marks.filter(&block.row, marked, &mut self.words);
            self.work += work as u64;
            let Some(words) = words else { continue };
            block.size = words.iter().map(|word| word.bits.count_ones()).sum();
            let old = std::mem::replace(&mut block.row, Row::new(words));
            if self.level[id.index()] == IDLE {
                block.told = Some(old);
            }
            if block.size == 1 {
                self.alone[self.layout.states(id)[0].index()] = true;
            }
            self.enqueue(id);
        }
    }
}

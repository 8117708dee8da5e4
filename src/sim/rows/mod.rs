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
//! - For each step `s -a-> x` where x's block is not waiting, every state in the row of s has an
//!   a-step into the row of x. So with no block waiting, the rows are a simulation.
//!
//! The shortest waiting row goes first. One short row makes its predecessors' rows short, so most
//! rows jump from their first size to nearly their last, and no square table ever exists. A block's
//! turn costs the transitions into its row.

mod incoming;
mod layout;
mod queue;
mod sliced;
mod warm;

use incoming::{Incoming, Sources};
use layout::Layout;
use queue::Queue;
use sliced::{LANES, Slices};
use warm::WARM_FROM;

use super::bits::{Marks, Row, Word, range_words};
use super::table::Table;
use crate::model::{ClassId, Graph, StateId};
use crate::partition::Partition;

/// Slicing costs a pass over all transitions. It pays for rows that hold, added up, at least one
/// state in this many.
const SLICED_FROM: usize = if cfg!(test) { 2 } else { 3 };
/// It does not pay for fewer rows than this, or for shorter ones.
const FEWEST_LANES: usize = if cfg!(test) { 2 } else { 3 };
const SHORTEST_SLICED: usize = if cfg!(test) { 1 } else { 32 };

/// What is known of the states above one block.
#[derive(Clone, Debug, Default)]
struct Entry {
    row: Row,
    /// The number of states in the row.
    size: u32,
    /// Whether the block is in [`Rows::to_cut`].
    is_listed: bool,
}

/// The relation between the blocks.
#[derive(Debug)]
struct Relation {
    rows: Vec<Entry>,
    queue: Queue,
}

impl Relation {
    /// Adds a block that was split from `parent`. It goes on with the same row.
    #[inline(always)]
    fn add_child(&mut self, parent: ClassId) {
        self.rows.push(self.rows[parent.index()].clone());
        self.queue.add_child(parent);
    }
}

/// A refinement that can be paused, and whose rows over-approximate the preorder until it ends.
#[derive(Debug)]
pub(super) struct Rows {
    layout: Layout,
    relation: Relation,
    /// For each state, whether its row is known to be that state alone, which nothing can cut.
    alone: Vec<bool>,
    incoming: Incoming,
    /// Transitions and words looked at so far.
    work: usize,
    /// The states whose blocks are waiting.
    waiting: usize,
    /// The size of the shortest row that has had a turn.
    shortest: u32,

    targets: Vec<StateId>,
    predecessors: Sources<()>,
    sources: Sources<()>,
    slices: Slices,
    marks: Marks,
    words: Vec<Word>,
    to_cut: Vec<ClassId>,
}

impl Rows {
    pub(super) fn new(graph: &Graph, labels: &Partition) -> Rows {
        let (states, layout) = (graph.state_count(), Layout::new(labels));
        let (mut rows, mut queue) = (Vec::with_capacity(states), Queue::new(labels.class_count()));
        for (block, &(start, end)) in layout.spans.iter().enumerate() {
            let row = Row::new(&Vec::from_iter(range_words(start, end)));
            rows.push(Entry { row, size: end - start, is_listed: false });
            queue.push(ClassId::new(block), end - start);
        }
        Rows {
            layout,
            relation: Relation { rows, queue },
            alone: vec![false; states],
            incoming: Incoming::new(graph),
            work: 0,
            waiting: states,
            shortest: u32::MAX,
            targets: Vec::new(),
            predecessors: Sources::default(),
            sources: Sources::default(),
            slices: Slices::default(),
            marks: Marks::new(states),
            words: Vec::new(),
            to_cut: Vec::new(),
        }
    }

    /// Whether the rows are the simulation preorder.
    pub(super) fn is_done(&self) -> bool {
        self.relation.queue.is_empty()
    }

    /// The transitions and words looked at so far.
    pub(super) fn work(&self) -> usize {
        self.work
    }

    /// The states that have nothing left to tell their predecessors, for now.
    pub(super) fn settled(&self) -> usize {
        self.alone.len() - self.waiting
    }

    /// Refines until the end, or until [`Rows::work`] has passed `limit`.
    pub(super) fn refine(&mut self, limit: usize) {
        refine(self, limit);
        let (work, blocks) = (self.work, self.layout.spans.len());
        tracing::debug!(work, blocks, settled = self.settled(), done = self.is_done(), "rows");
    }

    /// The graph with every transition turned round.
    pub(super) fn reversed(&self) -> &Graph {
        &self.incoming.reversed
    }

    /// The positions of the states that may simulate `state`.
    #[inline]
    pub(super) fn row(&self, state: StateId) -> &Row {
        &self.relation.rows[self.layout.block_of[state.index()].index()].row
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
        let Rows { layout, relation: Relation { mut rows, .. }, .. } = { self };
        let classes =
            Partition::from_keys(layout.block_of.iter().map(|block| block.index()), rows.len());
        let entries = classes.leaders().iter().map(|leader| {
            let block = layout.block_of[leader.index()].index();
            let (Entry { row, size, .. }, (start, end)) =
                (std::mem::take(&mut rows[block]), layout.spans[block]);
            (start, (size > end - start).then_some(row))
        });
        let table = Table::new(entries, classes.state_count());
        (classes, table)
    }

    /// Takes the next block from the queue, unless its row is much longer than `size`.
    #[inline(always)]
    fn pop(&mut self, size: u32) -> Option<ClassId> {
        let block = self.relation.queue.pop(size)?;
        self.waiting -= self.layout.states(block).len();
        Some(block)
    }

    /// Lets a block wait whose row has become shorter.
    #[inline(always)]
    fn push(&mut self, block: ClassId) {
        if self.relation.queue.push(block, self.relation.rows[block.index()].size) {
            self.waiting += self.layout.states(block).len();
        }
    }

    #[inline(always)]
    fn propagate(&mut self, block: ClassId) {
        let members = self.layout.states(block).iter().map(|&state| (state, ()));
        let wanted = |source: StateId| !self.alone[source.index()];
        self.work += 1 + self.incoming.select(members, wanted, &mut self.predecessors);
        if self.incoming.selected().is_empty() {
            return;
        }
        self.targets.clear();
        for word in self.relation.rows[block.index()].row.words() {
            self.targets.extend(word.positions().map(|at| self.layout.state_at[at as usize]));
        }
        self.work += self.targets.len() + self.incoming.follow(&self.targets, &mut self.sources);

        let (sources, predecessors) =
            (std::mem::take(&mut self.sources), std::mem::take(&mut self.predecessors));
        for action in 0..self.incoming.selected().len() {
            self.split_by(sources.get(action));
            self.cut(predecessors.get(action));
        }
        (self.sources, self.predecessors) = (sources, predecessors);
    }

    /// Marks just these states, and splits the blocks that they fill in part.
    #[inline(always)]
    fn split_by<T>(&mut self, states: &[(StateId, T)]) {
        self.marks.clear();
        self.marks.extend(states.iter().map(|(state, _)| self.layout.position[state.index()]));
        self.layout.split(&mut self.marks, |parent| self.relation.add_child(parent));
    }

    /// Cuts the rows of these states to the marks.
    #[inline(always)]
    fn cut<T>(&mut self, states: &[(StateId, T)]) {
        for (state, _) in states {
            let block = self.layout.block_of[state.index()];
            if !std::mem::replace(&mut self.relation.rows[block.index()].is_listed, true) {
                self.to_cut.push(block);
            }
        }
        while let Some(block) = self.to_cut.pop() {
            let Entry { row, size, is_listed } = &mut self.relation.rows[block.index()];
            *is_listed = false;
            let (work, words) = self.marks.intersect(row, &mut self.words);
            self.work += work;
            let kept = words.iter().map(|word| word.bits.count_ones()).sum();
            if kept < *size {
                (*row, *size) = (Row::new(words), kept);
                if kept == 1 {
                    self.alone[self.layout.states(block)[0].index()] = true;
                }
                self.push(block);
            }
        }
    }
}

/// The main loop. It is compiled a second time with vector and bit instructions, which is why all
/// that it calls is inlined; the processor decides at run time which copy is used.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn refine(rows: &mut Rows, limit: usize) {
    let enough = rows.alone.len() / SLICED_FROM;
    let mut lanes = Vec::with_capacity(LANES);
    while rows.work <= limit
        && let Some(block) = rows.pop(u32::MAX)
    {
        if rows.alone.len() >= WARM_FROM {
            rows.warm_up();
        }
        let size = rows.relation.rows[block.index()].size;
        let longest = size.saturating_mul(8);
        // While each row is clearly shorter than all before, one at a time is the fast way down.
        let descending = size < rows.shortest - rows.shortest / 8;
        rows.shortest = rows.shortest.min(size);
        if !descending && size as usize >= SHORTEST_SLICED.max(enough / LANES) {
            let count = LANES.min(1 + rows.relation.queue.count(longest));
            if count >= FEWEST_LANES && count * size as usize >= enough {
                lanes.clear();
                lanes.push(block);
                lanes.extend(std::iter::from_fn(|| rows.pop(longest)).take(LANES - 1));
                rows.propagate_sliced(&lanes);
                continue;
            }
        }
        rows.propagate(block);
    }
}

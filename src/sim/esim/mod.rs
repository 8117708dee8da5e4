//! ESim, from Ranzato, "An Efficient Simulation Algorithm on Kripke Structures" (2013), extended
//! to actions and deadlocks. `docs/esim.md` explains it beside the paper, and proves the bound.
//!
//! A partition-relation pair shrinks towards the simulation preorder. A block is *pending* from
//! the start, and again whenever its row shrinks. Each *round* takes the pending blocks with the
//! shortest rows as its *refiners*, splits the partition until it is stable for them (PStabilize),
//! and cuts the rows of their predecessors (RStabilize).
//!
//! | Paper | Here |
//! | --- | --- |
//! | P, ⊴ and μ(C) | [`pair`]: the partition, and the row of each block |
//! | FindPRefiner | [`splitters`] |
//! | Rem | [`rem`] |
//! | Count | none: [`steps_into`] looks at a state's own steps |
//! | preE and BCount | [`block_graph`], kept up to date by [`update`] |
//! | RStabilize | [`rstabilize`] |
//!
//! Invariants between rounds, which `audit` checks:
//! - Each row is a union of blocks, and the rows are a partial order.
//! - Let C be a block, and U the states with an `a`-step into the row that C last had as a refiner.
//!   Then U is a union of blocks, and holds the row of each state that has an `a`-step into C.
//!
//! No cut removes a pair of the simulation preorder, so when no block is pending, the rows are that
//! preorder. For n states, m transitions and p classes that takes O(p (m + n) log n) time, and
//! O(m + n) words beside the rows.

#[cfg(any(test, debug_assertions))]
mod audit;
mod block_graph;
mod by_action;
mod incoming;
mod lanes;
mod pair;
mod queue;
mod refiner;
mod rem;
mod rstabilize;
mod splitters;
mod steps_into;
#[cfg(test)]
mod tests;
mod update;
mod workers;

use block_graph::{BlockGraph, Contents};
use incoming::Incoming;
use lanes::LANES;
use pair::{LossLimit, Pair};
use queue::Queue;
use refiner::Refiner;
use rem::{Cursors, RemFinder};
use rstabilize::RStabilize;
use update::Update;
use workers::Workers;

use super::sets::Row;
use super::start::Start;
use super::table::Table;
use crate::error::Result;
use crate::model::{BlockId, Graph, StateId};
use crate::monitor::{Monitor, Phase};
use crate::partition::Partition;

/// Whole rows may be used while the work is at most this many times |P| (m + n).
const ROW_BUDGET: usize = 16;
/// The block graph is put in order each time that the work has grown by this many times m + n.
const COMPACTION_PERIOD: usize = 16;
/// The cuts of a round are divided into a multiple of this many tasks.
const FEWEST_TASKS: usize = if cfg!(test) { 1 } else { 4 };
/// While the work, with a few passes over the model, is less than this, the data fits the cache of
/// one core. A second thread would then cost more than it gains.
const SHARED_AFTER: usize = if cfg!(test) { 64 } else { 1 << 22 };
/// A round is shared between threads from about this many states in its rows on.
const SHARED_FROM: usize = if cfg!(test) { 16 } else { 4096 };

/// The work between two reports of progress. It takes a few milliseconds.
const WORK_PER_REPORT: usize = if cfg!(test) { 1 } else { 1 << 18 };

/// A run that can be paused between rounds. Its methods must all be given the same graph.
#[derive(Debug)]
pub(super) struct Esim {
    pair: Pair,
    incoming: Incoming,
    block_graph: BlockGraph,
    cursors: Cursors,
    queue: Queue,
    /// For each block, whether it was split since all steps into it were last looked at.
    was_split: Vec<bool>,
    /// The number of states and transitions.
    size: usize,
    /// A bound on the states, transitions, edges and chunks looked at so far, and by about how much
    /// it is too high.
    work: usize,
    overcount: usize,
    /// The number of states in pending blocks.
    pending_states: usize,
    /// [`ROW_BUDGET`], unless a test wants another.
    row_budget: usize,
    rounds: usize,
    /// The work at which the block graph is next put in order.
    next_compaction: usize,

    workers: Workers,
    blocks: Vec<BlockId>,
    refiners: Vec<Refiner>,
    update: Update,
}

impl Esim {
    /// The paper's Initialize.
    pub(super) fn new(graph: &Graph, start: &Start) -> Esim {
        let (mut pair, mut queue) = (Pair::new(start), Queue::new());
        let (count, size) =
            (pair.partition.block_count(), graph.state_count() + graph.transition_count());
        for block in pair.partition.blocks_from(0) {
            queue.push(block, pair.entry_mut(block).size);
        }
        Esim {
            pair,
            incoming: Incoming::new(graph),
            block_graph: BlockGraph::new(graph.state_count(), count),
            cursors: Cursors::default(),
            queue,
            was_split: vec![true; count],
            size,
            work: 0,
            overcount: 0,
            pending_states: graph.state_count(),
            row_budget: ROW_BUDGET,
            rounds: 0,
            next_compaction: COMPACTION_PERIOD * size,
            workers: Workers::new(graph),
            blocks: Vec::new(),
            refiners: Vec::new(),
            update: Update::default(),
        }
    }

    /// Whether the rows are the simulation preorder. Until then they contain it.
    pub(super) fn is_done(&self) -> bool {
        self.queue.is_empty()
    }

    /// An estimate of the work done so far. It does not depend on the number of threads.
    pub(super) fn work(&self) -> usize {
        self.work - self.overcount
    }

    /// Whether the rounds have been small beside the model, as they are on deep ones.
    pub(super) fn has_small_rounds(&self) -> bool {
        self.work().saturating_mul(64) < self.rounds.saturating_mul(self.size)
    }

    /// A number up to that of the states, which tends to it as the run goes on.
    pub(super) fn progress(&self) -> usize {
        (self.pair.partition.state_count() - self.pending_states)
            .max(self.pair.partition.block_count())
    }

    /// The memory that the relation takes. Finding out takes time linear in the blocks.
    pub(super) fn bytes(&self) -> usize {
        self.pair.bytes()
    }

    /// The positions of the states that may simulate `state`.
    #[inline]
    pub(super) fn row(&self, state: StateId) -> Row {
        self.pair.entry(self.pair.partition.block_of(state)).row.clone()
    }

    /// The number of states that may simulate `state`.
    #[inline]
    pub(super) fn row_size(&self, state: StateId) -> usize {
        self.pair.entry(self.pair.partition.block_of(state)).size as usize
    }

    /// False if `upper` cannot simulate `lower`.
    #[inline]
    pub(super) fn allows(&self, lower: StateId, upper: StateId) -> bool {
        self.pair.entry(self.pair.partition.block_of(lower)).row.contains(self.position(upper))
    }

    /// Where `state` is, until the next round.
    #[inline]
    pub(super) fn position(&self, state: StateId) -> u32 {
        self.pair.partition.position(state)
    }

    #[inline]
    pub(super) fn state_at(&self, position: u32) -> StateId {
        self.pair.partition.state_at(position)
    }

    /// Runs rounds until the end, or until [`Esim::work`] has reached `limit`.
    pub(super) fn refine(
        &mut self,
        graph: &Graph,
        limit: usize,
        monitor: Monitor<'_>,
    ) -> Result<()> {
        // A thread of the pool hands out tasks far sooner than one outside it.
        rayon::scope(|_| -> Result<()> {
            let mut next_report = 0;
            while !self.is_done() && self.work() < limit {
                if self.work >= next_report {
                    monitor.report(Phase::Simulation, self.progress(), graph.state_count())?;
                    next_report = self.work + WORK_PER_REPORT;
                }
                self.round(graph);
            }
            Ok(())
        })?;
        let (work, rounds, blocks) = (self.work(), self.rounds, self.pair.partition.block_count());
        tracing::debug!(work, rounds, blocks, done = self.is_done(), "ESim");
        Ok(())
    }

    /// The classes and their order, once the run is done.
    pub(super) fn finish(self) -> (Partition, Table) {
        debug_assert!(self.is_done());
        let Esim { mut pair, .. } = { self };
        let classes = pair.partition.to_partition();
        let rows = classes.leaders().iter().map(|&leader| {
            let block = pair.partition.block_of(leader);
            (pair.partition.span(block), std::mem::take(&mut pair.entry_mut(block).row))
        });
        let table = Table::new(rows, classes.state_count());
        (classes, table)
    }

    fn round(&mut self, graph: &Graph) {
        let (known, before) = (self.pair.partition.block_count(), self.work);
        self.take_refiners();
        self.examine(graph);
        self.pstabilize();
        self.update_block_graph(graph, known);
        self.rstabilize();
        self.queue_cut_blocks();
        self.rounds += 1;
        if self.work - before > self.size {
            // Such a round leaves buffers as large as the model, which few others need.
            self.workers.clear();
        }
        #[cfg(any(test, debug_assertions))]
        audit::if_small(graph, &self.pair, &self.block_graph, &self.queue);
    }

    /// Takes the pending blocks with the shortest rows: first those that go by their loss, and
    /// then by position, since neighbours have similar rows.
    fn take_refiners(&mut self) {
        let Esim { pair, blocks, refiners, .. } = self;
        self.queue.pop_level(blocks);
        blocks.sort_unstable_by_key(|&block| pair.partition.span(block).start);
        let mut weight = 0;
        refiners.extend(blocks.drain(..).map(|block| {
            let span = pair.partition.span(block);
            let entry = pair.entry_mut(block);
            let (lost, count) =
                (entry.lost.replace(Vec::new()), std::mem::take(&mut entry.lost_count));
            let was_split = lost.is_none() && std::mem::take(&mut self.was_split[block.index()]);
            // One long row is one task. Small losses change the same few rows again and again, which
            // two threads would pass back and forth.
            let by_row = 8 + (entry.size as usize).min(SHARED_FROM / 2);
            weight += if lost.is_some() { count as usize / 16 } else { by_row };
            self.pending_states -= span.len();
            let (row, size, splitters, rem) =
                (entry.row.clone(), entry.size, Vec::new(), Vec::new());
            Refiner { block, span, row, size, lost, was_split, splitters, rem }
        }));
        refiners.sort_by_key(|refiner| refiner.lost.is_none());
        self.workers.is_shared = weight >= SHARED_FROM
            && self.work + 8 * self.size >= SHARED_AFTER
            && rayon::current_num_threads() > 1;
    }

    /// Finds what each refiner splits. All do so before the first split, on the same pair.
    fn examine(&mut self, graph: &Graph) {
        let Esim { pair, incoming, cursors, block_graph, refiners, .. } = self;
        let finder = RemFinder { graph, incoming, pair, cursors };
        self.work += self.workers.share(refiners, |worker, refiners| {
            workers::examine(&finder, block_graph, worker, refiners)
        });
    }

    /// The paper's PStabilize.
    fn pstabilize(&mut self) {
        for index in 0..self.refiners.len() {
            let splitters = std::mem::take(&mut self.refiners[index].splitters);
            self.work += splitters.len();
            for splitter in splitters.chunk_by(|a, b| a.action == b.action) {
                let known = self.pair.partition.block_count();
                splitter.iter().for_each(|source| self.pair.partition.mark(source.state));
                self.pair.partition.split_marked();
                self.pair.partition.blocks_from(known).for_each(|half| self.add_half(half));
            }
        }
    }

    /// Gives a new block all that the block from which it was split has.
    fn add_half(&mut self, half: BlockId) {
        let parent = self.pair.partition.parent(half);
        self.pair.add_half(half);
        self.block_graph.add_half(&self.pair, half);
        self.was_split[parent.index()] = true;
        self.was_split.push(true);
        let start = |block| self.pair.partition.span(block).start;
        self.update.representatives.push(start(half).max(start(parent)));
        if self.queue.contains(parent) {
            self.queue.push(half, self.pair.entry_mut(half).size);
        }
    }

    /// The blocks from `known` on are new in this round.
    fn update_block_graph(&mut self, graph: &Graph, known: usize) {
        let Esim { pair, incoming, block_graph, update, queue, workers, .. } = self;
        update.note_refiners(pair, block_graph, &self.refiners, self.size);
        update.note_halves(pair, block_graph, known, |half| queue.contains(half));
        self.work += update.apply(graph, incoming, pair, block_graph, workers);
        if self.work >= self.next_compaction {
            block_graph.compact();
            self.next_compaction = self.work + COMPACTION_PERIOD * self.size;
        }
    }

    /// The paper's RStabilize.
    fn rstabilize(&mut self) {
        let (states, blocks) =
            (self.pair.partition.state_count(), self.pair.partition.block_count());
        let budget = self.row_budget.saturating_mul(blocks).saturating_mul(self.size);
        let limit =
            if self.work < budget { LossLimit::new(states, blocks) } else { LossLimit::NONE };
        let phase = RStabilize { pair: &self.pair, block_graph: &self.block_graph, limit };
        // The tasks decide how lanes are used, and so the work: they must not depend on the threads.
        let count = self.refiners.len();
        let length = count.div_ceil(count.div_ceil(LANES).next_multiple_of(FEWEST_TASKS));
        self.work += self.workers.share_by(length, &mut self.refiners, |worker, refiners| {
            workers::cut(phase, worker, refiners)
        });
        self.refiners.clear();
    }

    fn queue_cut_blocks(&mut self) {
        for worker in self.workers.all() {
            self.blocks.append(&mut worker.rstabilize.cuts.blocks);
            self.overcount += std::mem::take(&mut worker.rstabilize.cuts.overcount);
        }
        // Their order in the queue must not depend on the threads.
        self.blocks.sort_unstable();
        self.blocks.dedup();
        for block in self.blocks.drain(..) {
            let span = self.pair.partition.span(block);
            let entry = self.pair.entry_mut(block);
            let size = entry.size;
            if entry.lost.is_none() {
                self.block_graph.nodes[block.index()].contents = Contents::Outdated;
            }
            self.pending_states += if self.queue.contains(block) { 0 } else { span.len() };
            self.pair.is_final[span.start as usize] = size == 1;
            self.queue.push(block, size);
        }
    }
}

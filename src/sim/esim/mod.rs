//! ESim, from Ranzato, "An Efficient Simulation Algorithm on Kripke Structures" (2013), extended
//! to actions and deadlocks. `docs/esim.md` explains it beside the paper, and argues the bound.
//!
//! A partition-relation pair is refined towards the simulation preorder. The *row* of a block C is
//! the paper's μ(C), the states that may still simulate C's, and to *cut* it is to remove states.
//! A block is *pending* from the start, and again whenever its row is cut. Each *round* takes the
//! pending blocks with the shortest rows as its *refiners*, splits the partition until it is stable
//! for them (PStabilize), and cuts the rows of their predecessors (RStabilize).
//!
//! A row's *loss* is what was cut from it since its block was last a refiner. A refiner with a
//! small loss *goes by loss*: it works from the paper's Rem. Any other *goes by row*: it works from
//! pre_a(μ(C)), the states with an `a`-step into its row. The result is the same.
//!
//! | Paper | Here |
//! | --- | --- |
//! | P, ⊴ and μ(C) | [`pair`]: the partition, and the row of each block |
//! | The main loop, and PStabilize | [`round`], with the pending blocks in [`queue`] |
//! | FindPRefiner | [`splitters`] |
//! | Rem | [`rem`] |
//! | Count | none: [`steps_into`] looks at a state's own steps |
//! | preE and BCount | [`block_graph`], kept up to date by [`update`] |
//! | RStabilize | [`rstabilize`] |
//!
//! Invariants between rounds, which `audit` checks:
//! - Each row is a union of blocks, and the rows are a partial order.
//! - Let R be the row that a block C, or the block it was split from, last had as a refiner. Then
//!   pre_a(R) is a union of blocks, and contains the row of each state with an `a`-step into C.
//!   The audit can check this only while C's loss is kept.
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
mod round;
mod rstabilize;
mod splitters;
mod steps_into;
#[cfg(test)]
mod tests;
mod update;
mod workers;

use block_graph::{BlockGraph, Contents};
use incoming::Incoming;
use pair::Pair;
use queue::Queue;
use refiner::Refiner;
use rem::Cursors;
use workers::Workers;

use super::sets::Row;
use super::start::Start;
use super::table::Table;
use crate::error::Result;
use crate::model::{BlockId, Graph, StateId};
use crate::monitor::{Monitor, Phase};
use crate::partition::Partition;

/// Large losses may be dropped, so that their blocks go by row, while the work is below this many
/// times |P| (m + n). The time bound rests on this limit.
const ROW_BUDGET: usize = 16;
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
    /// For each block, whether it was split since it last went by row.
    was_split: Vec<bool>,
    /// The number of states and transitions.
    size: usize,
    /// An upper bound on the states, transitions, edges and chunks looked at so far.
    work: usize,
    /// An estimate of the amount by which `work` is too high.
    overcount: usize,
    /// The number of states in pending blocks.
    pending_states: usize,
    /// [`ROW_BUDGET`], unless a test wants another.
    row_budget: usize,
    rounds: usize,

    // Scratch space for a round.
    workers: Workers,
    blocks: Vec<BlockId>,
    refiners: Vec<Refiner>,
    /// The positions of the new representatives.
    representatives: Vec<u32>,
    /// The blocks whose lists of edges must be built.
    outdated: Vec<(BlockId, Contents)>,
}

impl Esim {
    /// The paper's Initialize.
    pub(super) fn new(graph: &Graph, start: &Start) -> Esim {
        let (mut pair, mut queue) = (Pair::new(start), Queue::new());
        let (count, size) = (pair.partition.block_count(), graph.size());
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
            workers: Workers::new(graph),
            blocks: Vec::new(),
            refiners: Vec::new(),
            representatives: Vec::new(),
            outdated: Vec::new(),
        }
    }

    /// Whether the rows are the simulation preorder. Until then they contain it.
    pub(super) fn is_done(&self) -> bool {
        self.pending_states == 0
    }

    /// An estimate of the work done so far. It does not depend on the number of threads.
    pub(super) fn work(&self) -> usize {
        self.work - self.overcount
    }

    /// Whether the average round has cost less than (m + n) / 64, as it does on deep models.
    pub(super) fn has_small_rounds(&self) -> bool {
        self.work().saturating_mul(64) < self.rounds.saturating_mul(self.size)
    }

    /// How far the run has come, from 0 to n: the number of states that are not pending, or of
    /// blocks if that is greater. It can fall, since blocks become pending again.
    pub(super) fn progress(&self) -> usize {
        let partition = &self.pair.partition;
        (partition.state_count() - self.pending_states).max(partition.block_count())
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

    /// The position of `state` in the partition's array. The next round may change it.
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
        // Run inside the pool: its own threads start parallel tasks far faster than others can.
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
}

//! One round of ESim, which is one pass of the paper's main loop for the refiners of one level.

#[cfg(any(test, debug_assertions))]
use super::audit;
use super::block_graph::Contents;
use super::lanes::LANES;
use super::pair::LossLimit;
use super::refiner::Refiner;
use super::rem::RemFinder;
use super::rstabilize::RStabilize;
use super::{COMPACTION_PERIOD, Esim, workers};
use crate::model::{BlockId, Graph};

/// The cuts of a round are divided into a multiple of this many tasks.
const FEWEST_TASKS: usize = if cfg!(test) { 1 } else { 4 };
/// Rounds stay on one thread until the work so far, plus eight passes over the model, reaches this.
/// Before that the data fits the cache of one core, and a second thread costs more than it gains.
const PARALLEL_MIN_WORK: usize = if cfg!(test) { 64 } else { 1 << 22 };
/// A round runs in parallel only if its weight, roughly the states in its rows, is at least this.
const PARALLEL_MIN_WEIGHT: usize = if cfg!(test) { 16 } else { 4096 };

impl Esim {
    pub(super) fn round(&mut self, graph: &Graph) {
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

    /// Makes refiners of the pending blocks with the shortest rows. Those that go by loss come
    /// first. Each kind is sorted by position, since neighbours have similar rows.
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
            // A row's weight is capped because one row cannot be divided between threads. A loss
            // weighs little because small losses change the same few rows again and again, which
            // two threads would pass back and forth.
            let by_row = 8 + (entry.size as usize).min(PARALLEL_MIN_WEIGHT / 2);
            weight += if lost.is_some() { count as usize / 16 } else { by_row };
            self.pending_states -= span.len();
            let (row, size, splitters, rem) =
                (entry.row.clone(), entry.size, Vec::new(), Vec::new());
            Refiner { block, span, row, size, lost, was_split, splitters, rem }
        }));
        refiners.sort_by_key(|refiner| refiner.lost.is_none());
        self.workers.is_parallel = weight >= PARALLEL_MIN_WEIGHT
            && self.work + 8 * self.size >= PARALLEL_MIN_WORK
            && rayon::current_num_threads() > 1;
    }

    /// Finds the splitters and the Rem of every refiner. This comes before the first split, because
    /// the test for dominance needs a partial order, and a split relates its halves both ways.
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

    /// Gives a new block its parent's row and loss, and makes it pending if its parent is.
    fn add_half(&mut self, half: BlockId) {
        let parent = self.pair.partition.parent(half);
        self.pair.add_half(half);
        self.block_graph.add_half(&self.pair, half);
        self.was_split[parent.index()] = true;
        self.was_split.push(true);
        let start = |block| self.pair.partition.span(block).start;
        // The half that comes first keeps the old representative, so the other's is new.
        self.update.representatives.push(start(half).max(start(parent)));
        if self.queue.contains(parent) {
            self.queue.push(half, self.pair.entry_mut(half).size);
        }
    }

    /// Restores the laws of the block graph. The blocks from `known` on are new in this round.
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
            if self.work < budget { LossLimit::new(states, blocks) } else { LossLimit::UNLIMITED };
        let phase = RStabilize { pair: &self.pair, block_graph: &self.block_graph, limit };
        // Each task decides whether to use lanes, which changes the work that is counted. So the
        // division into tasks must not depend on the number of threads.
        let count = self.refiners.len();
        let length = count.div_ceil(count.div_ceil(LANES).next_multiple_of(FEWEST_TASKS));
        self.work += self.workers.share_by(length, &mut self.refiners, |worker, refiners| {
            workers::cut(phase, worker, refiners)
        });
        self.refiners.clear();
    }

    /// Makes the blocks whose rows were cut pending.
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
            // A block that will go by row gets a new list then, so the old one needs no upkeep.
            if entry.lost.is_none() {
                self.block_graph.nodes[block.index()].contents = Contents::Outdated;
            }
            self.pending_states += if self.queue.contains(block) { 0 } else { span.len() };
            self.pair.is_final[span.start as usize] = size == 1;
            self.queue.push(block, size);
        }
    }
}

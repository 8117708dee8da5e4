//! One round of ESim, which is one pass of the paper's main loop for the refiners of one level.

use super::Esim;
#[cfg(any(test, debug_assertions))]
use super::audit;
use super::block_graph::Contents;
use super::lanes::LANES;
use super::refiner::Refiner;
use super::rem::RemFinder;
use super::workers::{cut, examine};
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
        blocks.sort_unstable_by_key(|&block| pair.start(block));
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
            let (row, size) = (entry.row.clone(), entry.size);
            Refiner { block, span, row, size, lost, was_split, ..Refiner::default() }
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
        let finder = RemFinder { graph, incoming, pair, block_graph, cursors };
        self.work += self.workers.share(refiners, |worker, part| examine(&finder, worker, part));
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
        // The half that comes first keeps the old representative, so the other's is new.
        self.representatives.push(self.pair.start(half).max(self.pair.start(parent)));
        if self.queue.contains(parent) {
            self.queue.push(half, self.pair.entry_mut(half).size);
        }
    }

    /// The paper's RStabilize.
    fn rstabilize(&mut self) {
        let Esim { pair, block_graph, .. } = self;
        let (states, blocks) = (pair.partition.state_count(), pair.partition.block_count());
        let budget = self.row_budget.saturating_mul(blocks).saturating_mul(self.size);
        pair.blocks_per_state =
            if self.work < budget { blocks as f32 / states as f32 } else { f32::INFINITY };
        // Each task decides whether to use lanes, which changes the work that is counted. So the
        // division into tasks must not depend on the number of threads.
        let count = self.refiners.len();
        let length = count.div_ceil(count.div_ceil(LANES).next_multiple_of(FEWEST_TASKS));
        let task = |worker: &mut _, part: &mut _| cut(pair, block_graph, worker, part);
        self.work += self.workers.share_by(length, &mut self.refiners, task);
        self.refiners.clear();
    }

    /// Makes the blocks whose rows were cut pending.
    fn queue_cut_blocks(&mut self) {
        for worker in self.workers.all() {
            self.blocks.append(&mut worker.scratch.cuts.blocks);
            self.overcount += std::mem::take(&mut worker.scratch.cuts.overcount);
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

//! Exact refinement in O(m log n) time and O(m) space, on the ideas of Groote, Jansen, Keiren and
//! Wijs (2017 and 2020).
//!
//! As for strong bisimulation, blocks are grouped into compounds, and the smaller part of each split
//! waits to leave its compound as a splitter. A block is stable if each of its bottom states has a
//! step in each of its `slices`. An unstable slice splits its block into the states that reach it by
//! inert steps and the others, at the cost of the smaller part (`search`).
//!
//! A split can leave a state without inert steps. It is then a new bottom state, and may lack any
//! slice of its block. The states that reach a step which is no longer inert are parted from the old
//! bottom states at once, and only their slices are looked at again. A state becomes a bottom state
//! once, which pays for that.

use super::pool::Id;
use super::search::Search;
use super::slices::{Slice, Slices};
use crate::error::Result;
use crate::model::{BlockId, Graph, StateId};
use crate::monitor::{Monitor, Phase, REPORT_EVERY};
use crate::partition::{Partition, RefinablePartition};
use crate::weak::system::visible_and_silent;

pub(super) struct Refinement<'a> {
    graph: &'a Graph,
    blocks: RefinablePartition,
    slices: Slices<'a>,
    search: Search<'a>,
    /// The blocks that wait to leave their compounds. The newest goes first, which follows one
    /// change to its end while its states are in the cache.
    splitters: Vec<BlockId>,
    /// The sources of the steps that were inert until the last split.
    exits: Vec<StateId>,
}

impl<'a> Refinement<'a> {
    pub(super) fn new(graph: &'a Graph, start: &Partition) -> Self {
        let blocks = RefinablePartition::new(start);
        let search = Search::new(graph, &blocks);
        let slices = Slices::new(graph, &blocks, |state| search.inert[state.index()] == 0);
        Refinement { graph, blocks, slices, search, splitters: Vec::new(), exits: Vec::new() }
    }

    /// The coarsest branching bisimulation that refines the start.
    pub(super) fn finish(&mut self, monitor: Monitor<'_>) -> Result<Partition> {
        let mut next_report = 0;
        while self.blocks.block_count() < self.graph.state_count() {
            let count = self.blocks.block_count();
            if count >= next_report {
                monitor.report(Phase::Bisimulation, count, self.graph.state_count())?;
                next_report = count + REPORT_EVERY;
            }
            if let Some(slice) = self.slices.next_unstable() {
                self.stabilize(slice);
            } else if let Some(splitter) = self.splitters.pop() {
                self.slices.separate(splitter, &self.blocks);
            } else {
                break;
            }
        }
        tracing::debug!(searched = self.work(), "refined exactly");
        Ok(self.blocks.to_partition())
    }

    /// The states and steps that the searches have paid for.
    pub(super) fn work(&self) -> usize {
        self.search.work
    }

    fn stabilize(&mut self, slice: Id<Slice>) {
        let (block, seeds) = (self.slices.block(slice), self.slices.sources(slice, true));
        let part = self.search.part((&self.blocks, &self.slices), block, seeds, Some(slice));
        part.iter().for_each(|&state| self.blocks.mark(state));
        if let Some(new_bottom) = self.split() {
            let (block, seeds) = (self.blocks.block_of(new_bottom), self.exits.iter().copied());
            let part = self.search.part((&self.blocks, &self.slices), block, seeds, None);
            part.iter().for_each(|&state| self.blocks.mark(state));
            self.split();
            self.slices.review(self.blocks.block_of(new_bottom));
        }
    }

    /// Splits the block with the marked states. Returns one of the new bottom states, if there are any.
    fn split(&mut self) -> Option<StateId> {
        let known = self.blocks.block_count();
        self.blocks.split_marked();
        let new = self.blocks.blocks_from(known).next()?;
        self.slices.divide(new, &self.blocks);
        self.splitters.push(new);

        self.exits.clear();
        let was_together =
            |state: &StateId| self.blocks.block_of(*state) == self.blocks.parent(new);
        for &state in self.blocks.states(new) {
            let targets = visible_and_silent(self.graph, state).1.iter().map(|step| step.target);
            self.exits.extend(targets.filter(was_together).map(|_| state));
            self.exits.extend(self.search.sources(state).iter().copied().filter(was_together));
        }
        let mut new_bottom = None;
        for &state in &self.exits {
            self.search.inert[state.index()] -= 1;
            if self.search.inert[state.index()] == 0 {
                self.slices.make_bottom(state, self.blocks.block_of(state));
                new_bottom = Some(state);
            }
        }
        new_bottom
    }
}

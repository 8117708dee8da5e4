//! The paper's updatePreE: restores the laws of the block graph after a round's splits.
//!
//! A list is built from the transitions into its block. That happens for a refiner that goes by
//! its row, whose transitions have just been looked at anyway, and for the smaller half of a
//! split. A refiner that goes by its loss keeps its list, until its strays may have cost as much
//! as a pass over the model.

use super::block_graph::{BlockGraph, Contents};
use super::incoming::Incoming;
use super::pair::Pair;
use super::refiner::{Refiner, Source};
use super::workers::{self, Workers};
use crate::model::{BlockId, Graph};

/// The changes that the block graph needs after this round's splits.
#[derive(Debug, Default)]
pub(super) struct Update {
    /// The positions of the new representatives.
    pub(super) representatives: Vec<u32>,
    /// The blocks whose lists must be built.
    outdated: Vec<(BlockId, Contents)>,
}

impl Update {
    /// Mends the lists of the refiners, or notes that they must be built. The model has `size`
    /// states and transitions.
    pub(super) fn note_refiners(
        &mut self,
        pair: &Pair,
        block_graph: &mut BlockGraph,
        refiners: &[Refiner],
        size: usize,
    ) {
        for refiner in refiners {
            // A loss does not tell which steps are no longer dominated, so it needs them all.
            let contents =
                if refiner.lost.is_some() { Contents::All } else { Contents::Undominated };
            for block in pair.blocks_in(refiner.span.clone()) {
                let edges = block_graph.edges_to(pair.partition.span(block).start).len();
                let node = &mut block_graph.nodes[block.index()];
                let spent = node.spent as usize + edges * (1 + refiner.rem.len());
                node.spent = u32::try_from(spent).unwrap_or(u32::MAX);
                let is_wasteful = node.has_strays && spent >= size.min(u32::MAX as usize);
                if refiner.lost.is_none() || node.contents != Contents::All || is_wasteful {
                    node.contents = Contents::Outdated;
                    self.outdated.push((block, contents));
                } else if node.has_strays && !refiner.rem.is_empty() {
                    // An edge from a state in Rem is a stray that no longer leads into the row.
                    block_graph.retain(pair.partition.span(block).start, |edge| {
                        let state = pair.partition.state_at(edge.source);
                        let key = Source { action: edge.action, state }.key();
                        refiner.rem.binary_search_by_key(&key, |source| source.key()).is_err()
                    });
                }
            }
        }
    }

    /// Notes that the new blocks, those from `known` on, need lists. A block can wait if it is
    /// pending, or if the list of the older block from which it comes is outdated.
    pub(super) fn note_halves(
        &mut self,
        pair: &Pair,
        block_graph: &BlockGraph,
        known: usize,
        is_pending: impl Fn(BlockId) -> bool,
    ) {
        let noted = self.outdated.len();
        for half in pair.partition.blocks_from(known).filter(|&half| !is_pending(half)) {
            let mut origin = half;
            while origin.index() >= known {
                origin = pair.partition.parent(origin);
            }
            let contents = block_graph.nodes[origin.index()].contents;
            self.outdated.extend((contents != Contents::Outdated).then_some((half, contents)));
        }
        // The halves of a refiner that kept its list are now noted twice.
        if self.outdated.len() > noted {
            self.outdated.sort_unstable_by_key(|&(block, _)| block);
            self.outdated.dedup_by_key(|&mut (block, _)| block);
        }
    }

    /// Adds the new representatives' steps, and builds the noted lists. Returns the work done.
    pub(super) fn apply(
        &mut self,
        graph: &Graph,
        incoming: &Incoming,
        pair: &Pair,
        block_graph: &mut BlockGraph,
        workers: &mut Workers,
    ) -> usize {
        let sources = self.representatives.drain(..);
        let mut work = sources.map(|source| block_graph.add_steps_from(graph, pair, source)).sum();
        work += workers.share(&mut self.outdated, |worker, blocks| {
            workers::build_lists(incoming, pair, worker, blocks)
        });
        self.outdated.clear();
        for worker in workers.all() {
            let mut start = 0;
            for (block, node, end) in worker.lists.drain(..) {
                block_graph.set(pair, block, node, &worker.edges[start..end]);
                start = end;
            }
            worker.edges.clear();
        }
        work
    }
}

//! The paper's updatePreE: restores the laws of the block graph after a round's splits.
//!
//! A list is built from the transitions into its block. That happens for a refiner that goes by
//! its row, whose transitions have just been looked at anyway, and for the smaller half of a
//! split. A refiner that goes by its loss keeps its list, until its strays may have cost as much
//! as a pass over the model.

use super::Esim;
use super::block_graph::Contents;
use super::incoming::Source;
use super::workers::build_lists;
use crate::model::Graph;

impl Esim {
    /// The blocks from `known` on are new in this round.
    pub(super) fn update_block_graph(&mut self, graph: &Graph, known: usize) {
        self.mend_lists_of_refiners();
        self.note_halves(known);
        let Esim { pair, incoming, block_graph, workers, outdated, work, .. } = self;
        for source in self.representatives.drain(..) {
            *work += block_graph.add_steps_from(graph, pair, source);
        }
        *work += workers.share(outdated, |worker, part| build_lists(incoming, pair, worker, part));
        outdated.clear();
        for worker in workers.all() {
            for (block, node, edges) in worker.lists.drain(..) {
                block_graph.set(pair, block, node, &worker.edges[edges]);
            }
            worker.edges.clear();
        }
    }

    /// Mends the lists of the refiners, or notes that they must be built.
    fn mend_lists_of_refiners(&mut self) {
        let Esim { pair, block_graph, .. } = self;
        for refiner in &self.refiners {
            // A loss does not tell which steps are no longer dominated, so it needs them all.
            let contents =
                if refiner.lost.is_some() { Contents::All } else { Contents::Undominated };
            for block in pair.blocks_in(refiner.span.clone()) {
                let edges = block_graph.edges_to(pair.start(block)).len();
                let node = &mut block_graph.nodes[block.index()];
                let spent = node.spent as usize + edges * (1 + refiner.rem.len());
                node.spent = u32::try_from(spent).unwrap_or(u32::MAX);
                let is_wasteful = node.has_strays && spent >= self.size.min(u32::MAX as usize);
                if refiner.lost.is_none() || node.contents != Contents::All || is_wasteful {
                    node.contents = Contents::Outdated;
                    self.outdated.push((block, contents));
                } else if node.has_strays && !refiner.rem.is_empty() {
                    // An edge from a state in Rem is a stray that no longer leads into the row.
                    block_graph.retain(pair.start(block), |edge| {
                        let state = pair.partition.state_at(edge.source);
                        let key = Source { action: edge.action, state }.key();
                        refiner.rem.binary_search_by_key(&key, |source| source.key()).is_err()
                    });
                }
            }
        }
    }

    /// Notes that the new blocks need lists. A block can wait if it is pending, or if the list of
    /// the older block from which it comes is outdated.
    fn note_halves(&mut self, known: usize) {
        let (partition, noted) = (&self.pair.partition, self.outdated.len());
        for half in partition.blocks_from(known).filter(|&half| !self.queue.contains(half)) {
            let mut origin = half;
            while origin.index() >= known {
                origin = partition.parent(origin);
            }
            let contents = self.block_graph.nodes[origin.index()].contents;
            self.outdated.extend((contents != Contents::Outdated).then_some((half, contents)));
        }
        // The halves of a refiner that kept its list are now noted twice.
        if self.outdated.len() > noted {
            self.outdated.sort_unstable_by_key(|&(block, _)| block);
            self.outdated.dedup_by_key(|&mut (block, _)| block);
        }
    }
}

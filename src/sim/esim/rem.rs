//! Finds the paper's Rem from what a row has lost.
//!
//! Rem_a(C) holds the states that had an `a`-step into C's row and have none now. Each has a step
//! to a lost state, and a row loses a state only once. So all calls for a block and its ancestors
//! together look at each transition once, which is where the time bound comes from.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::block_graph::{BlockGraph, action_bit};
use super::incoming::{Incoming, Source};
use super::pair::Pair;
use super::refiner::Refiner;
use super::steps_into::{FEW_STEPS, find_among_many};
use crate::model::{BlockId, Graph, Step};

/// For a block and a source with many steps by one action, how many of the steps after the first
/// [`FEW_STEPS`] are known to miss the block's row.
#[derive(Debug, Default)]
pub(super) struct Cursors(Mutex<FxHashMap<(BlockId, u64), usize>>);

/// What finding Rem reads.
pub(super) struct RemFinder<'a> {
    pub(super) graph: &'a Graph,
    pub(super) incoming: &'a Incoming,
    pub(super) pair: &'a Pair,
    pub(super) block_graph: &'a BlockGraph,
    pub(super) cursors: &'a Cursors,
}

impl RemFinder<'_> {
    /// Appends Rem to `out` with repeats, for the actions that enter the refiner C. If `a` does
    /// not, then pre_a(μ(C)) is the union of those sets for the blocks above C, which are
    /// stabilized themselves. Returns the work done.
    #[inline(always)]
    pub(super) fn find(&self, refiner: &Refiner, out: &mut Vec<Source>) -> usize {
        let entering = self.block_graph.nodes[refiner.block.index()].entering;
        let enters = |source: Source| entering & action_bit(source.action) != 0;
        let (partition, mut work) = (&self.pair.partition, 0);
        let in_row = |state| refiner.row.contains(partition.position(state));
        for chunk in refiner.lost.iter().flatten() {
            for position in chunk.positions() {
                let arrivals = self.incoming.to(partition.state_at(position));
                work += 1 + arrivals.len();
                for arrival in arrivals.iter().filter(|arrival| enters(arrival.source)) {
                    let (source, steps) = (arrival.source, arrival.branch(self.graph));
                    let (first, others) = steps.split_at(steps.len().min(FEW_STEPS));
                    work += first.len();
                    if !(first.iter().any(|step| in_row(step.target))
                        || !others.is_empty() && self.search(refiner, source, others, &mut work))
                    {
                        out.push(source);
                    }
                }
            }
        }
        work
    }

    /// Whether one of `steps`, the later steps of `source`, leads into the row.
    #[inline(never)]
    fn search(&self, refiner: &Refiner, source: Source, steps: &[Step], work: &mut usize) -> bool {
        let cursors = || self.cursors.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (refiner.block, source.key());
        let from = cursors().get(&key).copied().unwrap_or(0);
        let mut cursor = from;
        let in_row = |position| refiner.row.contains(position);
        let found = find_among_many(self.pair, refiner, steps, &mut cursor, in_row);
        *work += cursor - from;
        if cursor > FEW_STEPS && cursor > from {
            cursors().insert(key, cursor);
        }
        found.is_some()
    }
}

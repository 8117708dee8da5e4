//! Finds the paper's Rem from what a row has lost.
//!
//! Rem_a(C) holds the states that had an `a`-step into C's row and have none now. Each has a step
//! to a lost state, and a row loses a state only once. So all calls for a block and its ancestors
//! together look at each transition once, which is where the time bound comes from.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::block_graph::action_bit;
use super::incoming::Incoming;
use super::pair::Pair;
use super::refiner::{Refiner, Source};
use super::steps_into::{FEW_STEPS, find_among_many};
use crate::model::{BlockId, Graph, Step};
use crate::sim::sets::{Bitmap, size_of_chunks};

/// A row is loaded into a bitmap if it has at most this many words for each lost state. Otherwise
/// searching it is cheaper.
const LOADED_WORDS: usize = if cfg!(test) { 1 } else { 64 };

/// For a block and a source with many steps by one action, how many of the steps after the first
/// [`FEW_STEPS`] are known to miss the block's row.
#[derive(Debug, Default)]
pub(super) struct Cursors(Mutex<FxHashMap<(BlockId, u64), usize>>);

/// What finding Rem reads.
pub(super) struct RemFinder<'a> {
    pub(super) graph: &'a Graph,
    pub(super) incoming: &'a Incoming,
    pub(super) pair: &'a Pair,
    pub(super) cursors: &'a Cursors,
}

impl RemFinder<'_> {
    /// Appends Rem to `out` with repeats, for the actions in `entering`. If `a` does not enter the
    /// refiner C, then pre_a(μ(C)) is the union of those sets for the blocks above C, which are
    /// stabilized themselves. `row` is scratch space. Returns the work done.
    #[inline(always)]
    pub(super) fn find(
        &self,
        refiner: &Refiner,
        entering: u32,
        row: &mut Bitmap,
        out: &mut Vec<Source>,
    ) -> usize {
        let (lost, chunks) = (refiner.lost.as_deref().unwrap_or_default(), refiner.row.chunks());
        let words = chunks.len() + refiner.size as usize / 64;
        let is_loaded = words <= LOADED_WORDS * size_of_chunks(lost) as usize;
        if is_loaded {
            row.load(chunks);
        }
        let in_row = |at: u32| if is_loaded { row.contains(at) } else { refiner.row.contains(at) };
        let partition = &self.pair.partition;
        let mut work = 0;
        for chunk in lost {
            for position in chunk.positions() {
                let arrivals = self.incoming.to(partition.state_at(position));
                work += 1 + arrivals.len();
                for arrival in
                    arrivals.iter().filter(|arrival| entering & action_bit(arrival.action) != 0)
                {
                    let source = Source { action: arrival.action, state: arrival.source };
                    let steps = arrival.branch(self.graph);
                    let (first, others) = steps.split_at(steps.len().min(FEW_STEPS));
                    work += first.len();
                    if !(first.iter().any(|step| in_row(partition.position(step.target)))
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

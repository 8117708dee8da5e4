//! Finds the splitters of a refiner that goes by row. This replaces the paper's FindPRefiner.
//!
//! As in the proof of the paper's Theorem 4.1, a partition that is stable for the blocks above C
//! becomes stable for C when it is split by the states whose step into C is not dominated.
//! Equivalent states have the same undominated steps, so the refiners of one round can split in any
//! order. The cost is one look at each transition into C.

use std::hint::select_unpredictable;

use rustc_hash::FxHashMap;

use super::incoming::{Arrival, Dominance, Incoming, PREFETCH_BATCH, PREFETCH_PER_TASK, Source};
use super::pair::{Pair, Role};
use super::refiner::Refiner;
use super::steps_into::{FEW_STEPS, find_among_many};
use crate::model::{Graph, StateId};
use crate::sim::sets::Bitmap;

/// In a row with fewer states than this, no witness is sought for a source that is alone in its
/// block. Such a block cannot be split, so the witness would only save an edge of the block graph,
/// and a short row seldom has one.
const SHORT_ROW: u32 = if cfg!(test) { 3 } else { 64 };

/// Brings the dominance of each step into `refiner` up to date, and appends to `out` the sources of
/// the undominated ones. Unless the refiner was split, steps that were already undominated are
/// skipped: the partition is stable for them. `row` is scratch space. Returns the work done.
#[inline(always)]
pub(super) fn find_splitters(
    graph: &Graph,
    incoming: &Incoming,
    pair: &Pair,
    refiner: &Refiner,
    row: &mut Bitmap,
    out: &mut Vec<Source>,
) -> usize {
    row.load(refiner.row.chunks());
    let work = refiner.span.len();
    let mut finder =
        WitnessFinder { graph, pair, refiner, row, witnesses: FxHashMap::default(), work };
    for targets in pair.partition.states_at(refiner.span.clone()).chunks(PREFETCH_BATCH) {
        if targets.len() > PREFETCH_PER_TASK {
            incoming.prefetch(targets);
        }
        for &target in targets {
            finder.work += incoming.to(target).len();
            for arrival in incoming.to(target) {
                let dominance = match arrival.dominance() {
                    Dominance::Dominated(witness) if finder.is_above(witness) => continue,
                    Dominance::Maximal | Dominance::Tied if !refiner.was_split => continue,
                    Dominance::Maximal => Dominance::Maximal,
                    Dominance::Dominated(_) | Dominance::Tied => {
                        let dominance = finder.dominance(arrival);
                        arrival.set_dominance(dominance);
                        dominance
                    }
                };
                let is_dominated = matches!(dominance, Dominance::Dominated(_));
                if !is_dominated && pair.role(arrival.source.state) != Role::Alone {
                    out.push(arrival.source);
                }
            }
        }
    }
    finder.work
}

/// Finds the dominance of steps into one refiner.
struct WitnessFinder<'a> {
    graph: &'a Graph,
    pair: &'a Pair,
    refiner: &'a Refiner,
    row: &'a Bitmap,
    /// A state with many steps may have many into the refiner, which all get the same answer.
    witnesses: FxHashMap<u64, Option<StateId>>,
    work: usize,
}

impl WitnessFinder<'_> {
    /// Whether `state` is strictly above the refiner.
    #[inline(always)]
    fn is_above(&self, state: StateId) -> bool {
        let position = self.pair.partition.position(state);
        self.row.contains(position) & !self.refiner.span.contains(&position)
    }

    #[inline(always)]
    fn dominance(&mut self, arrival: &Arrival) -> Dominance {
        let (span, steps) = (&self.refiner.span, arrival.branch(self.graph));
        let is_needless =
            self.refiner.size < SHORT_ROW && self.pair.role(arrival.source.state) == Role::Alone;
        if is_needless || self.refiner.size as usize == span.len() {
            return Dominance::Tied;
        }
        if steps.len() > FEW_STEPS {
            return self.witness_among_many(arrival).map_or(Dominance::Tied, Dominance::Dominated);
        }
        self.work += steps.len();
        let (mut inside, mut witness) = (0, None);
        for step in steps {
            inside += u32::from(span.contains(&self.pair.partition.position(step.target)));
            witness = select_unpredictable(self.is_above(step.target), Some(step.target), witness);
        }
        let otherwise = if inside > 1 { Dominance::Tied } else { Dominance::Maximal };
        witness.map_or(otherwise, Dominance::Dominated)
    }

    fn witness_among_many(&mut self, arrival: &Arrival) -> Option<StateId> {
        let WitnessFinder { graph, pair, refiner, row, .. } = *self;
        *self.witnesses.entry(arrival.source.key()).or_insert_with(|| {
            let is_above = |position| row.contains(position) && !refiner.span.contains(&position);
            let mut cursor = 0;
            let witness =
                find_among_many(pair, refiner, arrival.branch(graph), &mut cursor, is_above);
            self.work += cursor;
            witness
        })
    }
}

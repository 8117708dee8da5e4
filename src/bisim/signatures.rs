//! Signatures for strong bisimulation: a state's set of (action, target block), hashed on all threads.

use rayon::prelude::*;

use super::rounds::{Filter, Round};
use crate::model::{Graph, StateId, Step};
use crate::parallel::grain;

/// A signature with more entries than this would fill its filter, so the sum of its entries' hashes
/// is used as well.
const BLOOM_CAPACITY: usize = if cfg!(test) { 3 } else { 32 };

/// Fills in the `keys` of a round.
pub(super) fn find_keys(graph: &Graph, round: Round<'_>, keys: &mut [u64]) {
    let hash_all = |(keys, states)| hash(graph, round, states, keys);
    match grain(keys.len()) {
        Some(size) => {
            keys.par_chunks_mut(size).zip(round.active.par_chunks(size)).for_each(hash_all)
        }
        None => hash_all((keys, round.active)),
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn hash(graph: &Graph, round: Round<'_>, states: &[StateId], keys: &mut [u64]) {
    let hash = |&step: &Step| round.hash(round.lift(step));
    let mut scratch = Vec::new();
    for (&state, key) in states.iter().zip(keys) {
        let (steps, mut filter) = (graph.steps(state), Filter::default());
        for step in steps {
            filter = filter.with(hash(step));
        }
        if steps.len() > BLOOM_CAPACITY {
            scratch.clear();
            scratch.extend(steps.iter().map(hash));
            scratch.sort_unstable();
            scratch.dedup();
            if scratch.len() > BLOOM_CAPACITY {
                filter.0[0] = scratch.iter().fold(0, |sum, &hash| sum.wrapping_add(hash));
            }
        }
        *key = round.key(state, filter);
    }
}

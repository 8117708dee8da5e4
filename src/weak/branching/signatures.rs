//! Signatures for branching bisimulation, after Blom and Orzan (2003). A state's signature is the set
//! of (action, target block) of the steps that are not inert, from itself and from all states that its
//! inert steps lead to.
//!
//! The sets can be quadratic, so only their Bloom filters are made: a union is then one `or`. Each
//! state's own steps are hashed on all threads. One pass then hands the filters up the inert steps.

use rayon::prelude::*;

use crate::bisim::{Filter, Round};
use crate::model::{Graph, StateId, Step};
use crate::parallel::grain;
use crate::partition::Partition;
use crate::weak::system::{SILENT, visible_and_silent};

/// Fills in the `keys` of a round. `filters` has room for each state.
pub(super) fn find_keys(graph: &Graph, round: Round<'_>, filters: &mut [Filter], keys: &mut [u64]) {
    match grain(round.active.len()) {
        Some(size) => filters.par_chunks_mut(size).enumerate().for_each(|(chunk, filters)| {
            let [from, to] = [chunk, chunk + 1]
                .map(|chunk| round.active.partition_point(|state| state.index() < chunk * size));
            hash_own(graph, round, &round.active[from..to], chunk * size, filters);
        }),
        None => hash_own(graph, round, round.active, 0, filters),
    }
    inherit(graph, round, filters, keys);
}

/// Hashes the steps of `states` that are not inert. `filters` starts at the state numbered `first`.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn hash_own(
    graph: &Graph,
    round: Round<'_>,
    states: &[StateId],
    first: usize,
    filters: &mut [Filter],
) {
    for &state in states {
        let inert = Step { action: SILENT, target: round.block_of[state.index()] };
        let mut filter = Filter::default();
        for &step in graph.steps(state) {
            let entry = round.lift(step);
            if entry != inert {
                filter = filter.with(round.hash(entry));
            }
        }
        filters[state.index() - first] = filter;
    }
}

/// Silent steps lead to lower numbers, so their targets' filters are complete.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn inherit(graph: &Graph, round: Round<'_>, filters: &mut [Filter], keys: &mut [u64]) {
    for (&state, key) in round.active.iter().zip(keys) {
        let (block, mut filter) = (round.block_of[state.index()], filters[state.index()]);
        for step in graph.steps(state).iter().rev().take_while(|step| step.action == SILENT) {
            if round.block_of[step.target.index()] == block {
                filter = filter.union(filters[step.target.index()]);
            }
        }
        filters[state.index()] = filter;
        *key = round.key(state, filter);
    }
}

/// Whether `classes` is a branching bisimulation, by the steps themselves and no hash. The least
/// state of a class is a bottom state. Every other bottom state must have the same steps between
/// classes, and the remaining states no further ones.
pub(super) fn is_stable(graph: &Graph, classes: &Partition) -> bool {
    let quotient = classes.collapse(graph);
    let agrees = |lifted: &mut Vec<Step>, state: StateId| {
        let image = classes.image(state);
        if classes.leaders()[image.index()] == state {
            return true;
        }
        let expected = quotient.steps(image);
        lifted.clear();
        lifted.extend(graph.steps(state).iter().map(|&step| classes.lift(step)));
        let is_inert = |step: &Step| classes.image(step.target) == image;
        if visible_and_silent(graph, state).1.iter().any(is_inert) {
            let inert = Step { action: SILENT, target: image };
            return lifted
                .iter()
                .all(|step| *step == inert || expected.binary_search(step).is_ok());
        }
        lifted.sort_unstable_by_key(|step| step.key());
        lifted.dedup();
        lifted == expected
    };
    let all_agree = |states: std::ops::Range<usize>| {
        let mut lifted = Vec::new();
        states.map(StateId::new).all(|state| agrees(&mut lifted, state))
    };
    let count = graph.state_count();
    match grain(count) {
        Some(size) => (0..count.div_ceil(size))
            .into_par_iter()
            .all(|chunk| all_agree(chunk * size..count.min((chunk + 1) * size))),
        None => all_agree(0..count),
    }
}

//! Finds a state's step into a row, where the paper looks up Count.
//!
//! Most states have a few steps by one action, and trying them all is cheaper than keeping a
//! counter for each block. Among many steps, a search keeps a cursor: a row only shrinks, so the
//! steps that it has passed need no second look.

use super::pair::Pair;
use super::refiner::Refiner;
use crate::model::{StateId, Step};

/// Up to this many steps are simply tried in turn.
pub(super) const FEW_STEPS: usize = if cfg!(test) { 2 } else { 24 };

/// The target of one of `steps[*cursor..]` whose position is `wanted`. Only positions in the row
/// of `refiner` may be wanted. The cursor moves past the steps that are not wanted, and the
/// cost is at most one binary search for each of them.
#[inline(never)]
pub(super) fn find_among_many(
    pair: &Pair,
    refiner: &Refiner,
    steps: &[Step],
    cursor: &mut usize,
    wanted: impl Fn(u32) -> bool,
) -> Option<StateId> {
    for step in steps[*cursor..].iter().take(refiner.size as usize) {
        if wanted(pair.partition.position(step.target)) {
            return Some(step.target);
        }
        *cursor += 1;
    }
    if *cursor == steps.len() {
        return None;
    }
    // The row has fewer states than there are steps, so look for those among the steps.
    let positions = refiner.row.chunks().iter().flat_map(|chunk| chunk.positions());
    let mut states = positions.filter(|&at| wanted(at)).map(|at| pair.partition.state_at(at));
    states.find(|state| steps.binary_search_by_key(state, |step| step.target).is_ok())
}

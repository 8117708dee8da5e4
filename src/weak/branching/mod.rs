//! Branching bisimulation in O(m log n) expected time and O(m) space, on a system whose silent steps
//! lead to lower numbers.
//!
//! A silent step within a block is *inert*, and a *bottom state* has no inert step. Two stages share
//! the work, as for strong bisimulation. Rounds of hashed `signatures` are cheap, and run while they
//! make real progress. They can only leave the partition too coarse. Unless it is then stable, the
//! `exact` stage finishes it.

mod exact;
mod pool;
mod search;
mod signatures;
mod slices;
#[cfg(test)]
mod tests;

use exact::Refinement;

use super::system::System;
use crate::bisim::{Filter, refine_in_rounds};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::partition::Partition;

/// The exact stage takes over after this many rounds that gained little. Setting it up costs about
/// as much as they do.
const SLOW_ROUNDS: u32 = if cfg!(test) { 1 } else { 6 };

/// The branching bisimilar states of `system`.
pub(super) fn classes(system: &System, monitor: Monitor<'_>) -> Result<Partition> {
    let graph = &system.graph;
    let mut filters = vec![Filter::default(); graph.state_count()];
    let start = refine_in_rounds(&system.labels(), SLOW_ROUNDS, monitor, move |round, keys| {
        signatures::find_keys(graph, round, &mut filters, keys)
    })?;
    if signatures::is_stable(graph, &start) {
        return Ok(start);
    }
    Refinement::new(graph, &start).finish(monitor)
}

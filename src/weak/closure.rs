//! Closes a system under `silent* a`, in one pass from the ends of the silent paths upwards.
//!
//! Here a state's *row* is its list of steps in the closure: its visible steps and the rows of its
//! silent successors. States with equal rows and propositions become one. Time and memory follow
//! the size of the rows, which is quadratic at worst.
//!
//! A step that is known to be dominated enters no row, and so is not passed on. That keeps rows
//! short where silent steps lose something, as in a lossy channel.

use rustc_hash::FxHashMap;

use super::dominance::Dominance;
use super::system::{System, visible_and_silent};
use crate::error::{Error, Result};
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{Graph, Interner, StateId, Step};
use crate::monitor::{Monitor, Phase, REPORT_EVERY};

/// Searching for dominated steps costs several times as much as the closure, so the first attempt
/// drops only those found without a search. If its rows grow to more than this many times the
/// states and visible steps of the system, the closure starts over with the search.
const SEARCH_FROM: usize = if cfg!(test) { 0 } else { 3 };

/// The closed graph, and its state for each state of the system.
type Closure = (Graph, Vec<StateId>);

/// The silent steps of `system` must lead to lower numbers.
pub(super) fn close(
    system: &System,
    keep_dominated: bool,
    monitor: Monitor<'_>,
) -> Result<Closure> {
    let closed = if keep_dominated {
        close_within(system, MAX_TRANSITIONS, monitor, |_| {})?
    } else {
        let mut dominance = Dominance::new(system);
        let visible = |state| visible_and_silent(&system.graph, state).0.len();
        let size: usize = system.graph.states().map(|state| 1 + visible(state)).sum();
        let limit = size.saturating_mul(SEARCH_FROM).min(MAX_TRANSITIONS);
        match close_within(system, limit, monitor, |targets| dominance.drop_reached(targets))? {
            Some(closed) => Some(closed),
            None => close_within(system, MAX_TRANSITIONS, monitor, |targets| {
                dominance.drop_reached(targets);
                dominance.drop_simulated(targets);
            })?,
        }
    };
    closed.ok_or_else(|| {
        Error::TooLarge(format!(
            "closing the model under internal steps gives more than {MAX_TRANSITIONS} transitions"
        ))
    })
}

/// The closure, unless it has more than `limit` transitions. `prune` may drop dominated states
/// from the targets of one action.
fn close_within(
    system: &System,
    limit: usize,
    monitor: Monitor<'_>,
    mut prune: impl FnMut(&mut Vec<StateId>),
) -> Result<Option<Closure>> {
    let graph = &system.graph;
    let mut rows: Interner<Step> = Interner::default();
    // The closed graph has a state for each pair of a row and a set of propositions.
    let (mut closed_states, mut row_of) = (FxHashMap::default(), Vec::new());
    let mut image: Vec<StateId> = Vec::with_capacity(graph.state_count());
    let (mut row, mut below, mut total) = (Vec::new(), Vec::new(), 0);
    let (mut pruned, mut targets) = (Vec::new(), Vec::new());
    let mut unreported = 0;
    for state in graph.states() {
        // Long rows bring the next report forward, so that a caller can stop a quadratic closure.
        unreported += row.len();
        if state.index().is_multiple_of(REPORT_EVERY) || unreported > 256 * REPORT_EVERY {
            monitor.report(Phase::WeakClosure, state.index(), graph.state_count())?;
            unreported = 0;
        }
        let (visible, silent) = visible_and_silent(graph, state);
        below.clear();
        below.extend(silent.iter().map(|step| image[step.target.index()]));
        below.sort_unstable();
        below.dedup();

        row.clear();
        row.extend_from_slice(visible);
        let mut tidy = row.len();
        for (done, lower) in below.iter().enumerate() {
            row.extend_from_slice(rows.lists().get(row_of[lower.index()] as usize));
            if row.len() > 4 * tidy || done + 1 == below.len() {
                // The stable sort merges sorted runs in near-linear time.
                row.sort_by_key(|step| step.key());
                row.dedup();
                tidy = row.len();
            }
        }
        pruned.clear();
        for branch in row.chunk_by(|a, b| a.action == b.action) {
            targets.extend(branch.iter().map(|step| step.target));
            if targets.len() > 1 {
                prune(&mut targets);
                targets.sort_unstable();
            }
            pruned.extend(targets.drain(..).map(|target| Step { target, ..branch[0] }));
        }
        let number = rows.intern(&pruned) as u32;
        image.push(*closed_states.entry((number, system.sets[state.index()])).or_insert_with(
            || {
                total += pruned.len();
                row_of.push(number);
                StateId::new(row_of.len() - 1)
            },
        ));
        if total > limit {
            return Ok(None);
        }
    }
    let mut closed = Graph::with_capacity(row_of.len(), total);
    for number in row_of {
        let steps = rows.lists().get(number as usize).iter();
        closed.push_state(steps.map(|&step| Step { target: image[step.target.index()], ..step }));
    }
    Ok(Some((closed, image)))
}

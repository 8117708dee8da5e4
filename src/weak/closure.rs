//! Closes a system under `silent* a`, in one pass from the ends of the silent paths upwards.
//!
//! A state's row is its visible steps and the rows of its silent successors. States with equal rows
//! become one. Time and memory follow the size of the rows, which is quadratic at worst.

use super::{System, visible_and_silent};
use crate::error::{Error, Result};
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{ActionId, Graph, Interner, StateId, Step};

/// The closed graph, and its state for each state of `system`, whose silent steps must lead to
/// lower numbers.
pub(super) fn close(system: &System) -> Result<(Graph, Vec<StateId>)> {
    let graph = &system.graph;
    // Each row ends with a step that holds the state's set of propositions.
    let mut rows: Interner<Step> = Interner::default();
    let mut image: Vec<StateId> = Vec::with_capacity(graph.state_count());
    let (mut row, mut below, mut total) = (Vec::new(), Vec::new(), 0);
    for state in graph.states() {
        let (visible, silent) = visible_and_silent(graph, state);
        below.clear();
        below.extend(silent.iter().map(|step| image[step.target.index()]));
        below.sort_unstable();
        below.dedup();

        row.clear();
        row.extend_from_slice(visible);
        let mut tidy = row.len();
        for (done, lower) in below.iter().enumerate() {
            row.extend_from_slice(steps_of(rows.lists().get(lower.index())));
            if row.len() > 4 * tidy || done + 1 == below.len() {
                // The stable sort merges sorted runs in near-linear time.
                row.sort_by_key(|step| step.key());
                row.dedup();
                tidy = row.len();
            }
        }
        row.push(Step { action: ActionId(system.sets[state.index()]), target: StateId(0) });

        let known = rows.lists().len();
        image.push(StateId::new(rows.intern(&row)));
        if rows.lists().len() > known {
            total += row.len() - 1;
        }
        if total > MAX_TRANSITIONS {
            return Err(Error::TooLarge(format!(
                "closing the model under internal steps gives more than {MAX_TRANSITIONS} transitions"
            )));
        }
    }
    let mut closed = Graph::with_capacity(rows.lists().len(), total);
    for row in rows.lists().iter() {
        let steps = steps_of(row).iter();
        closed.push_state(steps.map(|&step| Step { target: image[step.target.index()], ..step }));
    }
    Ok((closed, image))
}

fn steps_of(row: &[Step]) -> &[Step] {
    &row[..row.len() - 1]
}

//! Closes a system under `silent* a`, in one pass from the ends of the silent paths upwards.
//!
//! A state's row is its visible steps and the rows of its silent successors. States with equal rows
//! become one. Time and memory follow the size of the rows, which is quadratic at worst.
//!
//! A state simulates its silent successors. So of two steps by one action, to a state and to a
//! silent successor of it, the second is dominated and need not be passed on. That keeps rows short
//! where silent steps lose something, as in a lossy channel.

use super::{System, visible_and_silent};
use crate::error::{Error, Result};
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{ActionId, Graph, Interner, StateId, Step};

/// So many silent steps of each target are looked at for dominated steps.
const LOOKS: usize = 32;

/// The closed graph, and its state for each state of `system`, whose silent steps must lead to
/// lower numbers.
pub(super) fn close(system: &System, keep_dominated: bool) -> Result<(Graph, Vec<StateId>)> {
    let graph = &system.graph;
    // Each row ends with a step that holds the state's set of propositions.
    let mut rows: Interner<Step> = Interner::default();
    let mut image: Vec<StateId> = Vec::with_capacity(graph.state_count());
    let (mut row, mut below, mut total) = (Vec::new(), Vec::new(), 0);
    let mut beaten = Beaten { stamps: vec![0; graph.state_count()], stamp: 0 };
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
        if !keep_dominated {
            beaten.drop_from(&mut row, graph);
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

/// Marks the silent successors of one action's targets, with a new stamp each time.
struct Beaten {
    stamps: Vec<u64>,
    stamp: u64,
}

impl Beaten {
    /// Drops the steps of a sorted row that lead to a silent successor of a rival's target.
    fn drop_from(&mut self, row: &mut Vec<Step>, graph: &Graph) {
        let (mut start, mut kept) = (0, 0);
        while let Some(&Step { action, .. }) = row.get(start) {
            let end = start + row[start..].iter().take_while(|step| step.action == action).count();
            self.stamp += 1;
            // Silent steps lead to lower numbers, so the first target has none to a rival.
            for step in &row[start + 1..end] {
                let silent = visible_and_silent(graph, step.target).1.iter().rev().take(LOOKS);
                silent.for_each(|step| self.stamps[step.target.index()] = self.stamp);
            }
            for at in start..end {
                row[kept] = row[at];
                kept += usize::from(self.stamps[row[at].target.index()] != self.stamp);
            }
            start = end;
        }
        row.truncate(kept);
    }
}

fn steps_of(row: &[Step]) -> &[Step] {
    &row[..row.len() - 1]
}

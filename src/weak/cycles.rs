//! Finds the silent cycles, in linear time.

use crate::model::{self, ActionId, Model, StateId};

/// Each state's strongly connected component under silent steps. A silent step never leads to a
/// higher number.
pub(super) fn components(model: &Model, internal: ActionId) -> Vec<StateId> {
    let steps = |state| model.graph.steps_by(state, internal);
    let is_silent = |state, step| model.is_silent(Some(internal), state, step);
    model::components(model.state_count(), steps, is_silent)
}

/// All states, each after those that its silent steps lead to. Of the states that reach each other
/// silently, all but the first come after one of their silent successors.
pub(crate) fn successors_first(model: &Model, internal: ActionId) -> Vec<StateId> {
    let (component, reversed) = (components(model, internal), model.graph.reversed());
    let mut roots = Vec::from_iter(model.states());
    roots.sort_by_key(|state| component[state.index()]);
    roots.dedup_by_key(|state| component[state.index()]);
    let (mut order, mut listed) = (Vec::new(), vec![false; model.state_count()]);
    for root in roots {
        let mut next = order.len();
        listed[root.index()] = true;
        order.push(root);
        while let Some(&state) = order.get(next) {
            next += 1;
            let sources = reversed.steps_by(state, internal).iter().map(|step| step.target);
            let inside = sources.filter(|s| component[s.index()] == component[root.index()]);
            order.extend(inside.filter(|s| !std::mem::replace(&mut listed[s.index()], true)));
        }
    }
    order
}

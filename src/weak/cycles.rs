//! Finds the silent cycles with Tarjan's algorithm, in linear time and with an explicit stack.

use crate::model::{ActionId, Model, StateId};

/// Each state's strongly connected component under silent steps. Components are numbered as a
/// depth-first search leaves them, so a silent step never leads to a higher number.
pub(super) fn components(model: &Model, internal: ActionId) -> Vec<StateId> {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    let graph = &model.graph;

    let mut component = vec![StateId::default(); graph.state_count()];
    let mut count = 0;
    // The lowest position in `open`, counted from 1, that a state is known to reach.
    let mut low = vec![UNSEEN; graph.state_count()];
    let mut open = Vec::new();
    let mut path = Vec::new();
    for root in graph.states() {
        let mut next = (low[root.index()] == UNSEEN).then_some(root);
        loop {
            if let Some(state) = next.take() {
                open.push(state);
                low[state.index()] = open.len() as u32;
                path.push((state, open.len() as u32, graph.steps_by(state, internal)));
            }
            let Some((state, position, steps)) = path.last_mut() else { break };
            if let Some(&step) = steps.first() {
                if model.is_silent(Some(internal), *state, step) {
                    if low[step.target.index()] == UNSEEN {
                        next = Some(step.target);
                        continue;
                    }
                    low[state.index()] = low[state.index()].min(low[step.target.index()]);
                }
                *steps = &steps[1..];
                continue;
            }
            if low[state.index()] == *position {
                for member in open.drain(*position as usize - 1..) {
                    low[member.index()] = DONE;
                    component[member.index()] = StateId(count);
                }
                count += 1;
            }
            path.pop();
        }
    }
    component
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

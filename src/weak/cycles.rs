//! Finds the silent cycles with Tarjan's algorithm, in linear time and with an explicit stack.

use super::system::{System, visible_and_silent};
use crate::model::StateId;

/// Each state's strongly connected component under silent steps. Components are numbered as a
/// depth-first search leaves them, so a silent step never leads to a higher number.
pub(super) fn components(system: &System) -> Vec<StateId> {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    let graph = &system.graph;
    let silent = |state| visible_and_silent(graph, state).1;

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
                path.push((state, open.len(), silent(state)));
            }
            let Some((state, position, steps)) = path.last_mut() else { break };
            if let Some(step) = steps.first() {
                if low[step.target.index()] == UNSEEN {
                    next = Some(step.target);
                } else {
                    low[state.index()] = low[state.index()].min(low[step.target.index()]);
                    *steps = &steps[1..];
                }
                continue;
            }
            if low[state.index()] as usize == *position {
                for member in open.drain(*position - 1..) {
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

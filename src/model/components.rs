//! Strongly connected components, by Tarjan's algorithm: linear time, and an explicit stack.

use super::{StateId, Step};

/// Each state's component, under those of its `steps` that a search `follows`. Components are
/// numbered as the search leaves them, so such a step never leads to a higher number.
pub(crate) fn components<'a>(
    states: usize,
    steps: impl Fn(StateId) -> &'a [Step],
    follows: impl Fn(StateId, Step) -> bool,
) -> Vec<StateId> {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;

    let mut component = vec![StateId::default(); states];
    let mut count = 0;
    // The lowest position in `open`, counted from 1, that a state is known to reach.
    let mut low = vec![UNSEEN; states];
    let mut open = Vec::new();
    let mut path = Vec::new();
    for root in (0..states).map(StateId::new) {
        let mut next = (low[root.index()] == UNSEEN).then_some(root);
        loop {
            if let Some(state) = next.take() {
                open.push(state);
                low[state.index()] = open.len() as u32;
                path.push((state, open.len() as u32, steps(state)));
            }
            let Some((state, position, steps)) = path.last_mut() else { break };
            if let Some(&step) = steps.first() {
                if follows(*state, step) {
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

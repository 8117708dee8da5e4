//! Finds how a state of an input takes a step that silent steps may have to prepare.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::model::{StateId, Step};

/// A shortest path from `source` along `silent` steps, and then the `last` step of the state that it
/// comes to. Each step is given with the state that it leaves. There must be such a path.
pub(in crate::compare) fn shortest_path<S: Iterator<Item = Step>>(
    source: StateId,
    silent: impl Fn(StateId) -> S,
    last: impl Fn(StateId) -> Option<Step>,
) -> impl Iterator<Item = (StateId, Step)> {
    // Each state but the source has the state and the silent step by which it was entered.
    let (mut queue, mut entries) = (VecDeque::new(), FxHashMap::default());
    let mut state = source;
    let end = loop {
        if let Some(step) = last(state) {
            break (state, step);
        }
        for step in silent(state) {
            if step.target != source && !entries.contains_key(&step.target) {
                entries.insert(step.target, (state, step));
                queue.push_back(step.target);
            }
        }
        state = queue.pop_front().expect("each state of a class can take its steps");
    };
    let back = std::iter::successors(Some(end), |(state, _)| entries.get(state).copied());
    Vec::from_iter(back).into_iter().rev()
}

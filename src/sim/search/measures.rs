//! A filter of numbers that are at least as large for a state as for any that it simulates. Unlike
//! short traces, they depend on paths of any length.
//!
//! If t simulates s, then t can go on for at least as long as s under any set of actions, and is at
//! least as near as s to any action or label. On chains, timers and counters this settles at once
//! what a search would follow to the bottom. Each measure costs one pass over the transitions.

use crate::model::{ActionId, Graph, StateId, Step, paths};
use crate::sim::start::Start;

/// For each of this many commonest actions, one measure is the longest path of that action alone.
const RUNS: usize = 16;
/// Actions and labels fall into this many groups, and each group gets a distance.
const ACTION_GROUPS: usize = 24;
const LABEL_GROUPS: usize = 8;

/// The same measures for each state. Those that tell no states apart are left out.
#[derive(Debug)]
pub(super) struct Measures {
    /// Each state has this many items of `values`. An item packs four measures as `i32`, a shape
    /// that every vector unit can handle.
    count: usize,
    values: Vec<[i32; 4]>,
}

impl Measures {
    pub(super) fn new(graph: &Graph, reversed: &Graph, start: &Start) -> Measures {
        let mut columns: Vec<Vec<i32>> = Vec::new();
        let mut add = |column: Vec<i32>| {
            if column.iter().any(|&value| value != column[0]) && !columns.contains(&column) {
                columns.push(column);
            }
        };

        let mut frequency = vec![0u32; graph.action_bound()];
        graph.all_steps().iter().for_each(|step| frequency[step.action.index()] += 1);
        let mut commonest: Vec<usize> = (0..frequency.len()).collect();
        commonest.sort_by_key(|&action| std::cmp::Reverse(frequency[action]));
        add(longest_runs(graph, reversed, |graph, state| graph.steps(state), |_, _| true));
        for action in commonest.into_iter().take(RUNS).map(ActionId::new) {
            add(longest_runs(
                graph,
                reversed,
                |graph, state| graph.steps_by(state, action),
                |_, _| true,
            ));
        }

        let group = |step: &Step| 1 << (step.action.index() % ACTION_GROUPS);
        let enabled: Vec<u32> = graph
            .states()
            .map(|state| graph.steps(state).iter().map(group).fold(0, |a, b| a | b))
            .collect();
        for group in 0..frequency.len().min(ACTION_GROUPS) {
            add(nearness(reversed, |state| enabled[state.index()] >> group & 1 == 1));
        }

        // Where one label is below another, an upper state need not meet the same labels.
        let labels = &start.classes;
        if labels.class_count() > 1 && start.is_equivalence() {
            let stutters = |a, b| labels.class_of(a) == labels.class_of(b);
            add(longest_runs(graph, reversed, |graph, state| graph.steps(state), stutters));
            for group in 0..labels.class_count().min(LABEL_GROUPS) {
                add(nearness(reversed, |state| {
                    labels.class_of(state).index() % LABEL_GROUPS == group
                }));
            }
        }

        let count = columns.len().div_ceil(4);
        let mut values = Vec::with_capacity(count * graph.state_count());
        for state in 0..graph.state_count() {
            let four = |four: &[Vec<i32>]| {
                std::array::from_fn(|i| four.get(i).map_or(0, |column| column[state]))
            };
            values.extend(columns.chunks(4).map(four));
        }
        Measures { count, values }
    }

    #[inline]
    fn of(&self, state: StateId) -> &[[i32; 4]] {
        &self.values[state.index() * self.count..][..self.count]
    }

    /// False if `upper` cannot simulate `lower`.
    #[inline]
    pub(super) fn allow(&self, lower: StateId, upper: StateId) -> bool {
        // No measure is negative, so the sign of a difference tells which is less.
        let mut signs = [0; 4];
        for (low, high) in self.of(lower).iter().zip(self.of(upper)) {
            signs = std::array::from_fn(|i| signs[i] | (high[i] - low[i]));
        }
        signs[0] | signs[1] | signs[2] | signs[3] >= 0
    }

    /// One number that does not fall when going up in the preorder.
    #[inline]
    pub(super) fn weight(&self, state: StateId) -> i64 {
        self.of(state).as_flattened().iter().map(|&value| i64::from(value)).sum()
    }
}

/// For each state, its longest path along those `steps` whose two ends `fit`; the maximum if it
/// can go on for ever.
fn longest_runs(
    graph: &Graph,
    reversed: &Graph,
    steps: impl Fn(&Graph, StateId) -> &[Step],
    fit: impl Fn(StateId, StateId) -> bool,
) -> Vec<i32> {
    let runs = paths::longest_runs(graph, reversed, steps, fit);
    runs.into_iter().map(|run| i32::try_from(run).unwrap_or(i32::MAX)).collect()
}

/// For each state, the maximum less its distance to a `goal`, or 0 if it reaches none.
fn nearness(reversed: &Graph, goal: impl Fn(StateId) -> bool) -> Vec<i32> {
    let goals = reversed.states().filter(|&state| goal(state)).map(|state| (0, state));
    let distances = paths::distances(reversed, Graph::steps, goals).into_iter();
    distances.map(|distance| i32::try_from(distance).map_or(0, |steps| i32::MAX - steps)).collect()
}

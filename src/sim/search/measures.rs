//! A filter of numbers that are at least as large for a state as for any that it simulates. Unlike
//! short traces, they depend on paths of any length.
//!
//! If t simulates s, then t can go on for at least as long as s under any set of actions, and is at
//! least as near as s to any action or label. On chains, timers and counters this settles at once
//! what a search would follow to the bottom. Each measure costs one pass over the transitions.

use crate::model::paths::Paths;
use crate::model::{Graph, StateId, Step};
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
    pub(super) fn new(graph: &Graph, start: &Start) -> Measures {
        let mut columns: Vec<Vec<i32>> = Vec::new();
        let mut add = |column: Vec<i32>| {
            if column.iter().any(|&value| value != column[0]) && !columns.contains(&column) {
                columns.push(column);
            }
        };

        let (paths, actions) = (Paths::new(graph), graph.commonest_actions());
        for along in [None].into_iter().chain(actions.iter().copied().take(RUNS).map(Some)) {
            add(length(paths.longest(along, |_, _| true)));
        }

        let add_group = |groups, step: &Step| groups | 1 << (step.action.index() % ACTION_GROUPS);
        let enabled = |state| graph.steps(state).iter().fold(0u32, add_group);
        let enabled = Vec::from_iter(graph.states().map(enabled));
        for group in 0..actions.len().min(ACTION_GROUPS) {
            add(nearness(paths.shortest(None, |state| enabled[state.index()] >> group & 1 == 1)));
        }

        // Where one label is below another, an upper state need not meet the same labels.
        let (labels, label) = (start.classes.class_count(), |s| start.classes.class_of(s).index());
        if labels > 1 && start.is_equivalence() {
            add(length(paths.longest(None, |source, target| label(source) == label(target))));
            for group in 0..labels.min(LABEL_GROUPS) {
                add(nearness(paths.shortest(None, |state| label(state) % LABEL_GROUPS == group)));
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

/// Lengths as measures. A path that never ends has the maximum.
fn length(lengths: Vec<u32>) -> Vec<i32> {
    lengths.into_iter().map(|length| i32::try_from(length).unwrap_or(i32::MAX)).collect()
}

/// Distances as measures: the maximum less the distance, or 0 where there is no path.
fn nearness(distances: Vec<u32>) -> Vec<i32> {
    length(distances).into_iter().map(|distance| i32::MAX - distance).collect()
}

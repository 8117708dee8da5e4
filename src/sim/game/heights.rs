//! Longest paths, a necessary condition for simulation that sees to any depth.
//!
//! If t simulates s, then t can take at least as many steps in a row as s, whichever set of actions
//! is allowed. On chains and ladders this settles at once what a search would follow to the bottom.

use crate::model::{ActionId, Graph, StateId};

/// The longest path under all actions, and under each of the most frequent ones alone.
const LANES: usize = 4;
const ENDLESS: u32 = u32::MAX;

/// The longest paths from each state.
#[derive(Debug)]
pub(super) struct Heights(Vec<[u32; LANES]>);

impl Heights {
    pub(super) fn new(graph: &Graph) -> Heights {
        let mut frequency = vec![0u32; graph.action_bound()];
        graph.transitions().for_each(|t| frequency[t.step.action.index()] += 1);
        let mut heights = vec![[0; LANES]; graph.state_count()];
        fill_lane(graph, &mut heights, 0, None);
        let lanes = if frequency.len() > 1 { LANES } else { 1 };
        for lane in 1..lanes {
            let commonest = (0..frequency.len()).max_by_key(|&action| frequency[action]);
            // An action on few transitions makes no long paths.
            let Some(action) =
                commonest.filter(|&a| frequency[a] as usize * 16 > graph.transition_count())
            else {
                break;
            };
            frequency[action] = 0;
            fill_lane(graph, &mut heights, lane, Some(ActionId::new(action)));
        }
        Heights(heights)
    }

    /// False if `upper` cannot simulate `lower`.
    #[inline]
    pub(super) fn allow(&self, lower: StateId, upper: StateId) -> bool {
        let (lower, upper) = (self.0[lower.index()], self.0[upper.index()]);
        (0..LANES).fold(true, |fits, lane| fits & (lower[lane] <= upper[lane]))
    }

    /// A number that does not fall when going up in the preorder.
    #[inline]
    pub(super) fn weight(&self, state: StateId) -> u64 {
        self.0[state.index()].iter().map(|&height| u64::from(height)).sum()
    }
}

fn fill_lane(graph: &Graph, heights: &mut [[u32; LANES]], lane: usize, action: Option<ActionId>) {
    let steps = |state| action.map_or(graph.steps(state), |action| graph.steps_by(state, action));
    // A target that is not finished yet is on the search path, so it closes a cycle.
    heights.iter_mut().for_each(|height| height[lane] = ENDLESS);
    for state in post_order(graph.state_count(), steps) {
        let below =
            steps(state).iter().map(|step| heights[step.target.index()][lane].saturating_add(1));
        heights[state.index()][lane] = below.max().unwrap_or(0);
    }
}

/// All states, in the order in which a depth-first search along `steps` finishes them.
pub(super) fn post_order<'a>(
    states: usize,
    steps: impl Fn(StateId) -> &'a [crate::model::Step],
) -> Vec<StateId> {
    let (mut order, mut seen, mut path) =
        (Vec::with_capacity(states), vec![false; states], Vec::new());
    // Later states first: models are mostly numbered breadth first, so this keeps the path short.
    for root in (0..states).rev().map(StateId::new) {
        if !std::mem::replace(&mut seen[root.index()], true) {
            path.push((root, 0u32));
        }
        while let Some((state, next)) = path.last_mut() {
            let Some(step) = steps(*state).get(*next as usize) else {
                order.push(*state);
                path.pop();
                continue;
            };
            *next += 1;
            if !std::mem::replace(&mut seen[step.target.index()], true) {
                path.push((step.target, 0));
            }
        }
    }
    order
}

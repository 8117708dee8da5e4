//! Which states reach a goal, and the shortest and the longest paths from every state, each in
//! linear time.

use super::{ActionId, Graph, StateId, Step};

/// The length of a path that never arrives, or never ends.
pub(crate) const INFINITE: u32 = u32::MAX;

/// A graph, ready to be measured. A path that is *along* an action takes no other.
pub(crate) struct Paths<'a> {
    graph: &'a Graph,
    reversed: Graph,
}

impl<'a> Paths<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        Paths { graph, reversed: graph.reversed() }
    }

    /// For each state, the length of a shortest path to a goal.
    pub(crate) fn shortest(
        &self,
        along: Option<ActionId>,
        is_goal: impl Fn(StateId) -> bool,
    ) -> Vec<u32> {
        self.distances(along, self.graph.states().filter(|&s| is_goal(s)).map(|goal| (0, goal)))
    }

    /// For each state, the least sum of the steps to one of `goals` and that goal's own distance.
    /// The goals come by rising distance.
    pub(crate) fn distances(
        &self,
        along: Option<ActionId>,
        goals: impl Iterator<Item = (u32, StateId)>,
    ) -> Vec<u32> {
        let mut distances = vec![INFINITE; self.graph.state_count()];
        let (mut goals, mut queue, mut next) = (goals.peekable(), Vec::<StateId>::new(), 0);
        while queue.len() < distances.len() {
            // A goal enters before the states at its distance are left, so the queue stays sorted.
            let head = queue.get(next).copied();
            let nearest = head.map_or(INFINITE, |state| distances[state.index()]);
            let mut reach = |distance, state: StateId| {
                if distances[state.index()] == INFINITE {
                    distances[state.index()] = distance;
                    queue.push(state);
                }
            };
            if let Some((distance, state)) = goals.next_if(|&(distance, _)| distance <= nearest) {
                reach(distance, state);
            } else if let Some(state) = head {
                next += 1;
                targets(&self.reversed, state, along).for_each(|source| reach(nearest + 1, source));
            } else {
                break;
            }
        }
        distances
    }

    /// For each state, the length of its longest path of steps whose two ends `fit`.
    pub(crate) fn longest(
        &self,
        along: Option<ActionId>,
        fit: impl Fn(StateId, StateId) -> bool,
    ) -> Vec<u32> {
        let graph = self.graph;
        let open = |state| targets(graph, state, along).filter(|&t| fit(state, t)).count() as u32;
        let mut open = Vec::from_iter(graph.states().map(open));
        let mut queue = Vec::from_iter(graph.states().filter(|state| open[state.index()] == 0));
        let mut runs = Vec::from_iter(open.iter().map(|&n| if n == 0 { 0 } else { INFINITE }));
        // States come by rising length, so a state's last successor to come is its longest.
        let mut next = 0;
        while let Some(&state) = queue.get(next) {
            next += 1;
            for source in targets(&self.reversed, state, along).filter(|&s| fit(s, state)) {
                open[source.index()] -= 1;
                if open[source.index()] == 0 {
                    runs[source.index()] = runs[state.index()] + 1;
                    queue.push(source);
                }
            }
        }
        runs
    }
}

#[inline(always)]
fn targets(
    graph: &Graph,
    state: StateId,
    along: Option<ActionId>,
) -> impl Iterator<Item = StateId> {
    let steps = graph.steps(state);
    along.map_or(steps, |action| Step::under(steps, action)).iter().map(|step| step.target)
}

/// For each state, whether a path leads from it to a goal.
pub(crate) fn can_reach(graph: &Graph, is_goal: impl Fn(StateId) -> bool) -> Vec<bool> {
    /// Models are mostly numbered as they were explored, so a few sweeps back and forth settle
    /// them, at a fraction of the cost of reversing the graph.
    const SWEEPS: usize = if cfg!(test) { 2 } else { 6 };
    let mut reaches = Vec::from_iter(graph.states().map(is_goal));
    let mut open = Vec::from_iter(graph.states().rev().filter(|state| !reaches[state.index()]));
    for _ in 0..SWEEPS {
        let before = open.len();
        open.retain(|&state| {
            let found = graph.steps(state).iter().any(|step| reaches[step.target.index()]);
            reaches[state.index()] = found;
            !found
        });
        if open.len() == before || open.is_empty() {
            return reaches;
        }
        open.reverse();
    }
    let distances = Paths::new(graph).shortest(None, |state| reaches[state.index()]);
    distances.into_iter().map(|distance| distance != INFINITE).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_agree_with_naive_iteration() {
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let count = rng.usize(1..12);
            let mut graph = Graph::with_capacity(count, 0);
            for _ in 0..count {
                let targets = (0..rng.usize(..3)).map(|_| StateId::new(rng.usize(..count)));
                graph.push_state(targets.map(|target| Step { action: ActionId(0), target }));
            }
            let goals =
                (0..rng.usize(..4)).map(|_| (rng.u32(..5), StateId(rng.u32(..count as u32))));
            let mut goals = Vec::from_iter(goals);
            goals.sort_unstable();

            let (mut shortest, mut longest) = (vec![INFINITE; count], vec![0; count]);
            goals.iter().rev().for_each(|&(distance, state)| shortest[state.index()] = distance);
            for transition in (0..count).flat_map(|_| graph.transitions()) {
                let (source, target) = (transition.source.index(), transition.step.target.index());
                shortest[source] = shortest[source].min(shortest[target].saturating_add(1));
                longest[source] = longest[source].max(longest[target] + 1);
            }
            longest.iter_mut().filter(|run| **run >= count as u32).for_each(|run| *run = INFINITE);

            let paths = Paths::new(&graph);
            assert_eq!(paths.distances(None, goals.into_iter()), shortest, "seed {seed}");
            assert_eq!(paths.longest(None, |_, _| true), longest, "seed {seed}");
        }
    }

    #[test]
    fn a_state_can_reach_a_goal_if_one_is_reachable_from_it() {
        crate::testing::random::for_models(1000, 16, |model, _| {
            let (graph, is_goal) = (&model.graph, |state| model.initial.contains(&state));
            let reaches = |state| {
                let reachable = graph.reachable(&[state]);
                model.initial.iter().any(|goal| reachable[goal.index()])
            };
            assert_eq!(can_reach(graph, is_goal), Vec::from_iter(graph.states().map(reaches)));
        });
    }
}

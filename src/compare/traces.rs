//! Pairs that a single path tells apart, whatever the defender answers.
//!
//! If the lower state is nearer than the upper one to a proposition, or to having taken some actions
//! in order, its shortest path there is a formula that the upper state lacks. So is a run of one
//! action that is longer than any of the upper state's. Such a formula needs no operand per answer,
//! where the game would play a square of pairs, as on timers and counters. Each measure costs one
//! pass over the transitions.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::formula::Operator;
use super::game::{Game, NEVER, Pair};
use crate::model::{ActionId, Graph, StateId, Step};

/// Actions fall into this many groups, and so do propositions.
const GROUPS: usize = 8;
/// This many words of action groups get a distance, the shortest first. With few actions, the
/// distance to a single one tells few states apart.
const WORDS: usize = 12;
/// This many of the commonest actions get a longest run each.
const RUNS: usize = 4;

#[derive(Clone, Copy)]
enum Measure {
    /// The fewest steps that pass an action of this group and then, if given, meet another measure.
    ToAction { group: usize, then: Option<u32> },
    /// The fewest steps to a state with a proposition of this group.
    ToProposition(usize),
    /// The most steps in a row by this action.
    Run(ActionId),
}

/// The path of `length` steps from `state` that a measure picks.
#[derive(Clone, Copy)]
pub(super) struct Trace {
    measure: u32,
    state: StateId,
    pub(super) length: u32,
}

/// A measure's number and a state. Of two traces with one origin, the longer implies the shorter.
pub(super) type Origin = (u32, StateId);

impl Trace {
    pub(super) fn origin(self) -> Origin {
        (self.measure, self.state)
    }
}

pub(super) struct Traces<'a> {
    game: &'a Game<'a>,
    /// Each measure's value by state, where [`NEVER`] is infinite.
    measures: Vec<(Measure, Vec<u32>)>,
}

impl<'a> Traces<'a> {
    pub(super) fn new(game: &'a Game<'a>) -> Self {
        let (graph, reversed) = (&game.graph, game.graph.reversed());
        let mut measures: Vec<(Measure, Vec<u32>)> = Vec::new();
        let actions = game.labels.actions.len();
        let groups = GROUPS.min(actions);
        for word in 0..if groups > 1 { WORDS } else { groups } {
            let (group, then) = (word % groups, (word / groups).checked_sub(1));
            let rest = |state: StateId| then.map_or(0, |then| measures[then].1[state.index()]);
            let goals = game.classes().filter_map(|state| {
                let steps =
                    graph.steps(state).iter().filter(|s| s.action.index() % GROUPS == group);
                Some((steps.map(|step| rest(step.target)).min()?.checked_add(1)?, state))
            });
            let values = distances(&reversed, goals.collect());
            let then = then.map(|then| then as u32);
            measures.push((Measure::ToAction { group, then }, values));
        }
        for group in 0..GROUPS.min(game.labels.propositions.len()) {
            let is_goal = |&s: &_| game.propositions(s).iter().any(|p| p.index() % GROUPS == group);
            let goals = game.classes().filter(is_goal).map(|state| (0, state));
            measures.push((Measure::ToProposition(group), distances(&reversed, goals.collect())));
        }
        let mut uses = vec![0_usize; actions + 1];
        graph.all_steps().iter().for_each(|step| uses[step.action.index()] += 1);
        let mut commonest = Vec::from_iter((0..actions).map(ActionId::new));
        commonest.sort_by_key(|action| Reverse(uses[action.index()]));
        for &action in commonest.iter().take(RUNS) {
            measures.push((Measure::Run(action), longest_runs(graph, &reversed, action)));
        }
        Traces { game, measures }
    }

    /// The shortest trace that the measures show the lower state to have and the upper one to lack.
    pub(super) fn separating(&self, Pair { lower, upper }: Pair) -> Option<Trace> {
        let traces = self.measures.iter().zip(0..).filter_map(|((kind, values), measure)| {
            let (below, above) = (values[lower.index()], values[upper.index()]);
            let length = match kind {
                Measure::Run(_) => (below > above).then(|| above + 1),
                Measure::ToAction { .. } | Measure::ToProposition(_) => {
                    (below < above).then_some(below)
                }
            };
            Some(Trace { measure, state: lower, length: length? })
        });
        traces.min_by_key(|trace| trace.length)
    }

    /// The first step of `trace` and the rest of it, unless it is empty.
    pub(super) fn split_first(&self, trace: Trace) -> Option<(Step, Trace)> {
        let length = trace.length.checked_sub(1)?;
        let (measure, values) = &self.measures[trace.measure as usize];
        let value = |measure: u32, state: StateId| self.measures[measure as usize].1[state.index()];
        self.game.graph.steps(trace.state).iter().find_map(|&step| {
            let rest = Trace { state: step.target, length, ..trace };
            let left = values[step.target.index()];
            match *measure {
                Measure::Run(action) => (step.action == action && left >= length).then_some(rest),
                Measure::ToAction { group, then }
                    if step.action.index() % GROUPS == group
                        && then.map_or(0, |then| value(then, step.target)) == length =>
                {
                    Some(Trace { measure: then.unwrap_or(trace.measure), ..rest })
                }
                _ => (left == length).then_some(rest),
            }
            .map(|rest| (step, rest))
        })
    }

    /// What must hold where `trace`, which is empty, ends.
    pub(super) fn goal(&self, trace: Trace) -> Option<Operator> {
        let Measure::ToProposition(group) = self.measures[trace.measure as usize].0 else {
            return None;
        };
        let mut propositions = self.game.propositions(trace.state).iter().copied();
        propositions.find(|p| p.index() % GROUPS == group).map(Operator::Has)
    }
}

/// Each state's least sum of the steps to one of `goals` and that goal's number.
fn distances(reversed: &Graph, mut goals: Vec<(u32, StateId)>) -> Vec<u32> {
    let mut distances = vec![NEVER; reversed.state_count()];
    goals.sort_by_key(|&(distance, _)| distance);
    let (mut goals, mut queue) = (goals.into_iter().peekable(), VecDeque::new());
    loop {
        // Both lists are sorted by distance, so the nearer of their heads is the nearest state.
        let goal = goals.next_if(|goal| queue.front().is_none_or(|&(next, _)| goal.0 <= next));
        let Some((distance, state)) = goal.or_else(|| queue.pop_front()) else { return distances };
        if distances[state.index()] == NEVER {
            distances[state.index()] = distance;
            let sources = reversed.steps(state).iter().map(|step| step.target);
            let sources = sources.filter(|source| distances[source.index()] == NEVER);
            queue.extend(sources.map(|source| (distance + 1, source)));
        }
    }
}

/// Each state's most steps in a row by `action`.
fn longest_runs(graph: &Graph, reversed: &Graph, action: ActionId) -> Vec<u32> {
    let mut open = Vec::from_iter(graph.states().map(|state| graph.steps_by(state, action).len()));
    let mut runs = Vec::from_iter(open.iter().map(|&steps| if steps == 0 { 0 } else { NEVER }));
    let mut queue = Vec::from_iter(graph.states().filter(|state| open[state.index()] == 0));
    let mut next = 0;
    // The queue is sorted by run, so a state's last successor to leave it has the longest.
    while let Some(&state) = queue.get(next) {
        next += 1;
        for &Step { target: source, .. } in reversed.steps_by(state, action) {
            open[source.index()] -= 1;
            if open[source.index()] == 0 {
                runs[source.index()] = runs[state.index()] + 1;
                queue.push(source);
            }
        }
    }
    runs
}

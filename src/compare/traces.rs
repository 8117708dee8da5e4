//! Pairs that a single path tells apart, whatever the defender answers.
//!
//! If the lower state is nearer than the upper one to a proposition, to a refusal, or to having taken
//! some actions in order, its shortest path there is a formula that the upper state lacks. So is a run
//! of one action that is longer than any of the upper state's. Such a formula needs no operand per
//! answer, where the game would play a square of pairs, as on timers and counters. Each measure costs
//! one pass over the transitions.

use std::cmp::Reverse;

use super::formula::Operator;
use super::game::{Game, Pair};
use crate::model::paths::{distances, longest_runs};
use crate::model::{ActionId, Graph, StateId, Step};

/// Actions fall into this many groups, and so do propositions.
const GROUPS: usize = 8;
/// This many words of action groups get a distance, the shortest first. With few actions, the
/// distance to a single one tells few states apart.
const WORDS: usize = 12;
/// This many of the commonest actions get a longest run each, and a distance to their refusal.
const RUNS: usize = 4;
/// Refusals are also sought along each of this many actions alone. A counter's bound may be the only
/// refusal on that way, when other ways meet one at once.
const ALONG: usize = 2;

#[derive(Clone, Copy)]
enum Measure {
    /// The fewest steps that pass an action of this group and then, if given, meet another measure.
    ToAction { group: usize, then: Option<u32> },
    /// The fewest steps to a state with a proposition of this group.
    ToProposition(usize),
    /// The fewest steps to a state without this action, all by the action `along` if given.
    ToRefusal { action: ActionId, along: Option<ActionId> },
    /// The most steps in a row by this action.
    Run(ActionId),
}

/// The path of `length` steps from `state` that a measure picks.
#[derive(Clone, Copy)]
pub(super) struct Trace {
    measure: u32,
    pub(super) state: StateId,
    pub(super) length: u32,
}

/// Of two traces with one origin, the reason for the longer serves for the shorter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    State {
        measure: u32,
        state: StateId,
    },
    /// Without propositions, all runs of one action and length look the same.
    Run {
        action: ActionId,
        length: u32,
    },
}

pub(super) struct Traces<'a> {
    game: &'a Game<'a>,
    /// Each measure's value by state.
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
            let mut goals = Vec::from_iter(goals);
            goals.sort_by_key(|&(distance, _)| distance);
            let values = distances(&reversed, Graph::steps, goals.into_iter());
            let then = then.map(|then| then as u32);
            measures.push((Measure::ToAction { group, then }, values));
        }
        for group in 0..GROUPS.min(game.labels.propositions.len()) {
            let is_goal = |&s: &_| game.propositions(s).iter().any(|p| p.index() % GROUPS == group);
            let goals = game.classes().filter(is_goal).map(|state| (0, state));
            measures
                .push((Measure::ToProposition(group), distances(&reversed, Graph::steps, goals)));
        }
        let mut uses = vec![0_usize; actions + 1];
        graph.all_steps().iter().for_each(|step| uses[step.action.index()] += 1);
        let mut commonest = Vec::from_iter((0..actions).map(ActionId::new));
        commonest.sort_by_key(|action| Reverse(uses[action.index()]));
        for &action in commonest.iter().take(RUNS) {
            let runs = longest_runs(graph, &reversed, |g, s| g.steps_by(s, action), |_, _| true);
            measures.push((Measure::Run(action), runs));
        }
        let alongs = commonest.iter().take(ALONG).copied().map(Some);
        for along in alongs.chain([None]).filter(|_| game.rules.has_refusals) {
            for &action in commonest.iter().take(RUNS) {
                let goals = game.classes().filter(|&s| graph.steps_by(s, action).is_empty());
                let goals = goals.map(|state| (0, state));
                let values = distances(&reversed, |g, s| steps_along(g, s, along), goals);
                measures.push((Measure::ToRefusal { action, along }, values));
            }
        }
        Traces { game, measures }
    }

    /// The shortest trace that the measures show the lower state to have and the upper one to lack.
    pub(super) fn separating(&self, Pair { lower, upper }: Pair) -> Option<Trace> {
        let traces = self.measures.iter().zip(0..).filter_map(|((kind, values), measure)| {
            let (below, above) = (values[lower.index()], values[upper.index()]);
            let length = match kind {
                Measure::Run(_) => (below > above).then(|| above + 1),
                Measure::ToAction { .. }
                | Measure::ToProposition(_)
                | Measure::ToRefusal { .. } => (below < above).then_some(below),
            };
            Some(Trace { measure, state: lower, length: length? })
        });
        traces.min_by_key(|trace| trace.length)
    }

    /// The longest run from each state, for each action that has that measure.
    pub(super) fn into_runs(self) -> Vec<(ActionId, Vec<u32>)> {
        let runs = self.measures.into_iter().filter_map(|(measure, values)| match measure {
            Measure::Run(action) => Some((action, values)),
            _ => None,
        });
        runs.collect()
    }

    pub(super) fn origin(&self, Trace { measure, state, length }: Trace) -> Origin {
        match self.measures[measure as usize].0 {
            Measure::Run(action) if !self.game.has_propositions => Origin::Run { action, length },
            _ => Origin::State { measure, state },
        }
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
                Measure::ToRefusal { along: Some(along), .. } if step.action != along => None,
                _ => (left == length).then_some(rest),
            }
            .map(|rest| (step, rest))
        })
    }

    /// What must hold where `trace`, which is empty, ends.
    pub(super) fn goal(&self, trace: Trace) -> Option<Operator> {
        match self.measures[trace.measure as usize].0 {
            Measure::ToProposition(group) => {
                let mut propositions = self.game.propositions(trace.state).iter().copied();
                propositions.find(|p| p.index() % GROUPS == group).map(Operator::Has)
            }
            Measure::ToRefusal { action, .. } => Some(Operator::Box(action)),
            Measure::ToAction { .. } | Measure::Run(_) => None,
        }
    }
}

/// The steps of `state` by one action, or by all.
fn steps_along(graph: &Graph, state: StateId, along: Option<ActionId>) -> &[Step] {
    along.map_or(graph.steps(state), |action| graph.steps_by(state, action))
}

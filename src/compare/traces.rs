//! Pairs that a single path tells apart, whatever the defender answers.
//!
//! If the lower state is nearer than the upper one to a proposition, to a refusal, or to having taken
//! some actions in order, its shortest path there is a formula that the upper state lacks. So is a run
//! of one action that is longer than any of the upper state's. Such a formula needs no operand per
//! answer, where the game would play a square of pairs, as on timers and counters. Each measure costs
//! one pass over the transitions.

use super::formula::Operator;
use super::game::{Game, Pair};
use crate::model::paths::Paths;
use crate::model::{ActionId, StateId, Step};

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
    ToAction { group: usize, then: Option<usize> },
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
    /// A measure's number, and a state.
    State(u32, StateId),
    /// Without propositions, all runs of one action and length look the same.
    Run(ActionId, u32),
}

pub(super) struct Traces<'a> {
    game: &'a Game<'a>,
    /// Each measure's value by state.
    measures: Vec<(Measure, Vec<u32>)>,
}

impl<'a> Traces<'a> {
    pub(super) fn new(game: &'a Game<'a>) -> Self {
        let (graph, paths) = (&game.graph, Paths::new(&game.graph));
        let mut measures: Vec<(Measure, Vec<u32>)> = Vec::new();
        let actions = game.labels.actions.len();
        let groups = GROUPS.min(actions);
        for word in 0..if groups > 1 { WORDS } else { groups } {
            let (group, then) = (word % groups, (word / groups).checked_sub(1));
            let rest = |step: &Step| then.map_or(0, |then| measures[then].1[step.target.index()]);
            let mut goals = Vec::from_iter(game.classes().filter_map(|state| {
                let steps = graph.steps(state).iter().filter(|&step| group_of(step) == group);
                Some((steps.map(rest).min()?.checked_add(1)?, state))
            }));
            goals.sort_by_key(|&(distance, _)| distance);
            let values = paths.distances(None, goals.into_iter());
            measures.push((Measure::ToAction { group, then }, values));
        }
        for group in 0..GROUPS.min(game.labels.propositions.len()) {
            let values = paths.shortest(None, |s| proposition_in(game, s, group).is_some());
            measures.push((Measure::ToProposition(group), values));
        }
        let commonest = graph.commonest_actions().into_iter().filter(|a| a.index() < actions);
        let commonest = Vec::from_iter(commonest.take(RUNS));
        for &action in &commonest {
            measures.push((Measure::Run(action), paths.longest(Some(action), |_, _| true)));
        }
        let alongs = commonest.iter().take(ALONG).copied().map(Some);
        for along in alongs.chain([None]).filter(|_| game.rules.has_refusals) {
            for &action in &commonest {
                let refuses = |s| !game.is_root(s) && graph.steps_by(s, action).is_empty();
                measures
                    .push((Measure::ToRefusal { action, along }, paths.shortest(along, refuses)));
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
                _ => (below < above).then_some(below),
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
            Measure::Run(action) if !self.game.has_propositions => Origin::Run(action, length),
            _ => Origin::State(measure, state),
        }
    }

    /// The first step of `trace` and the rest of it, unless it is empty.
    pub(super) fn split_first(&self, trace: Trace) -> Option<(Step, Trace)> {
        let length = trace.length.checked_sub(1)?;
        let value = |measure: usize, step: Step| self.measures[measure].1[step.target.index()];
        let own = trace.measure as usize;
        self.game.graph.steps(trace.state).iter().find_map(|&step| {
            let measure = match self.measures[own].0 {
                Measure::Run(a) => (step.action == a && value(own, step) >= length).then_some(own),
                Measure::ToAction { group, then }
                    if group_of(&step) == group
                        && then.map_or(0, |then| value(then, step)) == length =>
                {
                    then.or(Some(own))
                }
                Measure::ToRefusal { along: Some(along), .. } if step.action != along => None,
                _ => (value(own, step) == length).then_some(own),
            };
            Some((step, Trace { measure: measure? as u32, state: step.target, length }))
        })
    }

    /// What must hold where `trace`, which is empty, ends.
    pub(super) fn goal(&self, trace: Trace) -> Option<Operator> {
        match self.measures[trace.measure as usize].0 {
            Measure::ToProposition(group) => proposition_in(self.game, trace.state, group),
            Measure::ToRefusal { action, .. } => Some(Operator::Box(action)),
            Measure::ToAction { .. } | Measure::Run(_) => None,
        }
    }
}

fn group_of(step: &Step) -> usize {
    step.action.index() % GROUPS
}

/// The literal for the first proposition of `state` that is in `group`.
fn proposition_in(game: &Game, state: StateId, group: usize) -> Option<Operator> {
    game.propositions(state)
        .iter()
        .copied()
        .find(|p| p.index() % GROUPS == group)
        .map(Operator::Has)
}

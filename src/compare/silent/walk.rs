//! Breadth-first searches for the ways to take a step amid silent steps, and for the attacks that
//! the history promises. A search costs only what it visits.

use super::history::{Class, History, Split, Test, Traces};
use super::quotient::Quotient;
use crate::model::{ActionId, StateId, Step};
use crate::weak::{Matching, SILENT};

/// The end of a path that the last search has found.
#[derive(Clone, Copy)]
pub(super) struct Way {
    /// The state that the path's last step leaves, and the one that it enters.
    pub(super) states: [StateId; 2],
    place: usize,
}

/// How one of two states passes the test that parted them.
#[derive(Clone, Copy)]
pub(super) struct Attack {
    /// The number of the split.
    pub(super) split: usize,
    /// Which of the two states attacks.
    pub(super) attacker: usize,
    pub(super) action: ActionId,
    pub(super) way: Way,
}

impl Attack {
    /// Where an answer that is not weak has lost: at 1, after its step, or else at 0, before it.
    pub(super) fn lost_at(&self, history: &History, answer: [StateId; 2]) -> usize {
        usize::from(history.parting(self.way.states[1], answer[1]) < self.split)
    }
}

#[derive(Clone, Copy)]
struct Visit {
    step: Step,
    /// The place of the visit before this one. The first is its own.
    previous: usize,
    /// Whether the step that is sought has been taken.
    is_past: bool,
}

pub(super) struct Walker<'a> {
    quotient: &'a Quotient<'a>,
    visits: Vec<Visit>,
    /// Whether each state is in `visits`, before the step and past it.
    is_seen: Vec<[bool; 2]>,
    /// The visits of all searches so far.
    pub(super) work: usize,
}

impl<'a> Walker<'a> {
    pub(super) fn new(quotient: &'a Quotient<'a>) -> Self {
        let is_seen = vec![[false; 2]; quotient.graph.state_count()];
        Walker { quotient, visits: Vec::new(), is_seen, work: 0 }
    }

    /// An attack on a pair of states that have the same propositions, and have been parted. If it
    /// may `look_round`, it prefers one that has no answer at all.
    pub(super) fn attack(
        &mut self,
        history: &History,
        pair: [StateId; 2],
        look_round: bool,
    ) -> Attack {
        let split = history.parting(pair[0], pair[1]);
        let is_weak = self.quotient.matching == Matching::Weak;
        // A weak test sees all that silent steps lead to, and a branching one only its own class.
        let lacked = (look_round && !is_weak).then(|| self.lacked(pair)).flatten();
        let (attacker, Split { class, test }) = match lacked {
            Some((side, action)) => {
                (side, Split { class: Class::ALL, test: Test::Reaches(action, Class::ALL) })
            }
            None => (
                usize::from(history.contains(Class::passing(split), pair[1])),
                history.splits()[split],
            ),
        };
        let (action, is_goal): (_, &dyn Fn(StateId) -> bool) = match test {
            Test::Has(_) => unreachable!("the states have the same propositions"),
            Test::Reaches(action, goal) => (action, &move |state| history.contains(goal, state)),
            Test::Lasts { traces, length } => {
                let traces = &history.traces[traces];
                let action = self.first_action(traces, length, pair[attacker]);
                (action, &move |state| traces.lengths[state.index()] >= length - 1)
            }
        };
        let may_pass = |state| is_weak || history.contains(class, state);
        let way = self.search(pair[attacker], action, may_pass, |way, _| is_goal(way.states[1]));
        Attack { split, attacker, action, way: way.expect("the state passed the test") }
    }

    /// The actions that `state` has after silent steps, sorted. Divergence is one of them.
    pub(super) fn offers(&mut self, state: StateId) -> Vec<ActionId> {
        let steps = self.closure([state]).into_iter().flat_map(|s| self.quotient.graph.steps(s));
        let mut actions = Vec::from_iter(steps.map(|step| step.action).filter(|&a| a != SILENT));
        self.work += actions.len();
        actions.sort_unstable();
        actions.dedup();
        actions
    }

    /// One of two states, and an action that only it offers.
    fn lacked(&mut self, pair: [StateId; 2]) -> Option<(usize, ActionId)> {
        let offers = pair.map(|state| self.offers(state));
        (0..2).find_map(|side| {
            let is_lacked = |action: &&ActionId| offers[1 - side].binary_search(action).is_err();
            Some((side, *offers[side].iter().find(is_lacked)?))
        })
    }

    /// The first action of a trace of `length` steps from `state`.
    fn first_action(&self, traces: &Traces, length: u32, mut state: StateId) -> ActionId {
        let lasts = |step: &&Step| match step.action {
            SILENT => traces.lengths[step.target.index()] >= length,
            action => {
                traces.actions.contains(&action)
                    && traces.lengths[step.target.index()] >= length - 1
            }
        };
        loop {
            let step =
                self.quotient.graph.steps(state).iter().find(lasts).expect("it has the trace");
            if step.action != SILENT {
                return step.action;
            }
            state = step.target;
        }
    }

    /// Shows `meet` the ways from `start` by `action`, shortest first and with the work done so
    /// far, until it accepts one. A silent step may be left out, and others enter only where they
    /// `may_pass`.
    pub(super) fn search(
        &mut self,
        start: StateId,
        action: ActionId,
        may_pass: impl Fn(StateId) -> bool,
        mut meet: impl FnMut(Way, usize) -> bool,
    ) -> Option<Way> {
        let (graph, is_weak) = (&self.quotient.graph, self.quotient.matching == Matching::Weak);
        self.clear();
        self.visit(Step { action: SILENT, target: start }, 0, is_weak && action == SILENT);
        let mut place = 0;
        while let Some(&Visit { step: Step { target: state, .. }, previous, is_past }) =
            self.visits.get(place)
        {
            if is_past || (place == 0 && action == SILENT) {
                let way = Way { states: [self.visits[previous].step.target, state], place };
                if meet(way, self.work) {
                    return Some(way);
                }
            }
            if !is_past {
                graph
                    .steps_by(state, action)
                    .iter()
                    .for_each(|&step| self.visit(step, place, true));
            }
            if !is_past || is_weak {
                let onward = graph.steps_by(state, SILENT).iter().filter(|s| may_pass(s.target));
                onward.for_each(|&step| self.visit(step, place, is_past));
            }
            place += 1;
        }
        None
    }

    /// The states to which silent steps lead from `starts`, and those themselves.
    pub(super) fn closure(&mut self, starts: impl IntoIterator<Item = StateId>) -> Vec<StateId> {
        self.clear();
        starts.into_iter().for_each(|target| self.visit(Step { action: SILENT, target }, 0, false));
        let mut place = 0;
        while let Some(visit) = self.visits.get(place) {
            let steps = self.quotient.graph.steps_by(visit.step.target, SILENT);
            steps.iter().for_each(|&step| self.visit(step, place, false));
            place += 1;
        }
        self.visits.iter().map(|visit| visit.step.target).collect()
    }

    /// The steps of a way that the last search has found.
    pub(super) fn steps(&self, way: Way) -> Vec<Step> {
        let places = std::iter::successors(Some(way.place), |&at| Some(self.visits[at].previous));
        let mut steps =
            Vec::from_iter(places.take_while(|&at| at > 0).map(|at| self.visits[at].step));
        steps.reverse();
        steps
    }

    fn visit(&mut self, step: Step, previous: usize, is_past: bool) {
        self.work += 1;
        let is_seen = &mut self.is_seen[step.target.index()][usize::from(is_past)];
        // Under branching bisimulation, two steps to one state are two ways.
        let counts_again = is_past && self.quotient.matching == Matching::Branching;
        if !std::mem::replace(is_seen, true) || counts_again {
            self.visits.push(Visit { step, previous, is_past });
        }
    }

    fn clear(&mut self) {
        self.visits
            .drain(..)
            .for_each(|visit| self.is_seen[visit.step.target.index()] = [false; 2]);
    }
}

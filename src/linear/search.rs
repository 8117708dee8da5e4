//! The antichain search for a behaviour of one side that the other lacks.
//!
//! A *pair* is a state of the lower side and the set of the upper side's states after the same
//! trace. The search is breadth first, with a level for each length of a trace. It drops a pair
//! whose state is below a member of its set, and one that an earlier pair subsumes. An earlier pair
//! has a trace that is no longer, and it is never given up for a later one. So the first fault that
//! is found has a shortest trace. Within a level, small sets go first, since they subsume the most.

use std::cmp::Reverse;

use super::antichain::Antichain;
use super::budget::Watch;
use super::problem::Problem;
use super::subsets::{Row, SetId, Subsets, numbered};
use crate::error::Result;
use crate::model::{StateId, Step};
use crate::monitor::Phase;

/// What ends a search. Each method gets a set both by its number and as its states.
pub(super) trait Goal {
    type Fault;

    /// Whether the upper side allows everything from here on.
    fn excuses(&mut self, _: &Problem, _: SetId, _: &[StateId]) -> bool {
        false
    }

    /// Whether no fault is wanted that comes from this state after so many visible steps.
    fn is_too_deep(&self, _depth: usize, _: StateId) -> bool {
        false
    }

    /// What the lower side has in `state` that the upper one lacks in a set that is no excuse.
    fn fault(
        &mut self,
        problem: &Problem,
        state: StateId,
        set: SetId,
        states: &[StateId],
    ) -> Option<Self::Fault>;

    /// Adds the visible steps that still lie between the run to a fault and the difference.
    fn complete(&self, _: &Problem, _run: &mut Vec<Step>) {}
}

/// How a search ends.
pub(super) enum Outcome<F> {
    Included,
    /// The fault, and the visible steps of the lower side's run to it.
    Found(F, Vec<Step>),
}

#[derive(Clone, Copy)]
struct Pair {
    /// The step into the pair's state.
    step: Step,
    set: SetId,
    /// The place of the pair that took the step.
    parent: Option<u32>,
}

/// A search that can be paused. Its methods must all be given the same problem.
pub(super) struct Search {
    pub(super) subsets: Subsets,
    antichain: Antichain,
    /// The pairs that were kept. The visible steps of the first `expanded` have been followed.
    pairs: Vec<Pair>,
    expanded: usize,
    /// The pairs of this level that are still to be looked at, last first, and those of the next.
    current: Vec<Pair>,
    next: Vec<Pair>,
    /// The pairs of `next` from this one on still have a kernel for their set. A closure can take
    /// linear time, so the search may pause after each.
    closed: usize,
    /// The levels that have been begun.
    levels: usize,
    work: usize,
}

impl Search {
    /// A search for what side `lower` has and the other lacks.
    pub(super) fn new(problem: &Problem, lower: usize) -> Result<Search> {
        let (subsets, antichain) = (Subsets::new(problem), Antichain::new(problem));
        let (pairs, expanded, current, next, closed, levels, work) = Default::default();
        let mut search =
            Search { subsets, antichain, pairs, expanded, current, next, closed, levels, work };
        if !problem.is_proved[lower] {
            let row = search.subsets.initial_row(problem, 1 - lower)?;
            search.follow(problem.automaton.initial[lower].iter().copied(), &row, None);
        }
        Ok(search)
    }

    /// Goes on until the search ends, or has done `limit` work in all.
    pub(super) fn run<G: Goal>(
        &mut self,
        problem: &Problem,
        limit: usize,
        watch: &mut Watch,
        goal: &mut G,
    ) -> Result<Option<Outcome<G::Fault>>> {
        loop {
            let work = self.work + self.subsets.work + self.antichain.work;
            if watch.is_due(work) {
                watch.report(Phase::TraceSearch, self.expanded, self.pairs.len(), self.bytes())?;
            }
            if work > limit {
                return Ok(None);
            }
            self.work += 1;
            if let Some(pair @ Pair { step: Step { target: state, .. }, set, .. }) =
                self.current.pop()
            {
                let states = self.subsets.states(set);
                if goal.is_too_deep(self.levels - 1, state)
                    || goal.excuses(problem, set, states)
                    || problem.is_covered(state, states)
                    || !self.antichain.insert(problem, &self.subsets, state, set)
                {
                    continue;
                }
                let parent = Some(numbered(self.pairs.len(), "pairs of a state and a set")?);
                if let Some(fault) = goal.fault(problem, state, set, states) {
                    return Ok(Some(Outcome::Found(fault, self.run_to(problem, pair))));
                }
                self.pairs.push(pair);
                let silent = problem.automaton.silent_steps(state).iter();
                self.current.extend(silent.map(|&step| Pair { step, set, parent }));
            } else if let Some(&Pair { step, set, .. }) = self.pairs.get(self.expanded) {
                let (row, parent) = (self.subsets.row(problem, set)?, Some(self.expanded as u32));
                self.follow(problem.automaton.visible_steps(step.target), &row, parent);
                self.expanded += 1;
            } else if let Some(pair) = self.next.get_mut(self.closed) {
                pair.set = self.subsets.closure(problem, pair.set)?;
                self.closed += 1;
            } else if self.next.is_empty() {
                return Ok(Some(Outcome::Included));
            } else {
                let size = |set| self.subsets.states(set).len();
                self.next.sort_unstable_by_key(|p| Reverse((size(p.set), p.set, p.parent, p.step)));
                std::mem::swap(&mut self.current, &mut self.next);
                (self.closed, self.levels) = (0, self.levels + 1);
            }
        }
    }

    /// A lower bound on the memory in use.
    pub(super) fn bytes(&self) -> usize {
        self.subsets.bytes() + self.antichain.bytes() + size_of_val(&self.pairs[..])
    }

    /// Adds the pairs of the next level for `steps`, which the upper side answers from `row`.
    fn follow(&mut self, steps: impl Iterator<Item = Step>, row: &Row, parent: Option<u32>) {
        let pair = |step: Step| Pair { step, set: self.subsets.kernel(row, step.action), parent };
        self.next.extend(steps.map(pair));
    }

    fn run_to(&self, problem: &Problem, last: Pair) -> Vec<Step> {
        let back =
            std::iter::successors(Some(last), |pair| Some(self.pairs[pair.parent? as usize]));
        let mut run = Vec::from_iter(back.map(|pair| pair.step));
        run.retain(|step| Some(step.action) != problem.automaton.silent);
        run.reverse();
        run
    }
}

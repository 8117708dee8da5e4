//! Finds a deadlock that a reduction has lost.
//!
//! A *completed trace* is the sequence of labels on a run that ends in a deadlock. A deadlock is
//! *lost* if the input has a completed trace that the output lacks: from the initial states, or
//! from a reachable state and the output state that stands for it.
//!
//! Such a trace must leave the transitions that the output kept. So the search starts at the
//! dropped ones, and follows the input's runs from there with the set of output states that have
//! the same trace, until it meets a state that is in that set itself. Inclusion of traces is
//! PSPACE-hard, so the search has a budget that is linear in the input. A model without deadlocks
//! costs one pass over its states.

use super::reduction::Reduction;
use crate::model::paths::{INFINITE, distances};
use crate::model::{ActionId, Graph, Interner, Model, StateId, Step};
use crate::relation::Relation;

/// Why a reduction cannot be said to keep the deadlocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Loss {
    /// A completed trace that ends in this input state is lost.
    Certain(StateId),
    /// The budget ran out.
    Possible,
}

pub(super) fn lost(input: &Model, reduction: &Reduction, relation: Relation) -> Option<Loss> {
    if relation.definition().keeps_deadlocks
        || input.states().all(|s| !input.graph.steps(s).is_empty())
    {
        return None;
    }
    let budget = (1 << 16) + (input.state_count() + input.transition_count()) / 4;
    Pair::new(input, reduction, relation).search(budget).err()
}

/// An input and its reduction.
struct Pair<'a> {
    input: &'a Model,
    output: &'a Model,
    map: &'a [Option<StateId>],
    /// The output's id for each action of the input.
    actions: Vec<Option<ActionId>>,
    /// The action that the relation skips where it keeps the propositions.
    internal: Option<ActionId>,
}

impl<'a> Pair<'a> {
    fn new(input: &'a Model, reduction: &'a Reduction, relation: Relation) -> Self {
        let output = &reduction.model;
        let actions = input.actions_in(output);
        let internal =
            input.internal_action().ok().flatten().filter(|_| relation.has_silent_steps());
        Pair { input, output, map: &reduction.map, actions, internal }
    }

    fn is_silent(&self, source: StateId, step: Step) -> bool {
        let sets = &self.input.set_of;
        Some(step.action) == self.internal && sets[source.index()] == sets[step.target.index()]
    }

    /// The output's steps from `state` with the input's `action`.
    fn answers(&self, state: StateId, action: ActionId) -> &[Step] {
        self.actions[action.index()].map_or(&[], |same| self.output.graph.steps_by(state, same))
    }

    /// The steps of a kept state that its output state does not have.
    fn dropped(&self, source: StateId) -> impl Iterator<Item = (StateId, Step)> {
        // Without silent steps, only another step with the same action can dominate one.
        let can_drop = |branch: &&[Step]| branch.len() > 1 || self.internal.is_some();
        let steps = self.input.graph.branches(source).filter(can_drop).flatten();
        steps.filter_map(move |&step| {
            let (from, to) = (self.map[source.index()]?, self.map[step.target.index()]);
            let is_kept = match self.is_silent(source, step) {
                true => to == Some(from),
                false => to.is_some_and(|to| {
                    let answers = self.answers(from, step.action);
                    answers.binary_search_by_key(&to, |answer| answer.target).is_ok()
                }),
            };
            (!is_kept).then_some((from, step))
        })
    }

    fn search(&self, budget: usize) -> Result<(), Loss> {
        let Pair { input, output, .. } = self;
        let first_dropped = input.states().find(|&state| self.dropped(state).next().is_some());
        if first_dropped.is_none() && input.initial.len() == 1 {
            return Ok(());
        }
        let mut search = Search {
            pair: self,
            distances: [input, output].map(|model| distances_to_deadlocks(&model.graph)),
            found: Interner::default(),
            targets: Vec::new(),
            budget,
        };
        for &state in &input.initial {
            search.targets.clone_from(&output.initial);
            search.arrive(state)?;
        }
        let reachable = input.graph.reachable(&input.initial);
        for source in input.states().filter(|state| reachable[state.index()]) {
            self.dropped(source)
                .try_for_each(|(from, step)| search.follow(source, step, &[from]))?;
        }
        let mut next = 0;
        while next < search.found.lists().len() {
            let mut set = search.found.lists().get(next).to_vec();
            let source = set.pop().expect("an entry ends with its input state");
            input
                .graph
                .steps(source)
                .iter()
                .try_for_each(|&step| search.follow(source, step, &set))?;
            next += 1;
        }
        Ok(())
    }
}

fn distances_to_deadlocks(graph: &Graph) -> Vec<u32> {
    let deadlocks = graph.states().filter(|&state| graph.steps(state).is_empty());
    distances(&graph.reversed(), Graph::steps, deadlocks.map(|state| (0, state)))
}

/// A breadth-first subset construction. It leaves out the states that reach no deadlock.
struct Search<'a> {
    pair: &'a Pair<'a>,
    /// From each state of the input, and of the output, to the nearest deadlock.
    distances: [Vec<u32>; 2],
    /// Each entry is a sorted set of output states, and then an input state with the same trace.
    found: Interner<StateId>,
    /// The set for the next entry.
    targets: Vec<StateId>,
    /// How many more states may be looked at.
    budget: usize,
}

impl Search<'_> {
    /// Takes a step of the input, and all its answers from the output states in `set`.
    fn follow(&mut self, source: StateId, step: Step, set: &[StateId]) -> Result<(), Loss> {
        if self.distances[0][step.target.index()] == INFINITE {
            return Ok(());
        }
        self.targets.clear();
        if self.pair.is_silent(source, step) {
            self.targets.extend(set);
        } else {
            let answers = set.iter().flat_map(|&state| self.pair.answers(state, step.action));
            self.targets.extend(answers.map(|answer| answer.target));
        }
        self.spend(set.len())?;
        self.arrive(step.target)
    }

    /// Goes on from the input's `state` and the output's `targets`.
    fn arrive(&mut self, state: StateId) -> Result<(), Loss> {
        let Pair { input, output, map, .. } = self.pair;
        let distance = self.distances[0][state.index()];
        if distance == INFINITE {
            return Ok(());
        }
        self.spend(self.targets.len())?;
        if map[state.index()].is_some_and(|image| self.targets.contains(&image)) {
            return Ok(());
        }
        let farthest = if distance == 0 { 0 } else { INFINITE - 1 };
        self.targets.retain(|target| {
            output.set_of[target.index()] == input.set_of[state.index()]
                && self.distances[1][target.index()] <= farthest
        });
        if self.targets.is_empty() {
            return Err(Loss::Certain(self.nearest_deadlock(state)));
        }
        self.targets.sort_unstable();
        self.targets.dedup();
        self.targets.push(state);
        self.found.intern(&self.targets);
        Ok(())
    }

    fn spend(&mut self, work: usize) -> Result<(), Loss> {
        self.budget = self.budget.checked_sub(work).ok_or(Loss::Possible)?;
        Ok(())
    }

    fn nearest_deadlock(&self, mut state: StateId) -> StateId {
        let steps = |state| self.pair.input.graph.steps(state).iter().map(|step| step.target);
        while let Some(next) = steps(state).min_by_key(|next| self.distances[0][next.index()]) {
            state = next;
        }
        state
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::quotient::{ReduceOptions, reduce};
    use crate::testing::{families, random};

    /// The input's deadlocks at the end of a trace from `state` that none of `set` completes.
    fn naive(
        [input, output]: [&Model; 2],
        relation: Relation,
        state: StateId,
        set: &[StateId],
    ) -> BTreeSet<StateId> {
        let is_stuck = |model: &Model, state| model.successors(state).len() == 0;
        let mut todo = vec![(state, BTreeSet::from_iter(set.iter().copied()))];
        let (mut seen, mut lost) = (BTreeSet::new(), BTreeSet::new());
        while let Some((state, mut set)) = todo.pop() {
            set.retain(|&other| output.propositions(other).eq(input.propositions(state)));
            if !seen.insert((state, set.clone())) {
                continue;
            }
            if is_stuck(input, state) && !set.iter().any(|&other| is_stuck(output, other)) {
                lost.insert(state);
            }
            for (action, target) in input.successors(state) {
                let is_silent = relation == Relation::WeakSim
                    && action == b"tau"
                    && input.propositions(state).eq(input.propositions(target));
                let steps = set.iter().flat_map(|&other| output.successors(other));
                let answers = steps.filter(|step| step.0 == action).map(|step| step.1).collect();
                todo.push((target, if is_silent { set.clone() } else { answers }));
            }
        }
        lost
    }

    #[test]
    fn a_loss_is_found_exactly_when_there_is_one() {
        let mut losses = 0;
        random::for_models(600, 9, |input, seed| {
            let reachable = input.graph.reachable(&input.initial);
            for &relation in Relation::ALL {
                let mut options = ReduceOptions::from(relation);
                (options.keep_dominated, options.keep_unreachable) = (seed % 5 == 0, seed % 7 == 0);
                let reduction = reduce(&input, options).unwrap();
                let output = &reduction.model;
                let kept = input.states().filter(|state| reachable[state.index()]);
                let starts = kept
                    .filter_map(|state| Some((state, vec![reduction.map[state.index()]?])))
                    .chain(input.initial.iter().map(|&state| (state, output.initial.clone())));
                let expected: BTreeSet<_> = starts
                    .flat_map(|(state, set)| naive([&input, output], relation, state, &set))
                    .collect();
                match lost(&input, &reduction, relation) {
                    Some(Loss::Certain(state)) => assert!(expected.contains(&state)),
                    found => assert!(found.is_none() && expected.is_empty(), "{relation}"),
                }
                losses += usize::from(!expected.is_empty());
            }
        });
        assert!(losses > 40, "{losses}");
    }

    #[test]
    fn a_search_without_budget_claims_nothing() {
        // a.b + a.(b + c): the first branch goes, and its completed trace stays.
        let steps = [(0, "a", 1), (0, "a", 2), (1, "b", 3), (2, "b", 3), (2, "c", 3)];
        let input = families::lts(steps);
        let reduction = reduce(&input, Relation::Sim).unwrap();
        let pair = Pair::new(&input, &reduction, Relation::Sim);
        assert_eq!([pair.search(100), pair.search(1)], [Ok(()), Err(Loss::Possible)]);
    }
}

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

#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::reduction::Reduction;
use crate::model::paths::can_reach;
use crate::model::{ActionId, Graph, Interner, Model, StateId, Step, Transition};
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
        || !input.states().any(|state| is_deadlock(&input.graph, state))
    {
        return None;
    }
    // Where the output's states stand for sets, every step of the input must be followed.
    let size = input.graph.size();
    let budget =
        (1 << 16) + if reduction.map.iter().any(Option::is_some) { size / 4 } else { 8 * size };
    let pair = Pair::new(input, reduction, relation);
    let drops_steps = input.states().any(|state| pair.dropped(state).next().is_some());
    let may_lose =
        drops_steps || !matches!(input.initial[..], [s] if pair.map[s.index()].is_some());
    if !may_lose || pair.deadlocks_are_announced() { None } else { pair.search(budget).err() }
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
        self.input.is_silent(self.internal, source, step)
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
            let answers = || self.answers(from, step.action);
            let is_kept = to.is_some_and(|to| match self.is_silent(source, step) {
                true => to == from,
                false => answers().binary_search_by_key(&to, |answer| answer.target).is_ok(),
            });
            (!is_kept).then_some((from, step))
        })
    }

    /// Whether the last step of a run shows that it is over, as with an action for termination:
    /// each step of the output that looks like one into an input deadlock leads to a deadlock too.
    /// The two have the same traces, so none that is completed can then be lost.
    fn deadlocks_are_announced(&self) -> bool {
        let Pair { input, output, .. } = self;
        let mut last_steps = FxHashSet::default();
        for Transition { source, step } in input.graph.transitions() {
            if is_deadlock(&input.graph, step.target) {
                if self.is_silent(source, step) {
                    return false;
                }
                last_steps
                    .insert((self.actions[step.action.index()], input.set_of[step.target.index()]));
            }
        }
        let goes_on = |&Step { action, target }: &Step| {
            last_steps.contains(&(Some(action), output.set_of[target.index()]))
                && !is_deadlock(&output.graph, target)
        };
        !input.initial.iter().any(|&state| is_deadlock(&input.graph, state))
            && !output.graph.all_steps().iter().any(goes_on)
    }

    fn search(&self, budget: usize) -> Result<(), Loss> {
        let Pair { input, output, .. } = self;
        let can_stop = [&input.graph, &output.graph]
            .map(|graph| can_reach(graph, |state| is_deadlock(graph, state)));
        let (sets, seen, stack, targets) = Default::default();
        let mut search = Search { pair: self, can_stop, sets, seen, stack, targets, budget };
        for &state in &input.initial {
            search.targets.clone_from(&output.initial);
            search.arrive(state)?;
            search.finish()?;
        }
        let reachable = input.graph.reachable(&input.initial);
        for source in input.states().filter(|state| reachable[state.index()]) {
            for (from, step) in self.dropped(source) {
                search.follow(source, step, &[from])?;
                search.finish()?;
            }
        }
        Ok(())
    }
}

fn is_deadlock(graph: &Graph, state: StateId) -> bool {
    graph.steps(state).is_empty()
}

/// A depth-first subset construction. It leaves out the states that reach no deadlock.
struct Search<'a> {
    pair: &'a Pair<'a>,
    /// For each state of the input, and of the output, whether it reaches a deadlock.
    can_stop: [Vec<bool>; 2],
    /// Sorted sets of output states.
    sets: Interner<StateId>,
    /// Each entry is an input state, and the number of the set that has the same trace.
    seen: FxHashSet<(StateId, usize)>,
    /// The entries whose steps have yet to be followed.
    stack: Vec<(StateId, usize)>,
    /// The set for the next entry.
    targets: Vec<StateId>,
    /// How many more states may be looked at.
    budget: usize,
}

impl Search<'_> {
    /// Follows the steps of every entry on the stack.
    fn finish(&mut self) -> Result<(), Loss> {
        while let Some((source, set)) = self.stack.pop() {
            let set = self.sets.lists().get(set).to_vec();
            let mut steps = self.pair.input.graph.steps(source).iter();
            steps.try_for_each(|&step| self.follow(source, step, &set))?;
        }
        Ok(())
    }

    /// Takes a step of the input, and all its answers from the output states in `set`.
    fn follow(&mut self, source: StateId, step: Step, set: &[StateId]) -> Result<(), Loss> {
        if !self.can_stop[0][step.target.index()] {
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
        if !self.can_stop[0][state.index()] {
            return Ok(());
        }
        self.spend(self.targets.len())?;
        if map[state.index()].is_some_and(|image| self.targets.contains(&image)) {
            return Ok(());
        }
        let is_stuck = is_deadlock(&input.graph, state);
        self.targets.retain(|target| {
            output.set_of[target.index()] == input.set_of[state.index()]
                && self.can_stop[1][target.index()]
                && (!is_stuck || is_deadlock(&output.graph, *target))
        });
        if self.targets.is_empty() {
            return Err(Loss::Certain(self.deadlock_after(state)));
        }
        self.targets.sort_unstable();
        self.targets.dedup();
        let entry = (state, self.sets.intern(&self.targets));
        self.stack.extend(self.seen.insert(entry).then_some(entry));
        Ok(())
    }

    fn spend(&mut self, work: usize) -> Result<(), Loss> {
        self.budget = self.budget.checked_sub(work).ok_or(Loss::Possible)?;
        Ok(())
    }

    /// A deadlock that `state` reaches.
    fn deadlock_after(&mut self, state: StateId) -> StateId {
        let (graph, unseen) = (&self.pair.input.graph, &mut self.can_stop[0]);
        let mut stack = vec![state];
        loop {
            let state = stack.pop().expect("the state reaches a deadlock");
            if is_deadlock(graph, state) {
                return state;
            }
            let targets = graph.steps(state).iter().map(|step| step.target);
            stack.extend(targets.filter(|target| std::mem::take(&mut unseen[target.index()])));
        }
    }
}

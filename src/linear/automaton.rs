//! A model as an automaton, whose words are the model's traces.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::model::paths::{INFINITE, Paths};
use crate::model::{ActionId, Graph, Model, StateId, Step};

/// What a visible step shows. A trace is a word of letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Letter {
    /// The step's action, or [`START`].
    pub(crate) action: ActionId,
    /// The set of propositions of the state that it enters.
    pub(crate) set: u32,
}

/// The action of a trace's first letter, which enters an initial state.
pub(super) const START: ActionId = ActionId(u32::MAX);

/// Two *sides* that share their states, and differ in their initial ones.
pub(super) struct Automaton<'a> {
    /// Its action `i` is `letters[i]`, unless it is the silent one.
    pub(super) graph: Cow<'a, Graph>,
    /// Sorted and distinct.
    pub(super) letters: Vec<Letter>,
    pub(super) silent: Option<ActionId>,
    /// The steps into each side's initial states, sorted.
    pub(super) initial: [Vec<Step>; 2],
}

impl<'a> Automaton<'a> {
    /// The steps by `internal` that keep the propositions become silent.
    pub(super) fn new(
        model: &'a Model,
        internal: Option<ActionId>,
        initial: &[Vec<StateId>; 2],
    ) -> Self {
        let letter =
            |step: Step| Letter { action: step.action, set: model.set_of[step.target.index()] };
        let mut initial = initial.each_ref().map(|states| {
            Vec::from_iter(states.iter().map(|&target| Step { action: START, target }))
        });
        let has_propositions = model.has_propositions();
        let mut numbers: FxHashMap<Letter, ActionId> = FxHashMap::default();
        let mut add = |letter| _ = numbers.insert(letter, ActionId::default());
        initial.iter().flatten().copied().map(letter).for_each(&mut add);
        match has_propositions {
            true => model.graph.all_steps().iter().copied().map(letter).for_each(add),
            false => model.actions().map(|action| Letter { action, set: 0 }).for_each(add),
        }
        let mut letters = Vec::from_iter(numbers.keys().copied());
        letters.sort_unstable();
        numbers.extend(letters.iter().copied().zip((0..).map(ActionId)));
        let spell = |step: Step| Step { action: numbers[&letter(step)], ..step };
        for steps in &mut initial {
            steps.iter_mut().for_each(|step| *step = spell(*step));
            steps.sort_unstable();
            steps.dedup();
        }
        if !has_propositions {
            // Each action is one letter, with the same number.
            let graph = Cow::Borrowed(&model.graph);
            return Automaton { graph, letters, silent: internal, initial };
        }
        let silent = ActionId::new(letters.len());
        let mut graph = Graph::with_capacity(model.state_count(), model.transition_count());
        for state in model.states() {
            graph.push_state(model.graph.steps(state).iter().map(|&step| {
                let is_silent = model.is_silent(internal, state, step);
                if is_silent { Step { action: silent, ..step } } else { spell(step) }
            }));
        }
        Automaton { graph: Cow::Owned(graph), letters, silent: internal.and(Some(silent)), initial }
    }

    #[inline]
    pub(super) fn silent_steps(&self, state: StateId) -> &[Step] {
        self.silent.map_or(&[], |silent| self.graph.steps_by(state, silent))
    }

    #[inline]
    pub(super) fn visible_steps(&self, state: StateId) -> impl Iterator<Item = Step> {
        self.graph.steps(state).iter().copied().filter(|step| Some(step.action) != self.silent)
    }

    /// The model's actions on the visible steps of `state`, sorted and distinct.
    pub(super) fn enabled(&self, state: StateId, actions: &mut Vec<ActionId>) {
        actions.clear();
        actions
            .extend(self.visible_steps(state).map(|step| self.letters[step.action.index()].action));
        actions.dedup();
    }

    /// For each state, whether it can stay silent for ever.
    pub(super) fn divergent(&self) -> Vec<bool> {
        let mut silent = Graph::with_capacity(self.graph.state_count(), 0);
        self.graph.states().for_each(|s| silent.push_state(self.silent_steps(s).iter().copied()));
        let runs = Paths::new(&silent).longest(None, |_, _| true);
        runs.into_iter().map(|length| length == INFINITE).collect()
    }
}

/// Scratch space for breadth-first searches along silent steps.
pub(super) struct Walk {
    /// The states that the last search met, each with the place of the one before it.
    queue: Vec<(StateId, Option<u32>)>,
    is_queued: Vec<bool>,
}

impl Walk {
    pub(super) fn new(automaton: &Automaton) -> Walk {
        Walk { queue: Vec::new(), is_queued: vec![false; automaton.graph.state_count()] }
    }

    /// A shortest silent path from one of `sources` to a goal, as its states.
    pub(super) fn path(
        &mut self,
        automaton: &Automaton,
        sources: impl IntoIterator<Item = StateId>,
        mut is_goal: impl FnMut(StateId) -> bool,
    ) -> Option<Vec<StateId>> {
        self.queue.drain(..).for_each(|(state, _)| self.is_queued[state.index()] = false);
        sources.into_iter().for_each(|state| self.meet(state, None));
        let mut next = 0;
        while let Some(&(state, before)) = self.queue.get(next) {
            if is_goal(state) {
                let back = |&(_, at): &(_, Option<u32>)| Some(self.queue[at? as usize]);
                let mut path =
                    Vec::from_iter(std::iter::successors(Some((state, before)), back).map(|e| e.0));
                path.reverse();
                return Some(path);
            }
            for step in automaton.silent_steps(state) {
                self.meet(step.target, Some(next as u32));
            }
            next += 1;
        }
        None
    }

    /// All states that `sources` reach silently, themselves included.
    pub(super) fn closure(
        &mut self,
        automaton: &Automaton,
        sources: &[StateId],
    ) -> impl Iterator<Item = StateId> + use<'_> {
        self.path(automaton, sources.iter().copied(), |_| false);
        self.queue.iter().map(|entry| entry.0)
    }

    #[inline]
    fn meet(&mut self, state: StateId, before: Option<u32>) {
        if !std::mem::replace(&mut self.is_queued[state.index()], true) {
            self.queue.push((state, before));
        }
    }
}

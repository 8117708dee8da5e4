//! One model as the checker sees it: which steps are silent, and where those lead.
//!
//! A walk over silent steps is breadth first, and gives out twice as many states each time, so that
//! one that ends early costs little more than was needed.

use super::Claim;
use super::colours::Colours;
use crate::error::show;
use crate::model::{ActionId, Model, StateId, Step};

/// One of the two models.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub(super) name: &'static str,
    pub(super) model: &'a Model,
    pub(super) internal: Option<ActionId>,
    /// The action whose steps are silent if they keep the propositions.
    silent: Option<ActionId>,
    /// In the game of an automaton, the order that takes the place of equal propositions.
    pub(super) colours: Option<&'a Colours>,
}

impl<'a> Side<'a> {
    pub(super) fn new(
        name: &'static str,
        model: &'a Model,
        internal: Option<ActionId>,
        claim: Claim,
    ) -> Self {
        let silent = internal.filter(|_| claim.skips_internal());
        Side { name, model, internal, silent, colours: None }
    }

    /// The same with a `model` that has the same labels.
    pub(super) fn with_model(self, model: &'a Model) -> Self {
        Side { model, ..self }
    }

    pub(super) fn game(name: &'static str, model: &'a Model, colours: &'a Colours) -> Self {
        Side { name, model, internal: None, silent: None, colours: Some(colours) }
    }

    /// How a message names `state`.
    pub(super) fn state(self, state: StateId) -> String {
        format!("{} state {}", self.name, state.index())
    }

    /// The message that `state` cannot answer `step`, which leaves `source` in the model `other`.
    pub(super) fn no_answer(
        self,
        state: StateId,
        other: Side<'_>,
        source: StateId,
        step: Step,
    ) -> String {
        let action = match self.colours {
            Some(_) => format!("with letter {}", step.action.index()),
            None => show(other.model.action(step.action)).to_string(),
        };
        format!(
            "{} has no listed answer to the step {action} from {} to state {}",
            self.state(state),
            other.state(source),
            step.target.index(),
        )
    }

    /// Fails unless `state` exists.
    pub(super) fn require(self, state: StateId) -> Result<(), String> {
        match self.model.state_count() {
            count if state.index() < count => Ok(()),
            count => Err(format!("there is no {}: the last is {}", self.state(state), count - 1)),
        }
    }

    pub(super) fn visible_steps(self, state: StateId) -> impl Iterator<Item = Step> {
        let steps = self.model.graph.steps(state).iter().copied();
        steps.filter(move |&step| !self.is_silent(state, step))
    }

    pub(super) fn is_silent(self, source: StateId, step: Step) -> bool {
        let set_of = &self.model.set_of;
        Some(step.action) == self.silent && set_of[source.index()] == set_of[step.target.index()]
    }
}

/// A search over the silent steps of one model.
pub(super) struct Walk<'a> {
    side: Side<'a>,
    /// The states found, which are the ones marked in `seen`. None if no step can be silent.
    states: Vec<StateId>,
    seen: Vec<bool>,
    /// How many of `states` have had their silent steps followed.
    done: usize,
}

impl<'a> Walk<'a> {
    pub(super) fn new(side: Side<'a>) -> Self {
        let count = side.silent.map_or(0, |_| side.model.state_count());
        Walk { side, states: Vec::new(), seen: vec![false; count], done: 0 }
    }

    /// `roots`, and all states that silent steps lead to from there.
    pub(super) fn reach<'b>(&'b mut self, roots: &'b [StateId]) -> &'b [StateId] {
        if self.side.silent.is_none() {
            return roots;
        }
        self.start(roots);
        self.follow(usize::MAX);
        &self.states
    }

    /// Forgets the last search, and begins one from `roots`.
    pub(super) fn start(&mut self, roots: &[StateId]) {
        if self.side.silent.is_some() {
            self.states.drain(..).for_each(|state| self.seen[state.index()] = false);
            self.done = 0;
            roots.iter().for_each(|&root| self.find(root));
        }
    }

    /// The visible steps of some more states of the search, sorted, unless it is over.
    pub(super) fn next_steps(&mut self) -> Option<Vec<Step>> {
        let from = self.done;
        self.follow(2 * from + 1);
        let fresh = &self.states[from..self.done];
        let mut steps = Vec::from_iter(fresh.iter().flat_map(|&s| self.side.visible_steps(s)));
        steps.sort_unstable_by_key(|step| step.key());
        (!fresh.is_empty()).then_some(steps)
    }

    /// Goes on until `limit` states are done, or all.
    fn follow(&mut self, limit: usize) {
        while self.done < self.states.len().min(limit) {
            let state = self.states[self.done];
            self.done += 1;
            for &step in self.side.model.graph.steps(state) {
                if self.side.is_silent(state, step) {
                    self.find(step.target);
                }
            }
        }
    }

    fn find(&mut self, state: StateId) {
        if !std::mem::replace(&mut self.seen[state.index()], true) {
            self.states.push(state);
        }
    }
}

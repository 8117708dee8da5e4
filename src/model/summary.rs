//! The counts that describe a model. They take time linear in its size.

use super::automaton::Words;
use super::{ActionId, Model, PARTIAL_LABEL};

/// What [`Model::summary`] counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// States, reachable or not.
    pub states: usize,
    /// Distinct transitions.
    pub transitions: usize,
    /// Distinct actions on transitions. A transition without an action adds none.
    pub actions: usize,
    /// Distinct propositions, also those that the input declares and no state has. The stand-ins
    /// for HOA's partial labels do not count.
    pub propositions: usize,
    /// Initial states.
    pub initial: usize,
    /// States without transitions, reachable or not.
    pub deadlocks: usize,
    /// States to which no path leads from an initial state.
    pub unreachable: usize,
    /// Whether no state has two transitions with the same action, or two without one.
    pub deterministic: bool,
    /// States with an acceptance mark.
    pub accepting: usize,
    /// Transitions with an acceptance mark.
    pub marked_edges: usize,
}

impl Model {
    /// Counts the model's parts.
    pub fn summary(&self) -> Summary {
        let graph = &self.graph;
        let propositions = self.propositions.iter().filter(|p| !p.starts_with(PARTIAL_LABEL));
        let marks = self.marks_of_sets();
        Summary {
            states: graph.state_count(),
            transitions: graph.transition_count(),
            actions: self.actions.iter().filter(|action| !action.is_empty()).count(),
            propositions: propositions.count(),
            initial: self.initial.len(),
            deadlocks: graph.states().filter(|&state| graph.steps(state).is_empty()).count(),
            unreachable: graph.reachable(&self.initial).iter().filter(|&&seen| !seen).count(),
            deterministic: graph.is_deterministic(),
            accepting: self
                .set_of
                .iter()
                .filter(|&&set| !marks.get(set as usize).is_empty())
                .count(),
            marked_edges: self.variables().map_or(0, |_| self.count_marked_edges()),
        }
    }

    /// The acceptance condition in the syntax of HOA, if the input says that it reads infinite words.
    pub fn acceptance_condition(&self) -> Option<String> {
        let signature = self.signature.as_ref()?;
        (signature.words == Some(Words::Infinite)).then(|| signature.condition.to_string())
    }

    fn count_marked_edges(&self) -> usize {
        let has_marks = |action| !self.letter_and_marks(ActionId::new(action)).1.is_empty();
        let is_marked = Vec::from_iter((0..self.actions.len()).map(has_marks));
        let steps = self.graph.states().flat_map(|state| self.graph.steps(state));
        steps.filter(|step| is_marked[step.action.index()]).count()
    }
}

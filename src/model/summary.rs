//! The counts that describe a model. They take time linear in its size.

use super::{Model, PARTIAL_LABEL};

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
}

impl Model {
    /// Counts the model's parts.
    pub fn summary(&self) -> Summary {
        let graph = &self.graph;
        let propositions = self.propositions.iter().filter(|p| !p.starts_with(PARTIAL_LABEL));
        Summary {
            states: graph.state_count(),
            transitions: graph.transition_count(),
            actions: self.actions.iter().filter(|action| !action.is_empty()).count(),
            propositions: propositions.count(),
            initial: self.initial.len(),
            deadlocks: graph.states().filter(|&state| graph.steps(state).is_empty()).count(),
            unreachable: graph.reachable(&self.initial).iter().filter(|&&seen| !seen).count(),
            deterministic: graph.is_deterministic(),
        }
    }
}

//! A model's labels and transitions by their ids, for programs that walk it.

use super::Model;
use super::graph::Graph;
use super::ids::{ActionId, PropositionId, StateId};
use super::step::Step;

/// Methods that take an id panic if it is not of this model. Ids follow the byte order of the
/// texts, so a reduction or an abstraction may give a label another id.
impl Model {
    /// The actions that are on some transition. The empty one stands for none.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = ActionId> + Clone + use<> {
        (0..self.actions.len()).map(ActionId::new)
    }

    /// The text of `action`.
    #[inline]
    pub fn action(&self, action: ActionId) -> &[u8] {
        self.actions.get(action.index())
    }

    /// The action with this text, by binary search.
    pub fn find_action(&self, text: impl AsRef<[u8]>) -> Option<ActionId> {
        self.actions.find_sorted(text.as_ref()).map(ActionId::new)
    }

    /// The number that `action` spells, as from [`ModelBuilder::add_numbered_transition`](crate::ModelBuilder::add_numbered_transition).
    pub fn action_number(&self, action: ActionId) -> Option<u32> {
        str::from_utf8(self.action(action)).ok()?.parse().ok()
    }

    /// For each action, the one with the same text in `other`.
    pub(crate) fn actions_in(&self, other: &Model) -> Vec<Option<ActionId>> {
        let mut rest = other.actions().peekable();
        let find = |text| {
            while rest.next_if(|&action| other.action(action) < text).is_some() {}
            rest.next_if(|&action| other.action(action) == text)
        };
        self.actions.iter().map(find).collect()
    }

    /// Whether `step` from `source` has the `internal` action and keeps the propositions.
    #[inline]
    pub(crate) fn is_silent(
        &self,
        internal: Option<ActionId>,
        source: StateId,
        step: Step,
    ) -> bool {
        Some(step.action) == internal
            && self.set_of[source.index()] == self.set_of[step.target.index()]
    }

    /// All propositions, also those that the input declares and no state has.
    pub fn all_propositions(&self) -> impl ExactSizeIterator<Item = PropositionId> + Clone + use<> {
        (0..self.propositions.len()).map(PropositionId::new)
    }

    /// The text of `proposition`.
    pub fn proposition(&self, proposition: PropositionId) -> &[u8] {
        self.propositions.get(proposition.index())
    }

    /// The proposition with this text, by binary search.
    pub fn find_proposition(&self, text: impl AsRef<[u8]>) -> Option<PropositionId> {
        self.propositions.find_sorted(text.as_ref()).map(PropositionId::new)
    }

    /// The number that `proposition` spells.
    pub fn proposition_number(&self, proposition: PropositionId) -> Option<u32> {
        str::from_utf8(self.proposition(proposition)).ok()?.parse().ok()
    }

    /// The propositions that hold in `state`, sorted.
    pub fn proposition_ids(&self, state: StateId) -> &[PropositionId] {
        self.proposition_sets.get(self.set_of[state.index()] as usize)
    }

    /// The action and target of each transition from `state`, sorted in that order.
    pub fn steps(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (ActionId, StateId)> + Clone {
        pairs(&self.graph, state)
    }

    /// Lists the transitions by their targets, in linear time and in as much memory as they take.
    pub fn predecessors(&self) -> Predecessors {
        Predecessors(self.graph.reversed())
    }
}

/// The transitions into each state of a model. See [`Model::predecessors`].
#[derive(Clone, Debug)]
pub struct Predecessors(Graph);

impl Predecessors {
    /// The action and source of each transition into `state`, sorted in that order.
    pub fn of(&self, state: StateId) -> impl ExactSizeIterator<Item = (ActionId, StateId)> + Clone {
        pairs(&self.0, state)
    }
}

fn pairs(
    graph: &Graph,
    state: StateId,
) -> impl ExactSizeIterator<Item = (ActionId, StateId)> + Clone {
    graph.steps(state).iter().map(|step| (step.action, step.target))
}

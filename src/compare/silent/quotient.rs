//! The minimal quotient of the two models, with its silent steps marked.

use crate::model::{ActionId, Graph, Model, PropositionId, StateId, Step};
use crate::weak::{Bisimilarity, Matching, SILENT, System};

pub(super) struct Quotient<'a> {
    /// The same quotient with other numbers for its states. It has the labels' texts.
    pub(super) labels: &'a Model,
    /// A silent step has the action `SILENT`, and a state that diverges has a loop `DIVERGES`.
    pub(super) graph: Graph,
    /// Each state's set of propositions.
    pub(super) sets: Vec<u32>,
    /// The state of `graph` for each state of `labels`.
    pub(super) image: Vec<StateId>,
    /// The internal action. In `graph` it is left only on steps that change the propositions.
    pub(super) internal: ActionId,
    pub(super) matching: Matching,
}

impl<'a> Quotient<'a> {
    pub(super) fn new(labels: &'a Model, relation: Bisimilarity) -> Self {
        let unused = ActionId::new(labels.actions.len());
        let internal = labels.internal_action().ok().flatten().unwrap_or(unused);
        let System { graph, sets, image } =
            System::new(labels, internal, relation.keeps_divergence);
        Quotient { labels, graph, sets, image, internal, matching: relation.matching }
    }

    pub(super) fn propositions(&self, state: StateId) -> &'a [PropositionId] {
        self.labels.proposition_sets.get(self.sets[state.index()] as usize)
    }

    pub(super) fn has(&self, state: StateId, proposition: PropositionId) -> bool {
        self.propositions(state).binary_search(&proposition).is_ok()
    }

    /// Where the steps of `state` by `action` lead.
    pub(super) fn targets(
        &self,
        state: StateId,
        action: ActionId,
    ) -> impl Iterator<Item = StateId> {
        self.graph.steps_by(state, action).iter().map(|step: &Step| step.target)
    }

    /// Where the internal steps of `state` lead, be they silent or not.
    pub(super) fn internal_targets(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.targets(state, SILENT).chain(self.targets(state, self.internal))
    }
}

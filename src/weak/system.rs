//! A model with its silent steps marked, as the passes before the closure hand it on.

use crate::model::{ActionId, Graph, Model, StateId, Step, Transition};

/// The action of a silent step in a [`System`]. It sorts after every real action.
pub(super) const SILENT: ActionId = ActionId(u32::MAX);

/// A model between the passes.
pub(super) struct System {
    pub(super) graph: Graph,
    /// Each state's set of propositions.
    pub(super) sets: Vec<u32>,
}

impl System {
    pub(super) fn new(model: &Model, internal: ActionId) -> System {
        let sets = model.set_of.clone();
        let mut graph = Graph::with_capacity(model.state_count(), model.transition_count());
        for state in model.states() {
            graph.push_state(model.graph.steps(state).iter().map(|&step| {
                if model.is_silent(Some(internal), state, step) {
                    Step { action: SILENT, ..step }
                } else {
                    step
                }
            }));
        }
        System { graph, sets }
    }

    /// Merges the states with one image, and drops the silent loops. The images leave no gaps.
    pub(super) fn merge(&self, image: &[StateId]) -> System {
        let count = image.iter().map(|state| state.index() + 1).max().unwrap_or(0);
        let mut sets = vec![0; count];
        image.iter().zip(&self.sets).for_each(|(state, &set)| sets[state.index()] = set);
        let transitions = self.graph.transitions().map(|t| Transition {
            source: image[t.source.index()],
            step: Step { target: image[t.step.target.index()], ..t.step },
        });
        let kept = transitions.filter(|t| t.step.action != SILENT || t.source != t.step.target);
        System { graph: Graph::from_transitions(count, kept), sets }
    }
}

/// The visible and the silent steps of `state`.
pub(super) fn visible_and_silent(graph: &Graph, state: StateId) -> (&[Step], &[Step]) {
    let steps = graph.steps(state);
    steps.split_at(steps.partition_point(|step| step.action != SILENT))
}

//! A model with its silent steps marked and its silent cycles merged, as the passes hand it on.

use super::cycles;
use crate::model::{ActionId, ByState, Graph, Model, StateId, Step};
use crate::partition::Partition;

/// The action of a silent step in a [`System`]. It sorts after every real action.
pub(crate) const SILENT: ActionId = ActionId(u32::MAX);
/// The action of a loop that stands for a silent cycle. The passes take it for a visible one, which
/// is how they keep divergence.
pub(crate) const DIVERGES: ActionId = ActionId(u32::MAX - 1);

/// A model between the passes. Its silent steps lead to lower numbers.
pub(crate) struct System {
    pub(crate) graph: Graph,
    /// Each state's set of propositions.
    pub(crate) sets: Vec<u32>,
    /// The state that stands for each state of the model.
    pub(crate) image: Vec<StateId>,
}

impl System {
    /// It also merges each state into a silent successor that has all its other steps. That costs
    /// next to nothing here, and often leaves a fifth of a model whose actions are hidden.
    pub(crate) fn new(model: &Model, internal: ActionId, keeps_divergence: bool) -> System {
        let mut image = cycles::components(model, internal);
        let count = image.iter().map(|state| state.index() + 1).max().unwrap_or(0);
        let members = ByState::new(count, image.iter().copied().zip(model.states()));
        let mut graph = Graph::with_capacity(count, model.transition_count());
        let mut sets = Vec::with_capacity(count);
        let (mut steps, mut heirs) = (Vec::new(), Vec::with_capacity(count));
        for merged in (0..count).map(StateId::new) {
            let members = &members.items[members.span(merged)];
            for &state in members {
                for &step in model.graph.steps(state) {
                    let target = image[step.target.index()];
                    let action = match model.is_silent(Some(internal), state, step) {
                        false => step.action,
                        true if target != merged => SILENT,
                        true if keeps_divergence => DIVERGES,
                        true => continue,
                    };
                    steps.push(Step { action, target });
                }
            }
            graph.push_state(steps.drain(..));
            sets.push(model.set_of[members[0].index()]);
            let heir = heir(&graph, merged).unwrap_or(merged);
            members.iter().for_each(|state| image[state.index()] = heir);
            heirs.push(heir.index());
        }
        let (system, classes) =
            (System { graph, sets, image }, Partition::from_keys(heirs.into_iter(), count));
        // A few such states are left to the next pass, which saves a copy of the graph.
        if classes.class_count() < count - count / 8 { system.merge(&classes) } else { system }
    }

    /// The states with equal propositions.
    pub(super) fn labels(&self) -> Partition {
        Partition::by_labels(&self.sets)
    }

    /// The quotient by `classes` of weakly bisimilar states, without the silent steps within a class.
    ///
    /// A class has the steps of its least state, which has no such silent step. Under a branching
    /// bisimulation those are the steps of all its states, and otherwise they imply the rest.
    pub(super) fn merge(mut self, classes: &Partition) -> System {
        if classes.class_count() < classes.state_count() {
            self.graph = classes.collapse(&self.graph).into_owned();
            self.sets = classes.leaders().iter().map(|leader| self.sets[leader.index()]).collect();
            self.image.iter_mut().for_each(|state| *state = classes.image(*state));
        }
        self
    }
}

/// A silent successor of `state` that has all its other steps, and so is branching bisimilar to it.
/// Only the last can have the other silent ones.
#[inline]
fn heir(graph: &Graph, state: StateId) -> Option<StateId> {
    let (last, others) =
        graph.steps(state).split_last().filter(|(last, _)| last.action == SILENT)?;
    let theirs = graph.steps(last.target);
    let has = |step: &Step| theirs.binary_search_by_key(&step.key(), |step| step.key()).is_ok();
    (others.len() <= theirs.len() && others.iter().all(has)).then_some(last.target)
}

/// The visible and the silent steps of `state`.
#[inline]
pub(super) fn visible_and_silent(graph: &Graph, state: StateId) -> (&[Step], &[Step]) {
    let steps = graph.steps(state);
    steps.split_at(steps.partition_point(|step| step.action != SILENT))
}

//! Partitions of the states: finished ones, numbered in one fixed way, and the refinable one.

mod refinable;

use std::borrow::Cow;

pub(crate) use refinable::RefinablePartition;

use crate::model::{ClassId, Graph, Interner, Model, StateId, Step, Transition};

/// Classes of states. Classes are numbered by their least state, so that equal partitions are
/// equal values, whichever algorithm made them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Partition {
    class_of: Vec<ClassId>,
    /// The least state of each class.
    leaders: Vec<StateId>,
}

impl Partition {
    /// Puts states with equal keys together. The keys come by state, and are below `bound`.
    pub(crate) fn from_keys(keys: impl Iterator<Item = usize>, bound: usize) -> Partition {
        const UNSEEN: ClassId = ClassId(u32::MAX);
        let mut class_of_key = vec![UNSEEN; bound];
        let mut leaders = Vec::new();
        let classes = keys.enumerate().map(|(state, key)| {
            if class_of_key[key] == UNSEEN {
                class_of_key[key] = ClassId::new(leaders.len());
                leaders.push(StateId::new(state));
            }
            class_of_key[key]
        });
        Partition { class_of: classes.collect(), leaders }
    }

    /// Puts states with equal labels together. The labels come by state.
    pub(crate) fn by_labels(labels: &[u32]) -> Partition {
        let bound = labels.iter().max().map_or(0, |&label| label as usize + 1);
        Self::from_keys(labels.iter().map(|&label| label as usize), bound)
    }

    /// The labelled partition, P_ℓ in the paper: states with equal sets of propositions.
    pub(crate) fn by_propositions(model: &Model) -> Partition {
        Self::from_keys(model.set_of.iter().map(|&set| set as usize), model.proposition_sets.len())
    }

    /// Splits each class by the set of actions that its states enable.
    pub(crate) fn split_by_enabled_actions(&self, graph: &Graph) -> Partition {
        let (mut signatures, mut signature) = (Interner::<u32>::default(), Vec::new());
        let keys = graph.states().map(|state| {
            signature.clear();
            signature.push(self.class_of(state).0);
            signature.extend(graph.branches(state).map(|branch| branch[0].action.0));
            signatures.intern(&signature)
        });
        Self::from_keys(keys, graph.state_count())
    }

    pub(crate) fn state_count(&self) -> usize {
        self.class_of.len()
    }

    pub(crate) fn class_count(&self) -> usize {
        self.leaders.len()
    }

    #[inline]
    pub(crate) fn class_of(&self, state: StateId) -> ClassId {
        self.class_of[state.index()]
    }

    /// Each state's class.
    pub(crate) fn classes(&self) -> &[ClassId] {
        &self.class_of
    }

    /// The least state of each class.
    pub(crate) fn leaders(&self) -> &[StateId] {
        &self.leaders
    }

    /// The state that stands for `state` in a graph with one state per class.
    #[inline]
    pub(crate) fn image(&self, state: StateId) -> StateId {
        self.class_of(state).as_state()
    }

    /// The distinct images of `states`, in order of first appearance.
    pub(crate) fn images(&self, states: &[StateId]) -> Vec<StateId> {
        let mut seen = rustc_hash::FxHashSet::default();
        states.iter().map(|&state| self.image(state)).filter(|&image| seen.insert(image)).collect()
    }

    /// The step that stands for `step` in a graph with one state per class.
    #[inline]
    pub(crate) fn lift(&self, step: Step) -> Step {
        Step { target: self.image(step.target), ..step }
    }

    /// Each transition of `graph` as one between classes. They may repeat.
    pub(crate) fn lift_all(&self, graph: &Graph) -> impl Iterator<Item = Transition> + Clone {
        graph
            .transitions()
            .map(|t| Transition { source: self.image(t.source), step: self.lift(t.step) })
    }

    /// The number of states in each class.
    pub(crate) fn class_sizes(&self) -> Vec<u32> {
        let mut sizes = vec![0; self.class_count()];
        self.class_of.iter().for_each(|class| sizes[class.index()] += 1);
        sizes
    }

    /// The quotient of `graph`, in which each class has the steps of its least state.
    pub(crate) fn collapse<'a>(&self, graph: &'a Graph) -> Cow<'a, Graph> {
        if self.class_count() == self.state_count() {
            return Cow::Borrowed(graph);
        }
        Cow::Owned(graph.select(&self.leaders, |step| self.lift(step)))
    }

    /// The partition that `coarser` induces on this partition's classes.
    pub(crate) fn project(&self, coarser: &Partition) -> Partition {
        let keys = self.leaders.iter().map(|&leader| coarser.class_of(leader).index());
        Self::from_keys(keys, coarser.class_count())
    }

    /// Joins the classes that `merged`, a partition of the classes, puts together. The result
    /// numbers its classes as `merged` does.
    pub(crate) fn join(&self, merged: &Partition) -> Partition {
        Partition {
            class_of: self.class_of.iter().map(|class| merged.class_of[class.index()]).collect(),
            leaders: merged.leaders.iter().map(|class| self.leaders[class.index()]).collect(),
        }
    }
}

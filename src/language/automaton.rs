//! An automaton as numbers.

use rustc_hash::FxHashMap;

use super::marks::{Acceptance, Marks};
use crate::model::{ActionId, Graph, StateId, Step};

/// States and edges with marks. On finite words, a state accepts if it has any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Automaton {
    pub(crate) acceptance: Acceptance,
    /// Its actions are places in `labels`.
    pub(crate) graph: Graph,
    /// Distinct.
    pub(crate) labels: Vec<Label>,
    pub(crate) marks: Vec<Marks>,
    /// Distinct, and not empty.
    pub(crate) initial: Vec<StateId>,
}

/// What an edge reads, and its marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub(crate) letter: ActionId,
    pub(crate) marks: Marks,
}

/// Gives labels their actions, in the order in which they come.
#[derive(Default)]
pub(super) struct Labels {
    pub(super) list: Vec<Label>,
    actions: FxHashMap<Label, ActionId>,
}

impl Labels {
    pub(super) fn action(&mut self, label: Label) -> ActionId {
        *self.actions.entry(label).or_insert_with(|| {
            self.list.push(label);
            ActionId::new(self.list.len() - 1)
        })
    }
}

impl Automaton {
    pub(crate) fn label(&self, step: Step) -> Label {
        self.labels[step.action.index()]
    }

    /// If not, each action is its own letter.
    pub(crate) fn has_edge_marks(&self) -> bool {
        self.labels.iter().any(|label| label.marks != 0)
    }

    /// What a reduction makes smaller, the most important first.
    pub(crate) fn size(&self) -> [usize; 3] {
        [self.graph.state_count(), self.graph.transition_count(), self.initial.len()]
    }

    /// Whether each word has at most one run.
    pub(crate) fn is_deterministic(&self) -> bool {
        let mut last_source = FxHashMap::default();
        self.initial.len() == 1
            && match self.has_edge_marks() {
                false => self.graph.is_deterministic(),
                true => self.graph.transitions().all(|edge| {
                    let letter = self.label(edge.step).letter;
                    last_source.insert(letter, edge.source) != Some(edge.source)
                }),
            }
    }

    /// Restores the rule of [`Automaton::has_edge_marks`], when the last of them may have gone.
    pub(super) fn tidy(mut self) -> Automaton {
        if self.graph.all_steps().iter().all(|&step| self.label(step).marks == 0) {
            let states = Vec::from_iter(self.graph.states());
            let plain = |step| Step { action: self.label(step).letter, ..step };
            self.graph = self.graph.select(&states, plain);
            self.labels = plain_labels(self.graph.action_bound());
        }
        self
    }
}

/// A label without marks for each of `count` letters.
pub(super) fn plain_labels(count: usize) -> Vec<Label> {
    (0..count).map(|letter| Label { letter: ActionId::new(letter), marks: 0 }).collect()
}

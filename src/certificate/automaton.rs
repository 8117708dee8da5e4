//! The automata in a certificate of version 4.

use crate::model::{Lists, StateId};

/// A set of marks. Bit i stands for the i-th of those that the condition mentions.
pub(super) type Marks = u64;

/// An automaton over the numbers of the input's letters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Automaton {
    /// Each state's edges, sorted and distinct.
    pub(super) edges: Lists<Edge>,
    pub(super) marks: Vec<Marks>,
    pub(super) is_initial: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) letter: u32,
    pub(crate) target: StateId,
    pub(crate) marks: Marks,
}

/// Whether a simulation answers the edges out of a state, or those into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Automaton {
    /// Appends a state, and leaves `edges` empty.
    pub(crate) fn push_state(&mut self, is_initial: bool, marks: Marks, edges: &mut Vec<Edge>) {
        edges.sort_unstable();
        edges.dedup();
        self.edges.push(edges);
        edges.clear();
        self.marks.push(marks);
        self.is_initial.push(is_initial);
    }

    pub(super) fn state_count(&self) -> usize {
        self.marks.len()
    }

    pub(super) fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (0..self.state_count()).map(StateId::new)
    }

    /// All edges, each with its source.
    pub(super) fn all_edges(&self) -> impl Iterator<Item = (StateId, Edge)> + Clone {
        self.states().flat_map(|s| self.edges.get(s.index()).iter().map(move |&edge| (s, edge)))
    }

    /// The marks that a run meets when it takes `edge` from `source`.
    pub(super) fn marks_on(&self, source: StateId, edge: Edge) -> Marks {
        self.marks[source.index()] | edge.marks
    }
}

impl Direction {
    pub(super) fn name(self) -> &'static str {
        match self {
            Direction::Forward => "forward",
            Direction::Backward => "backward",
        }
    }
}

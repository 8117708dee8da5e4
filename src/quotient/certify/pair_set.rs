//! A growing set of pairs, which is also the queue of a search. Most input states have one partner
//! at most, so the first lies in an array and only the others are hashed.

use rustc_hash::FxHashSet;

use super::maker::NONE;
use crate::model::StateId;

/// Pairs of an input state, or a lower output state, and an output state.
pub(super) struct PairSet {
    first: Vec<StateId>,
    further: FxHashSet<(StateId, StateId)>,
    /// All pairs, in the order they came.
    pub(super) found: Vec<(StateId, StateId)>,
}

impl PairSet {
    pub(super) fn new(input_states: usize) -> PairSet {
        PairSet { first: vec![NONE; input_states], further: Default::default(), found: Vec::new() }
    }

    pub(super) fn contains(&self, input: StateId, output: StateId) -> bool {
        let first = self.first[input.index()];
        first == output || (first != NONE && self.further.contains(&(input, output)))
    }

    /// Adds a pair, and returns whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, input: StateId, output: StateId) -> bool {
        let first = &mut self.first[input.index()];
        if *first == NONE {
            *first = output;
        } else if *first == output || !self.further.insert((input, output)) {
            return false;
        }
        self.found.push((input, output));
        true
    }

    /// All pairs, in two sorted runs.
    pub(super) fn into_runs(self) -> impl Iterator<Item = (StateId, StateId)> {
        let mut further = Vec::from_iter(self.further);
        further.sort_unstable();
        (0..).map(StateId).zip(self.first).filter(|pair| pair.1 != NONE).chain(further)
    }
}

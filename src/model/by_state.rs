//! The counting sort by state, which lays items out in one array with a range for each state.

use std::ops::Range;

use super::ids::StateId;

/// Items under states. It is filled once, in linear time, and each state's items keep their order.
#[derive(Debug, Default)]
pub(crate) struct ByState<T> {
    /// Once it is full, state `s` has `items[offsets[s]..offsets[s + 1]]`. Until then,
    /// `offsets[s + 1]` is the place of its next item.
    pub(super) offsets: Vec<u32>,
    pub(crate) items: Vec<T>,
}

impl<T: Default> ByState<T> {
    /// Room for an item under each of `keys`. All must be pushed before any is read.
    pub(crate) fn with_room(states: usize, keys: impl Iterator<Item = StateId>) -> Self {
        let mut offsets = vec![0u32; states + 1];
        keys.for_each(|state| offsets[state.index() + 1] += 1);
        let items = (0..starts_from_counts(&mut offsets)).map(|_| T::default()).collect();
        ByState { offsets, items }
    }

    /// Sorts `items` by their states.
    pub(crate) fn new(states: usize, items: impl Iterator<Item = (StateId, T)> + Clone) -> Self {
        let mut sorted = Self::with_room(states, items.clone().map(|(state, _)| state));
        items.for_each(|(state, item)| sorted.push(state, item));
        sorted
    }

    #[inline]
    pub(crate) fn push(&mut self, state: StateId, item: T) {
        let next = &mut self.offsets[state.index() + 1];
        self.items[*next as usize] = item;
        *next += 1;
    }

    /// Where the items of `state` are in `items`.
    #[inline(always)]
    pub(crate) fn span(&self, state: StateId) -> Range<usize> {
        self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize
    }
}

/// Replaces each count by the sum of those before it, and returns the sum of all.
#[inline(always)]
pub(crate) fn starts_from_counts(counts: &mut [u32]) -> u32 {
    counts.iter_mut().fold(0, |total, count| total + std::mem::replace(count, total))
}

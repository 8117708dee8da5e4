//! Sorts items by action, at a cost that does not depend on the actions that none of them has.

use crate::model::{ActionId, starts_from_counts};

/// Up to this many actions, a pass for each beats a counting sort.
const FEW_ACTIONS: usize = if cfg!(test) { 1 } else { 3 };

/// The actions by which items are grouped. Items with any other action are left out.
#[derive(Debug, Default)]
pub(super) struct Selection {
    actions: Vec<ActionId>,
    /// For each action, 1 + its index in `actions`, or 0.
    slot_of: Vec<u32>,
}

/// A list of items for each selected action. Its buffers only grow.
#[derive(Debug, Default)]
pub(super) struct Groups<T> {
    items: Vec<T>,
    /// The end of each slot's list. Slot 0 takes the actions that are not selected.
    ends: Vec<u32>,
}

impl<T> Groups<T> {
    /// The items of the selected action with this index.
    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> &[T] {
        &self.items[self.ends[index] as usize..self.ends[index + 1] as usize]
    }

    /// The items of all selected actions.
    #[inline(always)]
    pub(super) fn all(&self) -> &[T] {
        &self.items[self.ends[0] as usize..self.ends[self.ends.len() - 1] as usize]
    }
}

impl Selection {
    /// No action is selected. All are below `bound`.
    pub(super) fn new(bound: usize) -> Selection {
        Selection { actions: Vec::new(), slot_of: vec![0; bound] }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.actions.len()
    }

    /// Selects just these actions, in rising order. Blocks are then split and cut by the actions in
    /// one order, so that those which have not been parted yet go on sharing their rows.
    #[inline(always)]
    pub(super) fn select(&mut self, actions: impl Iterator<Item = ActionId>) {
        self.actions.drain(..).for_each(|action| self.slot_of[action.index()] = 0);
        for action in actions {
            if self.slot_of[action.index()] == 0 {
                self.actions.push(action);
                self.slot_of[action.index()] = 1;
            }
        }
        self.actions.sort_unstable();
        self.actions.iter().zip(1..).for_each(|(action, slot)| self.slot_of[action.index()] = slot);
    }

    /// Groups `items` by their actions, and keeps their order otherwise.
    #[inline(always)]
    pub(super) fn group<T: Copy + Default>(
        &self,
        items: impl ExactSizeIterator<Item = (ActionId, T)> + Clone,
        out: &mut Groups<T>,
    ) {
        if out.items.len() <= items.len() {
            out.items.resize(items.len() + 1, T::default());
        }
        let (sorted, ends) = (&mut out.items[..], &mut out.ends);
        ends.clear();
        if self.actions.len() <= FEW_ACTIONS {
            let mut end = 0;
            ends.push(0);
            for &wanted in &self.actions {
                for (action, item) in items.clone() {
                    sorted[end] = item;
                    end += usize::from(action == wanted);
                }
                ends.push(end as u32);
            }
            return;
        }
        let slot = |action: ActionId| self.slot_of[action.index()] as usize;
        ends.resize(self.actions.len() + 1, 0);
        items.clone().for_each(|(action, _)| ends[slot(action)] += 1);
        starts_from_counts(ends);
        for (action, item) in items {
            let end = &mut ends[slot(action)];
            sorted[*end as usize] = item;
            *end += 1;
        }
    }
}

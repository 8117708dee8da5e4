//! A forest that tells in constant time whether one state is an ancestor of another.
//!
//! The states are numbered depth first, each before its children, so each subtree is a range of
//! positions. Building takes two passes, and 8 bytes per state.

use std::ops::Range;

use crate::model::StateId;

pub(crate) struct Forest {
    subtrees: Vec<Range<u32>>,
}

impl Forest {
    /// `order` lists every state once, each before its parent.
    pub(crate) fn new(
        parents: &[Option<StateId>],
        order: impl DoubleEndedIterator<Item = StateId> + Clone,
    ) -> Forest {
        let mut sizes = vec![1; parents.len()];
        for state in order.clone() {
            if let Some(parent) = parents[state.index()] {
                sizes[parent.index()] += sizes[state.index()];
            }
        }
        // A subtree's range grows as its children take their places.
        let (mut subtrees, mut end) = (vec![0..0; parents.len()], 0);
        for state in order.rev() {
            let end = parents[state.index()].map_or(&mut end, |p| &mut subtrees[p.index()].end);
            let start = std::mem::replace(end, *end + sizes[state.index()]);
            subtrees[state.index()] = start..start + 1;
        }
        Forest { subtrees }
    }

    /// The depth-first number of `state`.
    pub(crate) fn position(&self, state: StateId) -> u32 {
        self.subtrees[state.index()].start
    }

    /// Whether `state` is `root` or a descendant of it.
    pub(crate) fn is_under(&self, state: StateId, root: StateId) -> bool {
        self.subtrees[root.index()].contains(&self.position(state))
    }
}

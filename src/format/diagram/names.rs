//! Nodes, numbered in order of first mention, and the edges between them.

use crate::error::{Error, Result};
use crate::model::TextTable;
use crate::model::limits::{MAX_STATES, MAX_TRANSITIONS};

/// A node of a diagram, numbered in order of first mention. Not every node is a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::format) struct NodeId(u32);

impl NodeId {
    #[inline]
    pub(in crate::format) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An edge, with a label in the reader's own terms.
#[derive(Clone, Copy)]
pub(in crate::format) struct Edge<L> {
    pub(in crate::format) source: NodeId,
    pub(in crate::format) target: NodeId,
    pub(in crate::format) label: L,
}

/// Makes room for `more` edges, of which a short text can ask for very many.
#[inline]
pub(in crate::format) fn reserve_edges<L>(edges: &mut Vec<Edge<L>>, more: usize) -> Result<()> {
    let total = edges.len().saturating_add(more);
    if total > MAX_TRANSITIONS {
        let message = format!("{total} edges are more than the limit of {MAX_TRANSITIONS}");
        return Err(Error::TooLarge(message));
    }
    edges
        .try_reserve(more)
        .map_err(|_| Error::TooLarge(format!("{total} edges do not fit in memory")))
}

#[derive(Default)]
pub(in crate::format) struct NodeNames(TextTable);

impl NodeNames {
    pub(in crate::format) fn len(&self) -> usize {
        self.0.texts.len()
    }

    pub(in crate::format) fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    #[inline]
    pub(in crate::format) fn get(&self, node: NodeId) -> &[u8] {
        self.0.texts.get(node.index())
    }

    pub(in crate::format) fn find(&self, name: &[u8]) -> Option<NodeId> {
        self.0.find(name).map(|index| NodeId(index as u32))
    }

    /// Makes it quicker to intern these names soon.
    pub(in crate::format) fn prefetch<'a>(&self, names: impl Iterator<Item = &'a [u8]>) {
        self.0.prefetch(names);
    }

    /// Like [`NodeNames::intern`], and quicker if the node is the `likely` one.
    #[inline]
    pub(in crate::format) fn intern_likely(
        &mut self,
        name: &[u8],
        likely: Option<NodeId>,
    ) -> Result<NodeId> {
        likely.filter(|&node| self.get(node) == name).map_or_else(|| self.intern(name), Ok)
    }

    /// The node with this name, which is added if it is new.
    #[inline]
    pub(in crate::format) fn intern(&mut self, name: &[u8]) -> Result<NodeId> {
        match self.0.intern(name) {
            index @ ..MAX_STATES => Ok(NodeId(index as u32)),
            _ => {
                Err(Error::TooLarge(format!("there are more nodes than the limit of {MAX_STATES}")))
            }
        }
    }
}

/// `text` without its last digits, and those digits.
pub(in crate::format) fn split_number(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.len() - text.iter().rev().take_while(|b| b.is_ascii_digit()).count())
}

//! What a file holds, before any of it is taken for a state or a proposition.

use super::keys::Key;
use crate::format::diagram::{Edge, NodeId, NodeNames};
use crate::model::{Interner, Lists};

#[derive(Default)]
pub(in crate::format) struct Document {
    pub(in crate::format) keys: Vec<Key>,
    pub(in crate::format) names: NodeNames,
    /// The nodes that are states, in the order of the file.
    pub(in crate::format) states: Vec<NodeId>,
    /// Labels index `actions`, of which the first is empty. An undirected edge is here twice.
    pub(in crate::format) edges: Vec<Edge<u32>>,
    pub(in crate::format) actions: Interner<u8>,
    pub(in crate::format) edge_names: EdgeNames,
    pub(in crate::format) values: Vec<Value>,
    pub(in crate::format) texts: Interner<u8>,
    /// The states that attributes of the graph name as initial.
    pub(in crate::format) initial: Vec<NodeId>,
    /// The states that attributes of the graph name as accepting.
    pub(in crate::format) accepting: Vec<NodeId>,
    /// The states within a nested graph.
    pub(in crate::format) nested: Vec<NodeId>,
    /// The edge attribute that gives the actions for want of a label.
    pub(in crate::format) promoted: Option<String>,
    /// Whether the reader has told layout from variables. If not, any label does that: attributes
    /// beside it are taken for layout.
    pub(in crate::format) knows_layout: bool,
    pub(in crate::format) undirected: bool,
    /// Whether simq wrote the file.
    pub(in crate::format) own: bool,
}

/// The value of a node's attribute, as indices into the document's keys and texts.
#[derive(Clone, Copy)]
pub(in crate::format) struct Value<N = NodeId> {
    pub(in crate::format) node: N,
    pub(in crate::format) key: u32,
    pub(in crate::format) text: u32,
}

/// The keys or ids of the edges without an action, which may be meant as one.
#[derive(Default)]
pub(in crate::format) struct EdgeNames {
    /// For each of `texts`, an index into the document's edges.
    pub(super) edges: Vec<usize>,
    pub(super) texts: Lists<u8>,
    /// Whether they are the keys of a multigraph, and not mere ids.
    pub(in crate::format) are_keys: bool,
}

impl EdgeNames {
    /// A number is left out: NetworkX gives those to the edges that have no key.
    #[inline]
    pub(in crate::format) fn add(&mut self, edge: usize, name: &[u8]) {
        if !name.iter().all(u8::is_ascii_digit) {
            self.edges.push(edge);
            self.texts.push(name);
        }
    }
}

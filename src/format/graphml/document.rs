//! What a GraphML file holds, before any of it is taken for a state or a proposition.

use super::keys::Keys;
use crate::format::diagram::{Edge, NodeId, NodeNames, Unread};
use crate::format::source::Position;
use crate::model::Interner;

#[derive(Default)]
pub(super) struct Document {
    pub(super) keys: Keys,
    pub(super) names: NodeNames,
    /// The nodes in the order of their elements.
    pub(super) nodes: Vec<NodeId>,
    /// The nodes that hold a graph.
    pub(super) groups: Vec<NodeId>,
    /// Labels index `actions`. An undirected edge is here twice.
    pub(super) edges: Vec<Edge<u32>>,
    pub(super) actions: Interner<u8>,
    pub(super) values: Vec<Value>,
    pub(super) texts: Interner<u8>,
    /// The node that an attribute of the graph names as initial.
    pub(super) initial: Option<(Vec<u8>, Position)>,
    /// The edge attribute that gives the actions for want of a label.
    pub(super) promoted: Option<String>,
    /// Attributes that stand in the tags of nodes and edges, where GraphML has none.
    pub(super) stray: Unread,
    pub(super) undirected: bool,
    pub(super) nested: bool,
    pub(super) own: bool,
}

/// The value of a node's attribute, as indices into the document's keys and texts.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub(super) node: NodeId,
    pub(super) key: u32,
    pub(super) text: u32,
}

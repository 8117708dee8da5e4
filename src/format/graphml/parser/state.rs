//! What the parser knows at a place in the file.

use std::ops::Range;

use crate::format::attributed::{Document, Tooltip};
use crate::format::diagram::{NodeId, Unread};
use crate::format::graphml::keys::{Keys, holds_text};
use crate::format::graphml::xml::Xml;
use crate::format::source::Position;

/// The action of an open edge so far.
#[derive(Clone, Copy)]
pub(super) struct Action {
    /// An index into the document's actions; 0 is the empty one.
    pub(super) index: u32,
    /// The key that it came from.
    pub(super) key: Option<usize>,
}

/// An open element.
pub(super) enum Element {
    Root,
    /// With the keys that it declares.
    Key(Range<usize>),
    Default(Range<usize>),
    Graph {
        directed: bool,
    },
    Node(NodeId),
    Edge {
        source: NodeId,
        target: NodeId,
        directed: bool,
        action: Action,
    },
    Data(usize),
    /// Within data: an element whose text is part of the value.
    Markup,
    /// Within yEd's graphics: an element whose text is no label.
    Drawing,
    /// Neither it nor its children matter.
    Skipped,
}

pub(super) struct Parser<'s, 'r> {
    pub(super) xml: Xml<'s, 'r>,
    pub(super) document: Document,
    pub(super) keys: Keys,
    pub(super) open: Vec<Element>,
    /// The text of the open `data` or `default` element so far.
    pub(super) text: Vec<u8>,
    pub(super) scratch: Vec<u8>,
    /// By node, whether its element has been seen.
    pub(super) declared: Vec<bool>,
    /// Nodes that an edge mentioned before their element.
    pub(super) awaited: Vec<(NodeId, Position)>,
    /// The default of the edge attribute that gives actions.
    pub(super) default_action: u32,
    /// The id of the open edge.
    pub(super) edge_name: Vec<u8>,
    pub(super) tooltip: Tooltip,
    /// The nodes that hold a graph.
    pub(super) groups: Vec<NodeId>,
    /// The ids that attributes of graphs name as initial, and whether the graph is a nested one.
    pub(super) initial: Vec<(Vec<u8>, Position, bool)>,
    /// Attributes that stand in the tags of nodes and edges, where GraphML has none.
    pub(super) stray: Unread,
    pub(super) has_nested_graph: bool,
    /// Whether yEd draws some edge with an arrowhead at its source.
    pub(super) has_backward_arrow: bool,
    pub(super) has_root: bool,
    pub(super) has_graph: bool,
}

impl<'s, 'r> Parser<'s, 'r> {
    pub(super) fn new(xml: Xml<'s, 'r>) -> Self {
        let mut parser = Parser {
            xml,
            document: Document::default(),
            open: Vec::new(),
            text: Vec::new(),
            scratch: Vec::new(),
            declared: Vec::new(),
            awaited: Vec::new(),
            default_action: 0,
            keys: Keys::default(),
            edge_name: Vec::new(),
            tooltip: Tooltip::default(),
            groups: Vec::new(),
            initial: Vec::new(),
            stray: Unread::default(),
            has_nested_graph: false,
            has_backward_arrow: false,
            has_root: false,
            has_graph: false,
        };
        parser.document.actions.intern(b"");
        parser
    }

    /// Whether text at this place is part of a value.
    #[inline]
    pub(super) fn collects(&self) -> bool {
        match self.open.last() {
            Some(Element::Data(key)) => holds_text(&self.keys.all[*key]),
            Some(Element::Default(_) | Element::Markup) => true,
            _ => false,
        }
    }

    /// Whether more is open than the root and its graph.
    #[inline]
    pub(super) fn in_nested_graph(&self) -> bool {
        self.open.len() > 2
    }
}

//! GraphML's elements, with a stack of the open ones. Linear in time and memory.

mod finish;
mod plain;
mod tags;
mod values;

use std::ops::Range;

use quick_xml::events::Event;

use super::keys::{Keys, holds_text};
use super::xml::Xml;
use crate::error::Result;
use crate::format::Notes;
use crate::format::attributed::Document;
use crate::format::diagram::{Edge, NodeId, Unread, reserve_edges};
use crate::format::source::{Position, Source};
use crate::model::limits::MAX_TOKEN;

/// The action of an open edge so far.
#[derive(Clone, Copy)]
struct Action {
    /// An index into the document's actions; 0 is the empty one.
    index: u32,
    /// The key that it came from.
    key: Option<usize>,
}

/// An open element.
enum Element {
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

struct Parser<'s, 'r> {
    xml: Xml<'s, 'r>,
    document: Document,
    keys: Keys,
    open: Vec<Element>,
    /// The text of the open `data` or `default` element so far.
    text: Vec<u8>,
    scratch: Vec<u8>,
    /// By node, whether its element has been seen.
    declared: Vec<bool>,
    /// Nodes that an edge mentioned before their element.
    awaited: Vec<(NodeId, Position)>,
    /// The default of the edge attribute that gives actions.
    default_action: u32,
    /// The id of the open edge, if it may be meant as its action.
    edge_name: Vec<u8>,
    /// The nodes that hold a graph.
    groups: Vec<NodeId>,
    /// The ids that attributes of graphs name as initial, and whether the graph is a nested one.
    initial: Vec<(Vec<u8>, Position, bool)>,
    /// Attributes that stand in the tags of nodes and edges, where GraphML has none.
    stray: Unread,
    has_nested_graph: bool,
    /// Whether yEd draws some edge with an arrowhead at its source.
    has_backward_arrow: bool,
    has_root: bool,
    has_graph: bool,
}

pub(super) fn parse(
    source: &mut Source<'_>,
    not_utf8: &str,
    notes: &mut Notes,
) -> Result<Document> {
    let mut parser = Parser {
        xml: Xml::new(source, not_utf8),
        document: Document::default(),
        open: Vec::new(),
        text: Vec::new(),
        scratch: Vec::new(),
        declared: Vec::new(),
        awaited: Vec::new(),
        default_action: 0,
        keys: Keys::default(),
        edge_name: Vec::new(),
        groups: Vec::new(),
        initial: Vec::new(),
        stray: Unread::default(),
        has_nested_graph: false,
        has_backward_arrow: false,
        has_root: false,
        has_graph: false,
    };
    parser.document.actions.intern(b"");
    let (mut buffer, mut plain) = (Vec::new(), plain::Plain::default());
    loop {
        if let Some(&Element::Graph { directed }) = parser.open.last() {
            parser.plain_elements(directed, &mut plain)?;
        }
        let collects = parser.collects();
        match parser.xml.next(&mut buffer, collects)? {
            Event::Start(tag) => parser.start(&tag)?,
            Event::Empty(tag) => {
                parser.start(&tag)?;
                parser.end()?;
            }
            Event::End(_) => parser.end()?,
            Event::Text(text) => parser.characters(&text)?,
            Event::CData(text) => parser.characters(&text)?,
            Event::GeneralRef(reference) if collects => {
                parser.xml.resolve(&reference, &mut parser.text)?
            }
            Event::GeneralRef(reference) => parser.characters(&reference)?,
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
            Event::Eof => return parser.finish(notes),
        }
    }
}

impl Parser<'_, '_> {
    /// Whether text at this place is part of a value.
    #[inline]
    fn collects(&self) -> bool {
        match self.open.last() {
            Some(Element::Data(key)) => holds_text(&self.keys.all[*key]),
            Some(Element::Default(_) | Element::Markup) => true,
            _ => false,
        }
    }

    #[inline]
    fn characters(&mut self, text: &str) -> Result<()> {
        if self.collects() {
            self.text.extend_from_slice(text.as_bytes());
            if self.text.len() > MAX_TOKEN {
                return Err(self
                    .xml
                    .error(format!("a value is longer than the limit of {MAX_TOKEN} bytes")));
            }
        } else if !matches!(
            self.open.last(),
            Some(Element::Data(_) | Element::Drawing | Element::Skipped)
        ) {
            return Err(self.xml.error("expected an element, found text"));
        }
        Ok(())
    }

    #[inline]
    fn end(&mut self) -> Result<()> {
        match self.open.pop() {
            Some(Element::Edge { source, target, directed, action }) => {
                let Document { edges, edge_names, actions, .. } = &mut self.document;
                if action.index == 0 && !self.edge_name.is_empty() {
                    edge_names.words.push((edges.len(), actions.intern(&self.edge_name) as u32));
                }
                reserve_edges(edges, if directed { 1 } else { 2 })?;
                edges.push(Edge { source, target, label: action.index });
                if !directed {
                    edges.push(Edge { source: target, target: source, label: action.index });
                    self.document.undirected = true;
                }
            }
            Some(Element::Data(key)) => {
                self.store(key)?;
                self.text.clear();
            }
            Some(Element::Default(keys)) => {
                keys.into_iter().try_for_each(|key| self.store_default(key))?;
                self.text.clear();
            }
            _ => {}
        }
        Ok(())
    }
}

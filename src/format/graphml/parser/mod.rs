//! GraphML's elements, with a stack of the open ones. Linear in time and memory.

mod plain;
mod values;

use std::ops::Range;

use quick_xml::events::{BytesStart, Event};

use super::keys::{Declaration, Domain, Keys};
use super::xml::{Xml, local_name};
use crate::error::{Result, show};
use crate::format::diagram::labels::is_one_of;
use crate::format::diagram::{Edge, NodeId, NodeNames, reserve_edges, truth};
use crate::format::source::{Position, Source};
use crate::model::Interner;
use crate::model::limits::{MAX_NESTING, MAX_TOKEN};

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
    has_root: bool,
    has_graph: bool,
}

pub(super) fn parse(source: &mut Source<'_>, not_utf8: &str) -> Result<Document> {
    let mut parser = Parser {
        xml: Xml::new(source, not_utf8),
        document: Document::default(),
        open: Vec::new(),
        text: Vec::new(),
        scratch: Vec::new(),
        declared: Vec::new(),
        awaited: Vec::new(),
        default_action: 0,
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
            Event::Eof => return parser.finish(),
        }
    }
}

impl Parser<'_, '_> {
    /// Whether text at this place is part of a value.
    #[inline]
    fn collects(&self) -> bool {
        match self.open.last() {
            Some(Element::Data(key)) => self.document.keys.all[*key].holds_text(),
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
    fn start(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        if self.open.len() >= MAX_NESTING {
            let message = format!("elements are nested deeper than the limit of {MAX_NESTING}");
            return Err(self.xml.error(message));
        }
        let name = local_name(tag);
        let is = |word: &str| name.eq_ignore_ascii_case(word);
        let element = match self.open.last() {
            Some(&Element::Graph { directed }) if is("edge") => self.edge(tag, directed)?,
            Some(Element::Graph { .. }) if is("node") => self.node(tag)?,
            Some(Element::Edge { .. }) if is("data") => self.data(tag, Domain::Edge)?,
            Some(Element::Node(_)) if is("data") => self.data(tag, Domain::Node)?,
            Some(Element::Graph { .. } | Element::Root) if is("data") => {
                self.data(tag, Domain::Graph)?
            }
            Some(Element::Data(_) | Element::Default(_) | Element::Markup | Element::Drawing) => {
                self.markup(tag)?
            }
            Some(Element::Skipped) => Element::Skipped,
            Some(Element::Root | Element::Graph { .. }) if is("key") => self.key(tag)?,
            Some(Element::Key(keys)) if is("default") => Element::Default(keys.clone()),
            Some(Element::Root | Element::Node(_) | Element::Edge { .. }) if is("graph") => {
                self.graph(tag)?
            }
            None if self.has_root => return Err(self.xml.error("expected the end of the file")),
            None if is("graphml") => Element::Root,
            None => return Err(self.xml.error("expected <graphml>")),
            _ if is("hyperedge") => {
                return Err(self
                    .xml
                    .error("expected <edge>: a hyperedge cannot be read as a transition"));
            }
            _ if is("locator") => {
                return Err(self
                    .xml
                    .error("expected the graph itself: simq follows no link to another file"));
            }
            // Ports, descriptions, and the elements of other namespaces.
            _ if is("port")
                || is("desc")
                || name.len() < tag.name().into_inner().len() && !is("node") && !is("edge") =>
            {
                Element::Skipped
            }
            Some(parent) => {
                let expected = match parent {
                    Element::Root => "<key> or <graph>",
                    Element::Key(_) => "<default>",
                    Element::Graph { .. } => "<node> or <edge>",
                    _ => "<data>",
                };
                return Err(self
                    .xml
                    .error(format!("expected {expected}, found {}", show(name.as_bytes()))));
            }
        };
        self.has_root = true;
        self.open.push(element);
        Ok(())
    }

    fn key(&mut self, tag: &BytesStart<'_>) -> Result<Element> {
        let [id, domain, name, kind, yfiles] =
            self.xml.attributes(tag, ["id", "for", "attr.name", "attr.type", "yfiles.type"])?;
        let id = self.xml.required(id, "id")?;
        let [domain, name, kind, yfiles] = [&domain, &name, &kind, &yfiles].map(Option::as_deref);
        let keys = &mut self.document.keys;
        let first = keys.all.len();
        if !keys.declare(&Declaration { id: &id, domain, name, kind, yfiles }) {
            let id = show(id.as_bytes());
            return Err(self
                .xml
                .error(format!("expected the key {id} to be declared once, before its use")));
        }
        Ok(Element::Key(first..keys.all.len()))
    }

    fn graph(&mut self, tag: &BytesStart<'_>) -> Result<Element> {
        let [default] = self.xml.attributes(tag, ["edgedefault"])?;
        let directed =
            match default.as_deref().map(|word| word.trim().to_ascii_lowercase()).as_deref() {
                None | Some("directed") => true,
                Some("undirected") => false,
                Some(_) => {
                    return Err(self
                        .xml
                        .error("expected edgedefault=\"directed\" or \"undirected\""));
                }
            };
        match self.open.last() {
            Some(Element::Root) if self.has_graph => {
                return Err(self.xml.error("expected </graphml>, since simq reads one graph"));
            }
            Some(Element::Root) => {
                self.has_graph = true;
                let Document { keys, actions, promoted, .. } = &mut self.document;
                if let Some(key) = keys.promote_only_text() {
                    *promoted = Some(key.name.clone());
                    self.default_action =
                        actions.intern(key.default.as_deref().unwrap_or(b"")) as u32;
                }
            }
            Some(&Element::Node(node)) => self.document.groups.push(node),
            _ => {}
        }
        self.document.nested |= self.open.len() > 1;
        Ok(Element::Graph { directed })
    }

    #[inline]
    fn node(&mut self, tag: &BytesStart<'_>) -> Result<Element> {
        let [id] = self.xml.attributes(tag, ["id"])?;
        self.declare_node(self.xml.required(id, "id")?.as_bytes())
    }

    #[inline]
    fn declare_node(&mut self, id: &[u8]) -> Result<Element> {
        let node = self.document.names.intern(id)?;
        self.declared.resize(self.document.names.len(), false);
        if std::mem::replace(&mut self.declared[node.index()], true) {
            return Err(self.xml.error(format!("expected a new id: {} is taken", show(id))));
        }
        self.document.nodes.push(node);
        Ok(Element::Node(node))
    }

    #[inline]
    fn edge(&mut self, tag: &BytesStart<'_>, by_default: bool) -> Result<Element> {
        let [source, target, directed, label] =
            self.xml.attributes(tag, ["source", "target", "directed", "label"])?;
        let source = self.end_of_edge(self.xml.required(source, "source")?.as_bytes())?;
        let target = self.end_of_edge(self.xml.required(target, "target")?.as_bytes())?;
        let directed = directed.map_or(Some(by_default), |word| truth(word.as_bytes()));
        let directed =
            directed.ok_or_else(|| self.xml.error("expected directed=\"true\" or \"false\""))?;
        let index = label.map_or(self.default_action, |label| {
            self.document.actions.intern(label.as_bytes()) as u32
        });
        Ok(Element::Edge { source, target, directed, action: Action { index, key: None } })
    }

    #[inline]
    fn end_of_edge(&mut self, id: &[u8]) -> Result<NodeId> {
        let node = self.document.names.intern(id)?;
        if node.index() == self.declared.len() {
            self.declared.push(false);
            self.awaited.push((node, self.xml.position()));
        }
        Ok(node)
    }

    #[inline]
    fn data(&mut self, tag: &BytesStart<'_>, domain: Domain) -> Result<Element> {
        let [id] = self.xml.attributes(tag, ["key"])?;
        let key = self.document.keys.resolve(self.xml.required(id, "key")?.as_bytes(), domain);
        Ok(key.map_or(Element::Skipped, Element::Data))
    }

    /// An element within a value. In yEd's graphics, only the text of labels counts.
    fn markup(&mut self, tag: &BytesStart<'_>) -> Result<Element> {
        let name = local_name(tag).as_bytes();
        if is_one_of(name, &["NodeLabel", "EdgeLabel", "Label.Text", "Label"]) && !self.collects() {
            self.text.truncate(self.text.trim_ascii_end().len());
            self.text.push(b'\n');
            if let [Some(text)] = self.xml.attributes(tag, ["Text"])? {
                self.text.extend_from_slice(text.as_bytes());
            }
            return Ok(if name == b"Label" { Element::Drawing } else { Element::Markup });
        }
        Ok(if self.collects() { Element::Markup } else { Element::Drawing })
    }

    #[inline]
    fn end(&mut self) -> Result<()> {
        match self.open.pop() {
            Some(Element::Edge { source, target, directed, action }) => {
                let edges = &mut self.document.edges;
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

    fn finish(self) -> Result<Document> {
        if !self.open.is_empty() {
            return Err(self.xml.error("expected </graphml>, but the file ends; is it cut short?"));
        }
        if !self.has_graph {
            return Err(self.xml.error("expected <graphml> with a <graph> in it"));
        }
        if let Some(&(node, position)) =
            self.awaited.iter().find(|(node, _)| !self.declared[node.index()])
        {
            let id = show(self.document.names.get(node));
            return Err(
                position.error(format!("expected the id of a node, but no <node> has the id {id}"))
            );
        }
        Ok(self.document)
    }
}

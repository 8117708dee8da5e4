//! Tags: which element may open where, what its attributes say, and what is done when it ends.

use quick_xml::events::BytesStart;

use super::state::{Action, Element, Parser};
use crate::error::{Result, show};
use crate::format::attributed::{Document, Domain, promote_only_text};
use crate::format::diagram::labels::is_one_of;
use crate::format::diagram::{Edge, NodeId, Unread, reserve_edges, truth};
use crate::format::graphml::keys::Declaration;
use crate::format::graphml::xml::local_name;
use crate::model::limits::MAX_NESTING;

impl Parser<'_, '_> {
    #[inline]
    pub(super) fn start(&mut self, tag: &BytesStart<'_>) -> Result<()> {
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

    #[inline]
    pub(super) fn end(&mut self) -> Result<()> {
        match self.open.pop() {
            Some(Element::Edge { source, target, directed, mut action }) => {
                let Document { edges, edge_names, actions, .. } = &mut self.document;
                self.tooltip.complete(&mut self.keys.all, actions, Some(&mut action.index));
                if action.index == 0 {
                    edge_names.add(edges.len(), &self.edge_name);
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

    fn key(&mut self, tag: &BytesStart<'_>) -> Result<Element> {
        let [id, domain, name, kind, yfiles] =
            self.xml.attributes(tag, ["id", "for", "attr.name", "attr.type", "yfiles.type"])?;
        let id = self.xml.required(id, "id")?;
        let [domain, name, kind, yfiles] = [&domain, &name, &kind, &yfiles].map(Option::as_deref);
        let keys = &mut self.keys;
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
                if let Some(key) = promote_only_text(&mut self.keys.all) {
                    self.document.promoted = Some(key.name.clone());
                    let default = key.default.as_deref().unwrap_or(b"");
                    self.default_action = self.document.actions.intern(default) as u32;
                }
            }
            Some(&Element::Node(node)) => self.groups.push(node),
            _ => {}
        }
        self.has_nested_graph |= self.open.len() > 1;
        Ok(Element::Graph { directed })
    }

    #[inline]
    fn node(&mut self, tag: &BytesStart<'_>) -> Result<Element> {
        let other = |name: &str| note_stray(name, &mut self.stray);
        let [id] = self.xml.attributes_and_others(tag, ["id"], other)?;
        self.declare_node(self.xml.required(id, "id")?.as_bytes())
    }

    #[inline]
    pub(super) fn declare_node(&mut self, id: &[u8]) -> Result<Element> {
        let node = self.document.names.intern(id)?;
        self.declared.resize(self.document.names.len(), false);
        if std::mem::replace(&mut self.declared[node.index()], true) {
            return Err(self.xml.error(format!("expected a new id: {} is taken", show(id))));
        }
        self.document.states.push(node);
        if self.in_nested_graph() {
            self.document.nested.push(node);
        }
        Ok(Element::Node(node))
    }

    #[inline]
    fn edge(&mut self, tag: &BytesStart<'_>, by_default: bool) -> Result<Element> {
        let other = |name: &str| note_stray(name, &mut self.stray);
        let [source, target, directed, label, id] = self.xml.attributes_and_others(
            tag,
            ["source", "target", "directed", "label", "id"],
            other,
        )?;
        let source = self.end_of_edge(self.xml.required(source, "source")?.as_bytes())?;
        let target = self.end_of_edge(self.xml.required(target, "target")?.as_bytes())?;
        let directed = directed.map_or(Some(by_default), |word| truth(word.as_bytes()));
        let directed =
            directed.ok_or_else(|| self.xml.error("expected directed=\"true\" or \"false\""))?;
        self.name_edge(id.as_deref().unwrap_or_default().as_bytes());
        let index = label.map_or(self.default_action, |label| {
            self.document.actions.intern(label.as_bytes()) as u32
        });
        Ok(Element::Edge { source, target, directed, action: Action { index, key: None } })
    }

    #[inline]
    pub(super) fn name_edge(&mut self, id: &[u8]) {
        self.edge_name.clear();
        self.edge_name.extend_from_slice(id);
    }

    #[inline]
    pub(super) fn end_of_edge(&mut self, id: &[u8]) -> Result<NodeId> {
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
        let key = self.keys.resolve(self.xml.required(id, "key")?.as_bytes(), domain);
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
        if name == b"Arrows" && !self.collects() {
            let [source] = self.xml.attributes(tag, ["source"])?;
            self.has_backward_arrow |= source.is_some_and(|head| head != "none");
        }
        Ok(if self.collects() { Element::Markup } else { Element::Drawing })
    }
}

/// Notes an attribute in the tag of a node or edge, unless it is GraphML's or another namespace's.
fn note_stray(name: &str, stray: &mut Unread) {
    let known = is_one_of(name.as_bytes(), &["sourceport", "targetport", "xmlns"]);
    if !known && !name.contains([':', '.']) {
        stray.add(name.as_bytes());
    }
}

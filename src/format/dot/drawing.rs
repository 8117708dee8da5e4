//! What a DOT file draws: nodes and edges, with those attributes that can carry meaning.
//! Of the others, layout is forgotten as it is read, and the rest is kept by name for a warning.

use rustc_hash::FxHashMap;

use super::conjuncts::{self, Conjuncts};
use super::layout::is_layout;
use super::style::{ClusterId, EdgeStyle, Kind, Look, NodeStyle, Shape, Text, last_id};
use super::variables::Variables;
use super::words::Word;
use crate::error::Result;
use crate::format::diagram::labels::{is_number, is_one_of};
use crate::format::diagram::{Edge, NodeId, NodeNames, Unread, truth};
use crate::model::{Interner, Lists};

#[derive(Default)]
pub(super) struct Drawing {
    pub(super) name: Vec<u8>,
    pub(super) directed: bool,
    /// Whether a second statement about two nodes is about the same edge.
    pub(super) strict: bool,
    /// Whether the attribute `simq` occurs, which switches other tools' conventions off.
    pub(super) own: bool,
    /// The value of the graph's `simq_automaton`.
    pub(super) automaton: Option<Vec<u8>>,
    /// The labels of the graph and its subgraphs.
    pub(super) caption: Vec<u8>,
    pub(super) names: NodeNames,
    pub(super) nodes: Vec<NodeStyle>,
    pub(super) edges: Vec<Edge<Text>>,
    /// The edges that may be others over again, in order.
    pub(super) identities: Vec<Identity>,
    /// The edges that have a tooltip, by their indices.
    pub(super) tooltips: Vec<(u32, Text)>,
    /// The edges without a label that do not look plain, by their indices.
    pub(super) looks: Vec<(u32, Look)>,
    /// Edges with `dir=back` or `dir=both`, whose arrows contradict the operator.
    pub(super) turned_edges: usize,
    /// Whether an edge is drawn from the border of a cluster.
    pub(super) leaves_cluster: bool,
    pub(super) clusters: Vec<Cluster>,
    /// The first port, other than a point of the compass, by which each node is mentioned.
    pub(super) ports: FxHashMap<NodeId, Vec<u8>>,
    pub(super) node_texts: Lists<u8>,
    pub(super) conjuncts: Conjuncts,
    pub(super) edge_texts: Interner<u8>,
    pub(super) variables: Variables,
    pub(super) unread_on_nodes: Unread,
    pub(super) unread_on_edges: Unread,
}

/// What tells an edge from others between the same nodes.
#[derive(Clone, Copy)]
pub(super) struct Identity {
    /// The index of the edge.
    pub(super) edge: u32,
    pub(super) key: Text,
    /// Whether its own statement names its action.
    pub(super) named: bool,
}

/// A subgraph that Graphviz draws as a box.
pub(super) struct Cluster {
    pub(super) name: Vec<u8>,
    /// How many clusters it is in, itself included.
    pub(super) depth: usize,
}

fn has_style(value: &[u8], styles: &[&str]) -> bool {
    value.split(|byte| b", ".contains(byte)).any(|item| is_one_of(item, styles))
}

/// Whether a colour does not show on white paper.
fn is_pale(colour: &[u8]) -> bool {
    is_one_of(colour, &["white", "transparent", "none", "invis", "#ffffff", "#ffffffff", "#fff"])
        || matches!(colour, [b'#', _, _, _, _, _, _, b'0', b'0'])
}

fn number(value: &[u8]) -> Option<f64> {
    str::from_utf8(value).ok()?.trim().parse().ok()
}

fn kind(word: Word) -> Kind {
    if word == Word::Html { Kind::Html } else { Kind::Escaped }
}

impl Drawing {
    #[inline]
    pub(super) fn node(&self, node: NodeId) -> &NodeStyle {
        &self.nodes[node.index()]
    }

    /// Whether the graph has the name that TLC gives to all.
    pub(super) fn is_named_by_tlc(&self) -> bool {
        self.name == b"DiskGraph"
    }

    pub(super) fn cluster(&self, id: ClusterId) -> &Cluster {
        &self.clusters[id.0.get() as usize - 1]
    }

    /// How many clusters lie around what is directly in `cluster`.
    pub(super) fn depth(&self, cluster: Option<ClusterId>) -> usize {
        cluster.map_or(0, |id| self.cluster(id).depth)
    }

    pub(super) fn is_legend(&self, cluster: Option<ClusterId>) -> bool {
        cluster.is_some_and(|id| self.cluster(id).name == b"cluster_legend")
    }

    pub(super) fn add_cluster(
        &mut self,
        name: &[u8],
        parent: Option<ClusterId>,
    ) -> Result<ClusterId> {
        self.clusters.push(Cluster { name: name.into(), depth: self.depth(parent) + 1 });
        last_id(self.clusters.len(), "clusters").map(ClusterId)
    }

    /// Records that `cluster` mentions `node`, unless one that lies as deep does.
    #[inline]
    pub(super) fn put_in_cluster(&mut self, node: NodeId, cluster: Option<ClusterId>) {
        if self.depth(cluster) > self.depth(self.node(node).cluster) {
            self.nodes[node.index()].cluster = cluster;
        }
    }

    /// The attributes of `new`, and those of `old` where these are unset.
    #[inline]
    pub(super) fn overlay(&mut self, new: NodeStyle, old: NodeStyle) -> Result<NodeStyle> {
        let variables = self.variables.overlay(new.variables, old.variables)?;
        Ok(NodeStyle { variables, ..new.or(old) })
    }

    /// Adds an edge, for which room was reserved. Its statement has the attributes `own`.
    #[inline(always)]
    pub(super) fn add_edge(
        &mut self,
        [source, target]: [NodeId; 2],
        own: EdgeStyle,
        defaults: EdgeStyle,
    ) {
        let (edge, style) = (self.edges.len() as u32, own.or(defaults));
        self.edges.push(Edge { source, target, label: style.text() });
        self.turned_edges += usize::from(style.turned == Some(true));
        if own.key.is_some() || self.strict && !own.names_action() {
            let key = own.key.unwrap_or(Text::EMPTY);
            self.identities.push(Identity { edge, key, named: own.names_action() });
        }
        if (style.hue.is_some() || style.line.is_some() || style.id.is_some())
            && (style.text() == Text::EMPTY || style.text().kind() == Kind::Colour)
            && !self.strict
            && !self.is_named_by_tlc()
        {
            self.looks.push((edge, style.look()));
        }
        if let Some(tooltip) = style.tooltip {
            self.tooltips.push((edge, tooltip));
        }
    }

    /// Keeps the edges for which `keep` holds, given their indices. Indices are void after that.
    pub(super) fn retain_edges(&mut self, keep: impl Fn(usize, &Edge<Text>) -> bool) {
        let mut indices = 0..;
        self.edges.retain(|edge| indices.next().is_some_and(|index| keep(index, edge)));
        (self.identities, self.tooltips, self.looks) = Default::default();
    }

    /// The value of an edge's attribute as it stands in the file.
    pub(super) fn raw_of_edge(&self, text: Text) -> &[u8] {
        text.get(self.edge_texts.lists())
    }

    /// The value of a node's attribute as it stands in the file, or its first conjunct.
    pub(super) fn raw(&self, text: Option<Text>) -> &[u8] {
        match self.conjunction(text).and_then(|packed| conjuncts::numbers(packed).next()) {
            Some(first) => self.conjuncts.texts().get(first),
            None => text.map_or(b"", |text| text.get(&self.node_texts)),
        }
    }

    /// The packed value of a node's attribute, if it is a conjunction.
    pub(super) fn conjunction(&self, text: Option<Text>) -> Option<&[u8]> {
        text.filter(|text| text.kind() == Kind::Conjunction).map(|text| text.get(&self.node_texts))
    }

    fn node_text(&mut self, value: &[u8], kind: Kind) -> Result<Option<Text>> {
        let (value, kind) = match kind {
            _ if value.is_empty() => return Ok(Some(Text::EMPTY)),
            Kind::Escaped if conjuncts::is_conjunction(value) => {
                (self.conjuncts.pack(value), Kind::Conjunction)
            }
            _ => (value, kind),
        };
        // TLC repeats each label as a tooltip.
        let last = self.node_texts.len().checked_sub(1);
        if last.is_none_or(|last| self.node_texts.get(last) != value) {
            self.node_texts.push(value);
        }
        Text::new(self.node_texts.len() - 1, kind).map(Some)
    }

    #[inline]
    fn edge_text(&mut self, value: &[u8], kind: Kind) -> Result<Option<Text>> {
        if value.is_empty() {
            return Ok(Some(Text::EMPTY));
        }
        Text::new(self.edge_texts.intern(value), kind).map(Some)
    }

    /// Records `name=value` of a graph.
    pub(super) fn set_on_graph(&mut self, name: &[u8], value: &[u8]) {
        match name {
            b"simq" => self.own = true,
            b"simq_automaton" => self.automaton = Some(value.into()),
            b"label" => self.caption.extend_from_slice(value),
            _ => {}
        }
    }

    /// Records `name=value` in `style`. The name comes in lower case, and as it is spelled.
    pub(super) fn set_on_node(
        &mut self,
        style: &mut NodeStyle,
        [name, spelled]: [&[u8]; 2],
        (word, value): (Word, &[u8]),
    ) -> Result<()> {
        if self.variables.are_asked_for(spelled) {
            let value = self.node_text(value, kind(word))?.unwrap_or(Text::EMPTY);
            style.variables = self.variables.with(style.variables, spelled, value)?;
        }
        match name {
            b"label" => style.label = self.node_text(value, kind(word))?,
            b"xlabel" => style.xlabel = self.node_text(value, kind(word))?,
            b"tooltip" => style.tooltip = self.node_text(value, kind(word))?,
            b"simq_propositions" => style.propositions = self.node_text(value, Kind::Exact)?,
            b"fillcolor" => style.fill_colour = self.node_text(value, Kind::Colour)?,
            b"shape" => {
                let is = |shapes| is_one_of(value, shapes);
                style.shape = Some(match () {
                    () if is(&["point"]) => Shape::Point,
                    () if is(&["none", "plain", "plaintext"]) => Shape::Bare,
                    () if is(&["doublecircle", "doubleoctagon", "tripleoctagon"]) => {
                        Shape::DoubleCircle
                    }
                    () if is(&["box"]) => Shape::Box,
                    () if is(&["note"]) => Shape::Note,
                    () => Shape::Other,
                });
            }
            b"style" => {
                style.filled = Some(has_style(value, &["filled"]));
                style.invisible = Some(has_style(value, &["invis", "invisible"]));
            }
            b"color" => style.pale_outline = Some(is_pale(value)),
            b"width" => style.no_width = Some(number(value) == Some(0.0)),
            b"peripheries" => {
                style.double_outline = Some(number(value) >= Some(2.0));
                style.no_outline = Some(number(value) == Some(0.0));
            }
            b"penwidth" if number(value) == Some(0.0) => style.no_outline = Some(true),
            b"simq" => self.own = true,
            b"initial" if truth(value).is_some() => style.initial = truth(value),
            b"accepting" | b"final" if truth(value).is_some() => style.accepting = truth(value),
            _ if value.is_empty() || is_layout(name) => {}
            _ => self.unread_on_nodes.add(spelled),
        }
        Ok(())
    }

    /// Records `name=value` in `style`. The name is in lower case.
    #[inline]
    pub(super) fn set_on_edge(
        &mut self,
        style: &mut EdgeStyle,
        name: &[u8],
        (word, value): (Word, &[u8]),
    ) -> Result<()> {
        match name {
            b"label" => style.label = self.edge_text(value, kind(word))?,
            b"xlabel" => style.xlabel = self.edge_text(value, kind(word))?,
            b"action" | b"vedge" => style.action = self.edge_text(value, kind(word))?,
            b"simq_action" => style.exact = self.edge_text(value, Kind::Exact)?,
            b"tooltip" | b"edgetooltip" | b"labeltooltip" if !value.is_empty() => {
                style.tooltip = self.edge_text(value, kind(word))?;
            }
            b"key" if !value.is_empty() => style.key = self.edge_text(value, kind(word))?,
            b"ltail" => self.leaves_cluster |= !value.is_empty(),
            b"color" => {
                let number = if is_number(value) { value } else { b"" };
                style.colour = self.edge_text(number, Kind::Colour)?;
                style.hue = Some(Look::of(value, "black"));
            }
            b"style" => {
                style.invisible = Some(has_style(value, &["invis", "invisible"]));
                style.line = Some(Look::of(value, "solid"));
            }
            b"id" if !is_number(value) => style.id = Some(Look::of(value, "")),
            b"dir" => style.turned = Some(is_one_of(value, &["back", "both"])),
            _ if value.is_empty() || is_layout(name) => {}
            _ => self.unread_on_edges.add(name),
        }
        Ok(())
    }
}

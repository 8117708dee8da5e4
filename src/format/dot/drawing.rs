//! What a DOT file draws: nodes and edges, with those attributes that can carry meaning.
//! Of the others, layout is forgotten as it is read, and the rest is kept by name for a warning.

use std::num::NonZeroU32;

use super::conjuncts::{self, Conjuncts};
use super::layout::is_layout;
use super::lexer::Word;
use crate::error::{Error, Result};
use crate::format::diagram::labels::{is_number, is_one_of};
use crate::format::diagram::{Edge, NodeId, NodeNames, Unread, truth};
use crate::model::{Interner, Lists};

#[derive(Default)]
pub(super) struct Drawing {
    pub(super) name: Vec<u8>,
    pub(super) directed: bool,
    /// Whether the attribute `simq` occurs, which switches other tools' conventions off.
    pub(super) own: bool,
    pub(super) names: NodeNames,
    pub(super) nodes: Vec<NodeStyle>,
    pub(super) edges: Vec<Edge<Text>>,
    /// Edges with `dir=back` or `dir=both`, whose arrows contradict the operator.
    pub(super) turned_edges: usize,
    pub(super) node_texts: Lists<u8>,
    pub(super) conjuncts: Conjuncts,
    pub(super) edge_texts: Interner<u8>,
    pub(super) unread_on_nodes: Unread,
    pub(super) unread_on_edges: Unread,
}

/// How an attribute's value is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// With Graphviz's backslash escapes.
    Escaped,
    Html,
    /// With simq's own escapes, which can spell any bytes.
    Exact,
    /// The number of a colour, which TLC's legend explains.
    Colour,
    /// A node's text with Graphviz's escapes, packed by [`Conjuncts`].
    Conjunction,
}

const KINDS: [Kind; 5] = [Kind::Escaped, Kind::Html, Kind::Exact, Kind::Colour, Kind::Conjunction];

/// An attribute's value: a [`Kind`] and an index into the drawing's node texts or edge texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Text(NonZeroU32);

impl Text {
    pub(super) const EMPTY: Text = Text(NonZeroU32::MIN);
    /// In place of the label of an edge that is not drawn.
    pub(super) const INVISIBLE: Text = Text(NonZeroU32::MIN.saturating_add(1));

    #[inline]
    fn new(index: usize, kind: Kind) -> Result<Text> {
        let code = (index as u64 + 1) * KINDS.len() as u64 + kind as u64;
        let code = u32::try_from(code).ok().and_then(NonZeroU32::new);
        let too_many = || Error::TooLarge(format!("{index} labels are the limit for a DOT file"));
        code.map(Text).ok_or_else(too_many)
    }

    /// A small number that no other text of its table has.
    #[inline]
    pub(super) fn code(self) -> usize {
        self.0.get() as usize
    }

    /// A bound on the codes of these texts.
    pub(super) fn code_bound(texts: &Lists<u8>) -> usize {
        (texts.len() + 1) * KINDS.len()
    }

    pub(super) fn kind(self) -> Kind {
        if self.code() < KINDS.len() { Kind::Escaped } else { KINDS[self.code() % KINDS.len()] }
    }

    pub(super) fn get(self, texts: &Lists<u8>) -> &[u8] {
        (self.code() / KINDS.len()).checked_sub(1).map_or(b"", |index| texts.get(index))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Point,
    /// Text without an outline.
    Bare,
    DoubleCircle,
    Box,
    Other,
}

/// Declares a set of attributes, each of which may be unset.
macro_rules! style {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default)]
        pub(super) struct $name {
            $(pub(super) $field: Option<$type>,)*
        }

        impl $name {
            /// These attributes, and those of `defaults` where these are unset.
            #[inline]
            pub(super) fn or(self, defaults: Self) -> Self {
                $name { $($field: self.$field.or(defaults.$field),)* }
            }
        }
    };
}

style! {
    /// The attributes of a node.
    NodeStyle {
        label: Text,
        xlabel: Text,
        tooltip: Text,
        propositions: Text,
        fill_colour: Text,
        shape: Shape,
        filled: bool,
        invisible: bool,
        no_width: bool,
        double_outline: bool,
        initial: bool,
        accepting: bool,
        in_legend: bool,
    }
}

style! {
    /// The attributes of an edge.
    EdgeStyle {
        exact: Text,
        label: Text,
        xlabel: Text,
        action: Text,
        colour: Text,
        invisible: bool,
        turned: bool,
    }
}

impl EdgeStyle {
    /// The one text that names the edge's action.
    #[inline]
    pub(super) fn text(self) -> Text {
        if self.invisible == Some(true) {
            return Text::INVISIBLE;
        }
        let texts = [self.exact, self.label, self.xlabel, self.action, self.colour];
        texts.into_iter().flatten().find(|&text| text != Text::EMPTY).unwrap_or(Text::EMPTY)
    }
}

fn has_style(value: &[u8], styles: &[&str]) -> bool {
    value.split(|byte| b", ".contains(byte)).any(|item| is_one_of(item, styles))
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

    /// Records `name=value` in `style`. The name is in lower case.
    pub(super) fn set_on_node(
        &mut self,
        style: &mut NodeStyle,
        name: &[u8],
        (word, value): (Word, &[u8]),
    ) -> Result<()> {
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
                    () if is(&["doublecircle", "doubleoctagon"]) => Shape::DoubleCircle,
                    () if is(&["box"]) => Shape::Box,
                    () => Shape::Other,
                });
            }
            b"style" => {
                style.filled = Some(has_style(value, &["filled"]));
                style.invisible = Some(has_style(value, &["invis", "invisible"]));
            }
            b"width" => style.no_width = Some(number(value) == Some(0.0)),
            b"peripheries" => style.double_outline = Some(number(value) == Some(2.0)),
            b"simq" => self.own = true,
            b"initial" if truth(value).is_some() => style.initial = truth(value),
            b"accepting" | b"final" if truth(value).is_some() => style.accepting = truth(value),
            _ if value.is_empty() || is_layout(name) => {}
            _ => self.unread_on_nodes.add(name),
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
            b"action" => style.action = self.edge_text(value, kind(word))?,
            b"simq_action" => style.exact = self.edge_text(value, Kind::Exact)?,
            b"color" if is_number(value) => style.colour = self.edge_text(value, Kind::Colour)?,
            b"color" => style.colour = Some(Text::EMPTY),
            b"style" => style.invisible = Some(has_style(value, &["invis", "invisible"])),
            b"dir" => style.turned = Some(is_one_of(value, &["back", "both"])),
            _ if value.is_empty() || is_layout(name) => {}
            _ => self.unread_on_edges.add(name),
        }
        Ok(())
    }
}

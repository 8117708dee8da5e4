//! The graph and its subgraphs: their defaults and their members.
//!
//! As in Graphviz, a node or edge takes the defaults in force where it is created, a subgraph
//! that is opened again keeps its members and defaults, and a subgraph at the end of an edge
//! stands for all its members.

use std::ops::Range;

use super::{Operand, Parser};
use crate::error::Result;
use crate::format::diagram::NodeId;
use crate::format::dot::drawing::{EdgeStyle, NodeStyle};
use crate::format::dot::lexer::Word;
use crate::model::limits::MAX_NESTING;

#[derive(Clone, Copy, Default)]
pub(super) struct Defaults {
    pub(super) node: NodeStyle,
    pub(super) edge: EdgeStyle,
}

impl Defaults {
    fn or(self, outer: Defaults) -> Defaults {
        Defaults { node: self.node.or(outer.node), edge: self.edge.or(outer.edge) }
    }
}

/// The graph or a subgraph, while it is open.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// Tells subgraphs of one name in different parents apart.
    pub(super) identity: usize,
    /// Its index in `Parser::named`.
    pub(super) named: Option<usize>,
    pub(super) defaults: Defaults,
    /// Where its members start in `Parser::mentions`.
    pub(super) first_mention: usize,
    /// Where its current statement starts in `Parser::operands`.
    pub(super) first_operand: usize,
}

/// What outlasts the closing brace of a named subgraph.
pub(super) struct Named {
    pub(super) identity: usize,
    pub(super) own_defaults: Defaults,
    pub(super) mentions: Vec<Range<usize>>,
}

impl Parser<'_, '_> {
    /// Reads what follows the keyword `subgraph`, up to the brace.
    pub(super) fn subgraph(&mut self) -> Result<()> {
        let named = !self.lexer.eat(b'{')?;
        if named {
            self.lexer.id("the subgraph's name or `{`")?;
            self.lexer.expect(b'{', "`{`")?;
        }
        self.open(named)
    }

    /// Enters a subgraph, whose name, if it is `named`, is the last word.
    pub(super) fn open(&mut self, named: bool) -> Result<()> {
        if self.outer.len() >= MAX_NESTING {
            let message = format!("subgraphs are nested deeper than the limit of {MAX_NESTING}");
            return Err(self.lexer.error(message));
        }
        self.opened += 1;
        let mut scope = Scope {
            identity: self.opened,
            named: None,
            defaults: self.scope.defaults,
            first_mention: self.mentions.len(),
            first_operand: self.operands.len(),
        };
        if named {
            let key = (self.scope.identity, self.lexer.text.clone());
            let index = *self.by_name.entry(key).or_insert(self.named.len());
            if index == self.named.len() {
                let mut own_defaults = Defaults::default();
                own_defaults.node.in_legend =
                    (self.lexer.text == b"cluster_legend").then_some(true);
                self.named.push(Named {
                    identity: self.opened,
                    own_defaults,
                    mentions: Vec::new(),
                });
            }
            scope.identity = self.named[index].identity;
            scope.defaults = self.named[index].own_defaults.or(scope.defaults);
            scope.named = Some(index);
        }
        self.outer.push(std::mem::replace(&mut self.scope, scope));
        Ok(())
    }

    /// Reads the attributes after the keyword `graph`, `node` or `edge`.
    pub(super) fn defaults(&mut self, keyword: Word) -> Result<()> {
        if self.lexer.peek()? != Some(b'[') {
            return Err(self.lexer.expected("`[` (as a name, a keyword needs quotes)"));
        }
        let mut new = Defaults::default();
        self.attributes(|drawing, name, value| match keyword {
            Word::Node => drawing.set_on_node(&mut new.node, name, value),
            Word::Edge => drawing.set_on_edge(&mut new.edge, name, value),
            _ => {
                drawing.own |= name == b"simq";
                Ok(())
            }
        })?;
        self.scope.defaults = new.or(self.scope.defaults);
        if let Some(index) = self.scope.named {
            self.named[index].own_defaults = new.or(self.named[index].own_defaults);
        }
        Ok(())
    }

    /// Creates `node` if it is new, and makes it a member of the open subgraphs.
    #[inline]
    pub(super) fn mention(&mut self, node: NodeId) {
        if node.index() == self.drawing.nodes.len() {
            self.drawing.nodes.push(self.scope.defaults.node);
        }
        if self.outer.is_empty() {
            return;
        }
        self.last_mention.resize(self.drawing.nodes.len(), 0);
        if self.last_mention[node.index()] <= self.scope.first_mention {
            self.mentions.push(node);
            self.last_mention[node.index()] = self.mentions.len();
        }
    }

    /// The nodes of an operand as a range of `listed`, to which a subgraph's are appended.
    #[inline]
    pub(super) fn members(&mut self, operand: usize) -> Range<usize> {
        let ranges = match &self.operands[operand] {
            Operand::Nodes(range) => return range.clone(),
            Operand::Anonymous(range) => std::slice::from_ref(range),
            Operand::Named(index) => &self.named[*index].mentions,
        };
        let start = self.listed.len();
        ranges.iter().for_each(|range| self.listed.extend(&self.mentions[range.clone()]));
        self.listed[start..].sort_unstable();
        let mut end = start;
        for next in start..self.listed.len() {
            if end == start || self.listed[next] != self.listed[end - 1] {
                self.listed[end] = self.listed[next];
                end += 1;
            }
        }
        self.listed.truncate(end);
        start..end
    }
}

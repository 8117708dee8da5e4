//! The graph and its subgraphs: their defaults and their members.
//!
//! As in Graphviz, a node or edge takes the defaults in force where it is created, a subgraph
//! that is opened again keeps its members and defaults, and a subgraph at the end of an edge
//! stands for all its members.

use std::ops::Range;

use super::state::{Defaults, Named, Operand, Parser, Scope};
use crate::error::Result;
use crate::format::diagram::NodeId;
use crate::model::limits::MAX_NESTING;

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
            cluster: self.scope.cluster,
            earlier_clusters: self.drawing.clusters.len(),
            defaults: self.scope.defaults,
            first_mention: self.mentions.len(),
            first_operand: self.operands.len(),
        };
        if named {
            let key = (self.scope.identity, self.lexer.text.clone());
            let index = *self.by_name.entry(key).or_insert(self.named.len());
            if index == self.named.len() {
                let (name, outer) = (&self.lexer.text, self.scope.cluster);
                let cluster =
                    match name.get(..7).is_some_and(|start| start.eq_ignore_ascii_case(b"cluster"))
                    {
                        true => Some(self.drawing.add_cluster(name, outer)?),
                        false => outer,
                    };
                self.named.push(Named {
                    name: name.clone(),
                    identity: self.opened,
                    cluster,
                    own_defaults: Defaults::default(),
                    mentions: Vec::new(),
                });
            }
            scope.identity = self.named[index].identity;
            scope.defaults =
                self.named[index].own_defaults.or(scope.defaults, &mut self.drawing)?;
            scope.cluster = self.named[index].cluster;
            scope.named = Some(index);
        }
        self.outer.push(std::mem::replace(&mut self.scope, scope));
        Ok(())
    }

    /// Makes the open subgraph a cluster, as `cluster=true` does wherever in it that stands.
    pub(super) fn make_cluster(&mut self) -> Result<()> {
        if self.outer.last().is_none_or(|outer| outer.cluster != self.scope.cluster) {
            return Ok(());
        }
        let (drawing, scope) = (&mut self.drawing, &mut self.scope);
        drawing.clusters[scope.earlier_clusters..].iter_mut().for_each(|inner| inner.depth += 1);
        let named = scope.named.map(|index| &mut self.named[index]);
        let name = named.as_ref().map_or(&[][..], |named| &named.name);
        scope.cluster = Some(drawing.add_cluster(name, scope.cluster)?);
        let mut ranges = Vec::new();
        if let Some(named) = named {
            named.cluster = scope.cluster;
            ranges.clone_from(&named.mentions);
        }
        ranges.push(scope.first_mention..self.mentions.len());
        for index in ranges.into_iter().flatten() {
            drawing.put_in_cluster(self.mentions[index], scope.cluster);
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
            self.drawing.put_in_cluster(node, self.scope.cluster);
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

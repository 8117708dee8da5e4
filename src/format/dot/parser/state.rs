//! What the parser remembers between statements.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::run_ons::RunOns;
use crate::error::Result;
use crate::format::diagram::NodeId;
use crate::format::dot::drawing::Drawing;
use crate::format::dot::lexer::Lexer;
use crate::format::dot::style::{ClusterId, EdgeStyle, NodeStyle};
use crate::format::text::label_cache::LabelCache;

/// One end of an edge.
pub(super) enum Operand {
    /// A range of `Parser::listed`.
    Nodes(Range<usize>),
    /// A range of `Parser::mentions`.
    Anonymous(Range<usize>),
    Named(usize),
}

pub(super) struct Parser<'s, 'r> {
    pub(super) lexer: Lexer<'s, 'r>,
    pub(super) drawing: Drawing,
    pub(super) scope: Scope,
    pub(super) outer: Vec<Scope>,
    pub(super) opened: usize,
    pub(super) named: Vec<Named>,
    pub(super) by_name: FxHashMap<(usize, Vec<u8>), usize>,
    /// The nodes mentioned within subgraphs, so that each subgraph's members are a range.
    pub(super) mentions: Vec<NodeId>,
    /// By node, one more than its last index in `mentions`.
    pub(super) last_mention: Vec<usize>,
    /// The operands of the unfinished statements of all open scopes.
    pub(super) operands: Vec<Operand>,
    pub(super) listed: Vec<NodeId>,
    /// The name of the last attribute, in lower case and as it is spelled.
    pub(super) attribute: [Vec<u8>; 2],
    /// By its text up to the `;`, what a list of attributes sets on an edge.
    pub(super) edge_styles: LabelCache<EdgeStyle>,
    /// The bytes of input whose names have been prefetched.
    pub(super) prefetched: u64,
    pub(super) run_ons: RunOns,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Defaults {
    pub(super) node: NodeStyle,
    pub(super) edge: EdgeStyle,
}

impl Defaults {
    pub(super) fn or(self, outer: Defaults, drawing: &mut Drawing) -> Result<Defaults> {
        Ok(Defaults {
            node: drawing.overlay(self.node, outer.node)?,
            edge: self.edge.or(outer.edge),
        })
    }
}

/// The graph or a subgraph, while it is open.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// Tells subgraphs of one name in different parents apart.
    pub(super) identity: usize,
    /// Its index in `Parser::named`.
    pub(super) named: Option<usize>,
    /// The innermost cluster that it is, or is in.
    pub(super) cluster: Option<ClusterId>,
    /// How many clusters there were when it was opened.
    pub(super) earlier_clusters: usize,
    pub(super) defaults: Defaults,
    /// Where its members start in `Parser::mentions`.
    pub(super) first_mention: usize,
    /// Where its current statement starts in `Parser::operands`.
    pub(super) first_operand: usize,
}

/// What outlasts the closing brace of a named subgraph.
pub(super) struct Named {
    pub(super) name: Vec<u8>,
    pub(super) identity: usize,
    pub(super) cluster: Option<ClusterId>,
    pub(super) own_defaults: Defaults,
    pub(super) mentions: Vec<Range<usize>>,
}

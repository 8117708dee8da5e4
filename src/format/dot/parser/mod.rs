//! DOT's grammar, with a stack of open subgraphs in place of recursion.
//!
//! `strict` is ignored. Time and memory are linear in the text and the edges that it describes.

mod plain;
mod subgraphs;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::drawing::{Drawing, EdgeStyle, NodeStyle};
use super::lexer::{Lexer, Word};
use crate::error::Result;
use crate::format::diagram::{Edge, NodeId, reserve_edges};
use crate::format::source::Source;
use crate::format::text::label_cache::LabelCache;
use crate::model::limits::{MAX_LABEL, MAX_TOKEN};
use subgraphs::{Named, Scope};

/// One end of an edge.
enum Operand {
    /// A range of `Parser::listed`.
    Nodes(Range<usize>),
    /// A range of `Parser::mentions`.
    Anonymous(Range<usize>),
    Named(usize),
}

struct Parser<'s, 'r> {
    lexer: Lexer<'s, 'r>,
    drawing: Drawing,
    scope: Scope,
    outer: Vec<Scope>,
    opened: usize,
    named: Vec<Named>,
    by_name: FxHashMap<(usize, Vec<u8>), usize>,
    /// The nodes mentioned within subgraphs, so that each subgraph's members are a range.
    mentions: Vec<NodeId>,
    /// By node, one more than its last index in `mentions`.
    last_mention: Vec<usize>,
    /// The operands of the unfinished statements of all open scopes.
    operands: Vec<Operand>,
    listed: Vec<NodeId>,
    attribute: Vec<u8>,
    /// By its text up to the `;`, what a list of attributes sets on an edge.
    edge_styles: LabelCache<EdgeStyle>,
    /// The bytes of input whose names have been prefetched.
    prefetched: u64,
}

pub(super) fn recognise(start: &[u8]) -> bool {
    let mut source = Source::new(start);
    let mut drawing = Drawing::default();
    header(&mut Lexer::new(&mut source), &mut drawing).is_ok() || drawing.directed
}

/// Reads up to the first brace.
fn header(lexer: &mut Lexer<'_, '_>, drawing: &mut Drawing) -> Result<()> {
    let opens = |word| matches!(word, Word::Graph | Word::Digraph);
    let mut word = lexer.word("`digraph`", |word| opens(word) || word == Word::Strict)?;
    if word == Word::Strict {
        word = lexer.word("`digraph`", opens)?;
    }
    drawing.directed = word == Word::Digraph;
    if !lexer.eat(b'{')? {
        lexer.id("the graph's name or `{`")?;
        drawing.name.clone_from(&lexer.text);
        lexer.expect(b'{', "`{`")?;
    }
    Ok(())
}

pub(super) fn parse(source: &mut Source<'_>) -> Result<Drawing> {
    let mut parser = Parser {
        lexer: Lexer::new(source),
        drawing: Drawing::default(),
        scope: Scope::default(),
        outer: Vec::new(),
        opened: 0,
        named: Vec::new(),
        by_name: FxHashMap::default(),
        mentions: Vec::new(),
        last_mention: Vec::new(),
        operands: Vec::new(),
        listed: Vec::new(),
        attribute: Vec::new(),
        edge_styles: LabelCache::default(),
        prefetched: 0,
    };
    header(&mut parser.lexer, &mut parser.drawing)?;
    while parser.step()? {}
    while parser.lexer.eat(b';')? {}
    if parser.lexer.peek()?.is_some() {
        return Err(parser.lexer.expected("the end of the file, since simq reads one graph"));
    }
    Ok(parser.drawing)
}

impl Parser<'_, '_> {
    /// Reads a statement, or its part up to a subgraph or after one. False at the graph's end.
    fn step(&mut self) -> Result<bool> {
        while self.lexer.eat(b';')? {}
        self.plain_edges()?;
        while self.lexer.eat(b';')? {}
        if self.lexer.eat(b'}')? {
            let Some(outer) = self.outer.pop() else { return Ok(false) };
            let closed = std::mem::replace(&mut self.scope, outer);
            let mentions = closed.first_mention..self.mentions.len();
            self.operands.push(match closed.named {
                None => Operand::Anonymous(mentions),
                Some(index) => {
                    self.named[index].mentions.extend((!mentions.is_empty()).then_some(mentions));
                    Operand::Named(index)
                }
            });
            self.rest_of_statement()?;
        } else if self.lexer.eat(b'{')? {
            self.open(false)?;
        } else {
            let allowed = |word| !matches!(word, Word::Strict | Word::Digraph);
            match self.lexer.word("a statement or `}`", allowed)? {
                Word::Subgraph => self.subgraph()?,
                word @ (Word::Graph | Word::Node | Word::Edge) => self.defaults(word)?,
                _ if self.lexer.eat(b'=')? => {
                    self.drawing.own |= self.lexer.text == b"simq";
                    self.lexer.id("a value")?;
                }
                _ => {
                    self.node_list()?;
                    self.rest_of_statement()?;
                }
            }
        }
        Ok(true)
    }

    /// Reads any number of attribute lists.
    #[inline]
    fn attributes(
        &mut self,
        mut set: impl FnMut(&mut Drawing, &[u8], (Word, &[u8])) -> Result<()>,
    ) -> Result<()> {
        while self.lexer.eat(b'[')? {
            while !self.lexer.eat(b']')? {
                self.lexer.id("an attribute or `]`")?;
                std::mem::swap(&mut self.attribute, &mut self.lexer.text);
                self.attribute.make_ascii_lowercase();
                self.lexer.expect(b'=', "`=` after the attribute's name")?;
                if self.attribute == b"simq_propositions" {
                    self.lexer.longest = MAX_TOKEN;
                }
                let word = self.lexer.id("the attribute's value")?;
                self.lexer.longest = MAX_LABEL;
                set(&mut self.drawing, &self.attribute, (word, &self.lexer.text))?;
                if self.lexer.eat_same_tooltip() {
                    set(&mut self.drawing, b"tooltip", (word, &self.lexer.text))?;
                }
                if !self.lexer.eat(b',')? {
                    self.lexer.eat(b';')?;
                }
            }
        }
        Ok(())
    }

    /// Reads nodes with their ports, separated by commas. The first name is the last word.
    #[inline]
    fn node_list(&mut self) -> Result<()> {
        let start = self.listed.len();
        loop {
            let last = self.drawing.edges.last().map(|edge| edge.target);
            let node = self.drawing.names.intern_likely(&self.lexer.text, last)?;
            self.mention(node);
            self.listed.push(node);
            for _ in 0..2 {
                if self.lexer.eat(b':')? {
                    self.lexer.id("a port")?;
                }
            }
            if !self.lexer.eat(b',')? {
                self.operands.push(Operand::Nodes(start..self.listed.len()));
                return Ok(());
            }
            self.lexer.id("a node")?;
        }
    }

    /// Reads on after an operand, until the statement ends or a subgraph opens.
    #[inline]
    fn rest_of_statement(&mut self) -> Result<()> {
        while self.lexer.eat_edge_operator(self.drawing.directed)? {
            if self.lexer.eat(b'{')? {
                return self.open(false);
            }
            let allowed = |word| matches!(word, Word::Plain | Word::Html | Word::Subgraph);
            if self.lexer.word("the edge's target", allowed)? == Word::Subgraph {
                return self.subgraph();
            }
            self.node_list()?;
        }
        let first = self.scope.first_operand;
        if self.operands.len() > first + 1 {
            let mut style = self.scope.defaults.edge;
            self.attributes(|drawing, name, value| drawing.set_on_edge(&mut style, name, value))?;
            for index in first + 1..self.operands.len() {
                self.connect(index, style)?;
            }
        } else {
            let mut style = NodeStyle::default();
            self.attributes(|drawing, name, value| drawing.set_on_node(&mut style, name, value))?;
            if let Operand::Nodes(range) = &self.operands[first] {
                for node in &self.listed[range.clone()] {
                    let old = &mut self.drawing.nodes[node.index()];
                    *old = style.or(*old);
                }
            }
        }
        while self.operands.len() > first {
            if let Some(Operand::Nodes(range)) = self.operands.pop() {
                self.listed.truncate(range.start);
            }
        }
        Ok(())
    }

    /// Adds the edges into the operand at `index` from the one before it.
    #[inline]
    fn connect(&mut self, index: usize, style: EdgeStyle) -> Result<()> {
        let listed = self.listed.len();
        let (sources, targets) = (self.members(index - 1), self.members(index));
        let (count, label) = (sources.len().saturating_mul(targets.len()), style.text());
        reserve_edges(&mut self.drawing.edges, count)?;
        for &source in &self.listed[sources] {
            for &target in &self.listed[targets.clone()] {
                self.drawing.edges.push(Edge { source, target, label });
            }
        }
        self.drawing.turned_edges += if style.turned == Some(true) { count } else { 0 };
        self.listed.truncate(listed);
        Ok(())
    }
}

//! DOT's grammar, with a stack of open subgraphs in place of recursion.
//!
//! Time and memory are linear in the text and the edges that it describes.

mod plain;
mod run_ons;
mod state;
mod subgraphs;

use rustc_hash::FxHashMap;

use super::drawing::Drawing;
use super::lexer::Lexer;
use super::style::{EdgeStyle, NodeStyle};
use super::variables::Variables;
use super::words::{Word, in_name};
use crate::error::Result;
use crate::format::diagram::labels::is_one_of;
use crate::format::diagram::{reserve_edges, truth};
use crate::format::source::Source;
use crate::format::text::label_cache::LabelCache;
use crate::format::{Notes, ReadOptions};
use crate::model::limits::{MAX_LABEL, MAX_TOKEN};
use state::{Defaults, Operand, Parser, Scope};

/// The ports that every node has.
const COMPASS: &[&str] = &["n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_"];

pub(super) fn recognise(start: &[u8]) -> bool {
    let mut source = Source::new(start);
    let mut drawing = Drawing::default();
    header(&mut Lexer::new(&mut source), &mut drawing).is_ok() || drawing.directed
}

/// Reads up to the first brace.
fn header(lexer: &mut Lexer<'_, '_>, drawing: &mut Drawing) -> Result<()> {
    let opens = |word| matches!(word, Word::Graph | Word::Digraph);
    let mut word = lexer.word("`digraph`", |word| opens(word) || word == Word::Strict)?;
    let strict = word == Word::Strict;
    if strict {
        word = lexer.word("`digraph`", opens)?;
    }
    drawing.directed = word == Word::Digraph;
    if !lexer.eat(b'{')? {
        lexer.id("the graph's name or `{`")?;
        drawing.name.clone_from(&lexer.text);
        lexer.expect(b'{', "`{`")?;
    }
    // TLC writes `strict`, and then an edge for each step.
    drawing.strict = strict && !drawing.is_named_by_tlc();
    Ok(())
}

pub(super) fn parse(
    source: &mut Source<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Drawing> {
    let mut parser = Parser {
        lexer: Lexer::new(source),
        drawing: Drawing { variables: Variables::new(options), ..Drawing::default() },
        scope: Scope::default(),
        outer: Vec::new(),
        opened: 0,
        named: Vec::new(),
        by_name: FxHashMap::default(),
        mentions: Vec::new(),
        last_mention: Vec::new(),
        operands: Vec::new(),
        listed: Vec::new(),
        attribute: Default::default(),
        edge_styles: LabelCache::default(),
        prefetched: 0,
        run_ons: Default::default(),
    };
    header(&mut parser.lexer, &mut parser.drawing)?;
    while parser.step()? {}
    while parser.lexer.eat(b';')? {}
    if parser.lexer.peek()?.is_some() {
        return Err(parser.lexer.expected("the end of the file, since simq reads one graph"));
    }
    parser.lexer.typography.warn(notes);
    notes.warnings.extend(parser.run_ons.warning);
    Ok(parser.drawing)
}

impl Parser<'_, '_> {
    /// Reads a statement, or its part up to a subgraph or after one. False at the graph's end.
    fn step(&mut self) -> Result<bool> {
        while self.lexer.eat(b';')? {}
        self.plain_edges()?;
        while self.lexer.eat(b';')? {}
        let run_on = self.run_ons.take(self.drawing.edges.len());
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
        } else if self.legend_entry()? {
            self.node_list()?;
            self.rest_of_statement()?;
        } else {
            let allowed = |word| !matches!(word, Word::Strict | Word::Digraph);
            match self.lexer.word("a statement or `}`", allowed)? {
                Word::Subgraph => self.subgraph()?,
                word @ (Word::Graph | Word::Node | Word::Edge) => self.defaults(word)?,
                _ if self.lexer.eat(b'=')? => {
                    if let Some(line) = run_on.filter(|_| self.lexer.text == b"label") {
                        self.run_ons.graph_label(line);
                    }
                    let name = self.lexer.text.clone();
                    self.lexer.id("a value")?;
                    self.drawing.set_on_graph(&name, &self.lexer.text);
                    if name == b"cluster" && truth(&self.lexer.text) == Some(true) {
                        self.make_cluster()?;
                    }
                }
                _ => {
                    let known = self.drawing.nodes.len();
                    self.node_list()?;
                    let node = self.listed.last().copied().filter(|node| node.index() == known);
                    self.rest_of_statement()?;
                    if let Some((line, node)) = run_on.zip(node)
                        && self.drawing.node(node).label != self.scope.defaults.node.label
                    {
                        self.run_ons.labelled_node(line, self.drawing.names.get(node));
                    }
                }
            }
        }
        Ok(true)
    }

    /// Consumes the name of an entry in TLC's legend. TLC writes the action there without quotes,
    /// though it may have a `!` or `:`, start with a digit, or be a keyword.
    #[inline]
    fn legend_entry(&mut self) -> Result<bool> {
        const LONGEST: usize = 1024;
        if !self.drawing.is_legend(self.scope.cluster) || !self.drawing.is_named_by_tlc() {
            return Ok(false);
        }
        let window = self.lexer.source.peek(LONGEST)?;
        let in_action = |byte: &&u8| in_name(**byte) || b"!:".contains(byte);
        let length = window.iter().take_while(in_action).count();
        let found = length > 0 && window[length..].starts_with(b" [label=\"");
        if found {
            self.lexer.text = window[..length].into();
            self.lexer.source.advance(length);
        }
        Ok(found)
    }

    /// Reads the attributes after the keyword `graph`, `node` or `edge`.
    fn defaults(&mut self, keyword: Word) -> Result<()> {
        if self.lexer.peek()? != Some(b'[') {
            return Err(self.lexer.expected("`[` (as a name, a keyword needs quotes)"));
        }
        let (mut new, mut is_cluster) = (Defaults::default(), false);
        self.attributes(|drawing, names, value| match keyword {
            Word::Node => drawing.set_on_node(&mut new.node, names, value),
            Word::Edge => drawing.set_on_edge(&mut new.edge, names[0], value),
            _ => {
                drawing.set_on_graph(names[0], value.1);
                is_cluster |= names[0] == b"cluster" && truth(value.1) == Some(true);
                Ok(())
            }
        })?;
        if is_cluster {
            self.make_cluster()?;
        }
        // As a default, that is the drawing's style and sets no node apart.
        new.node.no_outline = None;
        self.scope.defaults = new.or(self.scope.defaults, &mut self.drawing)?;
        if let Some(index) = self.scope.named {
            self.named[index].own_defaults =
                new.or(self.named[index].own_defaults, &mut self.drawing)?;
        }
        Ok(())
    }

    /// Reads any number of attribute lists.
    #[inline]
    fn attributes(
        &mut self,
        mut set: impl FnMut(&mut Drawing, [&[u8]; 2], (Word, &[u8])) -> Result<()>,
    ) -> Result<()> {
        while self.lexer.eat(b'[')? {
            while !self.lexer.eat(b']')? {
                self.lexer.id("an attribute or `]`")?;
                let [name, spelled] = &mut self.attribute;
                std::mem::swap(spelled, &mut self.lexer.text);
                name.clear();
                name.extend(spelled.iter().map(u8::to_ascii_lowercase));
                self.lexer.expect(b'=', "`=` after the attribute's name")?;
                if name == b"simq_propositions" {
                    self.lexer.longest = MAX_TOKEN;
                }
                self.lexer.typography.in_value = true;
                let word = self.lexer.id("the attribute's value")?;
                self.lexer.typography.in_value = false;
                self.lexer.longest = MAX_LABEL;
                set(&mut self.drawing, [name, spelled], (word, &self.lexer.text))?;
                if self.lexer.eat_same_tooltip() {
                    set(&mut self.drawing, [b"tooltip"; 2], (word, &self.lexer.text))?;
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
                    if !is_one_of(&self.lexer.text, COMPASS) {
                        self.drawing.ports.entry(node).or_insert_with(|| self.lexer.text.clone());
                    }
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
        let mut target_line = 0;
        while self.lexer.eat_edge_operator(self.drawing.directed)? {
            if self.lexer.eat(b'{')? {
                return self.open(false);
            }
            target_line = self.lexer.source.position().line;
            let allowed = |word| matches!(word, Word::Plain | Word::Html | Word::Subgraph);
            if self.lexer.word("the edge's target", allowed)? == Word::Subgraph {
                return self.subgraph();
            }
            self.node_list()?;
        }
        let first = self.scope.first_operand;
        if self.operands.len() > first + 1 {
            let runs_on = !matches!(self.lexer.peek()?, Some(b'[' | b';'))
                && self.lexer.source.position().line == target_line;
            let mut style = EdgeStyle::default();
            self.attributes(|drawing, [name, _], value| {
                drawing.set_on_edge(&mut style, name, value)
            })?;
            for index in first + 1..self.operands.len() {
                self.connect(index, style)?;
            }
            if runs_on {
                self.run_ons.open(target_line, self.drawing.edges.len());
            }
        } else {
            let mut style = NodeStyle::default();
            self.attributes(|drawing, names, value| drawing.set_on_node(&mut style, names, value))?;
            if style.fill_colour.is_none() {
                style.declared_uncoloured = style.label.map(|_| true);
                style.filled_uncoloured = style.filled.filter(|&filled| filled);
            }
            if let Operand::Nodes(range) = &self.operands[first] {
                for node in &self.listed[range.clone()] {
                    let old = *self.drawing.node(*node);
                    self.drawing.nodes[node.index()] = self.drawing.overlay(style, old)?;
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
        reserve_edges(&mut self.drawing.edges, sources.len().saturating_mul(targets.len()))?;
        for &source in &self.listed[sources] {
            for &target in &self.listed[targets.clone()] {
                self.drawing.add_edge([source, target], style, self.scope.defaults.edge);
            }
        }
        self.listed.truncate(listed);
        Ok(())
    }
}

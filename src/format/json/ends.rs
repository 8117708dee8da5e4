//! Finds the node that a link's end, or an attribute of the graph, refers to.
//!
//! It is the node with that id, or in D3 before version 4 and NetworkX before version 2 the node
//! at that place in the list. A file does one or the other throughout.

use super::canonical::{Values, unquoted};
use super::lexer::Lexer;
use crate::error::{Error, Result, show};
use crate::format::Notes;
use crate::format::attributed::strings;
use crate::format::diagram::labels::is_number;
use crate::format::diagram::{NodeId, NodeNames};
use crate::format::source::Position;
use crate::warning::{Warning, WarningKind};

/// The distinct texts that stand for ends.
#[derive(Default)]
pub(super) struct Mentions {
    texts: NodeNames,
    /// The start of the first link that has each.
    positions: Vec<Position>,
}

impl Mentions {
    /// Reads an end of the link at `position`, and returns its number.
    #[inline]
    pub(super) fn read(
        &mut self,
        position: Position,
        reader: &mut Values,
        lexer: &mut Lexer<'_, '_>,
    ) -> Result<u32> {
        if lexer.peek()? == Some(b'{') {
            read_node(reader, lexer)?;
        } else {
            reader.read_distinct(lexer)?;
        }
        let mention = self.texts.intern(&reader.text)?.index();
        if mention == self.positions.len() {
            self.positions.push(position);
        }
        Ok(mention as u32)
    }

    /// The error for a link with these `ends`, of which one has none of `nodes`.
    #[cold]
    pub(super) fn dangling(&self, ends: [u32; 2], nodes: &[Option<NodeId>]) -> Error {
        let end = ends[usize::from(nodes[ends[0] as usize].is_some())] as usize;
        let text = self.texts.nodes().nth(end).map_or(&[][..], |end| self.texts.get(end));
        let text = show(unquoted(text, &mut Vec::new()));
        self.positions[end]
            .error(format!("expected a link between nodes, but there is no node {text}"))
    }
}

/// Reads the id of a node, or else its place, from a whole copy of it. D3 leaves those in its links.
#[cold]
fn read_node(reader: &mut Values, lexer: &mut Lexer<'_, '_>) -> Result<()> {
    let mut object = lexer.open(b'{', "a node")?;
    let (mut name, mut id, mut place) = (Vec::new(), None, None);
    while lexer.next_member(&mut object, &mut name)? {
        reader.read_distinct(lexer)?;
        let slot = match &name[..] {
            b"id" => &mut id,
            b"index" => &mut place,
            _ => continue,
        };
        if slot.replace(reader.text.clone()).is_some() {
            return Err(lexer.repeated(&name));
        }
    }
    reader.text =
        id.or(place).ok_or_else(|| lexer.error("expected an id in this end of a link"))?;
    Ok(())
}

/// The number in `1`, `1.0` or `"1"`.
fn place(text: &[u8]) -> Option<usize> {
    let text = str::from_utf8(text).ok()?.trim_matches('"');
    text.strip_suffix(".0").unwrap_or(text).parse().ok()
}

/// The nodes, and the way in which the file refers to them.
pub(super) struct Directory {
    /// In the order of the nodes, as [`Values::read_distinct`] gives them.
    ids: NodeNames,
    pub(super) nodes: Vec<NodeId>,
    by_place: bool,
}

impl Directory {
    pub(super) fn new(ids: NodeNames) -> Self {
        Directory { nodes: ids.nodes().collect(), ids, by_place: false }
    }

    /// Decides how the `ends` of the links refer to nodes, and returns the node for each mention.
    /// With `prefer_places`, places are taken even where ids fit too.
    pub(super) fn resolve(
        &mut self,
        mentions: &Mentions,
        ends: impl Iterator<Item = u32>,
        prefer_places: bool,
        notes: &mut Notes,
    ) -> Vec<Option<NodeId>> {
        let mut is_end = vec![false; mentions.texts.len()];
        ends.for_each(|end| is_end[end as usize] = true);
        let texts = mentions.texts.nodes().map(|mention| mentions.texts.get(mention));
        let mut ends = texts.clone().zip(&is_end).filter(|end| *end.1).map(|end| end.0);
        let all_are_ids = ends.clone().all(|end| self.ids.find(end).is_some());
        let all_are_places = ends.clone().all(|end| is_number(end) && self.at(end).is_some());
        // If no end is an id, places may be spelled loosely, and one that is amiss gets the blame.
        let none_is_id =
            || ends.clone().all(|end| place(end).is_some() && self.with_id(end).is_none());
        self.by_place = all_are_places && (prefer_places || !all_are_ids) || none_is_id();
        let differs = |end: &&[u8]| self.with_id(end).is_some_and(|n| Some(n) != self.at(end));
        let doubtful = self.by_place && (all_are_ids || !prefer_places);
        if let Some(end) = ends.find(|end| doubtful && differs(end)) {
            let why = if all_are_ids {
                "\"graph\" is a list, as in NetworkX 1"
            } else {
                "not all are ids"
            };
            notes.warnings.push(Warning::new(
                WarningKind::Ambiguous,
                format!(
                    "the ends of the links are read as places in the list of nodes, from 0, since \
                     {why}; so {} is not the node with that id",
                    show(end)
                ),
            ));
        }
        let placed = |text| self.at(text).filter(|_| self.by_place);
        texts.map(|text| placed(text).or_else(|| self.with_id(text))).collect()
    }

    /// The node that an attribute of the graph refers to. NetworkX never turned those into places.
    pub(super) fn find(&self, text: &[u8]) -> Option<NodeId> {
        self.with_id(text).or_else(|| self.at(text).filter(|_| self.by_place))
    }

    fn at(&self, text: &[u8]) -> Option<NodeId> {
        self.nodes.get(place(text)?).copied()
    }

    /// The node with this id. Failing that, `1`, `1.0` and `"1"` stand for each other.
    fn with_id(&self, id: &[u8]) -> Option<NodeId> {
        self.ids.find(id).or_else(|| {
            let (mut buffer, mut quoted) = (Vec::new(), Vec::new());
            let bare = unquoted(id, &mut buffer);
            let whole = bare.strip_suffix(b".0").filter(|digits| is_number(digits)).unwrap_or(bare);
            strings::push_string(whole, &mut quoted);
            let fractional = [whole, b".0"].concat();
            let number = || self.ids.find(&fractional).filter(|_| is_number(whole));
            self.ids.find(whole).or_else(|| self.ids.find(&quoted)).or_else(number)
        })
    }

    /// The names of the nodes: the ids, without quotes unless two would then be the same.
    pub(super) fn into_names(self) -> Result<NodeNames> {
        let ids = self.nodes.iter().map(|&node| self.ids.get(node));
        if !ids.clone().any(|id| id.starts_with(b"\"")) {
            return Ok(self.ids);
        }
        let (mut names, mut buffer) = (NodeNames::default(), Vec::new());
        for id in ids {
            names.intern(unquoted(id, &mut buffer))?;
        }
        Ok(if names.len() == self.ids.len() { names } else { self.ids })
    }
}

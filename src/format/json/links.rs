//! The list of links: their ends as they are written, and their actions.

use rustc_hash::FxHashSet;

use super::canonical::{Values, unquoted};
use super::columns::Columns;
use super::ends::Mentions;
use super::layout;
use super::lexer::{Kind, Lexer};
use crate::error::{Result, show};
use crate::format::Notes;
use crate::format::attributed::{Document, Domain, Meaning, is_serial, promote_only_text};
use crate::format::diagram::labels::is_one_of;
use crate::format::diagram::{Edge, NodeId, reserve_edges};
use crate::format::source::Position;
use crate::model::Interner;
use crate::warning::{Warning, WarningKind};

/// Stands for a member that a link lacks.
const ABSENT: u32 = u32::MAX;

/// Names for the source and the target. Of two that a link has, the earlier one counts.
const ENDS: [[&str; 3]; 2] = [["source", "src", "from"], ["target", "dst", "to"]];

/// What a member of a link gives.
#[derive(Clone, Copy)]
enum Role {
    /// With the indices of its name in [`ENDS`].
    End {
        side: usize,
        rank: usize,
    },
    Key,
    Id,
    Attribute,
}

/// All but the ends index the texts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Link {
    /// The mentions of its source and target.
    pub(super) ends: [u32; 2],
    action: u32,
    /// Its key, or else an id that is a word.
    key: u32,
    /// A string from another attribute, in case that turns out to give the actions.
    other: u32,
}

pub(super) struct Links {
    pub(super) all: Vec<Link>,
    pub(super) mentions: Mentions,
    columns: Columns,
    roles: Vec<Role>,
    /// The first is empty.
    texts: Interner<u8>,
    /// What a link has unless it says otherwise.
    default: Link,
    /// The first action that is a list.
    listed: Option<u32>,
    reader: Values,
    name: Vec<u8>,
}

impl Link {
    const EMPTY: Link = Link { ends: [ABSENT; 2], action: ABSENT, key: ABSENT, other: ABSENT };
}

impl Links {
    pub(super) fn new() -> Self {
        let (all, mentions, roles, listed, reader, name) = Default::default();
        let (columns, mut texts) = (Columns::new(Domain::Edge), Interner::default());
        texts.intern(b"");
        Links { all, mentions, columns, roles, texts, default: Link::EMPTY, listed, reader, name }
    }

    pub(super) fn read_list(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        let mut list = lexer.open(b'[', "a list of links")?;
        while lexer.next_item(&mut list)? {
            let position = lexer.position()?;
            let link = match lexer.peek()? {
                Some(b'[') => self.read_pair(position, lexer)?,
                _ => self.read_link(position, lexer)?,
            };
            if link.ends.contains(&ABSENT) {
                return Err(position.error("expected a link with \"source\" and \"target\""));
            }
            self.all.push(link);
        }
        Ok(())
    }

    /// Whether a link has had the member `data`, in which Cytoscape keeps all others.
    pub(super) fn has_data(&self) -> bool {
        self.columns.find("data").is_some()
    }

    /// Whether no link so far has named an end.
    pub(super) fn lacks_ends(&self) -> bool {
        self.all.is_empty() && !self.roles.iter().any(|role| matches!(role, Role::End { .. }))
    }

    /// Reads the attributes that NetworkX keeps for the links that lack them.
    pub(super) fn read_defaults(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        self.default = self.read_link(lexer.position()?, lexer)?;
        Ok(())
    }

    fn read_pair(&mut self, position: Position, lexer: &mut Lexer<'_, '_>) -> Result<Link> {
        let (mut pair, mut link) = (lexer.open(b'[', "a link")?, Link::EMPTY);
        let mut ends = link.ends.iter_mut();
        while lexer.next_item(&mut pair)? {
            let Some(end) = ends.next() else {
                return Err(lexer.error(
                    "expected only a source and a target; a link with an action is an object \
                     with \"source\", \"target\" and \"label\"",
                ));
            };
            *end = self.mentions.read(position, &mut self.reader, lexer)?;
        }
        Ok(link)
    }

    #[inline]
    fn read_link(&mut self, position: Position, lexer: &mut Lexer<'_, '_>) -> Result<Link> {
        let (mut object, mut link) = (lexer.open(b'{', "a link")?, Link::EMPTY);
        // The members that gave the ends, each with its rank, and the one that gave the action.
        let (mut end_keys, mut action_key) = ([None; 2], None);
        self.columns.next_row();
        while lexer.next_member(&mut object, &mut self.name)? {
            let key = self.columns.key(&self.name, lexer)?;
            if key == self.roles.len() {
                self.add_role(key);
            }
            match self.roles[key] {
                Role::End { side, rank } => {
                    let end = self.mentions.read(position, &mut self.reader, lexer)?;
                    let (new, old) = ((rank, key), end_keys[side]);
                    if old.is_none_or(|old| new < old) {
                        (link.ends[side], end_keys[side]) = (end, Some(new));
                    }
                    if let Some(old) = old {
                        self.columns.keys[new.max(old).1].unread = true;
                    }
                }
                Role::Key => {
                    if self.reader.read_distinct(lexer)? != Kind::Null {
                        link.key = self.texts.intern(&self.reader.text) as u32;
                    }
                }
                Role::Id => {
                    let is_string = self.reader.read_distinct(lexer)? == Kind::String;
                    if is_string && link.key == ABSENT && !is_serial(&self.reader.text) {
                        link.key = self.texts.intern(&self.reader.text) as u32;
                    }
                }
                Role::Attribute => self.read_attribute(key, &mut link, &mut action_key, lexer)?,
            }
        }
        Ok(link)
    }

    fn add_role(&mut self, key: usize) {
        let is = |name| is_one_of(&self.name, &[name]);
        let end =
            |side: usize| Some(Role::End { side, rank: ENDS[side].into_iter().position(is)? });
        let role = match end(0).or(end(1)) {
            Some(end) => end,
            None if is("key") => Role::Key,
            None if is("id") => Role::Id,
            None => Role::Attribute,
        };
        if layout::draws_link(&self.name) {
            self.columns.keys[key].meaning = Meaning::Layout;
        }
        self.columns.keys[key].textual = matches!(role, Role::Attribute);
        self.roles.push(role);
    }

    #[inline]
    fn read_attribute(
        &mut self,
        key: usize,
        link: &mut Link,
        action_key: &mut Option<usize>,
        lexer: &mut Lexer<'_, '_>,
    ) -> Result<()> {
        let kind = self.reader.read(lexer)?;
        let (meaning, text) = (self.columns.note(key, kind), &self.reader.text);
        let keys = &mut self.columns.keys;
        match meaning {
            _ if kind == Kind::Null => {}
            Meaning::Label | Meaning::Action => {
                lexer.within_limit(text)?;
                let action = self.texts.intern(text) as u32;
                self.listed = self.listed.or((kind == Kind::List).then_some(action));
                if let Some(rival) = action_key.filter(|_| link.action != 0) {
                    let prevails = action != 0 && meaning >= keys[rival].meaning;
                    let loser = if prevails { rival } else { key };
                    keys[loser].unread |= action != 0 && action != link.action;
                    if !prevails {
                        return Ok(());
                    }
                }
                (link.action, *action_key) = (action, Some(key));
            }
            Meaning::Other => {
                keys[key].unread |= !text.is_empty();
                if keys[key].textual && !text.is_empty() && link.action == ABSENT {
                    lexer.within_limit(text)?;
                    link.other = self.texts.intern(text) as u32;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Drops each link that names a labelled one again and has no label itself. NetworkX reads the
    /// two as one edge: in a multigraph if their keys are the same, and in any other always.
    pub(super) fn drop_restated(&mut self, multigraph: bool, notes: &mut Notes) {
        let has_keys = self.columns.find("key").is_some();
        let identity = |link: &Link| match link.key {
            _ if !multigraph => Some((link.ends, ABSENT)),
            ABSENT => None,
            key => has_keys.then_some((link.ends, key)),
        };
        if !self.all.iter().any(|link| link.action == ABSENT && identity(link).is_some()) {
            return;
        }
        let labelled = self.all.iter().filter(|link| link.action != ABSENT);
        let labelled: FxHashSet<_> = labelled.map(identity).filter(Option::is_some).collect();
        let count = self.all.len();
        self.all.retain(|link| link.action != ABSENT || !labelled.contains(&identity(link)));
        if self.all.len() < count {
            let why = if multigraph { "they have the same key" } else { "\"multigraph\" is false" };
            notes.warnings.push(Warning::new(
                WarningKind::Ambiguous,
                format!(
                    "a link without a label is read as the same transition as a labelled one \
                     with the same ends, since {why}"
                ),
            ));
        }
    }

    /// Adds the edges and their attributes to `document`. `nodes` has the node for each mention.
    pub(super) fn finish(
        mut self,
        nodes: &[Option<NodeId>],
        document: &mut Document,
        notes: &mut Notes,
    ) -> Result<()> {
        if let Some(list) = self.listed {
            let list = show(self.texts.lists().get(list as usize));
            let text =
                format!("the list {list} is read as one action; give each a link of its own");
            notes.warnings.push(Warning::new(WarningKind::Ambiguous, text));
        }
        // An attribute that is always null or empty cannot be the one with the actions.
        self.columns.keys.iter_mut().for_each(|key| key.textual &= key.unread);
        if let Some(key) = promote_only_text(&mut self.columns.keys) {
            key.unread = false;
            document.promoted = Some(key.name.clone());
            let links = self.all.iter_mut().chain([&mut self.default]);
            links.for_each(|link| link.action = link.other);
        }
        let Document { edges, edge_names, undirected, .. } = document;
        edge_names.are_keys = self.roles.iter().any(|role| matches!(role, Role::Key));
        reserve_edges(edges, self.all.len() * if *undirected { 2 } else { 1 })?;
        for link in &self.all {
            let [Some(source), Some(target)] = link.ends.map(|end| nodes[end as usize]) else {
                return Err(self.mentions.dangling(link.ends, nodes));
            };
            let label = [link.action, self.default.action].into_iter().find(|&a| a != ABSENT);
            let label = label.unwrap_or(0);
            let is_word = label == 0
                && link.key != ABSENT
                && !is_serial(unquoted(self.texts.lists().get(link.key as usize), &mut self.name));
            let back = (*undirected && source != target).then_some((target, source));
            for (source, target) in [(source, target)].into_iter().chain(back) {
                edge_names.words.extend(is_word.then_some((edges.len(), link.key)));
                edges.push(Edge { source, target, label });
            }
        }
        *undirected &= !edges.is_empty();
        document.actions = self.texts;
        document.keys.extend(self.columns.keys);
        Ok(())
    }
}

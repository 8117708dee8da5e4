//! The list of links: their ends as they are written, and their actions.

use memchr::memmem;

use super::canonical::Values;
use super::columns::Columns;
use super::ends::Mentions;
use super::layout;
use super::lexer::{Kind, Lexer};
use crate::error::Result;
use crate::format::attributed::{Domain, Meaning, Tooltip};
use crate::format::diagram::labels::is_one_of;
use crate::format::source::Position;
use crate::model::Interner;

/// Stands for a member that a link lacks.
pub(super) const ABSENT: u32 = u32::MAX;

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
    pub(super) action: u32,
    /// Its key, or else an id that is a string.
    pub(super) key: u32,
    /// A string from another attribute, in case that turns out to give the actions.
    pub(super) other: u32,
}

pub(super) struct Links {
    pub(super) all: Vec<Link>,
    pub(super) mentions: Mentions,
    pub(super) columns: Columns,
    roles: Vec<Role>,
    /// The first is empty.
    pub(super) texts: Interner<u8>,
    /// What a link has unless it says otherwise.
    pub(super) default: Link,
    /// The first action that is a list.
    pub(super) listed: Option<u32>,
    tooltip: Tooltip,
    reader: Values,
    name: Vec<u8>,
}

impl Link {
    const EMPTY: Link = Link { ends: [ABSENT; 2], action: ABSENT, key: ABSENT, other: ABSENT };
}

impl Links {
    pub(super) fn new() -> Self {
        let (all, mentions, roles, listed, tooltip, reader, name) = Default::default();
        let (columns, mut texts) = (Columns::new(Domain::Edge), Interner::default());
        texts.intern(b"");
        Links {
            all,
            mentions,
            columns,
            roles,
            texts,
            default: Link::EMPTY,
            listed,
            tooltip,
            reader,
            name,
        }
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
                    if is_string && link.key == ABSENT && link.action == ABSENT {
                        link.key = self.texts.intern(&self.reader.text) as u32;
                    }
                }
                Role::Attribute => self.read_attribute(key, &mut link, &mut action_key, lexer)?,
            }
        }
        let action = (link.action != ABSENT).then_some(&mut link.action);
        self.tooltip.complete(&mut self.columns.keys, &mut self.texts, action);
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
        if let Some(meaning) = layout::on_link(&self.name) {
            self.columns.keys[key].meaning = meaning;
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
                if let Some(earlier) = action_key.filter(|_| link.action != 0) {
                    let prevails = action != 0 && meaning >= keys[earlier].meaning;
                    let loser = if prevails { earlier } else { key };
                    keys[loser].unread |= action != 0 && action != link.action;
                    if !prevails {
                        return Ok(());
                    }
                }
                (link.action, *action_key) = (action, Some(key));
            }
            Meaning::Other => {
                self.tooltip.offer(keys, key, text);
                if keys[key].textual && !text.is_empty() && link.action == ABSENT {
                    lexer.within_limit(text)?;
                    link.other = self.texts.intern(text) as u32;
                }
            }
            // vis.js draws such a link backwards.
            _ if self.name == b"arrows" => {
                keys[key].unread |= memmem::find(text, b"from").is_some()
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether some link has a key.
    pub(super) fn has_keys(&self) -> bool {
        self.roles.iter().any(|role| matches!(role, Role::Key))
    }
}

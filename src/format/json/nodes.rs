//! The list of nodes: their attributes, and which of those is the id.

use super::canonical::Values;
use super::columns::Columns;
use super::layout;
use super::lexer::{Kind, Lexer};
use crate::error::{Result, show};
use crate::format::attributed::{Domain, Meaning, Value, strings};
use crate::format::diagram::{NodeNames, truth};
use crate::format::source::Position;
use crate::model::Interner;
use crate::model::limits::MAX_STATES;

/// The member in which TLC's JSON state writer has the variables, beside the fingerprint `fp`.
const VARIABLES: &[u8] = b"val";

pub(super) struct Nodes {
    pub(super) columns: Columns,
    /// A node is known by its place in the list. The values are in that order.
    pub(super) values: Vec<Value<u32>>,
    pub(super) texts: Interner<u8>,
    /// Where each node starts.
    positions: Vec<Position>,
    from_tlc: bool,
    reader: Values,
    name: Vec<u8>,
}

impl Nodes {
    pub(super) fn new() -> Self {
        let (values, texts, positions, from_tlc, reader, name) = Default::default();
        let columns = Columns::new(Domain::Node);
        Nodes { columns, values, texts, positions, from_tlc, reader, name }
    }

    pub(super) fn read_list(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        let mut list = lexer.open(b'[', "a list of nodes")?;
        while lexer.next_item(&mut list)? {
            let node = self.positions.len() as u32;
            self.positions.push(lexer.position()?);
            if self.positions.len() > MAX_STATES {
                return Err(lexer.error(format!("more nodes than the limit of {MAX_STATES}")));
            }
            self.columns.next_row();
            if lexer.peek()? == Some(b'{') {
                self.read_node(node, lexer)?;
            } else {
                let key = self.columns.key(b"id", lexer)?;
                self.store(node, key, lexer)?;
            }
        }
        Ok(())
    }

    fn read_node(&mut self, node: u32, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        let mut object = lexer.open(b'{', "a node")?;
        while lexer.next_member(&mut object, &mut self.name)? {
            let key = self.columns.key(&self.name, lexer)?;
            if self.name == VARIABLES
                && self.columns.find("fp").is_some()
                && lexer.peek()? == Some(b'{')
            {
                self.read_variables(node, lexer)?;
            } else {
                self.store(node, key, lexer)?;
            }
        }
        Ok(())
    }

    /// Reads an object whose members are all variables, even one that is called `label` or `id`.
    fn read_variables(&mut self, node: u32, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        self.from_tlc = true;
        let mut object = lexer.open(b'{', "the variables")?;
        while lexer.next_member(&mut object, &mut self.name)? {
            let known = self.columns.keys.len();
            self.name.splice(..0, VARIABLES.iter().chain(b".").copied());
            let key = self.columns.key(&self.name, lexer)?;
            if key == known {
                self.columns.keys[key].name.drain(..=VARIABLES.len());
            }
            self.store(node, key, lexer)?;
        }
        Ok(())
    }

    /// Reads the attributes that NetworkX keeps for the nodes that lack them.
    pub(super) fn read_defaults(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        let mut object = lexer.open(b'{', "an object of defaults")?;
        self.columns.next_row();
        while lexer.next_member(&mut object, &mut self.name)? {
            let key = self.columns.key(&self.name, lexer)?;
            if let Some(key) = self.read_value(key, lexer)? {
                self.columns.keys[key].default = Some(self.reader.text.clone());
            }
        }
        Ok(())
    }

    #[inline]
    fn store(&mut self, node: u32, key: usize, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        if let Some(key) = self.read_value(key, lexer)? {
            let text = self.texts.intern(&self.reader.text) as u32;
            self.values.push(Value { node, key: key as u32, text });
        }
        Ok(())
    }

    /// Reads and checks a value for `key`. Returns the key to keep it under, if it says anything.
    #[inline]
    fn read_value(&mut self, key: usize, lexer: &mut Lexer<'_, '_>) -> Result<Option<usize>> {
        let kind = match self.columns.keys[key].meaning {
            Meaning::Label | Meaning::Exact | Meaning::Initial => self.reader.read(lexer)?,
            _ => self.reader.read_distinct(lexer)?,
        };
        let text = &self.reader.text;
        let mut is_list = || strings::list(text, &mut self.name, |_| {}).is_some();
        let wanted = match (self.columns.note(key, kind), kind) {
            (Meaning::Label | Meaning::Exact | Meaning::Initial, Kind::Null) => return Ok(None),
            (Meaning::Initial, _) if truth(text).is_none() => "true or false",
            (Meaning::Label, Kind::List) if is_list() => {
                return self.columns.key(b"propositions", lexer).map(Some);
            }
            (Meaning::Label, _) => return lexer.within_limit(text).map(|()| Some(key)),
            (Meaning::Exact, Kind::String) if !text.trim_ascii_start().starts_with(b"[") => {
                return Ok(Some(key));
            }
            (Meaning::Exact, _) if !is_list() => "a list of strings",
            _ => return Ok(Some(key)),
        };
        Err(lexer.error(format!("expected {wanted} before this place, found {}", show(text))))
    }

    /// The ids in the order of the nodes. Without any, a node is known by its name if all names
    /// differ, or else by its place. It also settles which attributes are layout or sets.
    pub(super) fn finish(&mut self) -> Result<NodeNames> {
        if !self.from_tlc {
            layout::mark(&mut self.columns.keys, &self.values, self.texts.lists());
            for key in
                ["labels", "props", "aps"].map(|name| self.columns.find(name)).into_iter().flatten()
            {
                self.columns.keys[key].meaning = Meaning::Set;
            }
        }
        let keys = &self.columns.keys;
        let named = |name: &str| {
            let in_any_case = || keys.iter().position(|key| key.name.eq_ignore_ascii_case(name));
            self.columns.find(name).or_else(in_any_case)
        };
        let found = match named(if self.from_tlc { "fp" } else { "id" }) {
            Some(key) => Some((key, self.ids(key)?)),
            None => named("name").and_then(|key| Some((key, self.ids(key).ok()?))),
        };
        if let Some((key, ids)) = found {
            self.columns.keys[key].meaning = Meaning::Layout;
            return Ok(ids);
        }
        let mut places = NodeNames::default();
        for place in 0..self.positions.len() {
            places.intern(itoa::Buffer::new().format(place).as_bytes())?;
        }
        Ok(places)
    }

    /// The values of `key`, which each node must have, and no two the same.
    fn ids(&self, key: usize) -> Result<NodeNames> {
        let mut ids = NodeNames::default();
        let mut values = self.values.iter().filter(|value| value.key as usize == key);
        for (place, position) in self.positions.iter().enumerate() {
            let Some(value) = values.next().filter(|value| value.node as usize == place) else {
                return Err(position.error("expected this node to have an id, as others do"));
            };
            let id = self.texts.lists().get(value.text as usize);
            if ids.intern(id)?.index() != place {
                return Err(position.error(format!("expected a new id: {} is taken", show(id))));
            }
        }
        Ok(ids)
    }
}

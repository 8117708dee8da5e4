//! The attributes of all nodes, or of all links. JSON does not declare them, so each is added when
//! it is first met, and its type is what its values have shown so far.

use super::lexer::{Kind, Lexer};
use crate::error::Result;
use crate::format::attributed::{Domain, Key, Meaning};
use crate::model::Interner;

pub(super) struct Columns {
    domain: Domain,
    pub(super) keys: Vec<Key>,
    names: Interner<u8>,
    /// By key, the last row that had it.
    last_row: Vec<usize>,
    /// The number of the open node or link, from 1.
    row: usize,
}

impl Columns {
    pub(super) fn new(domain: Domain) -> Self {
        let (keys, names, last_row) = Default::default();
        Columns { domain, keys, names, last_row, row: 0 }
    }

    /// Starts another node or link.
    pub(super) fn next_row(&mut self) {
        self.row += 1;
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.names.find(name.as_bytes())
    }

    /// The key for a member of the open row, which may have it only once.
    #[inline]
    pub(super) fn key(&mut self, name: &[u8], lexer: &Lexer<'_, '_>) -> Result<usize> {
        let key = self.names.intern(name);
        if key == self.keys.len() {
            let Ok(name) = str::from_utf8(name) else {
                return Err(lexer.error("expected the name of an attribute to be UTF-8"));
            };
            self.keys.push(Key { textual: true, ..Key::new(self.domain, name, true) });
            self.last_row.push(0);
        }
        if std::mem::replace(&mut self.last_row[key], self.row) == self.row {
            return Err(lexer.repeated(name));
        }
        Ok(key)
    }

    /// Takes note of the type of a value, and returns what its key means from now on.
    #[inline]
    pub(super) fn note(&mut self, key: usize, kind: Kind) -> Meaning {
        let key = &mut self.keys[key];
        key.textual &= matches!(kind, Kind::String | Kind::Null);
        if key.boolean && !matches!(kind, Kind::Boolean | Kind::Null) {
            key.boolean = false;
            if matches!(key.meaning, Meaning::Start | Meaning::Accepting) {
                key.meaning = Meaning::Other;
            }
        }
        key.meaning
    }
}

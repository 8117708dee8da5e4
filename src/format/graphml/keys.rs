//! The `key` elements, which declare attributes. An attribute's meaning comes from its name, since
//! its id is often just `d0`.

use crate::format::attributed::{Domain, Key, Meaning};
use crate::format::diagram::labels::is_one_of;
use crate::model::Interner;

#[derive(Default)]
pub(super) struct Keys {
    pub(super) all: Vec<Key>,
    ids: Interner<u8>,
    /// By id, its key for each domain. Some tools use one id for a node key and an edge key.
    by_id: Vec<[Option<usize>; 3]>,
    /// The first id that was used outside its domain.
    pub(super) misplaced: Option<Vec<u8>>,
}

/// The attributes of a `key` element.
#[derive(Default)]
pub(super) struct Declaration<'t> {
    pub(super) id: &'t str,
    pub(super) domain: Option<&'t str>,
    pub(super) name: Option<&'t str>,
    pub(super) kind: Option<&'t str>,
    pub(super) yfiles: Option<&'t str>,
}

impl Keys {
    /// Adds a key for each domain of `declaration`. False if one of them is there already.
    pub(super) fn declare(&mut self, declaration: &Declaration<'_>) -> bool {
        let id = self.ids.intern(declaration.id.as_bytes());
        self.by_id.resize(self.ids.lists().len(), [None; 3]);
        let wanted = declaration.domain.unwrap_or("all").trim().as_bytes();
        let kind = declaration.kind.unwrap_or("string").as_bytes();
        for domain in Domain::ALL.into_iter().filter(|d| is_one_of(wanted, &["all", d.name()])) {
            if self.by_id[id][domain as usize].replace(self.all.len()).is_some() {
                return false;
            }
            let name = declaration.name.or(declaration.yfiles).unwrap_or(declaration.id);
            let key = Key::new(domain, name, is_one_of(kind, &["boolean"]));
            let meaning = own_meaning(domain, name.as_bytes(), declaration.yfiles.is_some());
            let (meaning, textual) = (meaning.unwrap_or(key.meaning), is_one_of(kind, &["string"]));
            self.all.push(Key { meaning, textual, ..key });
        }
        true
    }

    /// The key that `id` stands for in `domain`. An id that was never declared is its own name.
    /// `None` if its data is to be skipped.
    #[inline]
    pub(super) fn resolve(&mut self, id: &[u8], domain: Domain) -> Option<usize> {
        let index = self.ids.find(id).unwrap_or_else(|| {
            let id = &String::from_utf8_lossy(id);
            self.declare(&Declaration { id, ..Declaration::default() });
            self.by_id.len() - 1
        });
        let key = self.by_id[index][domain as usize];
        if key.is_none() && domain != Domain::Graph {
            self.misplaced.get_or_insert_with(|| id.into());
        }
        key.filter(|&key| self.all[key].meaning != Meaning::Layout)
    }
}

/// The meanings that only GraphML's attributes have.
fn own_meaning(domain: Domain, name: &[u8], yfiles: bool) -> Option<Meaning> {
    let is = |names| is_one_of(name, names);
    Some(match domain {
        Domain::Graph if is(&["initial", "initial_state", "simq"]) => return None,
        // Text has no sure way to list several ids.
        Domain::Graph if Meaning::of(domain, name, false) != Meaning::Layout => Meaning::Aside,
        Domain::Graph => Meaning::Layout,
        _ if is(&["nodegraphics", "edgegraphics", "NodeLabels", "EdgeLabels"]) => Meaning::Graphics,
        _ if yfiles => Meaning::Layout,
        Domain::Edge if is(&["label_json"]) => Meaning::Exact,
        _ => return None,
    })
}

/// Whether all text within the `data` elements of `key` is their value.
#[inline]
pub(super) fn holds_text(key: &Key) -> bool {
    key.meaning != Meaning::Graphics
}

/// The value that the text of a `data` or `default` element stands for.
#[inline]
pub(super) fn value<'t>(key: &Key, text: &'t [u8]) -> &'t [u8] {
    if !key.textual || is_indented(text) && key.name != "name" { text.trim_ascii() } else { text }
}

/// Whether `text` stands on lines of its own between its tags, as a formatter puts it.
#[inline]
pub(super) fn is_indented(text: &[u8]) -> bool {
    let before = &text[..text.len() - text.trim_ascii_start().len()];
    before.contains(&b'\n') && text[text.trim_ascii_end().len()..].contains(&b'\n')
}

//! The attributes that a document declares, and what each means. The meaning comes from an
//! attribute's name, since its id is often just `d0`.

use crate::format::diagram::labels::is_one_of;
use crate::model::Interner;

/// What an attribute is attached to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Domain {
    Node,
    Edge,
    Graph,
}

impl Domain {
    const ALL: [Domain; 3] = [Domain::Node, Domain::Edge, Domain::Graph];

    pub(super) fn name(self) -> &'static str {
        ["node", "edge", "graph"][self as usize]
    }
}

/// Of the meanings that give a label, a later one prevails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    /// yEd's drawing, with the label somewhere inside.
    Graphics,
    /// Another name for an edge's label.
    Action,
    Label,
    /// The label in JSON: an edge's action as a string, or a node's propositions as a list.
    Exact,
    /// On a node, a Boolean. On the graph, the id of a node.
    Initial,
    InitialOrder,
    Accepting,
    /// The graph was written by simq.
    Own,
    Other,
    /// Layout, which is skipped without a word.
    Layout,
}

pub(super) struct Key {
    pub(super) domain: Domain,
    pub(super) name: String,
    pub(super) meaning: Meaning,
    pub(super) boolean: bool,
    /// Whether blanks around a value are part of it.
    pub(super) textual: bool,
    pub(super) default: Option<Vec<u8>>,
    /// Whether it has a value that is no part of the model.
    pub(super) unread: bool,
}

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
            let boolean = is_one_of(kind, &["boolean"]);
            self.all.push(Key {
                domain,
                name: name.to_owned(),
                meaning: meaning(domain, name.as_bytes(), boolean, declaration.yfiles.is_some()),
                boolean,
                textual: is_one_of(kind, &["string"]),
                default: None,
                unread: false,
            });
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

    /// If edges have no label but one attribute with text, makes that the action and returns it.
    pub(super) fn promote_only_text(&mut self) -> Option<&Key> {
        let is_text = |key: &&mut Key| {
            key.domain == Domain::Edge
                && (key.meaning <= Meaning::Exact || key.meaning == Meaning::Other && key.textual)
        };
        let mut texts = self.all.iter_mut().filter(is_text);
        let key =
            texts.next().filter(|key| key.meaning == Meaning::Other && texts.next().is_none())?;
        key.meaning = Meaning::Action;
        Some(key)
    }

    pub(super) fn unread(&self, domain: Domain) -> impl Iterator<Item = &[u8]> {
        self.all
            .iter()
            .filter(move |key| key.domain == domain && key.unread)
            .map(|key| key.name.as_bytes())
    }
}

fn meaning(domain: Domain, name: &[u8], boolean: bool, yfiles: bool) -> Meaning {
    let is = |names| is_one_of(name, names);
    match domain {
        Domain::Graph if is(&["simq"]) => Meaning::Own,
        Domain::Graph if is(&["initial", "initial_state"]) => Meaning::Initial,
        Domain::Graph => Meaning::Layout,
        _ if is(&["nodegraphics", "edgegraphics", "NodeLabels", "EdgeLabels"]) => Meaning::Graphics,
        _ if yfiles => Meaning::Layout,
        _ if is(&["label"]) => Meaning::Label,
        Domain::Edge if is(&["label_json"]) => Meaning::Exact,
        Domain::Edge if is(&["action", "labelE"]) => Meaning::Action,
        // igraph keeps the ids of the edges it has read.
        Domain::Edge if is(&["id"]) => Meaning::Layout,
        Domain::Node if is(&["propositions"]) => Meaning::Exact,
        Domain::Node if is(&["initial", "is_initial", "isInitial"]) => Meaning::Initial,
        Domain::Node if boolean && is(&["init", "start"]) => Meaning::Initial,
        Domain::Node if is(&["initial_order"]) => Meaning::InitialOrder,
        Domain::Node if boolean && is(&["accepting", "final"]) => Meaning::Accepting,
        _ => Meaning::Other,
    }
}

impl Key {
    /// Whether all text within its `data` elements is their value.
    #[inline]
    pub(super) fn holds_text(&self) -> bool {
        self.meaning != Meaning::Graphics
    }

    /// The value that the text of a `data` or `default` element stands for.
    #[inline]
    pub(super) fn value<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        if !self.textual || is_indented(text) && self.name != "name" {
            text.trim_ascii()
        } else {
            text
        }
    }
}

/// Whether `text` stands on lines of its own between its tags, as a formatter puts it.
#[inline]
pub(super) fn is_indented(text: &[u8]) -> bool {
    let before = &text[..text.len() - text.trim_ascii_start().len()];
    before.contains(&b'\n') && text[text.trim_ascii_end().len()..].contains(&b'\n')
}

//! Looks up the attributes of a node, defaults included.

use super::document::Document;
use super::keys::{Domain, Key, Meaning};
use crate::format::diagram::NodeId;

/// The values of each node's attributes.
pub(super) struct Values<'d> {
    pub(super) document: &'d Document,
    /// Node `n` has `document.values[starts[n]..starts[n + 1]]`, sorted by key.
    starts: Vec<usize>,
    defaults: Vec<(usize, &'d [u8])>,
}

impl<'d> Values<'d> {
    /// The document's values must be sorted by node and key.
    pub(super) fn new(document: &'d Document) -> Self {
        let mut starts = vec![0; document.names.len() + 1];
        document.values.iter().for_each(|value| starts[value.node.index() + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let keys = document.keys.iter().enumerate().filter(|(_, key)| key.domain == Domain::Node);
        let defaults =
            keys.filter_map(|(index, key)| Some((index, key.default.as_deref()?))).collect();
        Values { document, starts, defaults }
    }

    /// The index of each key that `node` has a value for, the key, and the value.
    pub(super) fn of(&self, node: NodeId) -> impl Iterator<Item = (usize, &'d Key, &'d [u8])> {
        let document = self.document;
        let own = &document.values[self.starts[node.index()]..self.starts[node.index() + 1]];
        let lacks = move |key| own.binary_search_by_key(&key, |value| value.key as usize).is_err();
        own.iter()
            .map(|value| (value.key as usize, document.texts.lists().get(value.text as usize)))
            .chain(self.defaults.iter().copied().filter(move |&(key, _)| lacks(key)))
            .map(|(index, text)| (index, &document.keys[index], text))
    }

    /// The first value with this meaning that is not empty.
    pub(super) fn get(&self, node: NodeId, meaning: Meaning) -> Option<&'d [u8]> {
        self.of(node).find(|(_, key, text)| key.meaning == meaning && !text.is_empty()).map(|v| v.2)
    }

    /// Whether some node has a value for a key that is `wanted`.
    pub(super) fn any(&self, wanted: impl Fn(&Key) -> bool) -> bool {
        let keys = &self.document.keys;
        let used = self.document.values.iter().map(|value| value.key as usize);
        keys.iter().any(&wanted)
            && used.chain(self.defaults.iter().map(|default| default.0)).any(|k| wanted(&keys[k]))
    }

    pub(super) fn label(&self, node: NodeId) -> &'d [u8] {
        self.get(node, Meaning::Label).or_else(|| self.get(node, Meaning::Graphics)).unwrap_or(b"")
    }

    /// The key that holds the real names if the ids are igraph's, `n0`, `n1` and so on.
    pub(super) fn naming_key(&self) -> Option<usize> {
        let keys = &self.document.keys;
        let named =
            |name| keys.iter().position(|key| key.domain == Domain::Node && key.name == name);
        let key = named("name").or_else(|| named("id"))?;
        let mut seen = vec![false; self.document.texts.lists().len()];
        let all = self.document.states.iter().enumerate().all(|(index, &node)| {
            let number = self.document.names.get(node).strip_prefix(b"n");
            let name = self.by_key(node, key).and_then(|name| self.document.texts.find(name));
            number == Some(itoa::Buffer::new().format(index).as_bytes())
                && name.is_some_and(|name| !std::mem::replace(&mut seen[name], true))
        });
        all.then_some(key)
    }

    pub(super) fn by_key(&self, node: NodeId, key: usize) -> Option<&'d [u8]> {
        self.of(node).find(|value| value.0 == key).map(|value| value.2)
    }
}

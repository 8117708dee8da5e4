//! What a document says of its states: their names, which are initial, and what holds in them.
//! Linear in the number of values, defaults included.

use super::document::Document;
use super::json;
use super::keys::{Domain, Key, Meaning};
use super::write::push_label;
use crate::error::{Result, show};
use crate::format::ReadOptions;
use crate::format::diagram::labels::{self, Observer, Repeats};
use crate::format::diagram::{Assembly, NodeId, truth};

/// The values of each node's attributes.
struct Values<'d> {
    document: &'d Document,
    /// Node `n` has `document.values[starts[n]..starts[n + 1]]`, sorted by key.
    starts: Vec<usize>,
    defaults: Vec<(usize, &'d [u8])>,
}

impl<'d> Values<'d> {
    fn new(document: &'d Document) -> Self {
        let mut starts = vec![0; document.names.len() + 1];
        document.values.iter().for_each(|value| starts[value.node.index() + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let keys =
            document.keys.all.iter().enumerate().filter(|(_, key)| key.domain == Domain::Node);
        let defaults =
            keys.filter_map(|(index, key)| Some((index, key.default.as_deref()?))).collect();
        Values { document, starts, defaults }
    }

    /// The index of each key that `node` has a value for, the key, and the value.
    fn of(&self, node: NodeId) -> impl Iterator<Item = (usize, &'d Key, &'d [u8])> {
        let document = self.document;
        let own = &document.values[self.starts[node.index()]..self.starts[node.index() + 1]];
        let lacks = move |key| own.binary_search_by_key(&key, |value| value.key as usize).is_err();
        own.iter()
            .map(|value| (value.key as usize, document.texts.lists().get(value.text as usize)))
            .chain(self.defaults.iter().copied().filter(move |&(key, _)| lacks(key)))
            .map(|(index, text)| (index, &document.keys.all[index], text))
    }

    /// The first value with this meaning that is not empty.
    fn get(&self, node: NodeId, meaning: Meaning) -> Option<&'d [u8]> {
        self.of(node).find(|(_, key, text)| key.meaning == meaning && !text.is_empty()).map(|v| v.2)
    }

    fn label(&self, node: NodeId) -> &'d [u8] {
        self.get(node, Meaning::Label).or_else(|| self.get(node, Meaning::Graphics)).unwrap_or(b"")
    }

    /// The key that holds the real names if the ids are igraph's, `n0`, `n1` and so on.
    fn naming_key(&self, states: &[NodeId]) -> Option<usize> {
        let keys = &self.document.keys.all;
        let named =
            |name| keys.iter().position(|key| key.domain == Domain::Node && key.name == name);
        let key = named("name").or_else(|| named("id"))?;
        let mut seen = vec![false; self.document.texts.lists().len()];
        let all = states.iter().enumerate().all(|(index, &node)| {
            let number = self.document.names.get(node).strip_prefix(b"n");
            let name = self.by_key(node, key).and_then(|name| self.document.texts.find(name));
            number == Some(itoa::Buffer::new().format(index).as_bytes())
                && name.is_some_and(|name| !std::mem::replace(&mut seen[name], true))
        });
        all.then_some(key)
    }

    fn by_key(&self, node: NodeId, key: usize) -> Option<&'d [u8]> {
        self.of(node).find(|value| value.0 == key).map(|value| value.2)
    }
}

/// Starts the model with all but its transitions, and marks the keys that were not read.
pub(super) fn assemble(document: &mut Document, options: &ReadOptions) -> Result<Assembly> {
    document.values.sort_unstable_by_key(|value| (value.node, value.key, value.text));
    let (values, states) = (Values::new(document), state_nodes(document));
    let naming_key = values.naming_key(&states);
    let name = |node| {
        naming_key.and_then(|key| values.by_key(node, key)).unwrap_or(document.names.get(node))
    };
    let mut assembly = Assembly::new(states.clone(), name)?;
    add_initial(&values, &states, &mut assembly)?;

    // Beside a label, other attributes are mostly layout or remarks. Without one they are the
    // state's variables.
    let keys = &document.keys.all;
    let is_label = |key: &Key| key.domain == Domain::Node && key.meaning <= Meaning::Exact;
    let labelled = document.values.iter().any(|value| is_label(&keys[value.key as usize]))
        || values.defaults.iter().any(|&(key, _)| is_label(&keys[key]));
    let chosen = |key: &Key| options.observe.iter().flatten().any(|name| *name == key.name);
    let observed: Vec<bool> = keys.iter().map(|key| !labelled || chosen(key)).collect();
    let mut unread = vec![false; keys.len()];

    let repeats = Repeats::new(&document.names, &states, |node| values.label(node));
    let mut observer = Observer::new(&mut assembly);
    let (mut buffer, mut shown) = (Vec::new(), Vec::new());
    for &node in &states {
        let (label, list) = (values.label(node), values.get(node, Meaning::Exact));
        let said = if naming_key.is_some() && label == name(node) {
            b""
        } else {
            repeats.strip(document.names.get(node), label)
        };
        let mut count = 0;
        shown.clear();
        let mut add = |text: &[u8]| {
            observer.assembly.add_proposition(node, text);
            push_label(text, count == 0, &mut shown);
            count += 1;
        };
        match list.map(<[u8]>::trim_ascii) {
            Some(list) if json::list(list, &mut buffer, &mut add).is_some() => {}
            Some(list) => {
                let list = labels::enclosed(list, b'{', b'}').unwrap_or(list);
                labels::parts(list, b",\n").filter(|item| !item.is_empty()).for_each(add);
            }
            None => observer.label(node, said),
        }
        let overruled =
            list.is_some() && !said.is_empty() && label.trim_ascii() != shown.trim_ascii();

        for (index, key, text) in values.of(node) {
            match key.meaning {
                Meaning::Accepting if truth(text) == Some(true) => {
                    observer.assembly.add_accepting(node)
                }
                Meaning::Label | Meaning::Graphics => {
                    unread[index] |= !text.is_empty() && (overruled || text != label);
                }
                Meaning::Other if naming_key.is_some_and(|k| k == index || key.name == "id") => {}
                Meaning::Other if observed[index] => {
                    let text = match truth(text).filter(|_| key.boolean) {
                        Some(true) => b"true",
                        Some(false) => &b"false"[..],
                        None => text,
                    };
                    observer.variable(node, key.name.as_bytes(), text);
                }
                Meaning::Other => unread[index] |= !text.is_empty(),
                _ => {}
            }
        }
    }
    if options.observe.is_none() {
        document.keys.all.iter_mut().zip(unread).for_each(|(key, unread)| key.unread |= unread);
    }
    Ok(assembly)
}

/// All nodes but those that only group others.
fn state_nodes(document: &Document) -> Vec<NodeId> {
    let mut is_state = vec![true; document.names.len()];
    if !document.groups.is_empty() {
        document.groups.iter().for_each(|group| is_state[group.index()] = false);
        let ends = document.edges.iter().flat_map(|edge| [edge.source, edge.target]);
        ends.for_each(|node| is_state[node.index()] = true);
    }
    document.nodes.iter().copied().filter(|node| is_state[node.index()]).collect()
}

fn add_initial(values: &Values<'_>, states: &[NodeId], assembly: &mut Assembly) -> Result<()> {
    let document = values.document;
    let marked = |&node: &NodeId| {
        values
            .of(node)
            .any(|(_, key, text)| key.meaning == Meaning::Initial && truth(text) == Some(true))
    };
    let mut initial: Vec<NodeId> = states.iter().copied().filter(marked).collect();
    initial.sort_by_cached_key(|&node| {
        let order =
            values.get(node, Meaning::InitialOrder).and_then(|text| str::from_utf8(text).ok());
        order
            .and_then(|text| text.trim().parse::<f64>().ok())
            .map_or(u64::MAX, |order| order as u64)
    });
    if let Some((id, position)) = &document.initial {
        let node = document.names.find(id).filter(|node| states.contains(node));
        initial.push(node.ok_or_else(|| {
            position.error(format!("expected the id of the initial state, found {}", show(id)))
        })?);
    }
    if initial.is_empty() {
        // GraphWalker's entry node.
        let is_entry = |&node: &NodeId| {
            values
                .get(node, Meaning::Graphics)
                .is_some_and(|label| label.eq_ignore_ascii_case(b"start"))
        };
        initial.extend(states.iter().copied().filter(is_entry));
    }
    initial.into_iter().for_each(|node| assembly.add_initial(node));
    Ok(())
}

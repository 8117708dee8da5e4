//! The transitions of a document, and their actions where edges have names but no labels.

use rustc_hash::FxHashSet;

use super::document::Document;
use crate::error::show;
use crate::format::Notes;
use crate::format::diagram::labels::is_one_of;
use crate::format::diagram::{Assembly, unread_key};
use crate::warning::{Warning, WarningKind};

/// Whether an edge's key or id looks as if it only tells it from others: `e7`, `n0::e1`, a UUID.
fn is_serial(id: &[u8]) -> bool {
    const SHORTEST_RANDOM_ID: usize = 16;
    let words = id.split(|byte| byte.is_ascii_digit() || b"_-:. ".contains(byte));
    let mut words = words.filter(|word| !word.is_empty());
    id.last().is_some_and(u8::is_ascii_digit)
        && words.all(|word| is_one_of(word, &["e", "n", "edge", "link", "id"]))
        || id.len() >= SHORTEST_RANDOM_ID && id.iter().all(|b| b.is_ascii_hexdigit() || *b == b'-')
}

pub(super) fn add(document: &mut Document, assembly: &mut Assembly, notes: &mut Notes) {
    if let Some(name) = &document.promoted {
        let name = show(name.as_bytes());
        notes.warnings.push(Warning::new(
            WarningKind::Ambiguous,
            format!("the edges have no attribute \"label\", so {name} gives their actions"),
        ));
    }
    notes.warnings.extend(take_edge_names(document));
    let texts = document.actions.lists().iter();
    let actions: Vec<_> = texts.map(|text| assembly.builder.action(text)).collect();
    for edge in &document.edges {
        // A start arrow is no transition.
        if !assembly.is_state(edge.source) {
            continue;
        }
        let (source, target) = (assembly.state(edge.source), assembly.state(edge.target));
        assembly.builder.push_transition(source, actions[edge.label as usize], target);
    }
}

/// Takes the keys of a multigraph for its actions, if no edge has a label.
///
/// NetworkX writes keys as ids in GraphML. They show by repeating, or by being all that tells
/// parallel edges apart.
fn take_edge_names(document: &mut Document) -> Option<Warning> {
    let Document { edges, edge_names, actions, names, .. } = document;
    let named = || edge_names.edges.iter().copied().zip(edge_names.texts.iter());
    let spells_its_ends = |edge: usize, name: &[u8]| {
        let (source, target) = (names.get(edges[edge].source), names.get(edges[edge].target));
        let spells = |first, second| {
            let before = name.strip_suffix(second);
            before.is_some_and(|before| memchr::memmem::find(before, first).is_some())
        };
        spells(source, target) || spells(target, source)
    };
    let word = named().find(|&(edge, name)| {
        !is_serial(name) && (edge_names.are_keys || !spells_its_ends(edge, name))
    });
    let example = word.or(named().next().filter(|_| edge_names.are_keys))?.1;
    let labelled = edges.iter().any(|edge| edge.label != 0);
    let (mut seen, mut pairs) = (FxHashSet::default(), FxHashSet::default());
    let shows_keys = !document.undirected
        && named().any(|(edge, name)| {
            !seen.insert(name) || !pairs.insert((edges[edge].source, edges[edge].target))
        });
    let are_actions = shows_keys || edge_names.are_keys && word.is_some();
    if labelled || !are_actions {
        return (word.is_some() || shows_keys).then(|| unread_key(example));
    }
    named().for_each(|(edge, name)| edges[edge].label = actions.intern(name) as u32);
    let what = if edge_names.are_keys { "keys" } else { "ids are read as keys, and" };
    let text = format!(
        "the edges have no attribute \"label\", so their {what} give their actions, such as {}",
        show(example)
    );
    let is_sure = edge_names.are_keys && shows_keys && word.is_some();
    (!is_sure).then(|| Warning::new(WarningKind::Ambiguous, text))
}

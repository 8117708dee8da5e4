//! The transitions of a document, and their actions where edges have names but no labels.

use rustc_hash::FxHashSet;

use super::document::Document;
use crate::error::show;
use crate::format::Notes;
use crate::format::diagram::labels::is_one_of;
use crate::format::diagram::{Assembly, unread_key};
use crate::warning::{Warning, WarningKind};

/// Whether an edge's key or id only tells it from others: `7`, `e7`, `n0::e1`, or a UUID.
#[inline]
pub(in crate::format) fn is_serial(id: &[u8]) -> bool {
    const SHORTEST_RANDOM_ID: usize = 16;
    let mut words = id.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    words.all(|word| is_one_of(word, &["", "e", "n", "edge", "link", "id"]))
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
    let word = |action: u32| actions.lists().get(action as usize);
    let says_more_than_its_ends = |&&(edge, action): &&(usize, u32)| {
        let (source, target) = (names.get(edges[edge].source), names.get(edges[edge].target));
        let spells = |first, second| {
            let before = word(action).strip_suffix(second);
            before.is_some_and(|before| memchr::memmem::find(before, first).is_some())
        };
        edge_names.are_keys || !spells(source, target) && !spells(target, source)
    };
    let example = word(edge_names.words.iter().find(says_more_than_its_ends)?.1);
    let labelled = edges.iter().any(|edge| edge.label != 0);
    let (mut words, mut pairs) = (FxHashSet::default(), FxHashSet::default());
    let shows_keys = |&(edge, action): &(usize, u32)| {
        !words.insert(action) || !pairs.insert((edges[edge].source, edges[edge].target))
    };
    if labelled
        || !edge_names.are_keys && (document.undirected || !edge_names.words.iter().any(shows_keys))
    {
        return Some(unread_key(example));
    }
    edge_names.words.iter().for_each(|&(edge, action)| edges[edge].label = action);
    let example = show(example);
    (!edge_names.are_keys).then(|| {
        Warning::new(
            WarningKind::Ambiguous,
            format!(
                "the edges have no attribute \"label\", so their ids, such as {example}, are \
                 read as the keys of a multigraph and give their actions"
            ),
        )
    })
}

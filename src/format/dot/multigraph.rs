//! Which statements are about the same edge, and what the keys of parallel edges mean.
//!
//! To Graphviz, statements with the same ends are one edge if they have the same `key` or the graph
//! is `strict`. simq drops such a statement if it only restyles the edge. One that names another
//! action stays a transition, since tools write `strict` above graphs with parallel edges.

use rustc_hash::FxHashMap;

use super::drawing::{Drawing, Identity};
use super::style::{Kind, Look, Text};
use crate::error::show;
use crate::format::Notes;
use crate::format::diagram::labels::is_number;
use crate::format::diagram::{NodeId, unread_key};
use crate::warning::{Warning, WarningKind};

pub(super) fn identify_edges(drawing: &mut Drawing, notes: &mut Notes) {
    let mut identities = std::mem::take(&mut drawing.identities);
    let mut restyled = Vec::new();
    if drawing.strict {
        restyled = restyled_in_strict_graph(drawing, &identities);
    }
    identities.retain(|identity| identity.key != Text::EMPTY);
    let place = |identity: &Identity| (ends(drawing, identity.edge), identity.key.code());
    identities.sort_unstable_by_key(|identity| (place(identity), identity.edge));

    let mut relabelled = None;
    for statements in identities.chunk_by(|a, b| place(a) == place(b)).filter(|all| all.len() > 1) {
        let kept = statements.iter().find(|statement| statement.named).unwrap_or(&statements[0]);
        for other in statements.iter().filter(|other| other.edge != kept.edge) {
            if !other.named {
                restyled.push(other.edge);
            } else if label(drawing, other.edge) != label(drawing, kept.edge) {
                relabelled = relabelled.or(Some(*other));
            }
        }
    }
    if let Some(Identity { edge, key, .. }) = relabelled {
        let cause = format!("with the key {}", show(drawing.raw_of_edge(key)));
        notes.warnings.push(several_labels(
            drawing,
            ends(drawing, edge),
            &cause,
            "give each its own key",
        ));
    }

    restyled.sort_unstable();
    identities.retain(|identity| restyled.binary_search(&identity.edge).is_err());
    take_keys_for_actions(drawing, identities, notes);
    notes.warnings.extend(parallel_looks(drawing, &restyled));
    if !restyled.is_empty() {
        drawing.retain_edges(|index, _| restyled.binary_search(&(index as u32)).is_err());
    }
    if let Some(ends) = drawing.strict.then(|| parallel_labels(drawing)).flatten() {
        notes.warnings.push(several_labels(
            drawing,
            ends,
            "of this strict graph",
            "remove `strict`",
        ));
    }
}

fn several_labels(drawing: &Drawing, ends: [NodeId; 2], cause: &str, advice: &str) -> Warning {
    let [source, target] = ends.map(|node| show(drawing.names.get(node)));
    let text = format!(
        "the edge from {source} to {target} {cause} has several labels, and each is read as a \
         transition, though Graphviz draws only the last; if that is meant, {advice}"
    );
    Warning::new(WarningKind::Ambiguous, text)
}

/// The ends of two edges with different labels.
fn parallel_labels(drawing: &Drawing) -> Option<[NodeId; 2]> {
    let labelled = (0..drawing.edges.len() as u32)
        .map(|edge| (ends(drawing, edge), label(drawing, edge)))
        .filter(|&(_, label)| label != Text::EMPTY && label != Text::INVISIBLE);
    let mut edges = Vec::from_iter(labelled);
    edges.sort_unstable_by_key(|([source, target], _)| {
        (source.index() as u64) << 32 | target.index() as u64
    });
    edges
        .windows(2)
        .find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
        .map(|pair| pair[0].0)
}

/// A warning for parallel edges without labels that differ in colour, style or id.
fn parallel_looks(drawing: &Drawing, restyled: &[u32]) -> Option<Warning> {
    let &(_, first) = drawing.looks.first()?;
    let mut looks = drawing.looks.iter().peekable();
    let bare = (0..drawing.edges.len() as u32).filter_map(move |edge| {
        let look = looks.next_if(|look| look.0 == edge).map_or(Look::PLAIN, |look| look.1);
        (label(drawing, edge) == Text::EMPTY && restyled.binary_search(&edge).is_err())
            .then(|| (ends(drawing, edge), look))
    });
    bare.clone().find(|&(_, look)| look != first)?;
    let mut edges = Vec::from_iter(bare);
    edges.sort_unstable();
    let pair = edges.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)?;
    let [source, target] = pair[0].0.map(|node| show(drawing.names.get(node)));
    let text = format!(
        "edges from {source} to {target} differ in their colour, style or id, but have no labels, \
         and are read as one step; an action goes in `label`"
    );
    Some(Warning::new(WarningKind::Ambiguous, text))
}

fn ends(drawing: &Drawing, edge: u32) -> [NodeId; 2] {
    let edge = drawing.edges[edge as usize];
    let turn = !drawing.directed && edge.target < edge.source;
    if turn { [edge.target, edge.source] } else { [edge.source, edge.target] }
}

/// An edge's label. A colour is none outside TLC's graphs.
fn label(drawing: &Drawing, edge: u32) -> Text {
    let label = drawing.edges[edge as usize].label;
    if label.kind() == Kind::Colour { Text::EMPTY } else { label }
}

/// The statements without key or label whose edge has a label elsewhere, or an earlier statement.
fn restyled_in_strict_graph(drawing: &Drawing, identities: &[Identity]) -> Vec<u32> {
    let edges = 0..drawing.edges.len() as u32;
    let bare = identities.iter().filter(|identity| identity.key == Text::EMPTY);
    let bare = Vec::from_iter(bare.map(|identity| identity.edge));
    if bare.is_empty() || edges.clone().all(|edge| label(drawing, edge) == Text::EMPTY) {
        return Vec::new();
    }
    // By its ends, the statement that stands for an edge.
    let mut kept = FxHashMap::default();
    bare.iter().for_each(|&edge| _ = kept.entry(ends(drawing, edge)).or_insert(edge));
    for edge in edges {
        if let Some(kept) = kept.get_mut(&ends(drawing, edge))
            && bare.binary_search(&edge).is_err()
            && label(drawing, edge) != Text::EMPTY
        {
            *kept = edge;
        }
    }
    bare.into_iter().filter(|&edge| kept[&ends(drawing, edge)] != edge).collect()
}

/// NetworkX numbers parallel edges, unless the caller gave keys. Those are the actions if no edge
/// has a label and they are all that tells two edges apart. `keyed` is sorted by the edges' ends.
fn take_keys_for_actions(drawing: &mut Drawing, mut keyed: Vec<Identity>, notes: &mut Notes) {
    keyed.retain(|identity| {
        label(drawing, identity.edge) == Text::EMPTY
            && !is_number(drawing.raw_of_edge(identity.key))
    });
    let Some(first) = keyed.first() else { return };
    let are_parallel =
        |pair: &[Identity]| ends(drawing, pair[0].edge) == ends(drawing, pair[1].edge);
    let unlabelled = (0..drawing.edges.len() as u32).all(|e| label(drawing, e) == Text::EMPTY);
    if unlabelled && keyed.windows(2).any(are_parallel) {
        keyed
            .iter()
            .for_each(|identity| drawing.edges[identity.edge as usize].label = identity.key);
    } else {
        notes.warnings.push(unread_key(drawing.raw_of_edge(first.key)));
    }
}

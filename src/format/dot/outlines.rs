//! What a second outline, `peripheries=2`, means.
//!
//! To mCRL2 and CADP, which have no other marker, it is the initial state. To everyone else it is an
//! accepting one, as it is in any graph with another marker.

use super::drawing::Drawing;
use super::roles::{Role, Roles};
use super::style::Text;
use crate::error::show;
use crate::format::diagram::initial::{NAME_INITIAL, first_root};
use crate::format::diagram::labels::is_number;
use crate::format::diagram::split_number;
use crate::format::diagram::{Assembly, Edge, NodeId};
use crate::format::{Notes, ReadOptions};
use crate::model::{ActionId, Graph, Step, Transition};
use crate::warning::{Warning, WarningKind};

/// Whether the nodes have the names that these tools make up: `7`, `s7` or `S7`.
fn are_numbered(drawing: &Drawing) -> bool {
    drawing.names.nodes().all(|node| {
        let (letter, digits) = split_number(drawing.names.get(node));
        matches!(letter, b"" | b"s" | b"S") && is_number(digits)
    })
}

pub(super) fn is_from_mcrl2_or_cadp(drawing: &Drawing) -> bool {
    // mCRL2 sets a default label, and its nodes are small dots of no given shape.
    let is_mcrl2s =
        || drawing.nodes.iter().all(|node| node.label.is_some() && node.shape.is_none());
    let outlined = drawing.nodes.iter().filter(|node| node.double_outline == Some(true));
    (drawing.name == b"BCG" || drawing.name == b"G" && is_mcrl2s())
        && outlined.count() == 1
        && are_numbered(drawing)
}

/// Marks the `outlined` states as initial or as accepting.
pub(super) fn add(
    drawing: &Drawing,
    roles: &Roles,
    outlined: &[NodeId],
    options: &ReadOptions,
    assembly: &mut Assembly,
    notes: &mut Notes,
) {
    let Some(&first) = outlined.first() else { return };
    let is_state = |node| roles.of(node) == Role::State;
    let edges = drawing.edges.iter().filter(|edge| {
        edge.label != Text::INVISIBLE && is_state(edge.source) && is_state(edge.target)
    });
    let is_outlined = |node| outlined.binary_search(&node).is_ok();
    let leaves = |edge: &Edge<Text>| is_outlined(edge.source) && !is_outlined(edge.target);
    // A generated graph starts with its initial state, and with the edges from that, and no
    // other state is its root.
    let is_in_their_style = || {
        outlined == &assembly.nodes[..1]
            && are_numbered(drawing)
            && edges.clone().find(|edge| edge.source != edge.target).is_none_or(leaves)
            && root(edges.clone(), assembly).is_none_or(|root| root == first)
    };

    let are_initial = if assembly.has_initial() {
        false
    } else if is_from_mcrl2_or_cadp(drawing) || is_in_their_style() {
        true
    } else if !options.initial.is_empty() {
        let is_chosen = |&node| options.initial.iter().any(|name| name == drawing.names.get(node));
        outlined.iter().all(is_chosen)
    } else {
        let is_dead_end = drawing.directed && !edges.clone().any(leaves);
        let root = is_dead_end.then(|| root(edges, assembly)).flatten();
        let root = root.filter(|&root| !is_outlined(root));
        let name = |node| show(drawing.names.get(node));
        let (text, advice) = match root {
            Some(root) => (
                format!(
                    "peripheries=2 is read as marking accepting states, since no edge leads on from \
                     them, and {} is taken as initial, since it reaches all",
                    name(root)
                ),
                NAME_INITIAL.to_owned(),
            ),
            None => (
                format!(
                    "the nodes with peripheries=2, {} in all and {} first, are read as initial \
                     states, not as accepting ones, since no start arrow marks another",
                    outlined.len(),
                    name(first)
                ),
                format!("{NAME_INITIAL}; if that is another, they are accepting"),
            ),
        };
        notes.warnings.push(Warning::new(WarningKind::InitialState, text).with_advice(advice));
        root.inspect(|&root| assembly.add_initial(root)).is_none()
    };
    for &node in outlined {
        if are_initial { assembly.add_initial(node) } else { assembly.add_accepting(node) }
    }
}

/// The first node that reaches all others along `edges`.
fn root<'e>(
    edges: impl Iterator<Item = &'e Edge<Text>> + Clone,
    assembly: &Assembly,
) -> Option<NodeId> {
    let transitions = edges.map(|edge| Transition {
        source: assembly.state(edge.source),
        step: Step { action: ActionId::new(0), target: assembly.state(edge.target) },
    });
    let root = first_root(&Graph::from_transitions(assembly.nodes.len(), transitions))?;
    Some(assembly.nodes[root.index()])
}

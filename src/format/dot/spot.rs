//! The conditions, such as `a & !b`, on the states of a Kripke structure that Spot drew.

use std::collections::BTreeSet;

use super::drawing::Drawing;
use super::style::Text;
use super::text;
use crate::error::show;
use crate::format::Notes;
use crate::format::diagram::labels::{self, is_number};
use crate::format::diagram::{Assembly, NodeId};
use crate::model::{Interner, Lists, PARTIAL_LABEL};
use crate::warning::{Warning, WarningKind};

/// The condition that Spot draws on a state without successors, whatever its label was.
const FALSE: &[u8] = b"0";

/// Adds the propositions that hold in each state, if all conditions are valuations.
pub(super) fn add_kripke_states(
    drawing: &Drawing,
    states: &[NodeId],
    assembly: &mut Assembly,
    notes: &mut Notes,
) -> bool {
    let conditions = conditions(drawing, states);
    let mut has_successors = vec![false; drawing.nodes.len()];
    drawing.edges.iter().for_each(|edge| has_successors[edge.source.index()] = true);
    let all = states.iter().copied().zip(conditions.iter());
    let is_lost =
        |(node, condition): (NodeId, &[u8])| condition == FALSE && !has_successors[node.index()];
    if let Some((node, _)) = all.clone().find(|&state| is_lost(state)) {
        let text = format!(
            "Spot draws a deadlock, such as the state {}, with the condition 0 in place of its \
             label, so its propositions are unknown; give such states a loop in Spot",
            show(drawing.names.get(node))
        );
        notes.warnings.push(Warning::new(WarningKind::Inconsistent, text));
    }
    let known = all.clone().filter(|&state| !is_lost(state));
    if !are_valuations(known.map(|(_, condition)| condition)) {
        return false;
    }
    for (node, condition) in all {
        if condition == FALSE {
            // As HOA's `[f]`, which is what Spot writes for the same state.
            assembly.add_proposition(node, &[PARTIAL_LABEL, b"false]"].concat());
        } else {
            holding(condition).for_each(|name| assembly.add_proposition(node, name));
        }
    }
    true
}

/// What stands below each state's name. With Spot's option `1` it ends the tooltip instead, where
/// an automaton, whose edges have labels, has the names of its states.
fn conditions(drawing: &Drawing, states: &[NodeId]) -> Lists<u8> {
    let is_kripke = drawing.edges.iter().all(|edge| edge.label == Text::EMPTY);
    let (mut conditions, mut shown) = (Lists::default(), Vec::new());
    for &node in states {
        text::of_node(drawing, node, drawing.node(node).label, &mut shown);
        let mut start = memchr::memchr(b'\n', &shown).map(|end| end + 1);
        if start.is_none() && is_kripke {
            text::of_node(drawing, node, drawing.node(node).tooltip, &mut shown);
            start = Some(memchr::memrchr(b'\n', &shown).map_or(0, |end| end + 1));
        }
        conditions.push(start.map_or(b"", |start| &shown[start..]));
    }
    conditions
}

/// The propositions that a valuation makes true.
fn holding(condition: &[u8]) -> impl Iterator<Item = &[u8]> {
    literals(condition).filter(|literal| !literal.starts_with(b"!")).map(unquoted)
}

fn literals(condition: &[u8]) -> impl Iterator<Item = &[u8]> {
    labels::parts(condition, b"&").filter(|literal| *literal != b"1")
}

fn unquoted(name: &[u8]) -> &[u8] {
    name.strip_prefix(b"\"").and_then(|name| name.strip_suffix(b"\"")).unwrap_or(name)
}

/// Whether all conditions are conjunctions that give a value to each of the same propositions.
fn are_valuations<'t>(mut conditions: impl Iterator<Item = &'t [u8]>) -> bool {
    let (mut first, mut seen) = (None, Interner::default());
    conditions.all(|condition| {
        if condition.is_empty() {
            return false;
        }
        if seen.find(condition).is_some() {
            return true;
        }
        seen.intern(condition);
        let atoms =
            literals(condition).map(|literal| literal.strip_prefix(b"!").unwrap_or(literal));
        let set: BTreeSet<&[u8]> = atoms.collect();
        let is_atom = |atom: &&[u8]| {
            let inner = unquoted(atom);
            let bare = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte);
            if inner.len() < atom.len() { !inner.contains(&b'"') } else { atom.iter().all(bare) }
        };
        set.len() == literals(condition).count()
            && set.iter().all(|atom| is_atom(atom) && !is_number(atom))
            && *first.get_or_insert_with(|| set.clone()) == set
    })
}

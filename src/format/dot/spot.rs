//! The conditions, such as `a & !b`, on the states of a Kripke structure that Spot drew.

use std::collections::BTreeSet;

use crate::format::diagram::labels::{self, is_number};
use crate::model::Interner;

/// The propositions that a valuation makes true.
pub(super) fn holding(condition: &[u8]) -> impl Iterator<Item = &[u8]> {
    literals(condition).filter(|literal| !literal.starts_with(b"!")).map(unquoted)
}

fn literals(condition: &[u8]) -> impl Iterator<Item = &[u8]> {
    labels::parts(condition, b"&").filter(|literal| *literal != b"1")
}

fn unquoted(name: &[u8]) -> &[u8] {
    name.strip_prefix(b"\"").and_then(|name| name.strip_suffix(b"\"")).unwrap_or(name)
}

/// Whether all conditions are conjunctions that give a value to each of the same propositions.
pub(super) fn are_valuations<'t>(mut conditions: impl Iterator<Item = Option<&'t [u8]>>) -> bool {
    let (mut first, mut seen) = (None, Interner::default());
    conditions.all(|condition| {
        let Some(condition) = condition else { return false };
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

//! Finds two labels of a finished model that are probably one label in two spellings.
//!
//! Each label has a plain form: look-alike characters replaced, no quotes or blanks at the ends,
//! and the parts of a multi-action sorted. Nearly all labels are their own plain form, or can be
//! seen to share it with no other, and those cost one quick scan and no allocation.

use std::hash::BuildHasher;

use memchr::{memchr, memchr_iter};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{ReadOptions, look_alikes, mcrl2};
use crate::error::show;
use crate::hash::mix;
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};

/// Warns of one such pair for each kind of difference, unless a warning already names one of them.
pub(super) fn check(model: &Model, warnings: &mut Vec<Warning>) {
    let pairs = [
        ("actions", same_but_for_dress(&model.actions)),
        ("actions", same_but_for_order(&model.actions)),
        ("propositions", same_but_for_dress(&model.propositions)),
    ];
    for (things, pair) in pairs {
        let Some(Pair { labels, difference }) = pair else { continue };
        let [first, second] = labels.map(show);
        let names_one = |text: String| text.contains(&first) || text.contains(&second);
        let mut doubts = warnings.iter().filter(|w| w.kind() == WarningKind::Ambiguous);
        if !doubts.any(|warning| names_one(warning.to_string())) {
            let text = format!(
                "{first} and {second} differ only in {difference}, and are read as two {things}; \
                 if they are one, spell them alike"
            );
            warnings.push(Warning::new(WarningKind::Ambiguous, text));
        }
    }
}

struct Pair<'a> {
    labels: [&'a [u8]; 2],
    difference: &'static str,
}

/// Two of the sorted `labels` that differ only in quotes, outer blanks or look-alike characters.
fn same_but_for_dress(labels: &Lists<u8>) -> Option<Pair<'_>> {
    let is_dressed = |label: &&[u8]| match label {
        [] => false,
        [..=b' ' | b'"' | b'\'' | b'`', ..] | [.., ..=b' '] => true,
        _ => !label.is_ascii(),
    };
    let mut seen = FxHashMap::default();
    for label in labels.iter().filter(is_dressed) {
        let replaced = look_alikes::replaced(label);
        let plain = undressed(&replaced);
        // The letters `' '` and `'"'` of an automaton are no spellings of the unnamed step.
        if plain == label || plain.is_empty() {
            continue;
        }
        let other = labels.find_sorted(plain).map(|index| labels.get(index));
        let Some(other) = other.or_else(|| seen.insert(plain.to_vec(), label)) else { continue };
        let other_replaced = look_alikes::replaced(other);
        let difference = if replaced == other_replaced {
            "typographic quotes, dashes, arrows or blanks"
        } else if replaced.trim_ascii() == other_replaced.trim_ascii() {
            "blanks or invisible characters"
        } else {
            "their quotes"
        };
        return Some(Pair { labels: [other, label], difference });
    }
    None
}

/// `text` without the blanks and the pairs of quotes around it.
fn undressed(mut text: &[u8]) -> &[u8] {
    loop {
        text = match text.trim_ascii() {
            [b'"', inner @ .., b'"'] | [b'\'' | b'`', inner @ .., b'\''] => inner,
            [b'`', inner @ .., b'`'] => inner,
            bare => return bare,
        };
    }
}

/// Two multi-actions with the same parts.
fn same_but_for_order(actions: &Lists<u8>) -> Option<Pair<'_>> {
    // The sum over all pieces between bars does not depend on their order, and needs no parsing.
    let fingerprint = |action: &[u8]| {
        let mut start = 0;
        memchr_iter(b'|', action).chain([action.len()]).fold(0u64, |sum, end| {
            let piece = action[std::mem::replace(&mut start, end + 1)..end].trim_ascii();
            sum.wrapping_add(mix(FxBuildHasher.hash_one(piece)))
        })
    };
    let multi = actions.iter().enumerate().filter(|(_, action)| memchr(b'|', action).is_some());
    let mut prints: Vec<_> = multi.map(|(index, action)| (fingerprint(action), index)).collect();
    prints.sort_unstable();
    let mut suspects: Vec<_> =
        prints.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1).flatten().collect();
    suspects.sort_unstable_by_key(|suspect| suspect.1);
    let mut seen = FxHashMap::default();
    suspects.into_iter().find_map(|&(_, index)| {
        let (action, mut parts) = (actions.get(index), Vec::new());
        mcrl2::split(action, &mut parts)?;
        parts.iter_mut().for_each(|part| *part = part.trim_ascii());
        parts.sort_unstable();
        let other = seen.insert(parts, action)?;
        Some(Pair { labels: [other, action], difference: "the order or spacing of a multi-action" })
    })
}

/// Warns of an action such as `a,b` beside the actions `a` and `b`, which is likely a merged edge.
pub(super) fn merged_edge(model: &Model, options: &ReadOptions) -> Option<Warning> {
    if options.split_actions.is_some() {
        return None;
    }
    let is_merged = |action: &&[u8]| {
        let is_action = |piece: &[u8]| model.actions.find_sorted(piece.trim_ascii()).is_some();
        let first = memchr::memchr2(b',', b'(', action).filter(|&at| action[at] == b',');
        first.is_some() && action.split(|&b| b == b',').all(|p| !p.is_empty() && is_action(p))
    };
    let text = format!(
        "{} is read as one action, though the parts between its commas are actions too",
        show(model.actions.iter().find(is_merged)?)
    );
    Some(Warning::new(WarningKind::Ambiguous, text).with_advice(SPLIT_ADVICE))
}

pub(super) const SPLIT_ADVICE: &str =
    "--split-actions makes a transition of each part, and --split-actions= keeps them whole";

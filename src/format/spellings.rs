//! Finds two labels of a finished model that are probably one label in two spellings.
//!
//! Two labels are spellings of one if they are equal without look-alike characters, without what
//! surrounds them, or without their spacing and the order of a multi-action. Nearly all labels are
//! cleared by their first and last byte and a fingerprint, with no allocation.

use std::borrow::Cow;

use memchr::{memchr_iter, memchr2, memmem};
use rustc_hash::FxHashMap;

use super::{ReadOptions, look_alikes, mcrl2};
use crate::error::show;
use crate::hash::mix;
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};

/// Warns of one such pair for each kind of difference, unless a warning already names one of them.
pub(super) fn check(model: &Model, warnings: &mut Vec<Warning>) {
    let pairs = [
        ("actions", same_but_for_dress(&model.actions)),
        ("actions", same_but_for_layout(&model.actions, true)),
        ("propositions", same_but_for_dress(&model.propositions)),
        ("propositions", same_but_for_layout(&model.propositions, false)),
    ];
    for (things, pair) in pairs {
        let Some(Pair { labels, difference }) = pair else { continue };
        let [first, second] = labels.map(show);
        if !is_named(&first, warnings) && !is_named(&second, warnings) {
            let text = format!(
                "{first} and {second} differ only in {difference}, and are read as two {things}; \
                 if they are one, spell them alike"
            );
            warnings.push(Warning::new(WarningKind::Ambiguous, text));
        }
    }
}

fn is_named(shown: &str, warnings: &[Warning]) -> bool {
    let mut doubts = warnings.iter().filter(|warning| warning.kind() == WarningKind::Ambiguous);
    doubts.any(|warning| warning.to_string().contains(shown))
}

struct Pair<'a> {
    labels: [&'a [u8]; 2],
    difference: &'static str,
}

/// Two of the sorted `labels` that differ only in quotes, outer blanks or look-alike characters.
fn same_but_for_dress(labels: &Lists<u8>) -> Option<Pair<'_>> {
    let is_dressed = |label: &[u8]| match label {
        [] => false,
        [..=b' ' | b'"' | b'\'' | b'`', ..] | [.., ..=b' '] => true,
        _ => !label.is_ascii(),
    };
    let mut seen = FxHashMap::default();
    for label in labels.iter() {
        if let Some((bare, difference)) = without_punctuation(label)
            && let Some(other) = labels.find_sorted(bare).filter(|_| !bare.is_empty())
        {
            return Some(Pair { labels: [labels.get(other), label], difference });
        }
        if !is_dressed(label) {
            continue;
        }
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

/// `label` without a stray quote, punctuation, braces or a comment at its ends, and which it was.
#[inline]
fn without_punctuation(label: &[u8]) -> Option<(&[u8], &'static str)> {
    let (bare, what) = match label {
        [b'"', bare @ ..] | [bare @ .., b'"']
            if memchr_iter(b'"', bare).count().is_multiple_of(2) =>
        {
            (bare, "a stray quote")
        }
        [bare @ .., b','] => (bare, "a comma"),
        [bare @ .., b';'] => (bare, "a semicolon"),
        [bare @ .., b'.'] => (bare, "a full stop"),
        [b'{', bare @ .., b'}'] => (bare, "braces"),
        [.., b'*', b'/'] => (&label[..memmem::rfind(label, b"/*")?], "a comment"),
        _ => return None,
    };
    Some((bare.trim_ascii(), what))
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

/// Two labels that differ only in spacing or, if they `are_actions`, in a multi-action's order.
fn same_but_for_layout(labels: &Lists<u8>, are_actions: bool) -> Option<Pair<'_>> {
    labels.iter().find(|label| memchr2(b' ', b'|', label).is_some())?;
    let mut prints: Vec<u64> = labels.iter().map(fingerprint).collect();
    prints.sort_unstable();
    let shared: Vec<u64> =
        prints.windows(2).filter(|two| two[0] == two[1]).map(|two| two[0]).collect();
    shared.first()?;
    let mut seen = FxHashMap::default();
    let mut suspects =
        labels.iter().filter(|label| shared.binary_search(&fingerprint(label)).is_ok());
    suspects.find_map(|label| {
        let (tight, mut parts) = (without_spacing(label), Vec::new());
        let is_multi = are_actions && mcrl2::split(&tight, &mut parts).is_some() && parts.len() > 1;
        parts.sort_unstable();
        let key = if is_multi { parts.join(&b'|') } else { tight.to_vec() };
        let other = seen.insert(key, label).filter(|_| !tight.is_empty())?;
        let difference = if is_multi { "the order or spacing of a multi-action" } else { "blanks" };
        Some(Pair { labels: [other, label], difference })
    })
}

/// A hash that ignores blanks, and the order of the pieces between bars.
fn fingerprint(label: &[u8]) -> u64 {
    let (mut sum, mut piece) = (0u64, 0u64);
    for &byte in label {
        match byte {
            b' ' => {}
            b'|' => sum = sum.wrapping_add(mix(std::mem::take(&mut piece))),
            _ => piece = (piece ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3),
        }
    }
    sum.wrapping_add(mix(piece))
}

/// `label` with one blank between two words, and no other blanks. One with quotes stays as it is.
fn without_spacing(label: &[u8]) -> Cow<'_, [u8]> {
    if label.contains(&b'"') || label.starts_with(b"'") {
        return label.into();
    }
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let mut tight = Vec::new();
    for word in label.split(|&byte| byte == b' ').filter(|word| !word.is_empty()) {
        tight.extend((tight.last().is_some_and(is_word) && is_word(&word[0])).then_some(b' '));
        tight.extend_from_slice(word);
    }
    tight.into()
}

/// Warns of an action such as `a,b` beside an action `a`, which is likely a merged edge. Where some
/// label with a comma `was_bare`, the comma alone is cause enough.
pub(super) fn check_merged_edges(
    model: &Model,
    was_bare: bool,
    options: &ReadOptions,
    warnings: &mut Vec<Warning>,
) {
    let is_action = |part: &[u8]| {
        !part.trim_ascii().is_empty() && model.find_action(part.trim_ascii()).is_some()
    };
    let separator = |action: &[u8]| match list_separator(action)? {
        b',' if was_bare || action.split(|&byte| byte == b',').any(is_action) => Some("comma"),
        // CADP's `a; rate 2` stands beside `a`.
        b';' if action.split(|&byte| byte == b';').all(is_action) => Some("semicolon"),
        _ => None,
    };
    let mut actions = model.actions.iter().take_while(|_| options.split_actions.is_none());
    if let Some((action, separator)) = actions.find_map(|a| Some((a, separator(a)?)))
        && !is_named(&show(action), warnings)
    {
        let text = format!(
            "{} is read as one action, though its {separator} may separate several",
            show(action)
        );
        let advice = match separator {
            "comma" => SPLIT_ADVICE.into(),
            _ => SPLIT_ADVICE.replacen("--split-actions", "--split-actions=';'", 1),
        };
        warnings.push(Warning::new(WarningKind::Ambiguous, text).with_advice(advice));
    }
}

/// The first comma or semicolon within `action`, unless it belongs to arguments or data.
#[inline]
pub(super) fn list_separator(action: &[u8]) -> Option<u8> {
    let at = memchr::memchr3(b',', b';', b'(', action).filter(|&at| action[at] != b'(')?;
    let is_data = action[..at].iter().any(|byte| b"[{<!?\"'".contains(byte));
    (!is_data && 0 < at && at + 1 < action.len()).then_some(action[at])
}

pub(super) const SPLIT_ADVICE: &str =
    "--split-actions makes a transition of each part, and --split-actions= keeps them whole";

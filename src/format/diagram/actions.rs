//! Labels that were written for the eye, and may not be one action or proposition each.
//!
//! The model stays as it is. The work is linear in the text of the distinct labels, but for one
//! pass over the model if a label is cut short.

use rustc_hash::FxHashMap;

use super::labels::{enclosed, parts};
use crate::error::show;
use crate::format::{Notes, ReadOptions};
use crate::model::{Interner, Lists, Model};
use crate::warning::{Warning, WarningKind};

/// What stands between the actions of a merged edge, its name, and its spelling in a shell.
const SEPARATORS: [(&[u8], &str, &str); 6] = [
    (b",", "comma", ""),
    (b"\n", "line break", r"=$'\n'"),
    (b";", "semicolon", "=';'"),
    (b"|", "bar", "='|'"),
    (b"+", "plus sign", "=+"),
    (b" ", "blank", "=' '"),
];

/// Warns of labels that may stand for several actions, and of one text in several layouts.
pub(in crate::format) fn warn_of_actions(model: &Model, options: &ReadOptions, notes: &mut Notes) {
    if options.split_actions.is_none() {
        let used = model.graph.all_steps().iter().map(|step| step.action.index());
        let warnings = [
            merged(model).or_else(|| bracketed(model)),
            respaced(&model.actions, "actions"),
            shortened(&model.actions, used, "action"),
        ];
        notes.warnings.extend(warnings.into_iter().flatten());
    }
    if options.observe.is_none() {
        let labels = &model.propositions;
        let used = model.states().flat_map(|state| model.proposition_ids(state)).map(|p| p.index());
        notes.warnings.extend(respaced(labels, "propositions").or_else(|| reordered(labels)));
        notes.warnings.extend(shortened(labels, used, "proposition"));
    }
}

/// Whether [`warn_of_actions`] finds a label that may stand for several actions.
pub(in crate::format) fn lists_actions(model: &Model) -> bool {
    merged(model).or_else(|| bracketed(model)).is_some()
}

/// The text before and after the dots that stand for what a label leaves out.
pub(in crate::format) fn around_ellipsis(label: &[u8]) -> Option<(&[u8], &[u8])> {
    let around = ["...", "…", "&hellip;"].into_iter().find_map(|dots| {
        let mut starts = memchr::memchr_iter(dots.as_bytes()[0], label);
        let at = starts.find(|&at| label[at..].starts_with(dots.as_bytes()))?;
        Some((label[..at].trim_ascii(), label[at + dots.len()..].trim_ascii()))
    });
    // Two dots within a label are a range.
    around.or_else(|| Some((label.strip_suffix(b"..")?.trim_ascii(), b"")))
}

/// A warning for parallel edges that are drawn as one.
fn merged(model: &Model) -> Option<Warning> {
    let find =
        |(separator, name, spelling)| Some((list_of_actions(model, separator)?, name, spelling));
    let (label, name, spelling) = SEPARATORS.into_iter().find_map(find)?;
    let text = format!(
        "the label {} is read as one action, though its {name} may separate those of parallel edges",
        show(label)
    );
    Some(Warning::new(WarningKind::Ambiguous, text).with_advice(format!(
        "--split-actions{spelling} splits such labels, and --split-actions= keeps them whole"
    )))
}

/// A label whose parts look like actions, or of which one is an action too.
fn list_of_actions<'m>(model: &'m Model, separator: &'static [u8]) -> Option<&'m [u8]> {
    model.actions.iter().filter(|label| label.contains(&separator[0])).find(|label| {
        let items = parts(label, separator).filter(|item| !item.is_empty());
        // These also stand within single actions, so they need more evidence.
        if matches!(separator, b"+" | b" ") {
            return are_actions(model, items);
        }
        let is_plain = |item: &[u8]| !item.iter().any(|byte| b"<=>".contains(byte));
        let is_word = |item: &[u8]| is_plain(item) && parts(item, b" ").count() == 1;
        let is_letter = |item: &[u8]| str::from_utf8(item).is_ok_and(|s| s.chars().count() == 1);
        // An input and an output on each item, as a Mealy machine has them.
        let is_pair = |item: &[u8]| item.contains(&b'/');
        // mCRL2 writes the multi-action `a|b` beside `a`, and never with blanks.
        let is_multi_action = separator == b"|" && !label.windows(2).any(|pair| pair == b" |");
        items.clone().count() > 1
            && !is_multi_action
            && (items.clone().any(|item| model.find_action(item).is_some())
                || items.clone().all(is_letter)
                || items.clone().all(is_pair)
                || separator == b"," && items.clone().all(is_word))
    })
}

fn are_actions<'t>(model: &Model, mut items: impl Iterator<Item = &'t [u8]> + Clone) -> bool {
    items.clone().all(|item| model.find_action(item).is_some()) && items.nth(1).is_some()
}

/// A warning for a label such as `[a, b]` beside the actions `a` and `b`.
fn bracketed(model: &Model) -> Option<Warning> {
    let label = model.actions.iter().find(|label| {
        let inner = enclosed(label, b'[', b']').or_else(|| enclosed(label, b'{', b'}'));
        inner.is_some_and(|inner| are_actions(model, parts(inner, b",")))
    })?;
    let text = format!(
        "the label {} is read as one action, though the parts between its commas are actions too",
        show(label)
    );
    Some(Warning::new(WarningKind::Ambiguous, text).with_advice(
        "without the brackets --split-actions splits it, and --split-actions= keeps it whole",
    ))
}

/// A warning for two lists of the same words, such as `p, q` and `q, p`. Numbers are a vector.
fn reordered(labels: &Lists<u8>) -> Option<Warning> {
    let is_list =
        |label: &&[u8]| !label.contains(&b'=') && label.iter().any(|b| b",;\n".contains(b));
    let mut seen = FxHashMap::default();
    let (one, other) = labels.iter().filter(is_list).find_map(|label| {
        let mut items = Vec::from_iter(parts(label, b",;\n"));
        items.sort_unstable();
        let is_word = |item: &&[u8]| item.first().is_some_and(u8::is_ascii_alphabetic);
        let is_set = items.iter().all(is_word) && items.is_sorted_by(|a, b| a < b);
        Some((is_set.then(|| seen.insert(items, label))??, label))
    })?;
    let text = format!(
        "the labels {} and {} list the same words, and are read as two propositions; \
         a label is a set only in braces, as in {{p, q}}",
        show(one),
        show(other)
    );
    Some(Warning::new(WarningKind::Ambiguous, text))
}

/// A warning for two labels that differ only in their layout, such as a wrapped one and its twin.
fn respaced(labels: &Lists<u8>, things: &str) -> Option<Warning> {
    // In a value such as `x="a, b"`, blanks are data.
    let has_space =
        |label: &&[u8]| label.iter().any(u8::is_ascii_whitespace) && !label.contains(&b'"');
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let (mut forms, mut first, mut form) = (Interner::default(), FxHashMap::default(), Vec::new());
    let (one, other) = labels.iter().filter(has_space).find_map(|label| {
        form.clear();
        for word in label.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
            form.extend((form.last().is_some_and(in_word) && in_word(&word[0])).then_some(b' '));
            form.extend_from_slice(word);
        }
        let compact = labels.find_sorted(&form).map(|index| labels.get(index));
        // A line may also be broken within a word.
        let unwrapped = || {
            let joined = Vec::from_iter(label.iter().copied().filter(|&byte| byte != b'\n'));
            labels.find_sorted(&joined).map(|index| labels.get(index))
        };
        let compact = compact.filter(|&twin| twin != label);
        let compact = compact.or_else(|| label.contains(&b'\n').then(unwrapped).flatten());
        Some((compact.or_else(|| first.insert(forms.intern(&form), label))?, label))
    })?;
    let text = format!(
        "the labels {} and {} differ only in blanks or line breaks, and are read as two {things}",
        show(one),
        show(other)
    );
    Some(Warning::new(WarningKind::Ambiguous, text))
}

/// A warning if a label that is cut short is `used` twice, and so may stand for two texts.
fn shortened(
    labels: &Lists<u8>,
    mut used: impl Iterator<Item = usize>,
    thing: &str,
) -> Option<Warning> {
    let is_cut = |label| around_ellipsis(label).is_some_and(|(_, after)| after.is_empty());
    let cut = Vec::from_iter(labels.iter().map(is_cut));
    if !cut.contains(&true) {
        return None;
    }
    let mut seen = vec![false; labels.len()];
    let label = used.find(|&label| cut[label] && std::mem::replace(&mut seen[label], true))?;
    let text = format!(
        "the label {} seems cut short, and is read as the same {thing} wherever it stands; \
         write the labels in full, or give each its whole text as a tooltip",
        show(labels.get(label))
    );
    Some(Warning::new(WarningKind::Ambiguous, text))
}

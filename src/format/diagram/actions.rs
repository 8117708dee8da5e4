//! Labels of edges that were written for the eye, and may not be one action each.
//!
//! The model stays as it is. The work is linear in the text of the distinct actions, but for one
//! pass over the transitions if a label is cut short.

use rustc_hash::FxHashMap;

use super::labels::parts;
use crate::error::show;
use crate::format::{Notes, ReadOptions};
use crate::model::{Interner, Lists, Model, Step};
use crate::warning::{Warning, WarningKind};

/// What stands between the actions of a merged edge, its name, and its spelling in a shell.
const SEPARATORS: [(&[u8], &str, &str); 4] = [
    (b",", "comma", ""),
    (b"\n", "line break", r"=$'\n'"),
    (b";", "semicolon", "=';'"),
    (b"|", "bar", "='|'"),
];

/// Warns of labels that may stand for several actions, and of one text in several layouts.
pub(in crate::format) fn warn_of_actions(model: &Model, options: &ReadOptions, notes: &mut Notes) {
    if options.split_actions.is_none() {
        let warnings = [merged(model), respaced(&model.actions, "actions"), shortened(model)];
        notes.warnings.extend(warnings.into_iter().flatten());
    }
    if options.observe.is_none() {
        notes.warnings.extend(respaced(&model.propositions, "propositions"));
    }
}

/// The text before and after the dots that stand for what a label leaves out.
pub(in crate::format) fn around_ellipsis(label: &[u8]) -> Option<(&[u8], &[u8])> {
    ["...", "…"].into_iter().find_map(|dots| {
        let at = label.windows(dots.len()).position(|window| window == dots.as_bytes())?;
        Some((label[..at].trim_ascii(), label[at + dots.len()..].trim_ascii()))
    })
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
        let compact = compact.filter(|&twin| twin != label);
        Some((compact.or_else(|| first.insert(forms.intern(&form), label))?, label))
    })?;
    let text = format!(
        "the labels {} and {} differ only in blanks or line breaks, and are read as two {things}",
        show(one),
        show(other)
    );
    Some(Warning::new(WarningKind::Ambiguous, text))
}

/// A warning if a state has two edges whose labels are cut short to the same text.
fn shortened(model: &Model) -> Option<Warning> {
    let is_cut = |label| around_ellipsis(label).is_some_and(|(_, after)| after.is_empty());
    let cut = Vec::from_iter(model.actions.iter().map(is_cut));
    if !cut.contains(&true) {
        return None;
    }
    let is_doubtful = |steps: &&[Step]| steps.len() > 1 && cut[steps[0].action.index()];
    let steps = model.states().flat_map(|state| model.graph.branches(state)).find(is_doubtful)?;
    let text = format!(
        "the label {} seems cut short, and all edges that have it are read as one action; \
         write the labels in full, or give each edge its whole text as a tooltip",
        show(model.action(steps[0].action))
    );
    Some(Warning::new(WarningKind::Ambiguous, text))
}

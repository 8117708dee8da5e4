//! The proposition that stands for a partial label, such as `simq:partial[req & !ack]`.
//!
//! Its text is the label's canonical formula over the names of the variables, so labels from any
//! two files have the same text exactly when they have the same meaning. A text that is not
//! canonical stands for nothing.

use crate::model::{Interner, Lists, PARTIAL_LABEL};
use crate::symbolic::{self, Evaluator, Symbol, canonical, renumber};

/// Goes before a user's proposition that would pass for a stand-in, or for one so escaped.
pub(super) const ESCAPE: &[u8] = b"simq:";

/// Sets `text` to the stand-in for a canonical formula over `names`.
pub(super) fn spell(symbols: &[Symbol], names: &Lists<u8>, text: &mut Vec<u8>) {
    text.clear();
    text.extend_from_slice(PARTIAL_LABEL);
    symbolic::spell(symbols, names, text);
    text.push(b']');
}

/// The stand-in for `[f]`.
pub(super) fn unsatisfiable() -> Vec<u8> {
    let mut text = Vec::new();
    spell(&[Symbol::Constant(false)], &Lists::default(), &mut text);
    text
}

/// The names and the formula that `text` stands for, if it is a stand-in.
pub(super) fn parse(text: &[u8]) -> Option<(Lists<u8>, Vec<Symbol>)> {
    let formula = text.strip_prefix(PARTIAL_LABEL)?.strip_suffix(b"]")?;
    let mut names = Interner::default();
    let mut symbols = symbolic::parse(formula, |name| Some(names.intern(name)))?;
    let (names, places) = symbolic::order(names.lists());
    renumber(&mut symbols, &places);
    let mut evaluator = Evaluator::default();
    let meaning = evaluator.evaluate(&symbols).ok()?;
    let mut respelled = Vec::new();
    spell(&canonical(&evaluator.bdd, meaning), &names, &mut respelled);
    (respelled == text).then_some((names, symbols))
}

/// Whether `text` is a stand-in, after any number of [`ESCAPE`]s.
pub(super) fn is_reserved(mut text: &[u8]) -> bool {
    while !text.starts_with(PARTIAL_LABEL) {
        let Some(rest) = text.strip_prefix(ESCAPE) else { return false };
        text = rest;
    }
    parse(text).is_some()
}

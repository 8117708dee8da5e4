//! The proposition that stands for a partial label, such as `simq:partial[req & !ack]`.
//!
//! Its text is the label's canonical formula over the names of the variables. The order of the
//! variables depends on their names alone, so labels from any two files have the same text exactly
//! when they have the same meaning. A text that is not canonical stands for nothing.

use std::cmp::Ordering;

use super::formula::{Evaluator, Grammar, Symbol, canonical, renumber};
use crate::format::text::grammar::percent_decoded;
use crate::model::{Interner, Lists, PARTIAL_LABEL};

/// Goes before a user's proposition that would pass for a stand-in, or for one so escaped.
pub(super) const ESCAPE: &[u8] = b"simq:";

/// `names` in the order of variables, and each one's place in it.
///
/// The numbers within names come first, as in `a1 b1 a2 b2 a10`: propositions with the same index
/// tend to occur together, and diagrams stay small when such variables are neighbours.
pub(super) fn order(names: &Lists<u8>) -> (Lists<u8>, Vec<u32>) {
    fn numbers(name: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
        let runs = name.split(|byte| !byte.is_ascii_digit()).filter(|run| !run.is_empty());
        runs.map(|digits| (digits.len(), digits))
    }
    let compare = |a: &[u8], b: &[u8]| -> Ordering { numbers(a).cmp(numbers(b)).then(a.cmp(b)) };
    let mut indices: Vec<usize> = (0..names.len()).collect();
    indices.sort_by(|&a, &b| compare(names.get(a), names.get(b)));
    let (mut ordered, mut places) = (Lists::default(), vec![0; names.len()]);
    for index in indices {
        places[index] = ordered.len() as u32;
        ordered.push(names.get(index));
    }
    (ordered, places)
}

fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Sets `text` to the stand-in for a canonical formula over `names`. It is ASCII without `"`, `\`,
/// `,` or `=`, which every format can hold: other names go in single quotes, with `%` escapes.
pub(super) fn spell(symbols: &[Symbol], names: &Lists<u8>, text: &mut Vec<u8>) {
    text.clear();
    text.extend_from_slice(PARTIAL_LABEL);
    for &symbol in symbols {
        match symbol {
            Symbol::Constant(value) => text.extend(if value { "true" } else { "false" }.bytes()),
            Symbol::Defined(number) => text.extend(format!("@{number}").bytes()),
            Symbol::Variable(variable) => spell_name(names.get(variable as usize), text),
            _ => text.extend_from_slice(symbol.sign()),
        }
    }
    text.push(b']');
}

/// The stand-in for `[f]`.
pub(super) fn unsatisfiable() -> Vec<u8> {
    let mut text = Vec::new();
    spell(&[Symbol::Constant(false)], &Lists::default(), &mut text);
    text
}

fn spell_name(name: &[u8], text: &mut Vec<u8>) {
    if name.iter().all(|&byte| is_plain(byte)) && !matches!(name, b"" | b"true" | b"false") {
        return text.extend_from_slice(name);
    }
    text.push(b'\'');
    for &byte in name {
        if is_plain(byte) || b" .+-*<>".contains(&byte) {
            text.push(byte);
        } else {
            text.extend(format!("%{byte:02X}").bytes());
        }
    }
    text.push(b'\'');
}

/// The names and the formula that `text` stands for, if it is a stand-in.
pub(super) fn parse(text: &[u8]) -> Option<(Lists<u8>, Vec<Symbol>)> {
    let mut rest = text.strip_prefix(PARTIAL_LABEL)?.strip_suffix(b"]")?;
    let (mut names, mut symbols) = (Interner::default(), Vec::new());
    let (mut grammar, mut definitions) = (Grammar::default(), 0);
    while let Some((&first, after)) = rest.split_first() {
        let run = after.iter().take_while(|&&byte| first != b'\'' && is_plain(byte)).count();
        let (symbol, length) = match (first, &rest[..=run]) {
            (b';', _) => (Symbol::Define, 1),
            (b'@', word) => {
                let number = str::from_utf8(&word[1..]).ok()?.parse().ok()?;
                ((number < definitions).then_some(Symbol::Defined(number))?, word.len())
            }
            (b'\'', _) => {
                let name = &after[..memchr::memchr(b'\'', after)?];
                (Symbol::Variable(names.intern(&percent_decoded(name)?) as u32), name.len() + 2)
            }
            (_, word @ (b"true" | b"false")) => (Symbol::Constant(first == b't'), word.len()),
            (_, word) if is_plain(first) => {
                (Symbol::Variable(names.intern(word) as u32), word.len())
            }
            _ => (Symbol::from_sign(first)?, 1),
        };
        grammar.accept(symbol).then(|| symbols.push(symbol))?;
        definitions += u32::from(symbol == Symbol::Define);
        rest = rest[length..].trim_ascii_start();
    }
    if grammar.missing().is_some() {
        return None;
    }
    let (names, places) = order(names.lists());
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

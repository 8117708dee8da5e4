//! Formulas as texts over the names of their variables, such as `req & !ack`.
//!
//! The order of the variables depends on their names alone, so canonical formulas from any two
//! files have the same text exactly when they have the same meaning.

use std::cmp::Ordering;

use super::formula::{Grammar, Symbol};
use crate::model::Lists;

/// `names` in the order of variables, and each one's place in it.
///
/// The numbers within names come first, as in `a1 b1 a2 b2 a10`: propositions with the same index
/// tend to occur together, and diagrams stay small when such variables are neighbours.
pub(crate) fn order(names: &Lists<u8>) -> (Lists<u8>, Vec<u32>) {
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

/// Appends the text of a formula over `names`. It is ASCII without `"`, `\`, `,`, `=` or braces,
/// which every format can hold: other names go in single quotes, with `%` escapes.
pub(crate) fn spell(symbols: &[Symbol], names: &Lists<u8>, text: &mut Vec<u8>) {
    for &symbol in symbols {
        match symbol {
            Symbol::Constant(value) => text.extend(if value { "true" } else { "false" }.bytes()),
            Symbol::Defined(number) => text.extend(format!("@{number}").bytes()),
            Symbol::Variable(variable) => spell_name(names.get(variable as usize), text),
            _ => text.extend_from_slice(symbol.sign()),
        }
    }
}

/// The text of a formula as a letter, which must not pass for the internal action.
pub(super) fn letter(symbols: &[Symbol], names: &Lists<u8>) -> Vec<u8> {
    let mut text = Vec::new();
    spell(symbols, names, &mut text);
    if text == b"tau" { b"'tau'".to_vec() } else { text }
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

/// The name that [`spell_name`] put in quotes.
fn unescaped(quoted: &[u8]) -> Option<Vec<u8>> {
    let mut parts = quoted.split(|&byte| byte == b'%');
    let mut name = parts.next()?.to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        name.push(u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?);
        name.extend_from_slice(rest);
    }
    Some(name)
}

/// The formula that a text spells, if it is one and each of its names has a `variable`.
pub(crate) fn parse(
    mut rest: &[u8],
    mut variable: impl FnMut(&[u8]) -> Option<usize>,
) -> Option<Vec<Symbol>> {
    let (mut symbols, mut grammar, mut definitions) = (Vec::new(), Grammar::default(), 0);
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
                (Symbol::Variable(variable(&unescaped(name)?)? as u32), name.len() + 2)
            }
            (_, word @ (b"true" | b"false")) => (Symbol::Constant(first == b't'), word.len()),
            (_, word) if is_plain(first) => (Symbol::Variable(variable(word)? as u32), word.len()),
            _ => (Symbol::from_sign(first)?, 1),
        };
        grammar.accept(symbol).then(|| symbols.push(symbol))?;
        definitions += u32::from(symbol == Symbol::Define);
        rest = rest[length..].trim_ascii_start();
    }
    grammar.missing("").is_none().then_some(symbols)
}

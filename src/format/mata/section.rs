//! The `@TYPE` line that opens an automaton, and what tells the two dialects apart.

use memchr::memchr2_iter;

use super::tokens::{Tokens, is_ranked};
use crate::error::{Result, show};
use crate::format::source::Source;

/// How far ahead a `%Transitions` line is looked for.
const LOOKAHEAD: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Mata,
    Vtf,
}

/// The types of automata that are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    /// `@NFA`, which both dialects have.
    Bare,
    Explicit,
    Bits,
}

/// The dialects in which a text may be. If it has no sign of either, the suffix decides.
pub(super) fn dialects(start: &[u8]) -> &'static [Dialect] {
    let lines = start.split(|&byte| byte == b'\n');
    let mut lines = lines.map(|line| line.split(|&byte| byte == b'#').next().unwrap_or_default());
    let first = lines.by_ref().map(<[u8]>::trim_ascii).find(|line| !line.is_empty());
    match first.unwrap_or_default() {
        b"@NFA" | b"@DFA" => &[Dialect::Mata, Dialect::Vtf],
        [b'@', name @ ..] if type_of(name).is_some() || refusal(name).is_some() => &[Dialect::Mata],
        _ => &[],
    }
}

/// Whether a text that opens with `@NFA` has a line that only VATA's format has.
pub(in crate::format) fn has_signs_of_vtf(start: &[u8]) -> bool {
    start.split(|&byte| byte == b'\n').any(|line| {
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        match (words.next().unwrap_or_default(), words.next().unwrap_or_default()) {
            (b"%Transitions" | b"%States" | b"%Name", _) | (_, b"()") => true,
            (key, symbol) => key == b"%Alphabet" && is_ranked(symbol).is_some(),
        }
    })
}

fn type_of(name: &[u8]) -> Option<Type> {
    match name.strip_prefix(b"NFA").or(name.strip_prefix(b"DFA"))? {
        b"" => Some(Type::Bare),
        b"-explicit" => Some(Type::Explicit),
        b"-bits" => Some(Type::Bits),
        _ => None,
    }
}

/// What a section of a known type holds that is not read.
fn refusal(name: &[u8]) -> Option<&'static str> {
    let (kind, alphabet) = name.split_at(memchr::memchr(b'-', name).unwrap_or(name.len()));
    Some(match (kind, alphabet) {
        (b"AFA", _) => "an alternating automaton",
        (b"NTA" | b"DTA" | b"TA", _) => "a tree automaton",
        (b"NFT" | b"DFT" | b"SFT", _) => "a transducer",
        (b"SFA", _) => "an automaton with predicates of a theory as letters",
        (b"NFA" | b"DFA", b"-intervals") => "an automaton with intervals as letters",
        (b"NFA" | b"DFA", b"-BDD" | b"-BDD-FULL") => "an automaton with bit patterns as letters",
        (b"NFA" | b"DFA", _) => "an automaton with an unknown kind of alphabet",
        (b"DPA" | b"PA", _) => "a probabilistic automaton",
        (b"STATE", b"-REL") => "a relation on states",
        (b"CODE", _) => "a program",
        (b"Regex", _) => "a regular expression",
        _ => return None,
    })
}

/// Reads the line that opens a section.
pub(super) fn read_type(source: &mut Source<'_>, tokens: &mut Tokens) -> Result<Type> {
    const EXPECTED: &str = "expected @NFA, @NFA-explicit or @NFA-bits";
    if !tokens.read(source, |_| false)? {
        return Err(source.error(0, format!("{EXPECTED}, found the end of the input")));
    }
    let name = tokens.bare(0).and_then(|word| word.strip_prefix(b"@")).unwrap_or_default();
    match (type_of(name), refusal(name)) {
        (Some(_), _) if tokens.len() > 1 => Err(tokens.error(1, "expected the end of the line")),
        (Some(kind), _) => Ok(kind),
        (None, Some(what)) => {
            let name = show(tokens.text(0));
            Err(tokens.error(0, format!("{name} opens {what}, which simq does not read")))
        }
        (None, None) => Err(tokens.error(0, EXPECTED)),
    }
}

/// Whether this section has a `%Transitions` line, before which a key's values may fill many lines.
pub(super) fn announces_transitions(source: &mut Source<'_>) -> Result<bool> {
    let text = source.peek(LOOKAHEAD)?;
    let text = &text[..text.len().min(LOOKAHEAD)];
    let opens_line = |&at: &usize| {
        text[..at].iter().rfind(|byte| !b" \t".contains(byte)).is_none_or(|&byte| byte == b'\n')
    };
    let rests = memchr2_iter(b'%', b'@', text).filter(opens_line).map(|at| &text[at..]);
    Ok(rests.take_while(|rest| rest[0] == b'%').any(|rest| rest.starts_with(b"%Transitions")))
}

//! The small parts of a story's text: labels, arrows and lists.

use std::ops::Range;

use super::run::Move;
use crate::compare::syntax::{is_printable, spell};

/// The most actions, or sets of them, to name.
const MOST_LISTED: usize = 8;

/// A label or a state's name, in quotes unless it is plainly one word.
pub(super) fn word(label: &[u8]) -> String {
    let is_plain = |c: char| is_printable(c) && !c.is_whitespace() && !"\"\\".contains(c);
    spell(label, str::from_utf8(label).is_ok_and(|s| !s.is_empty() && s.chars().all(is_plain)))
}

/// The first few of some actions.
pub(super) fn words(actions: &[Vec<u8>]) -> String {
    listed(actions.iter().map(|action| word(action)), ", ")
}

pub(super) fn listed(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = items.len().saturating_sub(MOST_LISTED);
    let text = Vec::from_iter(items.take(MOST_LISTED)).join(separator);
    if more == 0 { text } else { format!("{text} and {more} more") }
}

pub(super) fn arrow(step: &Move) -> String {
    match &step.original {
        None if step.action.is_empty() => "->".into(),
        None => format!("-{}->", word(&step.action)),
        Some(original) if step.is_internal => format!("-{} (hidden)->", word(original)),
        Some(original) => format!("-{} (as {})->", word(original), word(&step.action)),
    }
}

/// The rounds with these indices, by their numbers.
pub(super) fn steps(rounds: Range<usize>) -> String {
    match rounds.len() {
        1 => format!("step {},", rounds.end),
        _ => format!("steps {} to {},", rounds.start + 1, rounds.end),
    }
}

/// What holds, and the negation of what does not. A variable's value speaks for its other values.
pub(super) fn literals(holding: &[Vec<u8>], failing: &[Vec<u8>]) -> String {
    fn variable(name: &[u8]) -> Option<&[u8]> {
        Some(name[..memchr::memchr(b'=', name)?].trim_ascii_end())
    }
    let mut variables = Vec::from_iter(holding.iter().filter_map(|name| variable(name)));
    variables.sort_unstable();
    let is_implied =
        |name: &[u8]| variable(name).is_some_and(|v| variables.binary_search(&v).is_ok());
    let negated =
        failing.iter().filter(|name| !is_implied(name)).map(|name| format!("!{}", word(name)));
    Vec::from_iter(holding.iter().map(|name| word(name)).chain(negated)).join(" && ")
}

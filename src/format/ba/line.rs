//! The kinds of line in a `.ba` file.

use memchr::memchr_iter;

use crate::format::look_alikes::ARROWS;
use crate::format::text::grammar::{Parsed, fail, within_limit};

/// As the only accepting state, and on no other line, this says that no state accepts. A file
/// without an accepting state would mean that all do.
pub(super) const NO_STATE: &[u8] = b"[none]";
/// Opens a comment with the name of a state that no other line has.
pub(super) const ISOLATED: &[u8] = b"%isolated ";

pub(super) enum Item<'a> {
    Comment,
    Isolated(&'a [u8]),
    /// An initial or an accepting state, by its place in the file.
    State(&'a [u8]),
    /// Letter, source and target.
    Transition([&'a [u8]; 3]),
}

pub(super) fn parse(line: &[u8]) -> Parsed<'_, Item<'_>> {
    let text = line.trim_ascii();
    let is_arrow = |&at: &usize| text[..at].ends_with(b"-");
    let mut arrows = memchr_iter(b'>', text).filter(is_arrow);
    let item = match text {
        _ if text.starts_with(ISOLATED) => Item::Isolated(name(&text[ISOLATED.len()..])?.1),
        [] | [b'%', ..] => Item::Comment,
        _ => match (arrows.next(), arrows.next()) {
            (None, _) if is_like_a_transition(text) => {
                return fail(text, "expected `letter,source->target`, or the name of one state");
            }
            (None, _) => Item::State(name(text)?.1),
            (Some(_), Some(second)) => {
                return fail(&text[second - 1..], "expected one transition in a line");
            }
            (Some(at), None) => transition(&text[..at - 1], &text[at + 1..])?.1,
        },
    };
    Ok((&[], item))
}

fn is_like_a_transition(text: &[u8]) -> bool {
    let has_arrow = || String::from_utf8_lossy(text).contains(|c| ARROWS.contains(c));
    outer_commas(text).next().is_some() || !text.is_ascii() && has_arrow()
}

/// The transition with these texts before and after its arrow.
fn transition<'a>(left: &'a [u8], right: &'a [u8]) -> Parsed<'a, Item<'a>> {
    // A lone comma separates, also after a letter that is a bracket.
    let mut commas = memchr_iter(b',', left);
    let at = match (commas.next(), commas.next()) {
        (Some(at), None) => at,
        _ => match Vec::from_iter(outer_commas(left).take(2))[..] {
            [at] => at,
            [_, second] => return fail(&left[second..], "expected one letter and one source"),
            _ => return fail(left, "expected a letter and a comma before the source"),
        },
    };
    if let Some(at) = outer_commas(right).next() {
        return fail(&right[at..], "expected one target, and the end of the line");
    }
    let letter = left[..at].trim_ascii();
    if letter.is_empty() {
        return fail(left, "expected a letter before the comma; .ba has no ε-transitions");
    }
    within_limit(letter, letter.len())?;
    Ok((&[], Item::Transition([letter, name(&left[at + 1..])?.1, name(right)?.1])))
}

fn name(text: &[u8]) -> Parsed<'_, &[u8]> {
    match text.trim_ascii() {
        [] => fail(text, "expected a state's name"),
        name => within_limit(name, name.len()).map(|(rest, ())| (rest, name)),
    }
}

/// Where `text` has a comma outside all brackets.
fn outer_commas(text: &[u8]) -> impl Iterator<Item = usize> {
    let (mut depth, end) = (0usize, memchr::memrchr(b',', text).map_or(0, |last| last + 1));
    (0..end).filter(move |&at| {
        match text[at] {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        text[at] == b',' && depth == 0
    })
}

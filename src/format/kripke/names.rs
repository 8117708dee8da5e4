//! The names of states, propositions and actions: bare words and quoted strings.

use std::borrow::Cow;

use crate::format::look_alikes::NO_BREAK_SPACE;
use crate::format::text::grammar::{Parsed, fail, quoted, within_limit};
use crate::format::text::scan::word;

/// The length of the bare word that `text` starts with.
#[inline(always)]
pub(super) fn bare_length(text: &[u8]) -> usize {
    let mut length = 0;
    loop {
        length += ordinary_bytes(&text[length..]);
        match text[length..] {
            [] | [..=b' ' | b'"' | b'#' | b':' | 0x7f, ..] | [b'-', b'>', ..] => return length,
            [0xc2, ..] if text[length..].starts_with(NO_BREAK_SPACE) => return length,
            _ => length += 1,
        }
    }
}

/// How many of the first bytes are from `0` to `~`, and no colon. It looks at eight at a time, and
/// leaves the last few of `text` to the caller.
#[inline(always)]
fn ordinary_bytes(text: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let mut count = 0;
    while let Some(word) = word(text, count) {
        // A byte's top bit tells of it. A carry or borrow spoils only those after the first one.
        let below = word.wrapping_sub(ONES * u64::from(b'0'));
        let colons = (word ^ (ONES * u64::from(b':'))).wrapping_sub(ONES);
        match (word | word.wrapping_add(ONES) | below | colons) & (ONES << 7) {
            0 => count += 8,
            others => return count + others.trailing_zeros() as usize / 8,
        }
    }
    count
}

pub(super) fn is_bare(name: &[u8]) -> bool {
    !name.trim_ascii_start().starts_with(b"\"")
}

/// Whether the first word of `text` is a state's name, even if it looks like the start of a comment.
pub(super) fn starts_with_state(text: &[u8]) -> bool {
    let length = bare_length(text);
    length > 0 && matches!(text[length..].trim_ascii_start(), [b':', ..] | [b'-', b'>', ..])
}

/// One or more states, up to a colon or the end of the line. `each` gets a name and the tail of the
/// line that starts with it.
#[inline]
pub(super) fn list<'a>(input: &'a [u8], mut each: impl FnMut(&[u8], &'a [u8])) -> Parsed<'a, ()> {
    let mut rest = input.trim_ascii_start();
    loop {
        let (after, text) = name(rest, "expected a state's name")?;
        each(&text, rest);
        rest = after;
        if matches!(rest, [] | [b':' | b'#', ..]) {
            return Ok((rest, ()));
        }
    }
}

/// A bare word or a quoted string, and the blanks after it.
#[inline(always)]
pub(super) fn name<'a>(input: &'a [u8], message: &'static str) -> Parsed<'a, Cow<'a, [u8]>> {
    let input = input.trim_ascii_start();
    let (rest, text) = match bare_length(input) {
        0 if input.starts_with(b"\"") => quoted(input)?,
        0 => return fail(input, message),
        length => (&input[length..], input[..length].into()),
    };
    within_limit(input, text.len())?;
    match rest {
        [b' ', rest @ ..] => Ok((rest.trim_ascii_start(), text)),
        _ if rest.starts_with(b"\"") || bare_length(rest) > 0 => {
            fail(rest, "expected a blank after the name; a name with `\"` in it must be quoted")
        }
        _ => Ok((rest.trim_ascii_start(), text)),
    }
}

#[test]
fn a_bare_word_ends_at_the_same_bytes_wherever_they_stand() {
    for byte in 0..=255 {
        let ends = byte <= b' ' || b"\"#:\x7f".contains(&byte);
        for (at, filler) in (0..20).flat_map(|at| [(at, b'0'), (at, b'~'), (at, b';')]) {
            let mut text = [filler; 20];
            text[at] = byte;
            assert_eq!(bare_length(&text), if ends { at } else { 20 }, "{byte} at {at}");
        }
    }
}

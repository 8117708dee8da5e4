//! simq's native format, which holds every model: `formats/kripke.md`.

mod read;
mod write;

use super::look_alikes::NO_BREAK_SPACE;
use super::text::grammar::opens_with;
use super::text::scan::word;

pub(super) const CODEC: super::Codec = super::Codec {
    name: "kripke",
    suffixes: &["kripke"],
    recognise: |start| opens_with(start, "kripke"),
    read: read::read,
    write: write::write,
};

/// The length of the bare word that `text` starts with.
#[inline(always)]
fn bare_length(text: &[u8]) -> usize {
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

/// Whether a bare proposition is more likely a piece of `p, q` or `x = 1`.
fn is_fragment(word: &[u8]) -> bool {
    word == b"=" || word.ends_with(b",")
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

//! simq's native format, which holds every model: `formats/kripke.md`.

mod read;
mod write;

use super::look_alikes::NO_BREAK_SPACE;
use super::text::grammar::opens_with;

pub(super) const CODEC: super::Codec = super::Codec {
    name: "kripke",
    suffixes: &["kripke"],
    recognise: |start| opens_with(start, "kripke"),
    read: read::read,
    write: write::write,
};

/// The length of the bare word that `text` starts with.
#[inline]
fn bare_length(text: &[u8]) -> usize {
    let mut length = 0;
    while let Some(&byte) = text.get(length) {
        match byte {
            b';'..=b'~' | b'0'..=b'9' => {}
            ..=b' ' | b'"' | b'#' | b':' | 0x7f => break,
            b'-' if text.get(length + 1) == Some(&b'>') => break,
            0xc2 if text[length..].starts_with(NO_BREAK_SPACE) => break,
            _ => {}
        }
        length += 1;
    }
    length
}

/// Whether a bare proposition is more likely a piece of `p, q` or `x = 1`.
fn is_fragment(word: &[u8]) -> bool {
    word == b"=" || word.ends_with(b",")
}

//! simq's BCG-like text: a summary, a label table, and transitions that index it. See
//! `formats/bcg.md`.

pub(super) mod read;
mod write;

use super::text::grammar::opens_with;

pub(super) const CODEC: super::Codec = super::Codec {
    name: "bcg",
    suffixes: &["bcgt", "bcg"],
    recognise: |start| opens_with(start, "bcg-text"),
    read: read::read,
    write: write::write,
};

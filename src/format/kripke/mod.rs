//! simq's native format, which holds every model: `formats/kripke.md`.

mod names;
mod read;
mod slips;
mod write;

use super::text::grammar::opens_with;

pub(super) const CODEC: super::Codec = super::Codec {
    name: "kripke",
    suffixes: &["kripke"],
    recognise: |start| opens_with(start, "kripke"),
    read: read::read,
    write: write::write,
};

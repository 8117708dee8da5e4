//! The Büchi automata of RABIT and BAIT: `formats/ba.md`.

mod line;
mod read;
mod write;

pub(super) const CODEC: super::Codec = super::Codec {
    name: "ba",
    suffixes: &["ba"],
    recognise: read::recognise,
    read: read::read,
    write: write::write,
};

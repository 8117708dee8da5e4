//! mCRL2's FSM, with state vectors as propositions `name=value`: `formats/fsm.md`.

pub(super) mod read;
mod vectors;
mod write;

pub(super) const CODEC: super::Codec = super::Codec {
    name: "fsm",
    suffixes: &["fsm"],
    recognise: read::recognise,
    read: read::read,
    write: write::write,
};

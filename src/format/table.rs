//! The module behind each format, and the names and suffixes that follow from it.

use std::path::Path;

use super::codec::Codec;
use super::kind::Format;
use super::{aut, ba, bcg, decode, dot, fsm, graphml, hoa, json, kripke, mata};
use crate::api::named_values;

impl Format {
    pub(super) fn codec(self) -> &'static Codec {
        match self {
            Format::Aut => &aut::CODEC,
            Format::Bcg => &bcg::CODEC,
            Format::Dot => &dot::CODEC,
            Format::Kripke => &kripke::CODEC,
            Format::Fsm => &fsm::CODEC,
            Format::GraphMl => &graphml::CODEC,
            Format::Hoa => &hoa::CODEC,
            Format::Json => &json::CODEC,
            Format::Mata => &mata::MATA,
            Format::Vtf => &mata::VTF,
            Format::Ba => &ba::CODEC,
        }
    }

    /// The name on the command line, such as `aut`.
    pub fn name(self) -> &'static str {
        self.codec().name
    }

    /// The usual file suffix, without the dot.
    pub fn suffix(self) -> &'static str {
        self.codec().suffixes[0]
    }

    /// Whether a file may hold several automata, one after the other. To write such a stream, call
    /// [`write`](crate::write) for each; [`read_each`](crate::read_each) reads it.
    pub fn has_streams(self) -> bool {
        matches!(self, Format::Hoa | Format::Mata | Format::Vtf)
    }

    /// The format with this [name](Format::name), in any letter case.
    pub fn from_name(name: &str) -> Option<Format> {
        name.parse().ok()
    }

    /// The format that a file's suffix stands for, in any letter case. A last suffix `.gz`, `.zst`,
    /// `.bz2` or `.xz` is passed over.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Format> {
        let suffix_of = |path: &Path| Some(path.extension()?.to_str()?.to_ascii_lowercase());
        let mut suffix = suffix_of(path.as_ref())?;
        if decode::SUFFIXES.contains(&suffix.as_str()) {
            suffix = suffix_of(path.as_ref().file_stem()?.as_ref())?;
        }
        Self::every().find(|format| format.codec().suffixes.contains(&suffix.as_str()))
    }
}

named_values!(Format, "format", Format::every().map(|format| (format.name(), format)));

//! GraphML, as `formats/graphml.md` describes it.
//!
//! `parser` streams the XML into a document of attributes, and `attributed` makes a model of that.

mod encoding;
mod keys;
mod parser;
mod write;
mod xml;

use super::source::Source;
use super::{Codec, Notes, ReadOptions, attributed};
use crate::error::Result;
use crate::model::Model;

pub(super) const CODEC: Codec = Codec {
    name: "graphml",
    suffixes: &["graphml"],
    recognise: xml::recognise,
    read,
    write: write::write,
};

fn read(source: &mut Source<'_>, options: &ReadOptions, notes: &mut Notes) -> Result<Model> {
    let parse = |source: &mut Source<'_>, not_utf8: &str| parser::parse(source, not_utf8, notes);
    let document = encoding::with_utf8(source, parse)?;
    attributed::model(document, options, notes)
}

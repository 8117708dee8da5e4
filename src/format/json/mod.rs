//! JSON in the node-link form of NetworkX and D3, as `formats/json.md` describes it.
//!
//! `parser` streams the text, with `lexer` for the grammar, into `nodes` and `links`. What a link's
//! end refers to is known only after both, so `ends` and `edges` join them last. The result is a
//! document of attributes, and `attributed` makes a model of that.

mod canonical;
mod columns;
mod edges;
mod ends;
mod layout;
mod lexer;
mod links;
mod nodes;
mod parser;
mod write;

use super::source::Source;
use super::{Codec, Notes, ReadOptions, attributed};
use crate::error::Result;
use crate::model::Model;

pub(super) const CODEC: Codec =
    Codec { name: "json", suffixes: &["json"], recognise, read, write: write::write };

/// Any object, or list of objects, so that the reader can say what it is in place of a graph.
fn recognise(start: &[u8]) -> bool {
    let mut marks = start.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!((marks.next(), marks.next()), (Some(b'{'), _) | (Some(b'['), Some(b'{')))
}

fn read(source: &mut Source<'_>, options: &ReadOptions, notes: &mut Notes) -> Result<Model> {
    let document = parser::parse(source, notes)?;
    attributed::model(document, options, notes)
}

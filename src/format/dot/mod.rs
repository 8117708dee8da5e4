//! Graphviz's DOT, as `formats/dot.md` describes it.
//!
//! Reading has two steps. `lexer` and `parser` know the grammar and yield a `Drawing`. Then
//! `roles`, `states` and `actions` apply the conventions of the tools that draw state spaces.

mod actions;
mod drawing;
mod lexer;
mod parser;
mod roles;
mod spot;
mod states;
mod text;
mod tlc;
mod write;

use super::diagram::{self, Assembly};
use super::source::Source;
use super::{Codec, Notes, ReadOptions};
use crate::error::Result;
use crate::model::{Lists, Model};
use roles::{Producer, Role, Roles};

pub(super) const CODEC: Codec = Codec {
    name: "dot",
    suffixes: &["dot", "gv"],
    recognise: parser::recognise,
    read,
    write: write::write,
};

fn read(source: &mut Source<'_>, options: &ReadOptions, notes: &mut Notes) -> Result<Model> {
    let drawing = parser::parse(source)?;
    let roles = Roles::new(&drawing, notes)?;
    let own = roles.producer == Producer::Simq;

    let nodes = drawing.names.nodes().filter(|&node| roles.of(node) == Role::State).collect();
    let escaped = |node| drawing.names.get(node).contains(&b'\\');
    let mut assembly = if own && drawing.names.nodes().any(escaped) {
        let (mut names, mut name) = (Lists::default(), Vec::new());
        for node in drawing.names.nodes() {
            text::decode_exact(drawing.names.get(node), &mut name);
            names.push(&name);
        }
        Assembly::new(nodes, |node| names.get(node.index()))?
    } else {
        Assembly::new(nodes, |node| drawing.names.get(node))?
    };

    states::add(&drawing, &roles, options, &mut assembly, notes);
    let probabilistic = actions::add(&drawing, &roles, &mut assembly, notes)?;
    drop(drawing);
    let model = assembly.finish(options, notes)?;
    if probabilistic || !own && diagram::has_probabilities(&model) {
        notes.warnings.push(diagram::PROBABILITIES.into());
    }
    Ok(model)
}

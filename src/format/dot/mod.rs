//! Graphviz's DOT, as `formats/dot.md` describes it.
//!
//! Reading has two steps. `lexer` and `parser` know the grammar and yield a `Drawing`. Then
//! `roles`, `states` and `actions` apply the conventions of the tools that draw state spaces.

mod actions;
mod conjuncts;
mod drawing;
mod layout;
mod lexer;
mod parser;
mod roles;
mod spot;
mod states;
mod text;
mod tlc;
mod write;

use super::diagram::Assembly;
use super::source::Source;
use super::{Codec, Notes, ReadOptions, look_alikes, probabilities};
use crate::error::{Result, show};
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};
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
    drawing.unread_on_nodes.warn("node", "; propositions go in `label`", notes);
    drawing.unread_on_edges.warn("edge", "; an action goes in `label`", notes);
    let padded = |name: &&[u8]| !own && look_alikes::is_padded(name);
    if let Some(name) = drawing.names.nodes().map(|node| drawing.names.get(node)).find(padded) {
        notes.warnings.push(Warning::new(
            WarningKind::Ambiguous,
            format!(
                "the node {} has a no-break space in its name, which DOT does not take for a blank",
                show(name)
            ),
        ));
    }
    drop(drawing);
    let model = assembly.finish(options, notes)?;
    if probabilistic || !own && probabilities::on_all_edges(&model) {
        notes.warnings.push(Warning::new(WarningKind::Ignored, probabilities::WARNING));
    }
    Ok(model)
}

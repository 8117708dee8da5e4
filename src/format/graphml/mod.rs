//! GraphML, as `formats/graphml.md` describes it.
//!
//! Reading has two steps. `parser` streams the XML into a `Document`, in which `keys` has given
//! each attribute its meaning. Then `states` finds initial states and propositions.

mod document;
mod encoding;
mod json;
mod keys;
mod parser;
mod states;
mod write;
mod xml;

use super::diagram::{self, Assembly, Unread};
use super::source::Source;
use super::{Codec, Notes, ReadOptions, probabilities};
use crate::error::{Result, show};
use crate::model::Model;
use crate::warning::{Warning, WarningKind};
use document::Document;

pub(super) const CODEC: Codec = Codec {
    name: "graphml",
    suffixes: &["graphml"],
    recognise: xml::recognise,
    read,
    write: write::write,
};

fn read(source: &mut Source<'_>, options: &ReadOptions, notes: &mut Notes) -> Result<Model> {
    let mut document = encoding::with_utf8(source, parser::parse)?;
    let mut assembly = states::assemble(&mut document, options)?;
    add_transitions(&document, &mut assembly);

    if document.undirected {
        notes.warnings.push(Warning::new(WarningKind::Ambiguous, diagram::UNDIRECTED));
    }
    if let Some(name) = &document.promoted {
        let name = show(name.as_bytes());
        notes.warnings.push(Warning::new(
            WarningKind::Ambiguous,
            format!("the edges have no attribute \"label\", so {name} gives their actions"),
        ));
    }
    if document.nested {
        notes.warnings.push(Warning::new(
            WarningKind::Ambiguous,
            "nested graphs are read as one graph; \
             a node that holds a graph is a state only if it has edges of its own",
        ));
    }
    for (domain, advice) in
        [(keys::Domain::Node, "; --observe can name them"), (keys::Domain::Edge, "")]
    {
        let mut unread = Unread::default();
        document.keys.unread(domain).for_each(|name| unread.add(name));
        unread.warn(domain.name(), advice, notes);
    }
    document.stray.warn("XML", "; in GraphML, values go in <data> elements", notes);
    if let Some(key) = &document.keys.misplaced {
        let key = show(key);
        notes.warnings.push(Warning::new(
            WarningKind::Ignored,
            format!("data for the key {key} is skipped where that key does not apply"),
        ));
    }
    let own = document.own;
    drop(document);
    let model = assembly.finish(options, notes)?;
    if !own && probabilities::on_all_edges(&model) {
        notes.warnings.push(Warning::new(WarningKind::Ignored, probabilities::WARNING));
    }
    Ok(model)
}

fn add_transitions(document: &Document, assembly: &mut Assembly) {
    let texts = document.actions.lists().iter();
    let actions: Vec<_> = texts.map(|text| assembly.builder.action(text)).collect();
    for edge in &document.edges {
        let (source, target) = (assembly.state(edge.source), assembly.state(edge.target));
        assembly.builder.push_transition(source, actions[edge.label as usize], target);
    }
}

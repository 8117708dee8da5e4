//! Graphviz's DOT, as `formats/dot.md` describes it.
//!
//! Reading has three steps. `lexer` and `parser` know the grammar and yield a `Drawing`. `tooltips`
//! and `multigraph` settle which edges there are, and their labels. Then `roles`, `states` and
//! `actions` apply the conventions of the tools that draw state spaces.

mod actions;
mod automaton;
mod conjuncts;
mod drawing;
mod helpers;
mod layout;
mod lexer;
mod multigraph;
mod outlines;
mod parser;
mod roles;
mod spot;
mod states;
mod style;
mod text;
mod tlc;
mod tooltips;
mod typography;
mod variables;
mod words;
mod write;

use super::diagram::initial::NAME_INITIAL;
use super::diagram::{Assembly, NodeId, lists_actions, warn_of_actions};
use super::source::Source;
use super::{Codec, Notes, ReadOptions, look_alikes, probabilities};
use crate::error::{Result, show};
use crate::model::automaton::ACCEPTING;
use crate::model::drawn::Doubt;
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};
use drawing::Drawing;
use roles::{Producer, Role, Roles};
use style::Kind;

pub(super) const CODEC: Codec = Codec {
    name: "dot",
    suffixes: &["dot", "gv"],
    recognise: parser::recognise,
    read,
    write: write::write,
};

fn read(source: &mut Source<'_>, options: &ReadOptions, notes: &mut Notes) -> Result<Model> {
    let mut drawing = parser::parse(source, options, notes)?;
    let (producer, own) = (Producer::of(&drawing), drawing.own);
    if producer == Producer::Tlc {
        tlc::prepare(&mut drawing)?;
    } else if !own {
        tooltips::complete_edge_labels(&mut drawing, notes);
        multigraph::identify_edges(&mut drawing, notes);
    }
    let roles = Roles::new(&drawing, producer, options, notes)?;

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
    drawing.unread_on_edges.warn("edge", "; an action goes in `label`", notes);
    if producer == Producer::Other {
        notes
            .warnings
            .extend([padded_name(&drawing), unknown_port(&drawing)].into_iter().flatten());
    }
    // The labels of these tools are exact, whatever is in them.
    let exact = producer != Producer::Other || outlines::is_from_mcrl2_or_cadp(&drawing);
    let in_cluster = |&node: &NodeId| drawing.node(node).cluster.is_some();
    let has_clusters = producer == Producer::Other && !drawing.clusters.is_empty();
    let clustered = has_clusters.then(|| Vec::from_iter(assembly.nodes.iter().map(in_cluster)));
    let unread = std::mem::take(&mut drawing.unread_on_nodes);
    let drawn = automaton::drawn(&drawing, producer);
    drop(drawing);
    if drawn.is_automaton && drawn.doubt != Some(Doubt::Marks) {
        // It is an automaton also if no state accepts.
        assembly.builder.proposition(ACCEPTING);
    }
    let mut model = Model { drawn, ..assembly.finish(options, notes)? };
    let is_open = !own && options.split_actions.is_none() && model.drawn.doubt.is_none();
    if is_open && model.has_acceptance() && (exact || !lists_actions(&model)) {
        model.drawn.doubt = automaton::list_of_letters(&model);
    }
    let is_doubted = notes.warnings.iter().any(|w| w.kind() == WarningKind::InitialState);
    if let Some(clustered) = clustered.filter(|_| options.initial.is_empty() && !is_doubted) {
        notes.warnings.extend(nested_initial_state(&model, &clustered));
    }
    // Whoever names what to observe needs the list only if the names find nothing.
    if options.observe.as_ref().is_none_or(|names| !names.is_empty() && !model.has_propositions()) {
        unread.warn_of_variables(notes);
    }
    if probabilistic || !own && probabilities::on_all_edges(&model) {
        notes.warnings.push(Warning::new(WarningKind::Ignored, probabilities::WARNING));
    } else if !exact {
        warn_of_actions(&model, options, notes);
    }
    Ok(model)
}

/// A warning for an initial state in a cluster, if another is outside or does not get reached.
fn nested_initial_state(model: &Model, clustered: &[bool]) -> Option<Warning> {
    let initial = model.initial_states();
    let &nested = initial.iter().find(|state| clustered[state.index()])?;
    let reached = model.graph.reachable(initial);
    let unreached = model.states().filter(|state| !reached[state.index()]);
    let outer = initial.iter().copied().chain(unreached).find(|state| !clustered[state.index()])?;
    let text = format!(
        "the state {} is read as initial, though its mark may only tell where its cluster starts, \
         and the whole machine may start outside, as at {}",
        show(&model.state_name(nested)),
        show(&model.state_name(outer))
    );
    Some(Warning::new(WarningKind::InitialState, text).with_advice(NAME_INITIAL))
}

fn padded_name(drawing: &Drawing) -> Option<Warning> {
    let mut names = drawing.names.nodes().map(|node| drawing.names.get(node));
    let text = format!(
        "the node {} has a no-break space in its name, which DOT does not take for a blank",
        show(names.find(|name| look_alikes::is_padded(name))?)
    );
    Some(Warning::new(WarningKind::Ambiguous, text))
}

/// A warning for `a -> b : go` and for a name such as `q:1`, where DOT sees a port.
fn unknown_port(drawing: &Drawing) -> Option<Warning> {
    let has_fields = |label: Option<style::Text>| {
        label.is_some_and(|label| label.kind() == Kind::Html) || drawing.raw(label).contains(&b'<')
    };
    let (&node, port) =
        drawing.ports.iter().filter(|&(&node, _)| !has_fields(drawing.node(node).label)).min()?;
    let text = format!(
        "{} after the node {} and a colon is a port in DOT, and is not read; an action goes in \
         `label`, and a name with a colon needs quotes",
        show(port),
        show(drawing.names.get(node))
    );
    Some(Warning::new(WarningKind::Ignored, text))
}

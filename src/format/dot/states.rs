//! What a drawing says of its states: which are initial or accepting, and what holds in them.

use memchr::memmem;

use super::drawing::Drawing;
use super::layout::is_layout;
use super::roles::{Producer, Role, Roles};
use super::style::Shape;
use super::words::in_name;
use super::{outlines, spot, text, tlc, tooltips, write};
use crate::format::diagram::labels::{
    self, Observer, Repeats, assignment, enclosed, is_number, unsigned,
};
use crate::format::diagram::{Assembly, NodeId};
use crate::format::{Notes, ReadOptions};

pub(super) fn add(
    drawing: &Drawing,
    roles: &Roles,
    options: &ReadOptions,
    assembly: &mut Assembly,
    notes: &mut Notes,
) {
    let states = assembly.nodes.clone();
    let arrows = drawing.edges.iter().filter(|edge| roles.of(edge.source) == Role::Start);
    let flagged = states.iter().copied().filter(|&node| drawing.node(node).initial == Some(true));
    for node in arrows.map(|edge| edge.target).chain(flagged) {
        if roles.of(node) == Role::State {
            assembly.add_initial(node);
        }
    }
    match roles.producer {
        Producer::Simq => own_labels(drawing, &states, assembly),
        Producer::Tlc => tlc::add_states(drawing, &states, options, assembly, notes),
        Producer::Spot if spot::add_kripke_states(drawing, &states, assembly, notes) => {}
        Producer::Spot | Producer::Other => {
            let mut observer = Observer::new(assembly).for_options(options);
            foreign_labels(drawing, &states, &mut observer, notes).warn(options, notes);
            if options.observe.as_ref().is_some_and(|names| !names.is_empty()) {
                ltsmin_vectors(drawing, &states, &mut observer);
            }
        }
    }
    if options.observe.is_some() {
        observed_attributes(drawing, &states, &mut Observer::new(assembly));
    }

    let mut outlined = Vec::new();
    for &node in &states {
        let style = drawing.node(node);
        if style.shape == Some(Shape::DoubleCircle) || style.accepting == Some(true) {
            assembly.add_accepting(node);
        } else if style.double_outline == Some(true) {
            outlined.push(node);
        }
    }
    outlines::add(drawing, roles, &outlined, options, assembly, notes);
}

/// Adds `name=value` for the attributes that the caller named.
fn observed_attributes(drawing: &Drawing, states: &[NodeId], observer: &mut Observer<'_>) {
    let mut buffer = Vec::new();
    // A name such as `color` or `pos` means the variable in the labels, if there is one.
    let mut is_in_labels = |name: &[u8]| {
        states.iter().any(|&node| {
            text::of_node(drawing, node, drawing.node(node).label, &mut buffer);
            buffer.split(|&byte| !in_name(byte)).any(|word| word == name)
        })
    };
    let names = drawing.variables.names();
    let shadowed = Vec::from_iter(names.iter().map(|name| is_layout(name) && is_in_labels(name)));
    for &node in states {
        for &(name, value) in drawing.variables.of(drawing.node(node).variables) {
            text::of_node(drawing, node, Some(value), &mut buffer);
            if !buffer.is_empty() && !shadowed[name] {
                observer.variable(node, names.get(name), &buffer);
            }
        }
    }
}

/// simq's own nodes: the name, then a line per proposition, unless an attribute lists them.
fn own_labels(drawing: &Drawing, states: &[NodeId], assembly: &mut Assembly) {
    let mut buffer = Vec::new();
    for &node in states {
        let style = drawing.node(node);
        if let Some(list) = drawing.raw(style.propositions).strip_suffix(b";") {
            for item in list.split(|&byte| byte == b';') {
                text::decode_exact(item, &mut buffer);
                assembly.add_proposition(node, &buffer);
            }
        } else {
            text::of_node(drawing, node, style.label, &mut buffer);
            let mut lines = buffer.split(|&byte| byte == b'\n');
            let name = drawing.names.get(node);
            // A first line other than the name was put there by an editor.
            let edited = lines
                .next()
                .filter(|&first| !first.is_empty() && first != name && write::shows_itself(name));
            edited.into_iter().chain(lines).for_each(|line| assembly.add_proposition(node, line));
        }
    }
}

/// Observes the labels of all other tools, and returns how those were told from names.
fn foreign_labels(
    drawing: &Drawing,
    states: &[NodeId],
    observer: &mut Observer<'_>,
    notes: &mut Notes,
) -> Repeats {
    let (texts, mut buffer) = (tooltips::whole_node_labels(drawing, notes), Vec::new());
    let label = |node: NodeId| texts.get(node.index());
    let repeats = Repeats::new(&drawing.names, states, label);
    for &node in states {
        let name = drawing.names.get(node);
        if storm_label(node, name, label(node), observer).is_none() {
            observer.labelled(node, &repeats, name, label(node));
        }
        if drawing.node(node).xlabel.is_some() {
            text::of_node(drawing, node, drawing.node(node).xlabel, &mut buffer);
            // Beside a label it has a name, so that the two cannot be taken for each other.
            match repeats.strip(name, &buffer) {
                b"" => {}
                extra if repeats.strip(name, label(node)).is_empty() => observer.label(node, extra),
                extra => observer.variable(node, b"xlabel", extra),
            }
        }
    }
    repeats
}

/// Observes a label of Storm's, `3: {init, goal}` or `3[x=1 & !b]: {}`. `None` for any other label.
/// In a long one, a line break takes the place of a comma.
fn storm_label(node: NodeId, name: &[u8], label: &[u8], observer: &mut Observer<'_>) -> Option<()> {
    let rest = label.strip_prefix(name).filter(|rest| is_number(name) && rest.ends_with(b"}"))?;
    let (values, set) = rest.split_at(memmem::rfind(rest, b": {")?);
    let set = enclosed(&set[2..], b'{', b'}')?;
    let values =
        if values.is_empty() { values } else { enclosed(values.trim_ascii(), b'[', b']')? };
    for item in labels::parts(values, b"&,\n").filter(|item| !item.is_empty()) {
        let (name, value) = assignment(item).unwrap_or(match item.strip_prefix(b"!") {
            Some(name) => (name, b"false"),
            None => (item, b"true"),
        });
        observer.variable(node, name, value);
    }
    for item in labels::parts(set, b",\n").filter(|item| !item.is_empty()) {
        if item == b"init" {
            observer.assembly.add_initial(node);
        } else {
            observer.assembly.add_proposition(node, item);
        }
    }
    Some(())
}

/// LTSmin names each node by its state vector, `0 1 0`, and gives it no label.
fn ltsmin_vectors(drawing: &Drawing, states: &[NodeId], observer: &mut Observer<'_>) {
    let values = |node| drawing.names.get(node).trim_ascii().split(|&byte| byte == b' ');
    let is_vector = |&node: &NodeId| {
        matches!(drawing.raw(drawing.node(node).label), b"" | b"\\N")
            && values(node).count() > 1
            && values(node).all(|value| is_number(unsigned(value)))
    };
    if states.iter().all(is_vector) {
        states.iter().for_each(|&node| observer.vector(node, values(node)));
    }
}

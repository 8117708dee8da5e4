//! What a drawing says of its states: which are initial or accepting, and what holds in them.

use memchr::{memchr, memmem};

use super::drawing::{Drawing, Shape};
use super::roles::{Producer, Role, Roles};
use super::{spot, text, tlc, write};
use crate::format::diagram::labels::{self, Observer, Repeats, assignment, enclosed, is_number};
use crate::format::diagram::{Assembly, NodeId};
use crate::format::{Notes, ReadOptions};
use crate::model::Lists;
use crate::warning::{Warning, WarningKind};

pub(super) fn add(
    drawing: &Drawing,
    roles: &Roles,
    options: &ReadOptions,
    assembly: &mut Assembly,
    notes: &mut Notes,
) {
    let states = assembly.nodes.clone();
    let mut marked = false;
    let arrows = drawing.edges.iter().filter(|edge| roles.of(edge.source) == Role::Start);
    let flagged = states.iter().copied().filter(|&node| drawing.node(node).initial == Some(true));
    for node in arrows.map(|edge| edge.target).chain(flagged) {
        if roles.of(node) == Role::State {
            assembly.add_initial(node);
            marked = true;
        }
    }
    match roles.producer {
        Producer::Simq => own_labels(drawing, &states, assembly),
        Producer::Tlc => tlc::add_states(drawing, &states, options, assembly, notes),
        Producer::Spot | Producer::Other => {
            let mut observer = Observer::new(assembly);
            marked |= foreign_labels(drawing, roles.producer, &states, &mut observer);
            if options.observe.as_ref().is_some_and(|names| !names.is_empty()) {
                ltsmin_vectors(drawing, &states, &mut observer);
            }
        }
    }

    // A second outline means "initial" to mCRL2 and CADP, which have no other marker.
    let mut outlined = 0;
    for &node in &states {
        let style = drawing.node(node);
        let double = style.double_outline == Some(true);
        let circles = style.shape == Some(Shape::DoubleCircle);
        if circles || style.accepting == Some(true) || double && marked {
            assembly.add_accepting(node);
        } else if double {
            assembly.add_initial(node);
            outlined += 1;
        }
    }
    if outlined > 1 {
        notes.warnings.push(Warning::new(WarningKind::InitialState, format!(
            "the {outlined} nodes with peripheries=2 are read as initial states, not as accepting \
             ones, since no start arrow marks another"
        )));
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

/// Observes the labels of all other tools, and returns whether one marked an initial state.
fn foreign_labels(
    drawing: &Drawing,
    producer: Producer,
    states: &[NodeId],
    observer: &mut Observer<'_>,
) -> bool {
    let (mut texts, mut buffer) = (Lists::default(), Vec::new());
    for node in drawing.names.nodes() {
        text::of_node(drawing, node, drawing.node(node).label, &mut buffer);
        texts.push(&buffer);
    }
    let label = |node: NodeId| texts.get(node.index());
    let repeats = Repeats::new(&drawing.names, states, label);
    let below_name = |node| memchr(b'\n', label(node)).map(|end| &label(node)[end + 1..]);
    let spot_kripke =
        producer == Producer::Spot && spot::are_valuations(states.iter().map(|&n| below_name(n)));

    let mut marked = false;
    for &node in states {
        let name = drawing.names.get(node);
        if let Some(condition) = below_name(node).filter(|_| spot_kripke) {
            spot::holding(condition).for_each(|name| observer.assembly.add_proposition(node, name));
        } else if let Some(initial) = storm_label(node, name, label(node), observer) {
            marked |= initial;
        } else if !label(node).is_empty() {
            observer.label(node, repeats.strip(name, label(node)));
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
    marked
}

/// Observes a label of Storm's, `3: {init, goal}` or `3[x=1 & !b]: {}`, and returns whether it
/// marks an initial state. `None` for any other label.
fn storm_label(
    node: NodeId,
    name: &[u8],
    label: &[u8],
    observer: &mut Observer<'_>,
) -> Option<bool> {
    let rest = label.strip_prefix(name).filter(|rest| is_number(name) && rest.ends_with(b"}"))?;
    let (values, set) = rest.split_at(memmem::rfind(rest, b": {")?);
    let set = enclosed(&set[2..], b'{', b'}')?;
    let values =
        if values.is_empty() { values } else { enclosed(values.trim_ascii(), b'[', b']')? };
    for item in labels::parts(values, b"&,").filter(|item| !item.is_empty()) {
        let (name, value) = assignment(item).unwrap_or(match item.strip_prefix(b"!") {
            Some(name) => (name, b"false"),
            None => (item, b"true"),
        });
        observer.variable(node, name, value);
    }
    let mut initial = false;
    for item in labels::parts(set, b",").filter(|item| !item.is_empty()) {
        if item == b"init" {
            observer.assembly.add_initial(node);
            initial = true;
        } else {
            observer.assembly.add_proposition(node, item);
        }
    }
    Some(initial)
}

/// LTSmin names each node by its state vector, `0 1 0`, and gives it no label.
fn ltsmin_vectors(drawing: &Drawing, states: &[NodeId], observer: &mut Observer<'_>) {
    let values = |node| drawing.names.get(node).trim_ascii().split(|&byte| byte == b' ');
    let is_vector = |&node: &NodeId| {
        matches!(drawing.raw(drawing.node(node).label), b"" | b"\\N")
            && values(node).count() > 1
            && values(node).all(|value| is_number(value.strip_prefix(b"-").unwrap_or(value)))
    };
    if states.iter().all(is_vector) {
        states.iter().for_each(|&node| observer.vector(node, values(node)));
    }
}

//! Which tool made a drawing, and which of its nodes are states. Linear in nodes and edges.
//!
//! No rule depends on the order of statements, which Graphviz changes when it rewrites a file.

use super::conjuncts::is_conjunction;
use super::drawing::{Drawing, Kind, Shape, Text};
use super::text;
use crate::error::{Error, Result, show};
use crate::format::Notes;
use crate::format::diagram::labels::{is_number, is_one_of, split_number};
use crate::format::diagram::{NodeId, UNDIRECTED};
use crate::warning::{Warning, WarningKind};

/// The tools whose conventions cannot be applied to all drawings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Producer {
    Simq,
    Tlc,
    Spot,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    State,
    /// The tail of arrows that point at initial states.
    Start,
    /// A point between a state and the outcomes of one probabilistic choice.
    Choice,
    /// An entry of TLC's legend.
    Legend,
    /// Neither it nor its edges are part of the model.
    Decoration,
}

pub(super) struct Roles {
    pub(super) producer: Producer,
    roles: Vec<Role>,
}

/// What kinds of edge a node has.
#[derive(Clone, Copy, Default)]
struct Links {
    incoming: bool,
    outgoing: bool,
    invisible_outgoing: bool,
    /// An outgoing edge has a label other than a word for "start".
    acts: bool,
}

/// What people write on or at a start arrow.
const START_WORDS: &[&str] = &["", "start", "init", "initial"];

impl Roles {
    pub(super) fn new(drawing: &Drawing, notes: &mut Notes) -> Result<Roles> {
        let mut links = vec![Links::default(); drawing.nodes.len()];
        for edge in &drawing.edges {
            let source = &mut links[edge.source.index()];
            if edge.label == Text::INVISIBLE {
                source.invisible_outgoing = true;
                continue;
            }
            source.outgoing = true;
            source.acts = source.acts
                || edge.label.kind() != Kind::Colour
                    && !is_one_of(
                        edge.label.get(drawing.edge_texts.lists()).trim_ascii(),
                        START_WORDS,
                    );
            links[edge.target.index()].incoming = true;
        }

        let producer = producer(drawing);
        // Where every node is a point or bare text, that look does not mark a helper.
        let looks_differ = drawing.names.nodes().any(|node| !is_faint(drawing, node));
        let ragel = drawing.names.find(b"ENTRY").is_some_and(|node| is_point(drawing, node));
        let role = |node: NodeId| {
            let (name, style, links) =
                (drawing.names.get(node), drawing.node(node), links[node.index()]);
            let point = is_point(drawing, node);
            match producer {
                Producer::Simq if point && !links.incoming => return Role::Start,
                Producer::Tlc
                    if style.in_legend == Some(true) && !links.incoming && !links.outgoing =>
                {
                    return Role::Legend;
                }
                Producer::Simq | Producer::Tlc => return Role::State,
                Producer::Spot | Producer::Other => {}
            }
            if links.incoming {
                let choice = point && links.outgoing && is_choice_name(name);
                return if choice { Role::Choice } else { Role::State };
            }
            let named_start = split_number(name).0 == b"__start";
            let invisible = looks_differ && style.invisible == Some(true);
            let helper =
                named_start || looks_differ && is_faint(drawing, node) && is_mute(drawing, node);
            match () {
                () if ragel && point && name == b"ENTRY" => Role::Start,
                () if ragel && point && name.starts_with(b"en_") => Role::Decoration,
                () if links.acts => Role::State,
                () if helper && links.outgoing => Role::Start,
                () if named_start && links.invisible_outgoing => Role::Start,
                () if named_start || invisible => Role::Decoration,
                () => Role::State,
            }
        };
        let roles = Roles { producer, roles: drawing.names.nodes().map(role).collect() };

        if producer == Producer::Spot {
            refuse_unfit_automata(drawing)?;
        }
        if !drawing.directed && !drawing.edges.is_empty() {
            notes.warnings.push(Warning::new(WarningKind::Ambiguous, UNDIRECTED));
        } else if drawing.turned_edges > 0 {
            notes.warnings.push(Warning::new(
                WarningKind::Ambiguous,
                "edges with dir=back or dir=both are read in the direction of their `->` only",
            ));
        }
        Ok(roles)
    }

    #[inline]
    pub(super) fn of(&self, node: NodeId) -> Role {
        self.roles[node.index()]
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.roles.contains(&role)
    }
}

fn producer(drawing: &Drawing) -> Producer {
    let conjunction = |node| is_conjunction(drawing.raw(drawing.node(node).label));
    let filled = |node| drawing.node(node).filled == Some(true);
    let spot_start = |node| drawing.node(node).invisible == Some(true);
    if drawing.own {
        Producer::Simq
    } else if drawing.name == b"DiskGraph"
        || drawing.names.nodes().any(|node| filled(node) && conjunction(node))
    {
        Producer::Tlc
    } else if drawing.names.find(b"I").is_some_and(spot_start) {
        Producer::Spot
    } else {
        Producer::Other
    }
}

fn is_point(drawing: &Drawing, node: NodeId) -> bool {
    drawing.node(node).shape == Some(Shape::Point)
}

/// Whether the node is drawn without an outline, or not at all.
fn is_faint(drawing: &Drawing, node: NodeId) -> bool {
    let style = drawing.node(node);
    matches!(style.shape, Some(Shape::Point | Shape::Bare))
        || style.invisible == Some(true)
        || style.no_width == Some(true) && style.label == Some(Text::EMPTY)
}

/// Whether the node shows no text, or only a word for "start".
fn is_mute(drawing: &Drawing, node: NodeId) -> bool {
    let (style, mut label) = (drawing.node(node), Vec::new());
    text::of_node(drawing, node, style.label, &mut label);
    let by_name = style.label.is_none() || drawing.raw(style.label) == b"\\N";
    let shown = if by_name { drawing.names.get(node) } else { &label };
    is_point(drawing, node)
        || style.invisible == Some(true)
        || is_one_of(shown.trim_ascii(), START_WORDS)
}

/// PRISM's `n3_0`, and Storm's `3c0` and `3c`.
fn is_choice_name(name: &[u8]) -> bool {
    match split_number(name).0 {
        [b'n', state @ .., b'_'] | [state @ .., b'c'] => is_number(state),
        _ => false,
    }
}

fn refuse_unfit_automata(drawing: &Drawing) -> Result<()> {
    for node in drawing.names.nodes() {
        let name = drawing.names.get(node);
        if split_number(name).0 == b"u" && drawing.raw(drawing.node(node).label) == b"..." {
            return Err(Error::Unsupported(format!(
                "Spot has cut this graph short at the node {}; \
                 raise its limit on displayed states, or export HOA",
                show(name)
            )));
        }
        if name.starts_with(b"-") && is_point(drawing, node) {
            return Err(Error::Unsupported(format!(
                "this is an alternating automaton, which simq does not read: \
                 the node {} is a universal branch",
                show(name)
            )));
        }
    }
    Ok(())
}

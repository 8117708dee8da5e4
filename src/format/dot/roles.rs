//! Which tool made a drawing, and which of its nodes are states. Linear in nodes and edges.
//!
//! No rule depends on the order of statements, which Graphviz changes when it rewrites a file.

use super::conjuncts::is_conjunction;
use super::drawing::Drawing;
use super::helpers::{
    Incidence, captioned_start, entry_point, exit_arrow, is_pale, is_point, lacks_outline,
    lacks_text, remark,
};
use super::style::{Kind, Shape, Text};
use super::tlc;
use crate::error::{Error, Result, show};
use crate::format::diagram::NodeId;
use crate::format::diagram::initial::{NAME_INITIAL, START_WORDS, is_helper_name};
use crate::format::diagram::labels::{is_number, is_one_of};
use crate::format::diagram::split_number;
use crate::format::{Notes, ReadOptions};
use crate::warning::{Warning, WarningKind};

/// The tools whose conventions cannot be applied to all drawings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Producer {
    Simq,
    Tlc,
    Spot,
    Other,
}

impl Producer {
    pub(super) fn of(drawing: &Drawing) -> Producer {
        let conjunction = |node| is_conjunction(drawing.raw(drawing.node(node).label));
        let filled = |node| drawing.node(node).filled == Some(true);
        let spot_start = |node| drawing.node(node).invisible == Some(true);
        if drawing.own {
            Producer::Simq
        } else if drawing.is_named_by_tlc()
            || drawing.names.nodes().any(|node| filled(node) && conjunction(node))
        {
            Producer::Tlc
        } else if drawing.names.find(b"I").is_some_and(spot_start) {
            Producer::Spot
        } else {
            Producer::Other
        }
    }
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

impl Roles {
    pub(super) fn new(
        drawing: &Drawing,
        producer: Producer,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Roles> {
        let mut edges = vec![Incidence::default(); drawing.nodes.len()];
        for edge in &drawing.edges {
            let source = &mut edges[edge.source.index()];
            if edge.label == Text::INVISIBLE {
                source.invisible_outgoing = true;
                continue;
            }
            source.outgoing = true;
            source.labelled_outgoing = source.labelled_outgoing
                || edge.label.kind() != Kind::Colour
                    && !is_one_of(drawing.raw_of_edge(edge.label).trim_ascii(), START_WORDS);
            let target = &mut edges[edge.target.index()];
            target.incoming = true;
            target.labelled_incoming |= edge.label != Text::EMPTY;
        }

        // Where every node is a point or bare text, that look does not mark a helper. A point
        // among bare text still does.
        let looks_differ = drawing.names.nodes().any(|node| !lacks_outline(drawing, node));
        // On a dark background white shows, so such a node is a helper only if it has no text.
        let is_drawn = |node| !lacks_outline(drawing, node) && !is_pale(drawing, node);
        let some_are_drawn = drawing.names.nodes().any(is_drawn);
        let has_bare_text = drawing.nodes.iter().any(|node| node.shape == Some(Shape::Bare));
        let ragel = drawing.names.find(b"ENTRY").is_some_and(|node| is_point(drawing, node));
        let role = |node: NodeId| {
            let (name, style, edges) =
                (drawing.names.get(node), drawing.node(node), edges[node.index()]);
            let point = is_point(drawing, node);
            match producer {
                Producer::Simq if point && !edges.incoming => return Role::Start,
                Producer::Tlc if !edges.incoming && !edges.outgoing => {
                    return match () {
                        () if drawing.is_legend(style.cluster) => Role::Legend,
                        () if tlc::is_excluded(drawing, node) => Role::Decoration,
                        () => Role::State,
                    };
                }
                Producer::Simq | Producer::Tlc => return Role::State,
                Producer::Spot | Producer::Other => {}
            }
            if edges.incoming {
                let choice = point && edges.outgoing && is_choice_name(name);
                return if choice { Role::Choice } else { Role::State };
            }
            let named_start = is_helper_name(name);
            let invisible = looks_differ && style.invisible == Some(true);
            let helper = named_start
                || point && has_bare_text
                || some_are_drawn && is_pale(drawing, node) && style.label == Some(Text::EMPTY)
                || looks_differ
                    && lacks_outline(drawing, node)
                    && (lacks_text(drawing, node) || is_one_of(name, START_WORDS));
            match () {
                () if ragel && point && name == b"ENTRY" => Role::Start,
                () if ragel && point && name.starts_with(b"en_") => Role::Decoration,
                () if edges.labelled_outgoing => Role::State,
                () if helper && edges.outgoing => Role::Start,
                () if named_start && edges.invisible_outgoing => Role::Start,
                () if named_start || invisible => Role::Decoration,
                () => Role::State,
            }
        };
        let mut roles = Roles { producer, roles: drawing.names.nodes().map(role).collect() };

        if producer == Producer::Other {
            let nested = roles.drop_nested_starts(drawing);
            let states = drawing.names.nodes().filter(|&node| roles.of(node) == Role::State);
            notes.warnings.extend(remark(drawing, states.clone(), &edges));
            let without_outline = Vec::from_iter(states.filter(|&node| {
                looks_differ && lacks_outline(drawing, node)
                    || some_are_drawn && is_pale(drawing, node)
            }));
            if options.initial.is_empty() {
                notes
                    .warnings
                    .extend(nested.or_else(|| captioned_start(drawing, &without_outline, &edges)));
            }
            notes.warnings.extend(exit_arrow(drawing, &without_outline, &edges));
            notes.warnings.extend(entry_point(drawing, &without_outline, &edges));
        }

        if producer == Producer::Spot {
            refuse_unfit_automata(drawing)?;
        }
        Ok(roles)
    }

    /// Keeps only the outermost start points. One in a cluster tells where a nested machine starts.
    fn drop_nested_starts(&mut self, drawing: &Drawing) -> Option<Warning> {
        let cluster = |node| drawing.node(node).cluster;
        let starts =
            Vec::from_iter(drawing.names.nodes().filter(|&node| self.of(node) == Role::Start));
        let flagged = drawing.nodes.iter().any(|node| node.initial == Some(true));
        let clusters = starts.iter().map(|&node| cluster(node)).chain(flagged.then_some(None));
        let outermost = clusters.min_by_key(|&cluster| drawing.depth(cluster))?;
        let is_nested = |node| drawing.depth(cluster(node)) > drawing.depth(outermost);
        for &node in starts.iter().filter(|&&node| is_nested(node)) {
            self.roles[node.index()] = Role::Decoration;
        }
        let others = starts.iter().copied().filter(|&node| cluster(node) != outermost);
        let other = others.max_by_key(|&node| is_nested(node))?;
        let name = show(&drawing.cluster(cluster(other)?).name);
        let text = match is_nested(other) {
            true => format!(
                "the start point in the cluster {name} is taken for that of a nested machine, so it \
                 marks no initial state; the graph is read flat, and no step enters the cluster there"
            ),
            false => format!(
                "several clusters, {name} among them, have a start point, and each marks an initial state"
            ),
        };
        Some(Warning::new(WarningKind::InitialState, text).with_advice(NAME_INITIAL))
    }

    #[inline]
    pub(super) fn of(&self, node: NodeId) -> Role {
        self.roles[node.index()]
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.roles.contains(&role)
    }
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

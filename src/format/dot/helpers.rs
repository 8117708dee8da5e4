//! The looks of helper nodes, which only carry a start arrow, and warnings of states that have them.

use super::drawing::Drawing;
use super::style::{Shape, Text};
use super::text;
use crate::error::show;
use crate::format::diagram::NodeId;
use crate::format::diagram::initial::{NAME_INITIAL, START_WORDS};
use crate::format::diagram::labels::is_one_of;
use crate::warning::{Warning, WarningKind};

/// What kinds of edge a node has.
#[derive(Clone, Copy, Default)]
pub(super) struct Incidence {
    pub(super) incoming: bool,
    pub(super) outgoing: bool,
    pub(super) invisible_outgoing: bool,
    /// An outgoing edge has a label other than a word for "start".
    pub(super) labelled_outgoing: bool,
    /// An incoming edge has a label.
    pub(super) labelled_incoming: bool,
}

pub(super) fn is_point(drawing: &Drawing, node: NodeId) -> bool {
    drawing.node(node).shape == Some(Shape::Point)
}

/// Whether the node is drawn without an outline, or not at all.
pub(super) fn lacks_outline(drawing: &Drawing, node: NodeId) -> bool {
    let style = drawing.node(node);
    matches!(style.shape, Some(Shape::Point | Shape::Bare))
        || style.invisible == Some(true)
        || style.no_outline == Some(true) && style.filled != Some(true)
        || style.no_width == Some(true) && style.label == Some(Text::EMPTY)
}

/// Whether the node's outline is white or transparent, and no filling shows its shape.
pub(super) fn is_pale(drawing: &Drawing, node: NodeId) -> bool {
    let style = drawing.node(node);
    style.pale_outline == Some(true) && style.filled != Some(true)
}

/// Whether the node shows no text, or only a word for "start".
pub(super) fn lacks_text(drawing: &Drawing, node: NodeId) -> bool {
    let (style, mut label) = (drawing.node(node), Vec::new());
    text::of_node(drawing, node, style.label, &mut label);
    let by_name = style.label.is_none() || drawing.raw(style.label) == b"\\N";
    let shown = if by_name { drawing.names.get(node) } else { &label };
    is_point(drawing, node)
        || style.invisible == Some(true)
        || is_one_of(shown.trim_ascii(), START_WORDS)
}

/// A warning for a state without an outline that may be the tail of a start arrow.
pub(super) fn captioned_start(
    drawing: &Drawing,
    without_outline: &[NodeId],
    edges: &[Incidence],
) -> Option<Warning> {
    let node = without_outline.iter().copied().find(|&node| {
        let edges = edges[node.index()];
        edges.outgoing && !edges.incoming && drawing.node(node).initial != Some(true)
    })?;
    let text = format!(
        "the node {} looks like a caption or a start point, but is read as a state, since it or \
         its arrow has a text; a start arrow comes from a node with shape=point and has no label",
        show(drawing.names.get(node))
    );
    Some(Warning::new(WarningKind::InitialState, text).with_advice(NAME_INITIAL))
}

/// A warning for arrows into the void, by which some authors mark accepting states.
pub(super) fn exit_arrow(
    drawing: &Drawing,
    without_outline: &[NodeId],
    edges: &[Incidence],
) -> Option<Warning> {
    let node = without_outline.iter().copied().find(|&node| {
        let edges = edges[node.index()];
        edges.incoming && !edges.labelled_incoming && !edges.outgoing && lacks_text(drawing, node)
    })?;
    let text = format!(
        "the node {} is a point or invisible, but is read as a state; if the arrows into it mark \
         accepting states, give those shape=doublecircle instead",
        show(drawing.names.get(node))
    );
    Some(Warning::new(WarningKind::InitialState, text))
}

/// A warning for a point by which edges enter a cluster.
pub(super) fn entry_point(
    drawing: &Drawing,
    without_outline: &[NodeId],
    edges: &[Incidence],
) -> Option<Warning> {
    let (node, cluster) = without_outline.iter().find_map(|&node| {
        let edges = edges[node.index()];
        let is_passed = edges.incoming && edges.outgoing && !edges.labelled_outgoing;
        Some((node, drawing.node(node).cluster.filter(|_| is_passed && lacks_text(drawing, node))?))
    })?;
    let text = format!(
        "the point {} in the cluster {} is read as a state, and its arrow as a step of its own",
        show(drawing.names.get(node)),
        show(&drawing.cluster(cluster).name)
    );
    Some(Warning::new(WarningKind::Ambiguous, text))
}

/// A warning for one of the `states` that is drawn as a note, and tied to the others like one.
pub(super) fn remark(
    drawing: &Drawing,
    mut states: impl Iterator<Item = NodeId> + Clone,
    edges: &[Incidence],
) -> Option<Warning> {
    let is_note = |node| drawing.node(node).shape == Some(Shape::Note);
    let node = states.clone().find(|&node| {
        let edges = edges[node.index()];
        let is_passed = edges.incoming && edges.outgoing;
        is_note(node) && !is_passed && !edges.labelled_incoming && !edges.labelled_outgoing
    })?;
    let text = format!(
        "the node {} has shape=note and looks like a remark, but is read as a state; \
         remove it, or give it another shape if it is one",
        show(drawing.names.get(node))
    );
    states.any(|node| !is_note(node)).then(|| Warning::new(WarningKind::Ambiguous, text))
}

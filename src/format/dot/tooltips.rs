//! Labels that were cut short for the picture, with the whole text in a tooltip.

use rustc_hash::FxHashMap;

use super::drawing::Drawing;
use super::style::Text;
use super::text::{self, Context};
use crate::error::show;
use crate::format::Notes;
use crate::format::diagram::around_ellipsis;
use crate::model::Lists;
use crate::warning::{Warning, WarningKind};

/// The bytes that a tooltip has in common with a label that may be its short form.
const SHARED_START: usize = 4;

/// What a tooltip is to its label.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tooltip {
    /// The label has dots for a part of it.
    Whole,
    /// The label has dots, but for some other text.
    Unrelated,
    /// It starts as the label does, or there is no label.
    Longer,
    Remark,
}

fn classify(label: &[u8], tooltip: &[u8]) -> Tooltip {
    let (label, tooltip) = (label.trim_ascii(), tooltip.trim_ascii());
    if tooltip.is_empty() || tooltip == label {
        return Tooltip::Remark;
    }
    match around_ellipsis(label) {
        Some((start, end)) if tooltip.strip_prefix(start).is_some_and(|t| t.ends_with(end)) => {
            Tooltip::Whole
        }
        Some(_) => Tooltip::Unrelated,
        None if tooltip.starts_with(&label[..label.len().min(SHARED_START)]) => Tooltip::Longer,
        None => Tooltip::Remark,
    }
}

fn unread(label: &[u8], tooltip: &[u8]) -> Warning {
    let text = format!(
        "the tooltip {} is not read, though it may hold what the label {} leaves out; \
         if it does, put its text in `label`",
        show(tooltip),
        show(label)
    );
    Warning::new(WarningKind::Ambiguous, text)
}

/// Replaces each edge's label by its tooltip, if that is the same text in full.
pub(super) fn complete_edge_labels(drawing: &mut Drawing, notes: &mut Notes) {
    let (mut label, mut tooltip, mut warning) = (Vec::new(), Vec::new(), None);
    // By label, the first tooltip that starts like it.
    let mut longer = FxHashMap::default();
    for (index, whole) in std::mem::take(&mut drawing.tooltips) {
        let edge = drawing.edges[index as usize];
        if edge.label == Text::INVISIBLE {
            continue;
        }
        for (text, out) in [(edge.label, &mut label), (whole, &mut tooltip)] {
            text::decode(drawing.raw_of_edge(text), text.kind(), Context::default(), out);
        }
        let is_doubtful = match classify(&label, &tooltip) {
            Tooltip::Whole => {
                drawing.edges[index as usize].label = whole;
                false
            }
            Tooltip::Unrelated => true,
            Tooltip::Longer => *longer.entry(edge.label.code()).or_insert(whole) != whole,
            Tooltip::Remark => false,
        };
        if is_doubtful && warning.is_none() {
            warning = Some(unread(&label, &tooltip));
        }
    }
    notes.warnings.extend(warning);
}

/// By node, its label, or its tooltip if that is the same text in full.
pub(super) fn whole_node_labels(drawing: &Drawing, notes: &mut Notes) -> Lists<u8> {
    let (mut label, mut tooltip, mut warning) = (Vec::new(), Vec::new(), None);
    let mut labels = Lists::default();
    for node in drawing.names.nodes() {
        text::of_node(drawing, node, drawing.node(node).label, &mut label);
        text::of_node(drawing, node, drawing.node(node).tooltip, &mut tooltip);
        let kind = classify(&label, &tooltip);
        if kind == Tooltip::Unrelated && warning.is_none() {
            warning = Some(unread(&label, &tooltip));
        }
        labels.push(if kind == Tooltip::Whole { &tooltip } else { &label });
    }
    notes.warnings.extend(warning);
    labels
}

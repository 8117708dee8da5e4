//! TLC's states: the filled ones are initial, and each label is a conjunction of `name = value`.

use super::conjuncts;
use super::drawing::Drawing;
use super::style::{Kind, Text};
use super::text::{self, Context};
use crate::error::{Error, Result};
use crate::format::diagram::initial::NAME_INITIAL;
use crate::format::diagram::labels::{assignment, enclosed, is_number, unsigned};
use crate::format::diagram::{Assembly, NodeId};
use crate::format::{Notes, ReadOptions};
use crate::model::{Interner, Lists, PropositionId};
use crate::warning::{Warning, WarningKind};

/// Refuses a liveness graph, and removes the steps that break a constraint. What stays is the graph
/// that TLC writes without `constrained`.
pub(super) fn prepare(drawing: &mut Drawing) -> Result<()> {
    if is_liveness_graph(drawing) {
        return Err(Error::Unsupported(
            "this is TLC's liveness graph, a product with the tableau of a property, and no state \
             graph; use the file that TLC wrote beside it, without `_liveness` in its name"
                .into(),
        ));
    }
    let texts = drawing.edge_texts.lists();
    let located = Vec::from_iter(texts.iter().map(ends_with_location));
    if located.contains(&true) {
        drawing.retain_edges(|_, edge| !edge.label.index().is_some_and(|index| located[index]));
    }
    Ok(())
}

/// Its nodes are named `fingerprint.index`, and its edges list truth values, as in `[tf]`.
fn is_liveness_graph(drawing: &Drawing) -> bool {
    let is_pair = |node| {
        let numbers = unsigned(drawing.names.get(node)).split(|&byte| byte == b'.');
        numbers.map(is_number).eq([true, true])
    };
    let is_truths = |label: Text| {
        let truths = enclosed(drawing.raw_of_edge(label), b'[', b']');
        truths.is_some_and(|truths| truths.iter().all(|byte| b"tf".contains(byte)))
    };
    drawing.names.nodes().next().is_some_and(is_pair)
        || drawing.edges.first().is_some_and(|edge| is_truths(edge.label))
}

/// Whether the last of several lines is a place such as `line 9, col 1 to line 9, col 5 of module M`.
fn ends_with_location(raw: &[u8]) -> bool {
    let breaks = [&b"\nline "[..], br"\nline "].map(|start| memchr::memmem::rfind(raw, start));
    breaks.into_iter().flatten().any(|at| {
        let words = Vec::from_iter(raw[at..].trim_ascii_end().split(|&byte| byte == b' '));
        matches!(words[..], [_, _, b"col", _, b"to", b"line", _, b"col", _, b"of", b"module", _])
    })
}

fn is_yellow(drawing: &Drawing, node: NodeId) -> bool {
    drawing.raw(drawing.node(node).fill_colour) == b"lightyellow"
}

/// Whether TLC met the state only outside its constraints.
pub(super) fn is_excluded(drawing: &Drawing, node: NodeId) -> bool {
    let style = drawing.node(node);
    style.filled == Some(true) && is_yellow(drawing, node) && style.declared_uncoloured.is_none()
}

fn is_initial(drawing: &Drawing, node: NodeId) -> bool {
    let style = drawing.node(node);
    style.filled == Some(true) && (style.filled_uncoloured.is_some() || !is_yellow(drawing, node))
}

/// The `name = value` pairs of a TLA+ state. A value may run over several lines.
fn tla_variables(state: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut rest = state.trim_ascii();
    std::iter::from_fn(move || {
        let end = memchr::memchr_iter(b'\n', rest).find(|&at| rest[at + 1..].starts_with(b"/\\ "));
        let (conjunct, after) = rest.split_at(end.unwrap_or(rest.len()));
        rest = after.trim_ascii_start();
        let conjunct = conjunct.strip_prefix(b"/\\").unwrap_or(conjunct);
        (!conjunct.is_empty()).then(|| assignment(conjunct).unwrap_or((b"", conjunct)))
    })
}

/// Replaces `proposition` by `name=value`, on one line.
fn spell((name, value): (&[u8], &[u8]), proposition: &mut Vec<u8>) {
    proposition.clear();
    proposition.extend_from_slice(name);
    proposition.extend((!name.is_empty()).then_some(b'='));
    for (index, line) in value.split(|&byte| byte == b'\n').enumerate() {
        proposition.extend((index > 0).then_some(b' '));
        proposition.extend_from_slice(line.trim_ascii());
    }
}

/// For each conjunct, the one proposition that it gives in any label. It is empty for a conjunct
/// that can only be read with the rest of its label.
fn assignments(drawing: &Drawing) -> Lists<u8> {
    let (mut all, mut conjunct, mut proposition) = (Lists::default(), Vec::new(), Vec::new());
    for raw in drawing.conjuncts.texts().iter() {
        text::decode(raw, Kind::Escaped, Context::default(), &mut conjunct);
        let mut variables = tla_variables(&conjunct);
        match (variables.next(), variables.next()) {
            (Some(only), None) if !only.0.is_empty() && text::is_context_free(raw) => {
                spell(only, &mut proposition);
            }
            _ => proposition.clear(),
        }
        // Blanks at the end count only if another conjunct follows, as after a last line `/\ `.
        all.push(if conjunct.last().is_some_and(u8::is_ascii_whitespace) {
            &[]
        } else {
            &proposition
        });
    }
    all
}

pub(super) fn add_states(
    drawing: &Drawing,
    states: &[NodeId],
    options: &ReadOptions,
    assembly: &mut Assembly,
    notes: &mut Notes,
) {
    let (mut label, mut proposition) = (Vec::new(), Vec::new());
    let initial = states.iter().copied().filter(|&node| is_initial(drawing, node));
    initial.clone().for_each(|node| assembly.add_initial(node));

    let is_fingerprint = |&node: &NodeId| is_number(unsigned(drawing.names.get(node)));
    if options.initial.is_empty()
        && !drawing.is_named_by_tlc()
        && !states.iter().all(is_fingerprint)
    {
        let text = "the labels look like TLC's, so the filled nodes are read as the initial states";
        notes
            .warnings
            .push(Warning::new(WarningKind::InitialState, text).with_advice(NAME_INITIAL));
    }

    // An initial state shows every variable. Others may show only those that changed.
    let mut variables = Interner::default();
    if let Some(node) = initial.clone().next() {
        text::of_node(drawing, node, drawing.node(node).label, &mut label);
        tla_variables(&label).for_each(|(name, _)| _ = variables.intern(name));
    }
    let assignments = assignments(drawing);
    // By conjunct, its proposition and whether that is observed.
    let mut known: Vec<Option<(PropositionId, bool)>> = vec![None; assignments.len()];
    let mut partial = 0;
    for &node in states {
        let style = drawing.node(node);
        if let Some(numbers) = drawing.conjunction(style.label).map(conjuncts::numbers)
            && (style.tooltip == style.label || numbers.len() >= variables.lists().len())
            && numbers.clone().all(|number| !assignments.get(number).is_empty())
        {
            for number in numbers {
                // One that is not observed only enters the table, from which warnings take names.
                let (proposition, observed) = *known[number].get_or_insert_with(|| {
                    let text = assignments.get(number);
                    (assembly.builder.proposition(text), options.observes(text))
                });
                if observed {
                    assembly.builder.push_proposition(assembly.state(node), proposition);
                }
            }
            continue;
        }
        text::of_node(drawing, node, style.label, &mut label);
        let lacking = (style.tooltip.is_none() || style.tooltip != style.label)
            && tla_variables(&label).count() < variables.lists().len();
        let from_tooltip = lacking && !drawing.raw(style.tooltip).is_empty();
        if from_tooltip {
            text::of_node(drawing, node, style.tooltip, &mut label);
        }
        partial += usize::from(lacking && !from_tooltip);
        for (name, value) in tla_variables(&label) {
            if from_tooltip && variables.find(name).is_none() {
                continue;
            }
            spell((name, value), &mut proposition);
            assembly.add_proposition(node, &proposition);
        }
    }

    if partial > 0 {
        notes.warnings.push(Warning::new(WarningKind::Inconsistent, format!(
            "some states do not show all variables ({partial} in all), and are read as they stand"
        )));
    }
    let excluded = states.iter().filter(|&&node| is_excluded(drawing, node)).count();
    if excluded > 0 {
        notes.warnings.push(Warning::new(
            WarningKind::Ambiguous,
            format!(
                "states outside TLC's constraints ({excluded} in all) and the steps into them stay, \
                 though TLC did not explore their successors"
            ),
        ));
    }
}

//! Which states a document marks as initial, and when a mark may mean something else.

use super::document::Document;
use super::keys::{Domain, Key, Meaning};
use super::values::Values;
use crate::error::show;
use crate::format::diagram::initial::{START_WORDS, is_helper_name};
use crate::format::diagram::labels::is_one_of;
use crate::format::diagram::{NodeId, truth};
use crate::format::{Notes, ReadOptions};
use crate::warning::{Warning, WarningKind};

/// Decides whether a Boolean `start` or `init` is a mark. It is a variable if the file marks its
/// initial states in another way, or if the caller observes it.
pub(super) fn settle_start(document: &mut Document, options: &ReadOptions) {
    let is_start = |key: &Key| key.domain == Domain::Node && key.meaning == Meaning::Start;
    if !document.keys.iter().any(is_start) {
        return;
    }
    let has_marks = !document.initial.is_empty()
        || !marked(&Values::new(document), Meaning::Initial).is_empty();
    for key in document.keys.iter_mut().filter(|key| is_start(key)) {
        if has_marks || options.asks_for(key.name.as_bytes()) {
            key.meaning = Meaning::Other;
        }
    }
}

/// The initial states in their order. It is empty if none is marked.
pub(super) fn states(values: &Values<'_>, options: &ReadOptions, notes: &mut Notes) -> Vec<NodeId> {
    let document = values.document;
    let mut initial = marked(values, Meaning::Initial);
    initial.extend(&document.initial);
    let mut doubt = None;
    if initial.is_empty() {
        initial = marked(values, Meaning::Start);
        doubt = doubt_about_start(values, &initial, options);
    }
    if initial.is_empty() {
        initial = document.states.iter().copied().filter(|&n| is_entry(values, n)).collect();
        doubt = doubt_about_entry(document, &initial).filter(|_| options.initial.is_empty());
    }
    if options.initial.is_empty() {
        doubt = doubt.or_else(|| doubt_about_nesting(document, &initial));
    }
    notes.warnings.extend(doubt);
    initial
}

/// The tails of start arrows, sorted, as they stay in a graph that was converted from DOT.
pub(super) fn helpers<'n>(
    values: &Values<'_>,
    name: impl Fn(NodeId) -> &'n [u8],
    options: &ReadOptions,
) -> Vec<NodeId> {
    let document = values.document;
    let shape = document.keys.iter().position(|k| k.domain == Domain::Node && k.name == "shape");
    let is_point = |node| shape.and_then(|key| values.by_key(node, key)) == Some(b"point");
    let points_differ = !document.states.iter().all(|&node| is_point(node));
    let mut helpers = Vec::from_iter(document.states.iter().copied().filter(|&node| {
        (is_helper_name(name(node)) || points_differ && is_point(node))
            && !options.initial.iter().any(|chosen| chosen == name(node))
    }));
    if helpers.is_empty() {
        return helpers;
    }
    let (mut has_arrow, mut is_state) =
        (vec![false; document.names.len()], vec![false; document.names.len()]);
    document.accepting.iter().for_each(|node| is_state[node.index()] = true);
    for edge in &document.edges {
        let label = document.actions.lists().get(edge.label as usize);
        has_arrow[edge.source.index()] = true;
        is_state[edge.source.index()] |= !is_one_of(label.trim_ascii(), START_WORDS);
        is_state[edge.target.index()] = true;
    }
    helpers.retain(|node| has_arrow[node.index()] && !is_state[node.index()]);
    helpers.sort_unstable();
    helpers
}

fn marked(values: &Values<'_>, mark: Meaning) -> Vec<NodeId> {
    if !values.any(|key| key.meaning == mark) {
        return Vec::new();
    }
    let is_marked = |&node: &NodeId| {
        values.of(node).any(|(_, key, text)| key.meaning == mark && truth(text) == Some(true))
    };
    let mut nodes: Vec<_> = values.document.states.iter().copied().filter(is_marked).collect();
    nodes.sort_by_cached_key(|&node| {
        let order =
            values.get(node, Meaning::InitialOrder).and_then(|text| str::from_utf8(text).ok());
        order
            .and_then(|text| text.trim().parse::<f64>().ok())
            .map_or(u64::MAX, |order| order as u64)
    });
    nodes
}

/// Whether `node` is labelled as GraphWalker's entry node.
fn is_entry(values: &Values<'_>, node: NodeId) -> bool {
    values.get(node, Meaning::Graphics).is_some_and(|label| label.eq_ignore_ascii_case(b"start"))
}

/// A mark looks like a variable if it holds in several states, or stands among Boolean variables.
fn doubt_about_start(
    values: &Values<'_>,
    marked: &[NodeId],
    options: &ReadOptions,
) -> Option<Warning> {
    let among_variables = values.any(|key| key.meaning == Meaning::Other && key.boolean);
    // With both chosen by the caller, neither reading makes a difference.
    let settled = options.observe.is_some() && !options.initial.is_empty();
    let (_, key, _) = values.of(*marked.first()?).find(|v| v.1.meaning == Meaning::Start)?;
    let text = format!(
        "the node attribute {} is read as the mark of the initial states, not as a variable",
        show(key.name.as_bytes())
    );
    (!settled && (marked.len() > 1 || among_variables)).then(|| {
        Warning::new(WarningKind::InitialState, text).with_advice(
            "rename it to \"initial\", or name it in --observe and give --initial STATE",
        )
    })
}

/// GraphWalker has one entry node, and no edge leads to it.
fn doubt_about_entry(document: &Document, entries: &[NodeId]) -> Option<Warning> {
    let first = *entries.first()?;
    let doubtful = entries.len() > 1 || document.edges.iter().any(|edge| edge.target == first);
    doubtful.then(|| {
        let text = "no initial state is marked, so each node labelled \"Start\" is taken";
        Warning::new(WarningKind::InitialState, text)
            .with_advice("choose another with --initial STATE")
    })
}

/// In a nested state machine, a mark within a group tells where that group is entered.
fn doubt_about_nesting(document: &Document, initial: &[NodeId]) -> Option<Warning> {
    if document.nested.is_empty() || initial.iter().all(|&node| node == initial[0]) {
        return None;
    }
    let mut is_nested = vec![false; document.names.len()];
    document.nested.iter().for_each(|node| is_nested[node.index()] = true);
    let inner = initial.iter().find(|node| is_nested[node.index()])?;
    let text = format!(
        "{} is read as an initial state of the whole model, though it is marked within a nested \
         graph",
        show(document.names.get(*inner))
    );
    Some(Warning::new(WarningKind::InitialState, text).with_advice("choose with --initial STATE"))
}

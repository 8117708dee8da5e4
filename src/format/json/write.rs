//! Writes a model as `networkx.node_link_graph` reads it, with a line for each node and each link.

use std::io::Write;

use crate::error::{Result, show};
use crate::format::attributed::own::{InitialStates, used_sets};
use crate::format::attributed::strings;
use crate::format::diagram::labels::is_number;
use crate::format::{Sink, WriteOptions, Written};
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};

const HEADER: &str = r#"{
  "directed": true,
  "multigraph": true,
  "graph": {"simq": 1},
  "nodes": ["#;

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, _: &WriteOptions) -> Result<Written> {
    let ids = ids(model);
    let InitialStates { order, ordered } = InitialStates::of(model);
    let labelled = model.has_propositions();
    let node_endings = texts(used_sets(model), |set, ending| {
        if labelled {
            ending.extend_from_slice(b", \"propositions\": ");
            strings::push_list(set, ending);
        }
        ending.push(b'}');
    });
    let link_endings = texts(model.actions.iter(), |action, ending| {
        if !action.is_empty() {
            ending.extend_from_slice(b", \"label\": ");
            strings::push_string(action, ending);
        }
        ending.push(b'}');
    });

    sink.write_all(HEADER.as_bytes())?;
    let mut comma: &[u8] = b"";
    for state in model.states().map(|state| state.index()) {
        let initial: &[u8] = if order[state].is_some() { b"true" } else { b"false" };
        for part in [comma, b"\n    {\"id\": ", ids.get(state), b", \"initial\": ", initial] {
            sink.write_all(part)?;
        }
        if let Some(place) = order[state].filter(|_| ordered) {
            write!(sink, ", \"initial_order\": {place}")?;
        }
        sink.write_all(node_endings.get(model.set_of[state] as usize))?;
        comma = b",";
    }
    sink.write_all(b"\n  ],\n  \"edges\": [")?;
    comma = b"";
    for state in model.states() {
        for step in model.graph.steps(state) {
            let (source, target) = (ids.get(state.index()), ids.get(step.target.index()));
            let ending = link_endings.get(step.action.index());
            for part in [comma, b"\n    {\"source\": ", source, b", \"target\": ", target, ending] {
                sink.write_all(part)?;
            }
            comma = b",";
        }
    }
    sink.write_all(b"\n  ]\n}\n")?;
    Ok(Written { diagnostics: not_unicode(model).into_iter().collect(), ..Written::default() })
}

/// The text that `push` makes of each item.
fn texts<T>(items: impl Iterator<Item = T>, push: impl Fn(T, &mut Vec<u8>)) -> Lists<u8> {
    let (mut texts, mut text) = (Lists::default(), Vec::new());
    for item in items {
        text.clear();
        push(item, &mut text);
        texts.push(&text);
    }
    texts
}

/// The states' names: as numbers if all are ones that JavaScript holds exactly, else as strings.
fn ids(model: &Model) -> Lists<u8> {
    const EXACT_DIGITS: usize = 15;
    let names = || model.states().map(|state| model.state_name(state));
    let numbered = names().all(|name| {
        is_number(&name) && name.len() <= EXACT_DIGITS && !matches!(*name, [b'0', _, ..])
    });
    texts(names(), |name, id| {
        if numbered { id.extend_from_slice(&name) } else { strings::push_string(&name, id) }
    })
}

fn not_unicode(model: &Model) -> Option<Warning> {
    let shown = |text: &[u8]| str::from_utf8(text).is_err().then(|| show(text));
    let label = model.actions.iter().chain(model.propositions.iter()).find_map(shown);
    let text =
        label.or_else(|| model.states().find_map(|state| shown(&model.state_name(state))))?;
    Some(Warning::new(
        WarningKind::Portability,
        format!(
            "{text} is not UTF-8, so it is written with lone surrogates, which simq and Python \
             read back but other programs may not"
        ),
    ))
}

//! Writes a model with attributes that NetworkX and igraph can use, and keep when they rewrite it.

use std::io::Write;

use super::keys::is_indented;
use crate::error::{Error, Result, show};
use crate::format::attributed::own::{InitialStates, push_label, used_sets};
use crate::format::attributed::strings;
use crate::format::{Sink, WriteOptions, Written};
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};

const HEADER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://graphml.graphdrawing.org/xmlns http://graphml.graphdrawing.org/xmlns/1.0/graphml.xsd">
"#;

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, _: &WriteOptions) -> Result<Written> {
    let mut written = Written::default();
    let (labels, endings) = (node_labels(model)?, edge_endings(model)?);
    let ids = ids(model, &mut written);
    // igraph refuses an empty id. Its own habit is to number the nodes and name them in an attribute.
    let renamed = ids.iter().any(<[u8]>::is_empty);
    let (ids, names) = if renamed { (numbers("n", model), ids) } else { (ids, Lists::default()) };
    let InitialStates { order, ordered } = InitialStates::of(model);

    sink.write_all(HEADER.as_bytes())?;
    let labelled = model.has_propositions();
    for (needed, id, domain, name, kind) in [
        (true, "simq", "graph", "simq", "int"),
        (renamed, "name", "node", "name", "string"),
        (true, "initial", "node", "initial", "boolean"),
        (ordered, "order", "node", "initial_order", "int"),
        (labelled, "label", "node", "label", "string"),
        (labelled, "propositions", "node", "propositions", "string"),
        (
            model.actions.iter().any(|action| !action.is_empty()),
            "action",
            "edge",
            "label",
            "string",
        ),
        (model.actions.iter().any(needs_json), "json", "edge", "label_json", "string"),
    ] {
        if needed {
            writeln!(
                sink,
                r#"  <key id="{id}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>"#
            )?;
        }
    }
    sink.write_all(
        b"  <graph id=\"G\" edgedefault=\"directed\">\n    <data key=\"simq\">1</data>\n",
    )?;

    for state in model.states().map(|state| state.index()) {
        let initial: &[u8] = if order[state].is_some() { b"true" } else { b"false" };
        for part in
            [b"    <node id=\"", ids.get(state), b"\"><data key=\"initial\">", initial, b"</data>"]
        {
            sink.write_all(part)?;
        }
        if renamed {
            for part in [b"<data key=\"name\">", names.get(state), b"</data>"] {
                sink.write_all(part)?;
            }
        }
        if let Some(index) = order[state].filter(|_| ordered) {
            write!(sink, "<data key=\"order\">{index}</data>")?;
        }
        if labelled {
            sink.write_all(labels.get(model.set_of[state] as usize))?;
        }
        sink.write_all(b"</node>\n")?;
    }
    for state in model.states() {
        for step in model.graph.steps(state) {
            let (source, target) = (ids.get(state.index()), ids.get(step.target.index()));
            let ending = endings.get(step.action.index());
            for part in [b"    <edge source=\"", source, b"\" target=\"", target, ending] {
                sink.write_all(part)?;
            }
        }
    }
    sink.write_all(b"  </graph>\n</graphml>\n")?;
    Ok(written)
}

/// The states' ids, escaped. They are numbers if XML cannot hold some name.
fn ids(model: &Model, written: &mut Written) -> Lists<u8> {
    let fits = |name: &[u8]| {
        str::from_utf8(name)
            .is_ok_and(|name| name.chars().all(|c| c == '\r' || strings::is_safe(c)))
    };
    let (mut ids, mut id) = (Lists::default(), Vec::new());
    for state in model.states() {
        let name = model.state_name(state);
        if !fits(&name) {
            written.diagnostics.push(Warning::new(
                WarningKind::Portability,
                format!(
                    "the states are numbered, since XML cannot hold the name {}: \
                 it is not UTF-8, or has a control character",
                    show(&name)
                ),
            ));
            return numbers("", model);
        }
        id.clear();
        push_escaped(&name, true, &mut id);
        ids.push(&id);
    }
    ids
}

fn numbers(prefix: &str, model: &Model) -> Lists<u8> {
    let mut ids = Lists::default();
    model.states().for_each(|state| ids.push(format!("{prefix}{}", state.index()).as_bytes()));
    ids
}

/// For each set of propositions that some state has, its `data` elements.
fn node_labels(model: &Model) -> Result<Lists<u8>> {
    let (mut labels, mut data) = (Lists::default(), Vec::new());
    let (mut label, mut list) = (Vec::new(), Vec::new());
    for set in used_sets(model) {
        label.clear();
        for (index, text) in set.clone().enumerate() {
            check_unicode(text, "proposition")?;
            push_label(text, index == 0, &mut label);
        }
        list.clear();
        strings::push_list(set, &mut list);
        data.clear();
        push_data("label", &label, &mut data);
        push_data("propositions", &list, &mut data);
        labels.push(&data);
    }
    Ok(labels)
}

/// For each action, what follows the target's id in an edge.
fn edge_endings(model: &Model) -> Result<Lists<u8>> {
    let (mut endings, mut ending, mut label) = (Lists::default(), Vec::new(), Vec::new());
    for action in model.actions.iter() {
        check_unicode(action, "action")?;
        if action.is_empty() {
            endings.push(b"\"/>\n");
            continue;
        }
        ending.clear();
        ending.extend_from_slice(b"\">");
        label.clear();
        push_label(action, true, &mut label);
        push_data("action", &label, &mut ending);
        if needs_json(action) {
            let mut exact = Vec::new();
            strings::push_string(action, &mut exact);
            push_data("json", &exact, &mut ending);
        }
        ending.extend_from_slice(b"</edge>\n");
        endings.push(&ending);
    }
    Ok(endings)
}

fn check_unicode(text: &[u8], what: &str) -> Result<()> {
    str::from_utf8(text).map(drop).map_err(|_| {
        Error::Unwritable(format!(
            "GraphML needs Unicode, and the {what} {} is not UTF-8; \
             if the input is in a legacy code page, convert it with iconv",
            show(text)
        ))
    })
}

/// Whether the attribute `label` alone might not give `action` back.
fn needs_json(action: &[u8]) -> bool {
    is_indented(action) || !String::from_utf8_lossy(action).chars().all(strings::is_safe)
}

fn push_data(key: &str, text: &[u8], out: &mut Vec<u8>) {
    ["<data key=\"", key, "\">"].iter().for_each(|part| out.extend_from_slice(part.as_bytes()));
    push_escaped(text, false, out);
    out.extend_from_slice(b"</data>");
}

fn push_escaped(text: &[u8], in_attribute: bool, out: &mut Vec<u8>) {
    for &byte in text {
        match byte {
            b'&' => out.extend_from_slice(b"&amp;"),
            b'<' => out.extend_from_slice(b"&lt;"),
            b'>' => out.extend_from_slice(b"&gt;"),
            b'"' if in_attribute => out.extend_from_slice(b"&quot;"),
            b'\t' => out.extend_from_slice(b"&#9;"),
            b'\n' => out.extend_from_slice(b"&#10;"),
            b'\r' => out.extend_from_slice(b"&#13;"),
            _ => out.push(byte),
        }
    }
}

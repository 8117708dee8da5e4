//! Writes a model as a picture that also reads back exactly.
//!
//! Labels hold the text itself wherever Graphviz can draw it as it is. A text that is too long,
//! or has bytes that cannot be drawn, gets a readable stand-in as its label, and an attribute
//! `simq_action` or `simq_propositions` holds it exactly.

use std::io::Write;

use super::automaton::{self, EPSILON};
use super::text::entity_length;
use super::words::{Word, classify, in_name};
use crate::error::Result;
use crate::format::diagram::labels::is_number;
use crate::format::{Sink, WriteOptions, Written};
use crate::model::{Lists, Model, PropositionId};

/// Bytes in the longest text that is drawn as it is.
const LONGEST_DRAWN: usize = 160;
/// A longer text is wrapped to this many characters, and cut off after this many lines.
const WRAP: (usize, usize) = (60, 8);
/// Propositions that one node shows.
const MOST_DRAWN: usize = 40;
/// Graphviz refuses a string with 16 KiB between two escapes, so long ones are continued.
const CONTINUE_AFTER: usize = 4000;
const NOT_IN_XML: [char; 2] = ['\u{fffe}', '\u{ffff}'];

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, _: &WriteOptions) -> Result<Written> {
    let (mut ids, mut line, mut round) = (Lists::default(), Vec::new(), !model.has_propositions());
    let mut underscores = 2;
    for state in model.states() {
        let name = model.state_name(state);
        round &= name.len() <= 4;
        let leading = name.iter().take_while(|&&byte| byte == b'_').count();
        if name[leading..].starts_with(b"start") {
            underscores = underscores.max(leading + 1);
        }
        line.clear();
        push_id(&name, &mut line);
        ids.push(&line);
    }

    let kind = automaton::kind(model);
    let shape = match round || kind.is_some() {
        true => "shape=circle, style=filled, width=0.4, margin=0.03",
        false => "shape=box, style=\"rounded,filled\", height=0.4, margin=\"0.12,0.06\"",
    };
    writeln!(sink, "digraph {{")?;
    writeln!(sink, "  graph [simq=1, rankdir=LR, nodesep=0.3, ranksep=0.4];")?;
    if let Some(kind) = kind {
        writeln!(sink, "  graph [simq_automaton={kind}];")?;
    }
    if !model.condition().is_buchi() {
        let mut caption = Vec::new();
        push_drawn(model.condition().to_string().as_bytes(), true, &mut caption);
        sink.write_all(&[b"  graph [label=\"", &caption[..], b"\", labelloc=t];\n"].concat())?;
    }
    writeln!(sink, "  node [{shape},")?;
    writeln!(
        sink,
        "        color=\"#33557a\", fillcolor=\"#eaf1f8\", fontname=Helvetica, fontsize=12];"
    )?;
    writeln!(sink, "  edge [color=\"#555555\", arrowsize=0.7, fontname=Helvetica, fontsize=11];")?;

    // In an automaton, a double circle stands for the proposition of Büchi's condition.
    let is_circled = kind.is_some() && model.condition().is_buchi();
    let marks = model.marks_of_propositions();
    let circled =
        marks.iter().position(|mark| is_circled && mark.is_some()).map(PropositionId::new);
    for state in model.states() {
        line.clear();
        line.extend_from_slice(b"  ");
        line.extend_from_slice(ids.get(state.index()));
        let ids = model.proposition_ids(state);
        let shown = ids.iter().filter(|&&id| Some(id) != circled).map(|&id| model.proposition(id));
        push_node_attributes(&model.state_name(state), &Vec::from_iter(shown), &mut line);
        if circled.is_some_and(|id| ids.contains(&id)) {
            line.extend_from_slice(b" [shape=doublecircle]");
        }
        line.extend_from_slice(b";\n");
        sink.write_all(&line)?;
    }

    for (index, state) in model.initial_states().iter().enumerate() {
        line.clear();
        push_id(format!("{}start{index}", "_".repeat(underscores)).as_bytes(), &mut line);
        // NetworkX keeps the attributes of nodes, but not those of the graph.
        let marker = b" [shape=point, style=invis, width=0, height=0, label=\"\", simq=1];\n  ";
        for part in [b"  ", &line[..], marker, &line, b" -> ", ids.get(state.index()), b";\n"] {
            sink.write_all(part)?;
        }
    }

    let mut endings = Lists::default();
    for action in model.actions.iter() {
        line.clear();
        if kind.is_some() && (action.is_empty() || model.internal.as_deref() == Some(action)) {
            push_edge_attributes(EPSILON.as_bytes(), false, &mut line);
        } else {
            push_edge_attributes(action, kind.is_some() && action == EPSILON.as_bytes(), &mut line);
        }
        line.extend_from_slice(b";\n");
        endings.push(&line);
    }
    for state in model.states() {
        for step in model.graph.steps(state) {
            let (source, target) = (ids.get(state.index()), ids.get(step.target.index()));
            for part in [b"  ", source, b" -> ", target, endings.get(step.action.index())] {
                sink.write_all(part)?;
            }
        }
    }
    sink.write_all(b"}\n")?;
    Ok(Written::default())
}

fn is_one_line(text: &[u8]) -> bool {
    is_drawable(text) && !text.contains(&b'\n')
}

/// Whether a state's name is also its node's id and the first line of its label.
pub(super) fn shows_itself(name: &[u8]) -> bool {
    is_one_line(name) && !name.contains(&b'\\') && !name.starts_with(b"%")
}

fn push_node_attributes(name: &[u8], propositions: &[&[u8]], out: &mut Vec<u8>) {
    let propositions = propositions.iter().copied();
    if shows_itself(name) && propositions.len() == 0 {
        return;
    }
    out.extend_from_slice(b" [label=\"");
    push_drawn(name, false, out);
    for proposition in propositions.clone().take(MOST_DRAWN) {
        out.extend_from_slice(b"\\n");
        push_drawn(proposition, true, out);
    }
    if propositions.len() > MOST_DRAWN {
        out.extend_from_slice(b"\\n...");
    }
    out.push(b'"');
    let exact = propositions.clone().all(|text| is_one_line(text) && !text.is_empty());
    if !exact || propositions.len() > MOST_DRAWN {
        out.extend_from_slice(b", simq_propositions=\"");
        let mut run = 0;
        for proposition in propositions {
            push_exact(proposition, |at| proposition[at] == b';', &mut run, out);
            out.push(b';');
        }
        out.push(b'"');
    }
    out.push(b']');
}

fn push_edge_attributes(action: &[u8], needs_exact: bool, out: &mut Vec<u8>) {
    if action.is_empty() {
        return;
    }
    out.extend_from_slice(b" [label=\"");
    push_drawn(action, true, out);
    if needs_exact || !is_drawable(action) {
        out.extend_from_slice(b"\", simq_action=\"");
        push_exact(action, |_| false, &mut 0, out);
    }
    out.extend_from_slice(b"\"]");
}

fn push_id(name: &[u8], out: &mut Vec<u8>) {
    let is_word = name.first().is_some_and(|byte| !byte.is_ascii_digit())
        && name.iter().all(|&byte| in_name(byte) && byte.is_ascii())
        && classify(name) == Word::Plain;
    if (is_word || is_number(name)) && name.len() < CONTINUE_AFTER {
        return out.extend_from_slice(name);
    }
    out.push(b'"');
    // Graphviz renames a node whose name starts with `%`. It copies a name into SVG with its
    // entities and with bytes that XML forbids.
    let is_text = str::from_utf8(name).is_ok_and(|name| !name.contains(NOT_IN_XML));
    let special = |at: usize| match name[at] {
        b'%' => name[0] == b'%',
        b'&' => starts_entity(&name[at..]),
        byte => !is_text && !byte.is_ascii(),
    };
    push_exact(name, special, &mut 0, out);
    out.push(b'"');
}

/// Appends `text` with simq's own escapes, also for the bytes at `special` places. `run` counts the
/// bytes since the string was last continued.
fn push_exact(text: &[u8], special: impl Fn(usize) -> bool, run: &mut usize, out: &mut Vec<u8>) {
    for (at, &byte) in text.iter().enumerate() {
        let within_character = byte & 0xc0 == 0x80 && *run < CONTINUE_AFTER + 4;
        if *run >= CONTINUE_AFTER && !within_character {
            out.extend_from_slice(b"\\\n");
            *run = 0;
        }
        *run += 1;
        match byte {
            b'"' | b'\\' => out.extend_from_slice(&[b'\\', byte]),
            b'\n' => out.extend_from_slice(b"\\n"),
            _ if byte.is_ascii_control() || special(at) => push_hex(byte, out),
            _ => out.push(byte),
        }
    }
}

fn push_hex(byte: u8, out: &mut Vec<u8>) {
    let digit = |value: u8| b"0123456789abcdef"[usize::from(value)];
    out.extend_from_slice(&[b'\\', b'x', digit(byte >> 4), digit(byte & 15)]);
}

fn is_printable(c: char) -> bool {
    !c.is_control() && !NOT_IN_XML.contains(&c)
}

/// Whether Graphviz takes the start of `text` for an entity, which may even be `&;`.
fn starts_entity(text: &[u8]) -> bool {
    text.starts_with(b"&;") || entity_length(text).is_some()
}

/// Whether Graphviz draws `text` as it is, at a reasonable size.
fn is_drawable(text: &[u8]) -> bool {
    text.len() <= LONGEST_DRAWN
        && str::from_utf8(text).is_ok_and(|text| text.chars().all(|c| c == '\n' || is_printable(c)))
        && memchr::memchr_iter(b'&', text).all(|at| !starts_entity(&text[at..]))
}

/// Appends the label that shows `text`, on one line unless `lines` are allowed.
fn push_drawn(text: &[u8], lines: bool, out: &mut Vec<u8>) {
    let (width, height) = match (text.len() <= LONGEST_DRAWN, lines) {
        (true, _) => (usize::MAX, usize::MAX),
        (false, true) => WRAP,
        (false, false) => (WRAP.0, 1),
    };
    let (mut column, mut row) = (0, 1);
    for chunk in text.utf8_chunks() {
        let valid = chunk.valid();
        let characters = valid.char_indices().map(|(at, c)| (&valid.as_bytes()[at..], Some(c)));
        for (rest, c) in characters.chain(chunk.invalid().chunks(1).map(|byte| (byte, None))) {
            let line_break = lines && c == Some('\n');
            if line_break || column == width {
                if row == height {
                    return out.extend_from_slice(b"...");
                }
                out.extend_from_slice(b"\\n");
                (column, row) = (0, row + 1);
            }
            let bytes = &rest[..c.map_or(1, char::len_utf8)];
            match c {
                _ if line_break => continue,
                Some('"' | '\\') => out.extend_from_slice(&[b'\\', rest[0]]),
                Some('&') if starts_entity(rest) => out.extend_from_slice(b"&amp;"),
                Some(c) if is_printable(c) => out.extend_from_slice(bytes),
                _ => bytes.iter().for_each(|&byte| {
                    out.push(b'\\');
                    push_hex(byte, out);
                }),
            }
            column += 1;
        }
    }
}

//! Writes `.mata` as Mata's own parser reads it, and `.vtf`.

use std::io::Write;

use super::letters::Letters;
use super::section::Dialect;
use super::tokens::{has_line_break, is_plain, spelled};
use crate::error::{Error, Result};
use crate::format::automata::export::{
    accepting_states, is_in_order, numbered, unmentioned, write_lines,
};
use crate::format::{Sink, Written};
use crate::model::automaton::Words;
use crate::model::{Lists, Model, Names, StateId};
use crate::warning::{Warning, WarningKind};

/// A key is repeated once its line has this many bytes, far below the limit on a line.
const WIDTH: usize = if cfg!(test) { 16 } else { 16 << 20 };

pub(super) fn write(model: &Model, dialect: Dialect, sink: &mut Sink<'_>) -> Result<Written> {
    let (mut written, is_mata) = (Written::default(), dialect == Dialect::Mata);
    let suffix = if is_mata { ".mata" } else { ".vtf" };
    check_words(model, suffix, &mut written)?;
    let accepting = accepting_states(model, suffix, &mut written)?;
    let Letters { edges, texts, declared, epsilon } = match model.variables() {
        Some(variables) if is_mata => Letters::formulas(model, variables)?,
        Some(_) => {
            let message = ".vtf cannot hold formulas over variables: its letters are names";
            return Err(Error::Unwritable(message.into()));
        }
        None => Letters::names(model, dialect, suffix)?,
    };
    let (names, needs_list) = state_names(model, dialect, &mut written);
    let needs_list = needs_list || !unmentioned(model, &accepting).is_empty();

    let kind = if model.variables().is_some() { "-bits" } else { "-explicit" };
    writeln!(sink, "@NFA{}", if is_mata { kind } else { "" })?;
    let name = model.signature.as_ref().and_then(|own| own.name.as_deref());
    if let Some(name) = name.filter(|name| !has_line_break(name)) {
        write_key(sink, "%Name", spelled([name]).iter())?;
    }
    match (declared.len(), is_mata) {
        // To Mata's parser a marked `a1` and a declared `a1` are two variables.
        _ if model.signature.as_ref().is_some_and(|own| own.marks_variables) => {}
        (0, true) => sink.write_all(b"%Alphabet-auto\n")?,
        (0, false) => {}
        (_, true) => write_key(sink, "%Alphabet-enum", declared.iter().chain(epsilon.as_deref()))?,
        (_, false) => write_key(sink, "%Alphabet", declared.iter())?,
    }
    if let Some(epsilon) = &epsilon {
        write_key(sink, "%Epsilon", [&epsilon[..]].into_iter())?;
        let text = "the ε-transitions are declared by %Epsilon, but Mata's own parser reads them as \
                    one more letter";
        written.diagnostics.push(Warning::new(WarningKind::Portability, text));
    }
    if needs_list {
        write_key(sink, if is_mata { "%States-enum" } else { "%States" }, names.iter())?;
    }
    let name = |state: &StateId| names.get(state.index());
    write_key(sink, "%Initial", model.initial.iter().map(name))?;
    write_key(sink, "%Final", accepting.iter().map(name))?;
    if !is_mata {
        sink.write_all(b"%Transitions\n")?;
    }
    write_lines(sink, &edges, [&names, &texts], |[source, letter, target]| {
        [source, b" ", letter, b" ", target]
    })?;
    Ok(written)
}

fn check_words(model: &Model, suffix: &str, written: &mut Written) -> Result<()> {
    match model.words() {
        Some(Words::Infinite) => Err(Error::Unwritable(format!(
            "{suffix} is for finite words, and this automaton is for infinite ones"
        ))),
        None if model.signature.is_some() => {
            let text =
                format!("the automaton may be for infinite words, but {suffix} is for finite ones");
            written.diagnostics.push(Warning::new(WarningKind::Portability, text));
            Ok(())
        }
        Some(Words::Finite) | None => Ok(()),
    }
}

/// The tokens for the states, and whether they must be listed to be read as they are.
fn state_names(model: &Model, dialect: Dialect, written: &mut Written) -> (Lists<u8>, bool) {
    // Mata's parser cannot read a state in quotes, and wants a list unless all start with `q`.
    let is_mata = dialect == Dialect::Mata;
    let is_kept = |name: &[u8]| if is_mata { is_plain(name) } else { !has_line_break(name) };
    match &model.names {
        Names::Texts(names) if names.iter().all(is_kept) => {
            let are_marked = !is_mata || names.iter().all(|name| matches!(name, [b'q', _, ..]));
            (spelled(names.iter()), !are_marked || !is_in_order(names))
        }
        _ => (numbered(model, model.state_count(), ["q", ""], written), false),
    }
}

fn write_key<'a>(
    sink: &mut Sink<'_>,
    key: &str,
    values: impl Iterator<Item = &'a [u8]>,
) -> Result<()> {
    sink.write_all(key.as_bytes())?;
    let mut width = 0;
    for value in values {
        if width > WIDTH {
            write!(sink, "\n{key}")?;
            width = 0;
        }
        width += 1 + value.len();
        sink.write_all(b" ")?;
        sink.write_all(value)?;
    }
    Ok(sink.write_all(b"\n")?)
}

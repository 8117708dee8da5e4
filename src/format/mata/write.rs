//! Writes `.mata` as Mata's own parser reads it, and `.vtf`.

use std::io::Write;

use super::section::Dialect;
use super::tokens::{is_plain, push_name};
use crate::error::{Error, Result, show};
use crate::format::automata::export::{
    accepting_states, is_in_order, numbered, unmentioned, write_lines,
};
use crate::format::{Sink, Written};
use crate::model::automaton::{Alphabet, Words};
use crate::model::{Interner, Lists, Model, Names, StateId};
use crate::warning::{Warning, WarningKind};

/// A key is repeated once its line has this many bytes, far below the limit on a line.
const WIDTH: usize = if cfg!(test) { 16 } else { 16 << 20 };

pub(super) fn write(model: &Model, dialect: Dialect, sink: &mut Sink<'_>) -> Result<Written> {
    let (mut written, is_mata) = (Written::default(), dialect == Dialect::Mata);
    let suffix = if is_mata { ".mata" } else { ".vtf" };
    check_words(model, suffix, &mut written)?;
    if model.variables().is_some() {
        let message =
            format!("{suffix} cannot hold formulas over variables: its letters are names");
        return Err(Error::Unwritable(message));
    }
    let accepting = accepting_states(model, suffix, &mut written)?;
    let Letters { of_actions, declared, epsilon } = Letters::of(model, dialect, suffix)?;
    let (names, needs_list) = state_names(model, dialect, &mut written);
    let needs_list = needs_list || !unmentioned(model, &accepting).is_empty();

    sink.write_all(if is_mata { b"@NFA-explicit\n" } else { b"@NFA\n" })?;
    let name = model.signature.as_ref().and_then(|own| own.name.as_deref());
    if let Some(name) = name.filter(|name| !has_line_break(name)) {
        write_key(sink, "%Name", spelled([name]).iter())?;
    }
    match (declared.len(), is_mata) {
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
    write_lines(sink, &model.graph, [&names, &of_actions], |[source, letter, target]| {
        [source, b" ", letter, b" ", target]
    })?;
    Ok(written)
}

fn check_words(model: &Model, suffix: &str, written: &mut Written) -> Result<()> {
    match model.signature.as_ref().map(|own| own.words) {
        Some(Some(Words::Infinite)) => Err(Error::Unwritable(format!(
            "{suffix} is for finite words, and this automaton is for infinite ones"
        ))),
        Some(None) => {
            let text =
                format!("the automaton may be for infinite words, but {suffix} is for finite ones");
            written.diagnostics.push(Warning::new(WarningKind::Portability, text));
            Ok(())
        }
        Some(Some(Words::Finite)) | None => Ok(()),
    }
}

/// The tokens for a model's letters.
struct Letters {
    of_actions: Lists<u8>,
    /// Empty unless the model declares an alphabet.
    declared: Lists<u8>,
    /// The letter that `%Epsilon` declares.
    epsilon: Option<Vec<u8>>,
}

impl Letters {
    fn of(model: &Model, dialect: Dialect, suffix: &str) -> Result<Letters> {
        let mut alphabet = Interner::default();
        if let Some(Alphabet::Letters(own)) = model.signature.as_ref().map(|own| &own.alphabet) {
            let is_letter = |text: &&[u8]| model.internal.as_deref() != Some(text);
            own.iter().filter(is_letter).for_each(|letter| _ = alphabet.intern(letter));
        }
        let declares = alphabet.lists().len() > 0;
        let letters = model.actions().filter(|&action| !model.is_epsilon(action));
        letters.for_each(|letter| _ = alphabet.intern(model.action(letter)));
        if let Some(letter) = alphabet.lists().iter().find(|letter| has_line_break(letter)) {
            let message =
                format!("{suffix} cannot hold the line break in the letter {}", show(letter));
            return Err(Error::Unwritable(message));
        }
        let mut epsilon = if dialect == Dialect::Mata { b"eps".to_vec() } else { b"()".to_vec() };
        while dialect == Dialect::Mata && alphabet.find(&epsilon).is_some() {
            epsilon.push(b'_');
        }
        let (mut of_actions, mut has_epsilon) = (Lists::default(), false);
        for (action, token) in model.actions().zip(spelled(model.actions.iter()).iter()) {
            has_epsilon |= model.is_epsilon(action);
            of_actions.push(if model.is_epsilon(action) { &epsilon } else { token });
        }
        let declared = spelled(alphabet.lists().iter().filter(|_| declares));
        let epsilon = (has_epsilon && dialect == Dialect::Mata).then_some(epsilon);
        Ok(Letters { of_actions, declared, epsilon })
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

fn has_line_break(text: &[u8]) -> bool {
    memchr::memchr2(b'\n', b'\r', text).is_some()
}

fn spelled<'a>(names: impl IntoIterator<Item = &'a [u8]>) -> Lists<u8> {
    let (mut tokens, mut token) = (Lists::default(), Vec::new());
    for name in names {
        token.clear();
        push_name(&mut token, name);
        tokens.push(&token);
    }
    tokens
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

//! Writes `.ba` as RABIT reads it: one initial state, and no `,`, `-` or `>` in a name.

use std::borrow::Cow;
use std::io::Write;

use super::line::{ISOLATED, Item, NO_STATE, parse};
use crate::error::{Error, Result, show};
use crate::format::automata::export::{
    accepting_states, is_in_order, numbered, unmentioned, write_lines,
};
use crate::format::diagram::labels::is_one_of;
use crate::format::{Sink, WriteOptions, Written};
use crate::model::automaton::Words;
use crate::model::{Lists, Model, Names, StateId};
use crate::warning::{Warning, WarningKind};

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, _: &WriteOptions) -> Result<Written> {
    let mut written = Written::default();
    check_letters(model)?;
    let model = &*with_one_initial_state(model, &mut written);
    let accepting = accepting_states(model, ".ba", &mut written)?;
    if model.words() == Some(Words::Finite) {
        let text = "this automaton is for finite words, which a .ba file cannot say";
        let warning = Warning::new(WarningKind::Portability, text);
        written.diagnostics.push(warning.with_advice("read it with -e language"));
    }
    let names = match &model.names {
        Names::Texts(names) if are_kept(model, names) => Cow::Borrowed(names),
        _ => Cow::Owned(numbered(model, model.state_count(), ["[", "]"], &mut written)),
    };
    let name = |state: &StateId| names.get(state.index());
    sink.write_all(&[name(&model.initial[0]), b"\n"].concat())?;
    write_lines(sink, &model.graph, [&names, &model.actions], |[source, letter, target]| {
        [letter, b",", source, b"->", target]
    })?;
    for name in accepting.iter().map(name).chain(accepting.is_empty().then_some(NO_STATE)) {
        sink.write_all(&[name, b"\n"].concat())?;
    }
    for state in unmentioned(model, &accepting) {
        sink.write_all(&[ISOLATED, name(&state), b"\n"].concat())?;
    }
    Ok(written)
}

fn check_letters(model: &Model) -> Result<()> {
    let why = if model.variables().is_some() {
        "formulas over variables: its letters are names".into()
    } else if model.actions().any(|action| model.is_epsilon(action)) {
        "ε-transitions, or steps without an action".into()
    } else if let Some(letter) = model.actions.iter().find(|letter| !is_spellable(letter)) {
        format!(
            "the letter {}: a letter has no `,`, `-`, `>` or control character, no blank at its ends and \
             no `%` at its start",
            show(letter)
        )
    } else {
        return Ok(());
    };
    Err(Error::Unwritable(format!(".ba cannot hold {why}")))
}

fn is_spellable(text: &[u8]) -> bool {
    !matches!(text, [] | [b'%' | b' ', ..] | [.., b' '])
        && !text.iter().any(|byte| b",->".contains(byte) || byte.is_ascii_control())
}

/// Whether the states read back with these names, and in this order.
fn are_kept(model: &Model, names: &Lists<u8>) -> bool {
    let is_state = |name| matches!(parse(name), Ok((_, Item::State(_))));
    let is_bracketed = |name: &[u8]| matches!(name, [b'[', _, .., b']']);
    // The first line must not open another format, and only brackets tell this one by themselves.
    let is_recognised = match names.get(model.initial[0].index()) {
        _ if model.transition_count() == 0 => names.iter().all(is_bracketed),
        [b'[', ..] | [b'(', b'0'..=b'9', ..] => true,
        first => {
            first.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
                && !is_one_of(first, &["des", "digraph", "graph", "hoa", "kripke", "strict"])
        }
    };
    is_recognised
        && names.iter().all(|name| is_spellable(name) && is_state(name) && name != NO_STATE)
        && is_in_order(names)
}

/// The model, with one more state if it has several initial ones. That state is the last, has all
/// their steps, and accepts if one of them does. Nothing enters it, so both languages stay.
fn with_one_initial_state<'a>(model: &'a Model, written: &mut Written) -> Cow<'a, Model> {
    if model.initial.len() == 1 {
        return Cow::Borrowed(model);
    }
    let text = format!(
        ".ba has one initial state, so a new state with the steps of the {} initial ones is added",
        model.initial.len()
    );
    written.diagnostics.push(Warning::new(WarningKind::Portability, text));
    let mut graph = model.graph.clone();
    graph.push_state(model.initial.iter().flat_map(|&state| model.graph.steps(state)).copied());
    let like = model.initial.iter().copied().max_by_key(|state| model.set_of[state.index()]);
    let origins = Vec::from_iter(model.states().chain(like));
    Cow::Owned(model.derive(graph, &origins, vec![StateId::new(model.state_count())]))
}

//! Writes `.kripke`: the initial states, each state in order, then a line per state and action.

use std::io::Write;

use super::names::bare_length;
use super::slips::{Role, Slip, is_split_assignment};
use crate::error::Result;
use crate::format::text::grammar::push_quoted;
use crate::format::{Sink, WriteOptions, Written};
use crate::model::{Lists, Model, Names, StateId};

/// A list goes on in a new line once it has this many bytes.
const WIDTH: usize = 100;

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, _: &WriteOptions) -> Result<Written> {
    let mut written = Written::default();
    let mut line = Vec::new();
    let names = match &model.names {
        Names::Texts(texts) => spell_all(texts, Role::State),
        &Names::Numbers(first) => {
            written.first_state_number = first as usize;
            let (mut names, mut buffer) = (Lists::default(), itoa::Buffer::new());
            model.states().for_each(|state| names.push(buffer.format(state.0 + first).as_bytes()));
            names
        }
    };
    let propositions = spell_all(&model.propositions, Role::Proposition);
    let actions = spell_all(&model.actions, Role::Action);

    sink.write_all(b"kripke 1\n")?;
    write_list(sink, &names, [b"initial", b""], model.initial.iter().copied(), [b"", b""])?;
    for state in model.states() {
        line.clear();
        line.extend_from_slice(names.get(state.index()));
        line.push(b':');
        let mut last = &[][..];
        for proposition in model.proposition_ids(state) {
            let word = propositions.get(proposition.index());
            line.push(b' ');
            if is_split_assignment(last, word) && word[0] != b'"' {
                push_quoted(&mut line, word);
            } else {
                line.extend_from_slice(word);
            }
            last = word;
        }
        line.push(b'\n');
        sink.write_all(&line)?;
    }
    for state in model.states() {
        for branch in model.graph.branches(state) {
            let closing: [&[u8]; 2] = match model.action(branch[0].action) {
                [] => [b"", b""],
                _ => [b" : ", actions.get(branch[0].action.index())],
            };
            let targets = branch.iter().map(|step| step.target);
            write_list(sink, &names, [names.get(state.index()), b" ->"], targets, closing)?;
        }
    }
    Ok(written)
}

/// Writes `states` between `opening` and `closing`, in as many lines as they need.
fn write_list(
    sink: &mut Sink<'_>,
    names: &Lists<u8>,
    opening: [&[u8]; 2],
    mut states: impl ExactSizeIterator<Item = StateId>,
    closing: [&[u8]; 2],
) -> Result<()> {
    while states.len() > 0 {
        opening.iter().try_for_each(|part| sink.write_all(part))?;
        let mut width = 0;
        while width < WIDTH
            && let Some(state) = states.next()
        {
            let name = names.get(state.index());
            sink.write_all(b" ")?;
            sink.write_all(name)?;
            width += name.len() + 1;
        }
        closing.iter().try_for_each(|part| sink.write_all(part))?;
        sink.write_all(b"\n")?;
    }
    Ok(())
}

/// Each text as a bare word if it is one that looks like no slip, and else in quotes.
fn spell_all(texts: &Lists<u8>, role: Role) -> Lists<u8> {
    let (mut spelled, mut buffer) = (Lists::default(), Vec::new());
    for text in texts.iter() {
        let is_word = !matches!(text, [] | [b'='] | [.., b',']) && bare_length(text) == text.len();
        if is_word && Slip::of(text, role).is_none() {
            spelled.push(text);
        } else {
            buffer.clear();
            push_quoted(&mut buffer, text);
            spelled.push(&buffer);
        }
    }
    spelled
}

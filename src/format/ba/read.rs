//! Reads `.ba`: the initial state, the transitions, and the accepting states.

use super::line::{Item, NO_STATE, parse};
use crate::error::Result;
use crate::format::automata::draft::Draft;
use crate::format::source::Source;
use crate::format::{Notes, ReadOptions};
use crate::model::Model;
use crate::model::automaton::Alphabet;
use crate::warning::{Warning, WarningKind};

/// Whether a transition comes first, or after one name, or after names in square brackets. Such
/// names alone are an automaton too.
pub(super) fn recognise(start: &[u8]) -> bool {
    let (mut names, mut are_bracketed) = (0, true);
    for line in start.split(|&byte| byte == b'\n') {
        match parse(line) {
            Ok((_, Item::Comment | Item::Isolated(_))) => {}
            Ok((_, Item::Transition(_))) => return true,
            Ok((_, Item::State(name))) => {
                names += 1;
                are_bracketed &= matches!(name, [b'[', _, .., b']']);
                if names > 1 && !are_bracketed {
                    return false;
                }
            }
            Err(_) => return false,
        }
    }
    names > 1
}

pub(super) fn read(
    source: &mut Source<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    let mut draft = Draft::default();
    // Lines with a name, since the last transition. `NO_STATE` is kept apart until its role is known.
    let (mut named, mut has_none) = (Vec::new(), false);
    while let Some(line) = source.next_line()? {
        let has_transitions = draft.builder.transitions_added() > 0;
        match line.finish(parse(line.text))? {
            Item::Comment => {}
            Item::Isolated(name) => _ = draft.states.named(name),
            Item::State(NO_STATE) if has_transitions || !named.is_empty() => has_none = true,
            Item::State(name) => named.push(draft.states.named(name)),
            Item::Transition(_) if has_transitions && (has_none || !named.is_empty()) => {
                let message = "expected an accepting state: the line before has no `->`, so the \
                               transitions have ended";
                return Err(line.error(line.text, message));
            }
            Item::Transition([letter, from, to]) => {
                let [from, to] = [from, to].map(|name| draft.states.named(name));
                draft.builder.add_transition(from, letter, to);
                if !has_transitions {
                    named.extend(
                        std::mem::take(&mut has_none).then(|| draft.states.named(NO_STATE)),
                    );
                    draft.initial.named =
                        if named.is_empty() { vec![from] } else { named.split_off(0) };
                }
            }
        }
    }
    if draft.builder.transitions_added() == 0 {
        if named.is_empty() {
            return Err(source.error(0, "expected an initial state or a transition"));
        }
        draft.initial.named.push(named.remove(0));
    }
    if draft.initial.named.len() > 1 {
        let text = format!(
            "the {} states before the first transition are read as initial; RABIT allows only one",
            draft.initial.named.len()
        );
        notes.warnings.push(Warning::new(WarningKind::InitialState, text));
    }
    draft.accepting.is_complement = named.is_empty() && !has_none;
    if has_none && (!named.is_empty() || draft.states.has(NO_STATE)) {
        named.push(draft.states.named(NO_STATE));
    }
    draft.accepting.named = named;
    let mut model = draft.finish(None, false, options, notes)?;
    // HOA's label for a letter excludes the others, also those that a reduction has dropped.
    let letters = Alphabet::Letters(model.actions.clone());
    model.signature.iter_mut().for_each(|own| own.alphabet = letters.clone());
    Ok(model)
}

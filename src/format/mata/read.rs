//! Reads one section: keys and transitions, in any order.

use super::bits::Formulas;
use super::keys::{Key, Keys, takes_formula};
use super::plain;
use super::section::{Dialect, Type, announces_transitions, read_type};
use super::tokens::{Kind, Tokens, is_operator};
use crate::error::Result;
use crate::format::automata::draft::Draft;
use crate::format::source::Source;
use crate::format::text::label_cache::LabelCache;
use crate::format::{Notes, ReadOptions};
use crate::model::Model;
use crate::model::automaton::{Alphabet, Words};
use crate::warning::{Warning, WarningKind};

pub(super) fn read(
    source: &mut Source<'_>,
    dialect: Dialect,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    let mut tokens = Tokens::default();
    let kind = read_type(source, &mut tokens)?;
    let mut formulas = (kind == Type::Bits).then(Formulas::default);
    let dialect = if kind == Type::Bare { dialect } else { Dialect::Mata };
    let (mut draft, mut keys, mut letters) =
        (Draft::default(), Keys::default(), LabelCache::default());
    // Up to a `%Transitions` line, a line without a key goes on with the last one.
    let mut is_in_header = kind == Type::Bare && announces_transitions(source)?;
    let mut last_key = None;
    let is_formula = |line: &[u8]| match line.starts_with(b"%") {
        true => dialect == Dialect::Mata && takes_formula(line),
        false => kind != Type::Bare,
    };
    loop {
        match &mut formulas {
            Some(formulas) => plain::formulas(source, &mut draft, &mut formulas.edges),
            None if is_in_header => {}
            None => plain::letters(source, &mut draft, &mut letters),
        }
        if !tokens.read(source, is_formula)? {
            break;
        }
        match (tokens.bare(0), last_key) {
            (Some([b'@', ..]), _) => {
                tokens.put_back(source)?;
                notes.is_followed = true;
                break;
            }
            (Some([b'%', ..]), _) => {
                let key = keys.key(&tokens)?;
                if key == Key::Transitions && draft.builder.transitions_added() > 0 {
                    return Err(
                        tokens.error(0, "expected %Transitions before the first transition")
                    );
                }
                is_in_header &= key != Key::Transitions;
                last_key = Some(key);
                keys.add(key, &tokens, 1, &mut draft)?;
            }
            (_, Some(key)) if is_in_header => keys.add(key, &tokens, 0, &mut draft)?,
            _ => match &mut formulas {
                Some(formulas) => formulas.transition(&tokens, &mut draft)?,
                None => transition(&tokens, dialect, &mut draft)?,
            },
        }
    }
    let mut model = draft.finish(Some(Words::Finite), keys.lists_states, options, notes)?;
    let alphabet = match formulas {
        Some(formulas) => Alphabet::Variables(formulas.finish(&mut model, &mut keys)?),
        None => Alphabet::Letters(keys.letters(&mut model)?),
    };
    if let Some(signature) = &mut model.signature {
        signature.marks_variables =
            matches!(&alphabet, Alphabet::Variables(names) if keys.are_marked(names));
        (signature.alphabet, signature.name) = (alphabet, keys.name);
    }
    notes.warnings.append(&mut keys.warnings);
    // Mata leaves the line out for the empty language, which once trimmed has no transition.
    if !keys.has_final && (dialect == Dialect::Vtf || model.transition_count() > 0) {
        let text = "the automaton has no %Final line, so no state accepts";
        notes.warnings.push(Warning::new(WarningKind::InitialState, text));
    }
    Ok(model)
}

/// Adds a transition with a letter, with `()` for ε, or with several letters as in `(a | b)`.
fn transition(tokens: &Tokens, dialect: Dialect, draft: &mut Draft) -> Result<()> {
    let last = tokens.len() - 1;
    if last < 2 {
        return Err(tokens.error(last, "expected a transition `source letter target`"));
    }
    let mut state = |at| {
        let has_operator =
            tokens.bare(at).is_some_and(|name| name.iter().copied().any(is_operator));
        if has_operator && dialect == Dialect::Mata {
            let message =
                "expected quotes around a name with `&`, `|` or `!`; only .vtf needs none";
            return Err(tokens.error(at, message));
        }
        Ok(draft.states.named(tokens.state(at)?))
    };
    let (source, target) = (state(0)?, state(last)?);
    let is = |at: usize, sign: u8| tokens.kind(at) == Kind::Sign(sign);
    let mut middle = 1..last - usize::from(last > 2 && is(last - 1, b'&'));
    if middle.len() > 1 && is(middle.start, b'(') && is(middle.end - 1, b')') {
        middle = middle.start + 1..middle.end - 1;
    }
    if middle.is_empty() {
        draft.builder.add_transition(source, b"", target);
    }
    for at in middle.clone() {
        let is_letter = (at - middle.start) % 2 == 0;
        let message = match (tokens.kind(at), tokens.text(at)) {
            (Kind::Sign(b'|'), _) if !is_letter && at + 1 < middle.end => continue,
            (Kind::Sign(_), _) if last > 2 => "expected a letter, or letters with `|` between them",
            _ if !is_letter => "expected the end of the line after `source letter target`",
            (Kind::Word, b"\\true" | b"\\false") => "expected a letter; formulas need @NFA-bits",
            (_, []) => "expected a letter that is not empty; ε is `()` or declared by %Epsilon",
            (_, letter) => {
                draft.builder.add_transition(source, letter, target);
                continue;
            }
        };
        return Err(tokens.error(at + usize::from(!is_letter && !is(at, b'|')), message));
    }
    Ok(())
}

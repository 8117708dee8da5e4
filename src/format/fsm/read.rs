//! Reads an FSM: its state vectors, then the transitions and the initial state.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::take_till1;

use super::is_separator;
use super::vectors::{self, parameter_head, string};
use crate::error::Result;
use crate::format::source::Source;
use crate::format::text::grammar::{Parsed, expect, fail, is_blank, within_limit};
use crate::format::text::numbered::{self, States};
use crate::format::text::scan::number_from;
use crate::format::text::transitions::{self, Item, Split, Syntax};
use crate::format::{Notes, ReadOptions};
use crate::model::limits::MAX_STATES;
use crate::model::{Model, ModelBuilder, StateId};
use crate::warning::{Warning, WarningKind};

/// What stands between the labels of a transition that has several.
const JOINT: &[u8] = b" / ";

pub(super) fn recognise(start: &[u8]) -> bool {
    let line = start.trim_ascii_start().split(|&byte| byte == b'\n').next().unwrap_or_default();
    // A comment of another format may look like a parameter.
    is_separator(line) || !matches!(line, [b'#' | b'/' | b'<', ..]) && parameter_head(line).is_ok()
}

pub(super) fn read(
    source: &mut Source<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    let mut builder = ModelBuilder::numbered(0, 1);
    let listed = vectors::read(source, &mut builder, options, notes)?;
    let mut states = States { first: 1, count: if listed == 0 { MAX_STATES } else { listed } };
    transitions::read(source, &Fsm(states), 0, &mut builder)?;
    if builder.names_only_some_steps() {
        let message = "some transitions have no label and are read as unnamed steps; \
                       if the last line is one, the file is probably cut short";
        notes.warnings.push(Warning::new(WarningKind::Inconsistent, message));
    }

    // The transitions end at the separator before the initial state, if not with the input.
    source.next_line()?;
    let mut initial = None;
    while let Some(line) = source.next_line()? {
        let mut rest = line.text;
        if !is_blank(rest) && initial.is_none() {
            let parsed = state(states, rest, "expected the initial state's number");
            (rest, initial) =
                line.finish(parsed.map(|(rest, state)| (rest, (rest, Some(state)))))?;
        }
        if !is_blank(rest) {
            let message = "expected the end of the input after the initial state";
            return Err(line.error(rest.trim_ascii_start(), message));
        }
    }
    builder.add_initial(initial.unwrap_or_default());
    if listed == 0 {
        states.count = builder.mentioned_state_bound();
    }
    numbered::finish(builder, states, source, options, notes)
}

/// A state in a place where mCRL2 also allows a distribution.
fn state<'a>(states: States, input: &'a [u8], message: &'static str) -> Parsed<'a, StateId> {
    if input.trim_ascii_start().starts_with(b"[") {
        let message = "expected a single state, found a probability distribution: \
                       simq does not read probabilistic FSM";
        return fail(input, message);
    }
    states.parse(input, message)
}

/// The rest of a transition's line: labels in quotes, or LTSmin's bare numbers. Several are joined.
fn labels(input: &[u8]) -> Parsed<'_, Cow<'_, [u8]>> {
    let one = |input| {
        let bare = take_till1(|byte: u8| !byte.is_ascii_digit());
        expect(input, alt((string, bare)), "expected a label in double quotes, with none inside")
    };
    if is_blank(input) {
        return Ok((input, Cow::default()));
    }
    let (mut rest, first) = one(input)?;
    if is_blank(rest) {
        return Ok((rest, first.into()));
    }
    let mut parts = vec![first];
    while !is_blank(rest) {
        if !rest[0].is_ascii_whitespace() {
            return fail(rest, "expected the end of the line; a label cannot contain `\"`");
        }
        let (after, part) = one(rest)?;
        parts.push(part);
        rest = after;
    }
    // Where the joint would be ambiguous, the labels keep their quotes.
    let ambiguous = parts.iter().any(|part| part.contains(&b'/'));
    Ok((rest, if ambiguous { input.trim_ascii().into() } else { parts.join(JOINT).into() }))
}

/// The transition lines of a file with these states.
pub(crate) struct Fsm(pub(crate) States);

impl Syntax for Fsm {
    fn states(&self) -> States {
        self.0
    }

    fn parse<'a>(&'a self, line: &'a [u8]) -> Parsed<'a, Item<'a>> {
        if is_blank(line) {
            return Ok((line, Item::Nothing));
        }
        if is_separator(line) {
            return Ok((line, Item::End));
        }
        let (rest, source) = self.0.parse(line, "expected a transition `FROM TO \"label\"`")?;
        let (at_label, target) = state(self.0, rest, "expected the target state's number")?;
        let (rest, label) = labels(at_label)?;
        within_limit(at_label, label.len())?;
        Ok((rest, Item::Transition(source, label, target)))
    }

    /// The label's text is all after the target, with the line end, so that it is never empty.
    #[inline(always)]
    fn split(&self, text: &[u8], start: usize, end: usize) -> Option<Split> {
        let (source, first) = number_from(text, start)?;
        let (target, second) = number_from(text, first + 1)?;
        (text[first] == b' ').then_some(Split { source, label: second..end + 1, target })
    }
}

//! Reads an FSM: its state vectors, then the transitions and the initial state.

use std::borrow::Cow;

use nom::branch::alt;

use super::vectors::{
    self, is_separator, is_transition, is_vector, parameter_head, signed, string,
};
use crate::error::Result;
use crate::format::numbered;
use crate::format::source::Source;
use crate::format::text::comments::{self, next_statement};
use crate::format::text::grammar::{
    Parsed, end_or_comment, expect, fail, first_line, is_end, within_limit,
};
use crate::format::text::scan::number_from;
use crate::format::text::states::States;
use crate::format::text::syntax::{Item, Split, Syntax};
use crate::format::text::transitions;
use crate::format::{Notes, ReadOptions};
use crate::model::limits::MAX_STATES;
use crate::model::{Model, ModelBuilder, StateId};
use crate::warning::{Warning, WarningKind};

/// What stands between the labels of a transition that has several.
const JOINT: &[u8] = b" / ";

pub(super) fn recognise(start: &[u8]) -> bool {
    let line = first_line(start);
    // An unclosed comment or a tag of another format may look like a parameter.
    let is_parameter = !matches!(line, [b'/' | b'<', ..]) && parameter_head(line).is_ok();
    is_separator(line) || is_parameter || is_transition(line) || starts_with_vectors(start)
}

/// Whether the text is an FSM without its parameters, which the reader will say.
fn starts_with_vectors(start: &[u8]) -> bool {
    const MANY: usize = 100;
    let lines = start.split(|&byte| byte == b'\n').map(|line| comments::skip(line).0);
    let mut lines = lines.filter(|line| !line.is_empty()).peekable();
    // The separator may be far off. The initial state has the first value of each parameter, while
    // PRISM's tables of numbers start with a count of states.
    let starts_with_zero = lines.peek().is_some_and(|line| line.starts_with(b"0"));
    let count = std::iter::from_fn(|| lines.next_if(|line| is_vector(line))).count();
    count > 0 && lines.next().map_or(starts_with_zero && count > MANY, is_separator)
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
    while let Some((line, text)) = next_statement(source)? {
        if initial.is_some() {
            return Err(line.error(text, "expected the end of the input after the initial state"));
        }
        let parsed = state(states, text, "expected the initial state's number");
        initial = Some(
            line.finish(parsed.and_then(|(rest, state)| Ok((end_or_comment(rest)?.0, state))))?,
        );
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
        expect(input, alt((string, signed)), "expected a label in double quotes, with none inside")
    };
    if is_end(input) {
        return Ok((input, Cow::default()));
    }
    let (mut rest, first) = one(input)?;
    if is_end(rest) {
        return Ok((rest, first.into()));
    }
    let mut parts = vec![first];
    while !is_end(rest) {
        if !rest[0].is_ascii_whitespace() {
            return fail(rest, "expected the end of the line; a label cannot contain `\"`");
        }
        let (after, part) = one(rest)?;
        parts.push(part);
        rest = after;
    }
    // Where the joint would be ambiguous, the labels keep their quotes.
    let ambiguous = parts.iter().any(|part| part.contains(&b'/'));
    Ok((
        rest,
        if ambiguous {
            input[..input.len() - rest.len()].trim_ascii().into()
        } else {
            parts.join(JOINT).into()
        },
    ))
}

/// The transition lines of a file with these states.
pub(crate) struct Fsm(pub(crate) States);

impl Syntax for Fsm {
    fn states(&self) -> States {
        self.0
    }

    fn parse<'a>(&'a self, line: &'a [u8]) -> Parsed<'a, Item<'a>> {
        if is_separator(line) {
            return Ok((line, Item::End));
        }
        let (rest, source) = self.0.parse(line, "expected a transition `FROM TO \"label\"`")?;
        let (at_label, target) = state(self.0, rest, "expected the target state's number")?;
        let (rest, label) = labels(at_label)?;
        within_limit(at_label, label.len())?;
        Ok((end_or_comment(rest)?.0, Item::Transition(source, label, target)))
    }

    /// The label's text is all after the target, with the line end, so that it is never empty.
    #[inline(always)]
    fn split(&self, text: &[u8], start: usize, end: usize) -> Option<Split> {
        let (source, first) = number_from(text, start)?;
        let (target, second) = number_from(text, first + 1)?;
        (text[first] == b' ').then_some(Split { source, label: second..end + 1, target })
    }
}

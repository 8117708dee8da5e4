//! Reads `.aut`. One rule serves all dialects: a label is what lies between the first and the last
//! comma of its line, less blanks and one pair of outer quotes. There are no escapes.

use nom::Parser;
use nom::character::complete::char;
use nom::combinator::eof;

use crate::error::Result;
use crate::format::look_alikes::{self, NO_BREAK_SPACE};
use crate::format::source::Source;
use crate::format::text::grammar::{
    Parsed, count, expect, fail, first_line, is_blank, keyword, number, parse_next, within_limit,
};
use crate::format::text::numbered::{self, States};
use crate::format::text::scan::{number_before, number_from};
use crate::format::text::transitions::{self, Item, Split, Syntax};
use crate::format::{Notes, ReadOptions};
use crate::model::limits::{MAX_LABEL, MAX_STATES, MAX_TRANSITIONS};
use crate::model::{Model, ModelBuilder, StateId};
use crate::warning::{Warning, WarningKind};

/// In place of a transition, this byte ends the system.
const EOT: u8 = 4;

pub(super) fn recognise(start: &[u8]) -> bool {
    let Ok((rest, _)) = keyword("des")(first_line(start)) else { return false };
    matches!(rest.trim_ascii_start(), [] | [b'(', ..]) || rest.starts_with(NO_BREAK_SPACE)
}

pub(super) fn read(
    source: &mut Source<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    let wanted = "the header `des (INITIAL, TRANSITIONS, STATES)`";
    let (initial, announced, states) = parse_next(source, is_blank, wanted, header)?;
    let mut builder = ModelBuilder::new();
    builder.add_initial(initial);
    transitions::read(source, &Aut(states), announced, &mut builder)?;
    numbered::check_count(source, announced, builder.transitions_added(), notes)?;
    while let Some(line) = source.next_line()? {
        if line.text.iter().any(|&byte| byte != EOT && !byte.is_ascii_whitespace()) {
            notes.warnings.push(Warning::new(
                WarningKind::Ignored,
                format!(
                    "an EOT byte ends the system; the text from line {} on is not read",
                    line.number
                ),
            ));
            break;
        }
    }
    numbered::finish(builder, states, source, options, notes)
}

/// The initial state, the number of transitions, and the states.
fn header(line: &[u8]) -> Parsed<'_, (StateId, usize, States)> {
    let message = "expected the header `des (INITIAL, TRANSITIONS, STATES)`";
    let (rest, _) = expect(line, keyword("des"), message)?;
    if is_blank(rest) || rest.contains(&b'?') {
        let at = rest.iter().position(|&byte| byte == b'?').unwrap_or(0);
        let message = "expected counts in the header; the tool that wrote this file was probably \
                       interrupted before it filled them in, so the state space is incomplete";
        return fail(&rest[at..], message);
    }
    let (at_initial, _) = expect(rest, char('('), "expected `(` after `des`")?;
    let (rest, _) = expect(at_initial, number, "expected the initial state's number")?;
    refuse_distribution(rest)?;
    let (rest, _) = expect(rest, char(','), "expected `,` after the initial state")?;
    let (rest, transitions) = count(rest, "transitions", MAX_TRANSITIONS)?;
    let (at_count, _) = expect(rest, char(','), "expected `,` after the number of transitions")?;
    let (rest, count) = count(at_count, "states", MAX_STATES)?;
    if count == 0 {
        return fail(at_count, "expected at least one state");
    }
    let (rest, _) = close(rest)?;
    let states = States { first: 0, count };
    let (_, initial) = states.parse(at_initial, "expected the initial state's number")?;
    Ok((rest, (initial, transitions, states)))
}

/// Refuses a probability after a state.
fn refuse_distribution(input: &[u8]) -> Parsed<'_, ()> {
    if (number, char('/')).parse(input).is_ok() {
        let message = "expected a single state, found a probability distribution: \
                       simq does not read probabilistic .aut";
        return fail(input, message);
    }
    Ok((input, ()))
}

fn close(input: &[u8]) -> Parsed<'_, &[u8]> {
    let (rest, _) = expect(input, char(')'), "expected `)`")?;
    expect(rest, eof, "expected the end of the line")
}

/// The transition lines of a file with these states.
pub(crate) struct Aut(pub(crate) States);

impl Syntax for Aut {
    fn states(&self) -> States {
        self.0
    }

    fn parse<'a>(&'a self, line: &'a [u8]) -> Parsed<'a, Item<'a>> {
        match line.trim_ascii_start() {
            [] => return Ok((line, Item::Nothing)),
            [EOT, ..] => return Ok((line, Item::End)),
            _ => {}
        }
        let (rest, _) = expect(line, char('('), "expected a transition `(FROM, LABEL, TO)`")?;
        let (rest, source) = self.0.parse(rest, "expected the source state's number")?;
        let (rest, _) = expect(rest, char(','), "expected `,` after the source state")?;
        let Some(comma) = rest.iter().rposition(|&byte| byte == b',') else {
            return fail(&rest[rest.len()..], "expected `,` and the target state after the label");
        };
        let label = match rest[..comma].trim_ascii() {
            [] => return fail(rest, "expected a label"),
            [b'"', inner @ .., b'"'] => inner,
            [b'"', ..] => {
                return fail(rest, "expected this label to end in `\"`, then `,` and the target");
            }
            bare if look_alikes::is_padded(bare) => {
                let at = if bare.starts_with(NO_BREAK_SPACE) {
                    0
                } else {
                    bare.len() - NO_BREAK_SPACE.len()
                };
                return fail(&bare[at..], "expected only blanks around the label");
            }
            bare => bare,
        };
        within_limit(rest, label.len())?;
        let (rest, target) =
            self.0.parse(&rest[comma + 1..], "expected the target state's number")?;
        let (rest, _) = close(rest).or_else(|fault| refuse_distribution(rest).and(Err(fault)))?;
        Ok((rest, Item::Transition(source, label.into(), target)))
    }

    /// The label's text is all between the two numbers, with its commas, blanks and quotes.
    #[inline(always)]
    fn split(&self, text: &[u8], start: usize, mut end: usize) -> Option<Split> {
        if text[start] != b'(' {
            return None;
        }
        if text[end - 1] != b')' {
            end = start + text[start..end].trim_ascii_end().strip_suffix(b")")?.len() + 1;
        }
        let (source, from) = number_from(text, start + 1)?;
        let (target, to) = number_before(text, end - 1)?;
        Some(Split { source, label: from..to, target })
    }

    #[inline]
    fn plain_label(text: &[u8]) -> Option<&[u8]> {
        match text {
            [b',', b'"', label @ .., b'"', b',']
            | [b',', b' ', b'"', label @ .., b'"', b',', b' '] => {
                Some(label).filter(|label| label.len() <= MAX_LABEL)
            }
            _ => None,
        }
    }
}

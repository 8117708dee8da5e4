//! Reads the first two sections of an FSM: the parameters, and each state's vector of values.

use nom::Parser;
use nom::bytes::complete::{take_till, take_till1};
use nom::character::complete::{char, digit1};
use nom::combinator::{opt, recognize};
use nom::sequence::delimited;
use rustc_hash::FxHashSet;

use crate::error::{Result, show};
use crate::format::source::{Line, Source};
use crate::format::text::comments::{self, next_statement};
use crate::format::text::grammar::{
    Parsed, end_of_statement, end_or_comment, expect, fail, is_end, number, within_limit,
};
use crate::format::{Notes, ReadOptions};
use crate::model::{ModelBuilder, PropositionId, StateId};
use crate::warning::{Warning, WarningKind};

/// Columns without values in which mCRL2 and GROOVE describe the graph, not the system.
const BOOKKEEPING: [&[u8]; 4] = [b"fan_in", b"fan_out", b"node_nr", b"NodeNumber"];

/// What a parameter's column means.
enum Column {
    /// An index into these propositions.
    Values(Vec<PropositionId>),
    /// The parameter with this name has no values, but the user wants its numbers observed.
    Numbers(Vec<u8>),
    Ignored,
}

/// Gives `builder` the propositions, and returns the number of state lines.
pub(super) fn read(
    source: &mut Source<'_>,
    builder: &mut ModelBuilder,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<usize> {
    let (mut columns, mut names, mut ignored) = (Vec::new(), FxHashSet::default(), Vec::new());
    read_section(source, "parameters", |line, text| {
        if is_vector(text) || is_transition(text) {
            return Err(line.error(text, missing_section(text, !columns.is_empty())));
        }
        let (name, values) = line.finish(parameter(text))?;
        let wanted = options.asks_for(name);
        if (wanted || !values.is_empty()) && !names.insert(name.to_vec()) {
            let message =
                format!("parameter {} is declared twice; expected a new name", show(name));
            return Err(line.error(name, message));
        }
        columns.push(if !values.is_empty() {
            let proposition = |value: &&[u8]| builder.proposition(&[name, value].join(&b'='));
            Column::Values(values.iter().map(proposition).collect())
        } else if wanted {
            Column::Numbers(name.to_vec())
        } else {
            ignored.extend((!BOOKKEEPING.contains(&name)).then(|| show(name)));
            Column::Ignored
        });
        Ok(())
    })?;
    let (mut count, mut surplus) = (0, false);
    read_section(source, "states", |line, text| {
        count += 1;
        let parsed = vector(text, &columns, StateId::new(count - 1), builder);
        if parsed.is_err() && is_transition(text) {
            let message = "expected only numbers in a state's line; this is a transition, so a \
                           `---` is missing: two come before the transitions, also without states";
            return Err(line.error(text, message));
        }
        surplus |= line.finish(parsed)?;
        Ok(())
    })?;
    if surplus && !columns.is_empty() {
        notes.warnings.push(Warning::new(
            WarningKind::Ignored,
            "numbers beyond the last parameter in state lines are ignored",
        ));
    }
    if count == 0 && !names.is_empty() {
        notes.warnings.push(Warning::new(
            WarningKind::Inconsistent,
            "there are parameters but no state lines, so no propositions",
        ));
    } else if count > 0 && !ignored.is_empty() && options.observe.is_none() {
        let more = if ignored.len() > 8 { " and more" } else { "" };
        let names = ignored[..ignored.len().min(8)].join(", ") + more;
        let text =
            |unless| format!("parameters of cardinality 0 are ignored unless {unless}: {names}");
        let warning = Warning::new(WarningKind::Ignored, text("they are observed by name"));
        notes.warnings.push(warning.with_flags(text("--observe names them")));
    }
    Ok(count)
}

/// Whether `line` has numbers and nothing else.
pub(super) fn is_vector(line: &[u8]) -> bool {
    signed(line).is_ok() && numbers(line).is_ok()
}

/// Whether `line` starts like `1 2 "label"`.
pub(super) fn is_transition(line: &[u8]) -> bool {
    (number, number).parse(line).is_ok_and(|(rest, _)| string(rest.trim_ascii_start()).is_ok())
}

/// Why this vector or transition cannot stand among the parameters.
fn missing_section(line: &[u8], has_parameters: bool) -> &'static str {
    match (has_parameters, is_transition(line)) {
        (true, _) => "expected `---` after the parameters",
        (false, true) => {
            "this FSM starts with a transition, so its sections of parameters and states are \
             missing; if it has neither, put two lines `---` first"
        }
        (false, false) => {
            "this FSM starts with a state vector, so its section of parameters is missing; put a \
             line `name(CARDINALITY) Sort \"value\" ...` for each column first, and then `---`"
        }
    }
}

/// Hands `each` the lines up to the next `---`, and their text after any comments.
fn read_section(
    source: &mut Source<'_>,
    things: &str,
    mut each: impl FnMut(Line<'_>, &[u8]) -> Result<()>,
) -> Result<()> {
    while let Some((line, text)) = next_statement(source)? {
        if is_separator(text) {
            return Ok(());
        }
        each(line, text)?;
    }
    Err(source.error(0, format!("expected `---` after the {things}, found the end of the input")))
}

/// `name(CARDINALITY)`.
pub(super) fn parameter_head(input: &[u8]) -> Parsed<'_, (&[u8], u64)> {
    let (rest, name) = take_till1(|byte: u8| byte <= b' ' || b"(\"=".contains(&byte))
        .parse(input.trim_ascii_start())?;
    let (rest, cardinality) = (char('('), number).map(|(_, n)| n).parse(rest.trim_ascii_start())?;
    let (rest, _) = char(')')(rest.trim_ascii_start())?;
    Ok((rest, (name, cardinality)))
}

/// A parameter's name and values. Its sort is passed over.
fn parameter(line: &[u8]) -> Parsed<'_, (&[u8], Vec<&[u8]>)> {
    let message = "expected a parameter `name(CARDINALITY) Sort \"value\" ...` or `---`";
    let (rest, (name, cardinality)) = expect(line, parameter_head, message)?;
    let mut values = Vec::new();
    if cardinality == 0 {
        return Ok((rest, (name, values)));
    }
    let (mut rest, _) = take_till(|byte| byte == b'"')(rest)?;
    while !is_end(rest) {
        let (after, value) = expect(rest, string, "expected a value in double quotes")?;
        within_limit(rest, name.len() + 1 + value.len())?;
        values.push(value);
        rest = after;
    }
    end_of_statement(rest, |text| parameter_head(text).is_ok())?;
    if values.len() as u64 != cardinality {
        let found = values.len();
        return fail(
            &rest[rest.len()..],
            format!("expected {cardinality} values, found {found} in plain double quotes"),
        );
    }
    Ok((rest, (name, values)))
}

/// A text in double quotes. There are no escapes.
pub(super) fn string(input: &[u8]) -> Parsed<'_, &[u8]> {
    delimited(char('"'), take_till(|byte| byte == b'"'), char('"')).parse(input)
}

/// Reads a state's line, and returns whether it has more numbers than there are parameters.
fn vector<'a>(
    mut rest: &'a [u8],
    columns: &[Column],
    state: StateId,
    builder: &mut ModelBuilder,
) -> Parsed<'a, bool> {
    for column in columns {
        let message = "expected a value's index for each parameter";
        rest = match column {
            Column::Values(values) => {
                let (after, index) = expect(rest, number, message)?;
                if index >= values.len() as u64 {
                    return fail(rest, format!("expected a value's index below {}", values.len()));
                }
                builder.push_proposition(state, values[index as usize]);
                after
            }
            Column::Numbers(name) => {
                let (after, digits) = expect(rest, signed, message)?;
                builder.add_proposition(state, [name, digits].join(&b'='));
                after
            }
            Column::Ignored => expect(rest, signed, message)?.0,
        };
    }
    // mCRL2 drops parameters of cardinality 0 but keeps their numbers. AutomataLib may have none.
    Ok((numbers(rest)?.0, !is_end(rest)))
}

/// Any numbers, and the end of the line.
#[inline]
fn numbers(mut rest: &[u8]) -> Parsed<'_, ()> {
    while !is_end(rest) {
        rest = expect(rest, signed, "expected only numbers in a state's line, or `---`")?.0;
    }
    end_or_comment(rest)
}

/// Whether this line, which starts with no blank, is the one between two sections.
pub(super) fn is_separator(line: &[u8]) -> bool {
    line.strip_prefix(b"---").is_some_and(|rest| comments::skip(rest).0.is_empty())
}

/// A number as it is written. LTSmin gives a sign to those that index no table.
pub(super) fn signed(input: &[u8]) -> Parsed<'_, &[u8]> {
    recognize((opt(char('-')), digit1)).parse(input)
}

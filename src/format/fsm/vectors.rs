//! Reads the first two sections of an FSM: the parameters, and each state's vector of values.

use nom::Parser;
use nom::bytes::complete::{take_till, take_till1};
use nom::character::complete::char;
use nom::sequence::delimited;
use rustc_hash::FxHashSet;

use super::is_separator;
use crate::error::{Result, show};
use crate::format::source::{Line, Source};
use crate::format::text::grammar::{Parsed, expect, fail, is_blank, number, within_limit};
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
    read_section(source, "parameters", |line| {
        let (name, values) = line.finish(parameter(line.text))?;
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
    read_section(source, "states", |line| {
        count += 1;
        surplus |= line.finish(vector(line.text, &columns, StateId::new(count - 1), builder))?;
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
        notes.warnings.push(Warning::new(
            WarningKind::Ignored,
            format!(
                "parameters of cardinality 0 are ignored unless --observe names them: {}{}",
                ignored[..ignored.len().min(8)].join(", "),
                if ignored.len() > 8 { " and more" } else { "" }
            ),
        ));
    }
    Ok(count)
}

/// Hands `each` the lines up to the next `---` that are not empty.
fn read_section(
    source: &mut Source<'_>,
    things: &str,
    mut each: impl FnMut(Line<'_>) -> Result<()>,
) -> Result<()> {
    while let Some(line) = source.next_line()? {
        if is_separator(line.text) {
            return Ok(());
        }
        if !is_blank(line.text) {
            each(line)?;
        }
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
    let (mut rest, _) = take_till(|byte| byte == b'"')(rest)?;
    let mut values = Vec::new();
    while !is_blank(rest) {
        let (after, value) = expect(rest, string, "expected a value in double quotes")?;
        within_limit(rest, name.len() + 1 + value.len())?;
        values.push(value);
        rest = after;
    }
    if cardinality == 0 {
        values.clear();
    } else if values.len() as u64 != cardinality {
        return fail(rest, format!("expected {cardinality} values, found {}", values.len()));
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
        let (after, index) = expect(rest, number, "expected a value's index for each parameter")?;
        match column {
            Column::Values(values) if index < values.len() as u64 => {
                builder.push_proposition(state, values[index as usize]);
            }
            Column::Values(values) => {
                return fail(rest, format!("expected a value's index below {}", values.len()));
            }
            Column::Numbers(name) => {
                let digits = rest[..rest.len() - after.len()].trim_ascii_start();
                builder.add_proposition(state, [name, digits].join(&b'='));
            }
            Column::Ignored => {}
        }
        rest = after;
    }
    // mCRL2 drops parameters of cardinality 0 but keeps their numbers. AutomataLib may have none.
    let surplus = !is_blank(rest);
    while !is_blank(rest) {
        rest = expect(rest, number, "expected only numbers in a state's line, or `---`")?.0;
    }
    Ok((rest, surplus))
}

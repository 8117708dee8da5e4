//! Reads BCG-like text.

use nom::branch::alt;
use nom::character::complete::char;
use nom::combinator::value;
use nom::{Parser, sequence::preceded};
use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::format::numbered;
use crate::format::source::Source;
use crate::format::text::grammar::{
    Parsed, count, end_or_comment, expect, fail, keyword, number, parse_next, quoted, read_version,
};
use crate::format::text::scan::number_from;
use crate::format::text::states::States;
use crate::format::text::syntax::{Item, Split, Syntax};
use crate::format::text::transitions;
use crate::format::{Notes, ReadOptions};
use crate::model::limits::{MAX_STATES, MAX_TRANSITIONS};
use crate::model::{Lists, Model, ModelBuilder};

pub(super) fn read(
    source: &mut Source<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    read_version(source, "bcg-text")?;
    let states = States { first: 0, count: read_count(source, "states", 1, MAX_STATES)? };
    let announced = read_count(source, "transitions", 0, MAX_TRANSITIONS)?;
    let label_count = read_count(source, "labels", 0, MAX_TRANSITIONS)?;
    let initial = parse_next(source, "`initial state: NUMBER`", |line| {
        let words = (keyword("initial"), keyword("state"), colon);
        let (rest, _) = expect(line, words, "expected `initial state: NUMBER`")?;
        let (rest, initial) = states.parse(rest, "expected the initial state's number")?;
        Ok((end_or_comment(rest)?.0, initial))
    })?;
    read_title(source, "labels", "")?;
    let labels = read_labels(source, label_count)?;
    read_title(source, "transitions", &format!(" after the {label_count} labels announced"))?;

    let mut builder = ModelBuilder::new();
    builder.add_initial(initial);
    transitions::read(source, &Bcg { states, labels }, announced, &mut builder)?;
    numbered::check_count(source, announced, builder.transitions_added(), notes)?;
    // In BCG, `i` is the internal action by definition.
    Ok(Model { marks_internal: true, ..numbered::finish(builder, states, source, options, notes)? })
}

fn colon(input: &[u8]) -> Parsed<'_, ()> {
    value((), char(':')).parse(input.trim_ascii_start())
}

/// The line `NUMBER things`, where the singular will do as well.
fn read_count(
    source: &mut Source<'_>,
    things: &'static str,
    least: usize,
    most: usize,
) -> Result<usize> {
    parse_next(source, &format!("`NUMBER {things}`"), |line| {
        let (rest, count) = count(line, things, most)?;
        let mut word = alt((keyword(things), keyword(&things[..things.len() - 1])));
        let (rest, _) = word.parse(rest).or_else(|_| fail(rest, format!("expected `{things}`")))?;
        if count < least {
            return fail(line, format!("expected the number of {things} to be at least {least}"));
        }
        Ok((end_or_comment(rest)?.0, count))
    })
}

fn read_title(source: &mut Source<'_>, title: &'static str, context: &str) -> Result<()> {
    let wanted = format!("`{title}:`{context}");
    parse_next(source, &wanted, |line| {
        let parsed = preceded(keyword(title), colon).parse(line);
        end_or_comment(parsed.or_else(|_| fail(line, format!("expected {wanted}")))?.0)
    })
}

/// The table of `count` labels, whose lines may come in any order.
fn read_labels(source: &mut Source<'_>, count: usize) -> Result<Lists<u8>> {
    let mut texts = Lists::default();
    // The first `in_place` lines have their own numbers. The others are listed with their lines.
    let (mut in_place, mut others, mut seen) = (0, Vec::new(), FxHashSet::default());
    while texts.len() < count {
        parse_next(source, "another label", |line| {
            let message = "expected `NUMBER \"LABEL\"`, since the header announces more labels";
            let (rest, index) = expect(line, number, message)?;
            let index = label_index(line, index, count)?.1;
            if index == in_place && others.is_empty() {
                in_place += 1;
            } else if index >= in_place && seen.insert(index) {
                others.push((index, texts.len()));
            } else {
                return fail(
                    line,
                    format!("label {index} is defined twice; expected a new number"),
                );
            }
            let (rest, text) = expect(rest, quoted, "expected a label in double quotes")?;
            texts.push(&text);
            end_or_comment(rest)
        })?;
    }
    if others.is_empty() {
        return Ok(texts);
    }
    others.sort_unstable();
    let mut sorted = Lists::default();
    let lines = (0..in_place).chain(others.iter().map(|other| other.1));
    lines.for_each(|line| sorted.push(texts.get(line)));
    Ok(sorted)
}

fn label_index(at: &[u8], number: u64, count: usize) -> Parsed<'_, usize> {
    if number >= count as u64 {
        return fail(at, format!("label out of range: expected a number below {count}"));
    }
    Ok((at, number as usize))
}

/// The transition lines of a file with these states and labels.
pub(crate) struct Bcg {
    pub(crate) states: States,
    pub(crate) labels: Lists<u8>,
}

impl Syntax for Bcg {
    fn states(&self) -> States {
        self.states
    }

    fn parse<'a>(&'a self, line: &'a [u8]) -> Parsed<'a, Item<'a>> {
        let (at_label, source) = self.states.parse(line, "expected the source state's number")?;
        let (rest, label) = expect(at_label, number, "expected a label's number")?;
        let (_, label) = label_index(at_label, label, self.labels.len())?;
        let (rest, target) = self.states.parse(rest, "expected the target state's number")?;
        let transition = Item::Transition(source, self.labels.get(label).into(), target);
        Ok((end_or_comment(rest)?.0, transition))
    }

    #[inline(always)]
    fn split(&self, text: &[u8], start: usize, end: usize) -> Option<Split> {
        let (source, first) = number_from(text, start)?;
        let (_, second) = number_from(text, first + 1)?;
        let (target, last) = number_from(text, second + 1)?;
        let usual = text[first] == b' ' && text[second] == b' ' && last == end;
        usual.then_some(Split { source, label: first..second, target })
    }
}

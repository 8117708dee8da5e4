//! Reads `.kripke`, line by line. States are numbered in the order of their declarations.

use std::borrow::Cow;

use super::{bare_length, is_fragment};
use crate::error::{Result, show};
use crate::format::source::{Line, Position, Source};
use crate::format::text::grammar::{
    Parsed, end_or_comment, fail, is_comment, quoted, read_version, within_limit,
};
use crate::format::{Notes, ReadOptions};
use crate::model::{Model, ModelBuilder, StateId};

pub(super) fn read(
    source: &mut Source<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    read_version(source, "kripke")?;
    let mut reader = Reader::default();
    while let Some(line) = source.next_line()? {
        if !is_comment(line.text) {
            line.finish(reader.statement(line))?;
        }
    }
    if let Some((line, word)) = &reader.fragment {
        notes.warnings.push(format!(
            "line {line} has the proposition {word}: only blanks separate propositions, so write \
             `p q` for two, and `x=1` or `\"x = 1\"` for one"
        ));
    }
    let has_initial = !reader.initial.is_empty();
    for (text, at) in std::mem::take(&mut reader.initial) {
        let state = reader.mention(&text, at);
        reader.builder.add_initial(state);
    }
    let Reader { mut builder, places, early_uses, .. } = reader;
    let undeclared = early_uses.into_iter().filter(|used| places[used.0.index()].is_none());
    if let Some((state, at)) = undeclared.min_by_key(|used| used.1) {
        let name = show(builder.name(state));
        let wanted = "expected a line `NAME:` for it";
        return Err(at.error(format!("state {name} is used but not declared; {wanted}")));
    }
    if !has_initial {
        if options.initial.is_empty() || places.is_empty() {
            let message =
                "expected a line `initial STATE`, without a colon; there is no initial state";
            return Err(source.error(0, message));
        }
        // The caller replaces it with those in the options.
        builder.add_initial(StateId(0));
    }
    let places: Vec<StateId> = places.into_iter().flatten().collect();
    if !places.is_sorted() {
        builder.reorder_states(&places);
    }
    builder.build()
}

#[derive(Default)]
struct Reader {
    builder: ModelBuilder,
    /// For each of the builder's states that has been declared, its place among the declarations.
    places: Vec<Option<StateId>>,
    declared: usize,
    /// The first mention of each state that was used before its declaration.
    early_uses: Vec<(StateId, Position)>,
    /// Looked up last, so that in most files the builder meets the states in their final order.
    initial: Vec<(Vec<u8>, Position)>,
    /// The targets in the current line.
    targets: Vec<StateId>,
    /// The first proposition that looks like a slip, after the number of its line.
    fragment: Option<(u64, String)>,
}

impl Reader {
    fn statement<'a>(&mut self, line: Line<'a>) -> Parsed<'a, ()> {
        let start = line.text.trim_ascii_start();
        let (rest, first) = name(start, "expected a state's name or `initial`")?;
        match rest {
            [b':', rest @ ..] => self.declaration(line, &first, rest),
            [b'-', b'>', rest @ ..] => {
                let source = self.mention(&first, position(line, start));
                self.targets.clear();
                let (rest, ()) = list(rest, |text, at| {
                    let target = self.mention(text, position(line, at));
                    self.targets.push(target);
                })?;
                let (rest, action) = match rest {
                    [b':', rest @ ..] => name(rest, "expected an action after `:`")?,
                    _ => (rest, Cow::default()),
                };
                let action = self.builder.action(&action);
                for &target in &self.targets {
                    self.builder.push_transition(source, action, target);
                }
                end_or_comment(rest)
            }
            _ if start[0] != b'"' && first.eq_ignore_ascii_case(b"initial") => {
                let keep = |text: &[u8], at| self.initial.push((text.to_vec(), position(line, at)));
                let (rest, ()) = list(rest, keep)?;
                end_or_comment(rest)
            }
            _ => fail(rest, "expected `:` or `->` after the state's name"),
        }
    }

    fn declaration<'a>(
        &mut self,
        line: Line<'a>,
        text: &[u8],
        mut rest: &'a [u8],
    ) -> Parsed<'a, ()> {
        let state = self.builder.state(text);
        if state.index() == self.places.len() {
            self.places.push(None);
        }
        if self.places[state.index()].replace(StateId::new(self.declared)).is_some() {
            return fail(
                line.text,
                format!("state {} is declared twice; expected a new name", show(text)),
            );
        }
        self.declared += 1;
        while !is_comment(rest) {
            let (after, proposition) = name(rest, "expected a proposition or the end of the line")?;
            if is_fragment(&proposition) && !rest.trim_ascii_start().starts_with(b"\"") {
                self.fragment.get_or_insert_with(|| (line.number, show(&proposition)));
            }
            self.builder.add_proposition(state, proposition);
            rest = after;
        }
        Ok((rest, ()))
    }

    /// The state `text`, which is used at this position.
    #[inline]
    fn mention(&mut self, text: &[u8], at: Position) -> StateId {
        let state = self.builder.state(text);
        if state.index() == self.places.len() {
            self.places.push(None);
            self.early_uses.push((state, at));
        }
        state
    }
}

/// Where in `line` its `tail` starts.
fn position(line: Line<'_>, tail: &[u8]) -> Position {
    Position { line: line.number, column: (line.text.len() - tail.len() + 1) as u64 }
}

/// One or more states, up to a colon or the end of the line. `each` gets a name and the tail of the
/// line that starts with it.
#[inline]
fn list<'a>(input: &'a [u8], mut each: impl FnMut(&[u8], &'a [u8])) -> Parsed<'a, ()> {
    let mut rest = input.trim_ascii_start();
    loop {
        let (after, text) = name(rest, "expected a state's name")?;
        each(&text, rest);
        rest = after;
        if matches!(rest, [] | [b':' | b'#', ..]) {
            return Ok((rest, ()));
        }
    }
}

/// A bare word or a quoted string, and the blanks after it.
#[inline(always)]
fn name<'a>(input: &'a [u8], message: &'static str) -> Parsed<'a, Cow<'a, [u8]>> {
    let input = input.trim_ascii_start();
    let (rest, text) = match bare_length(input) {
        0 if input.starts_with(b"\"") => quoted(input)?,
        0 => return fail(input, message),
        length => (&input[length..], input[..length].into()),
    };
    within_limit(input, text.len())?;
    match rest {
        [b' ', rest @ ..] => Ok((rest.trim_ascii_start(), text)),
        _ if rest.starts_with(b"\"") || bare_length(rest) > 0 => {
            fail(rest, "expected a blank after the name; a name with `\"` in it must be quoted")
        }
        _ => Ok((rest.trim_ascii_start(), text)),
    }
}

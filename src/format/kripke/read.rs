//! Reads `.kripke`, line by line. States are numbered in the order of their declarations.
//!
//! Most lines of a large file end as an earlier one did: with the same propositions, or the same
//! action. For those only the states are read, and the rest is looked up.

use std::borrow::Cow;

use super::{bare_length, is_fragment};
use crate::error::{Result, show};
use crate::format::source::{Line, Position, Source};
use crate::format::text::grammar::{
    Parsed, end_or_comment, fail, is_comment, quoted, read_version, within_limit,
};
use crate::format::text::label_cache::{Key, LabelCache};
use crate::format::text::scan::{SEGMENT, likely_names, line_ends};
use crate::format::{Notes, ReadOptions};
use crate::model::limits::MAX_LABEL;
use crate::model::{ActionId, Model, ModelBuilder, StateId};
use crate::warning::{Warning, WarningKind};

pub(super) fn read(
    source: &mut Source<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    read_version(source, "kripke")?;
    let mut reader = Reader::default();
    while let Some(line) = source.next_line()? {
        reader.line(line)?;
        reader.lines_at_hand(source)?;
    }
    if let Some((line, word)) = &reader.fragment {
        notes.warnings.push(Warning::new(WarningKind::Ambiguous, format!(
            "line {line} has the proposition {word}: only blanks separate propositions, so write \
             `p q` for two, and `x=1` or `\"x = 1\"` for one"
        )));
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
    /// By the text from a declaration's colon on, a state that was declared with it.
    declarations: LabelCache<StateId>,
    /// By the text after a transition's only target, with the line end, its action.
    actions: LabelCache<ActionId>,
    /// The state of the last declaration, and the action of the last transition.
    last: (StateId, ActionId),
}

impl Reader {
    fn line(&mut self, line: Line<'_>) -> Result<()> {
        if is_comment(line.text) { Ok(()) } else { line.finish(self.statement(line)) }
    }

    /// Reads the whole lines in the source's window.
    fn lines_at_hand(&mut self, source: &mut Source<'_>) -> Result<()> {
        let (mut start, mut number) = (0, source.position().line);
        let (text, mut ends) = (source.window(), [0; SEGMENT + 8]);
        self.builder.prefetch_states(likely_names(text));
        for (index, segment) in text.chunks(SEGMENT).enumerate() {
            for &end in line_ends(segment, &mut ends) {
                let end = index * SEGMENT + usize::from(end);
                self.usual_line(Line { text: &text[start..end], number }, text, start)?;
                (start, number) = (end + 1, number + 1);
            }
        }
        if start > 0 {
            source.advance_to_line(start, number);
        }
        Ok(())
    }

    /// Like [`Reader::line`], and quick for `NAME:...` and `NAME -> NAME...` with a known tail.
    /// The line is at `start` in `text`, which lets words be read past its end.
    #[inline(always)]
    fn usual_line(&mut self, line: Line<'_>, text: &[u8], start: usize) -> Result<()> {
        let end = start + line.text.len();
        let key = |tail: &[u8]| Key::new(text, end - tail.len(), end + 1);
        let (first, rest) = line.text.split_at(bare_length(&text[start..]));
        match rest {
            _ if first.is_empty() || line.text.len() > MAX_LABEL => {}
            [b':', ..] => {
                let Some(key) = key(rest) else { return self.line(line) };
                if let Some(other) = self.declarations.get(key) {
                    let state = line.finish(self.declare(line, first))?;
                    self.builder.share_propositions(state, other);
                } else {
                    self.line(line)?;
                    self.declarations.insert(key, self.last.0);
                }
                return Ok(());
            }
            [b' ', b'-', b'>', b' ', rest @ ..] => {
                let (second, tail) = rest.split_at(bare_length(&text[end - rest.len()..]));
                if !second.is_empty()
                    && matches!(tail, [] | [b' ', b':', ..] | [b':', ..])
                    && let Some(key) = key(tail)
                {
                    if let Some(action) = self.actions.get(key) {
                        let source = self.mention(first, position(line, line.text));
                        let target = self.mention(second, position(line, rest));
                        self.builder.push_transition(source, action, target);
                    } else {
                        self.line(line)?;
                        self.actions.insert(key, self.last.1);
                    }
                    return Ok(());
                }
            }
            _ => {}
        }
        self.line(line)
    }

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
                self.last.1 = action;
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

    #[inline]
    fn declare<'a>(&mut self, line: Line<'a>, text: &[u8]) -> Parsed<'a, StateId> {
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
        Ok((line.text, state))
    }

    fn declaration<'a>(
        &mut self,
        line: Line<'a>,
        text: &[u8],
        mut rest: &'a [u8],
    ) -> Parsed<'a, ()> {
        let (_, state) = self.declare(line, text)?;
        self.last.0 = state;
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

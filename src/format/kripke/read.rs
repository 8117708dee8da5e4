//! Reads `.kripke`, line by line. States are numbered in the order of their declarations.
//!
//! Most lines of a large file end as an earlier one did: with the same propositions, or the same
//! action. For those only the states are read, and the rest is looked up.

use std::borrow::Cow;

use super::names::{bare_length, is_bare, list, name, starts_with_state};
use super::slips::{self, Role, Slip, Slips};
use crate::error::{Result, show};
use crate::format::look_alikes::{self, ARROWS};
use crate::format::source::{Line, Position, Source};
use crate::format::text::comments::{self, Closing};
use crate::format::text::grammar::{Parsed, end_of_statement, fail, read_version};
use crate::format::text::label_cache::{Key, LabelCache};
use crate::format::text::scan::{SEGMENT, likely_names, line_ends};
use crate::format::{Notes, ReadOptions, probabilities, spellings};
use crate::model::limits::MAX_LABEL;
use crate::model::{ActionId, Model, ModelBuilder, StateId};

pub(super) fn read(
    source: &mut Source<'_>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    read_version(source, "kripke")?;
    let mut reader = Reader::default();
    reader.slips.commas_are_settled = options.split_actions.is_some();
    while let Some(line) = source.next_line()? {
        reader.line(line)?;
        reader.lines_at_hand(source)?;
    }
    if let Some((start, mark)) = reader.comment {
        return Err(comments::unclosed(start, mark));
    }
    notes.warnings.append(&mut reader.slips.warnings);
    let has_initial = !reader.initial.is_empty();
    for (text, at) in std::mem::take(&mut reader.initial) {
        let state = reader.mention(&text, at);
        reader.builder.add_initial(state);
    }
    let Reader { mut builder, places, early_uses, .. } = reader;
    let undeclared = early_uses.into_iter().filter(|used| places[used.0.index()].is_none());
    if let Some((state, at)) = undeclared.min_by_key(|used| used.1) {
        let name = builder.name(state);
        let slip = Slip::of(name, Role::Proposition);
        let why = slip.map_or("expected a line `NAME:` for it", Slip::rule);
        return Err(at.error(format!("state {} is used but not declared; {why}", show(name))));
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
    let model = builder.build()?;
    notes.warnings.extend(probabilities::warning(&model));
    spellings::check_merged_edges(&model, false, options, &mut notes.warnings);
    Ok(model)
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
    slips: Slips,
    /// How many propositions and actions there are so far. Only a new one is checked for a slip.
    known: (usize, usize),
    /// Where the comment starts that is open, and the mark that will close it.
    comment: Option<(Position, &'static [u8])>,
    /// By the text from a declaration's colon on, a state that was declared with it.
    declarations: LabelCache<StateId>,
    /// By the text after a transition's only target, with the line end, its action.
    actions: LabelCache<ActionId>,
    /// The state of the last declaration, and the action of the last transition.
    last: (StateId, ActionId),
}

impl Reader {
    fn line(&mut self, line: Line<'_>) -> Result<()> {
        let mut text = line.text;
        loop {
            if let Some((_, mark)) = self.comment {
                let Some(rest) = comments::after(mark, text) else { return Ok(()) };
                (text, self.comment) = (rest, None);
            }
            text = text.trim_ascii_start();
            match comments::opening(text).filter(|_| !starts_with_state(text)) {
                None if !text.is_empty() => {
                    return line.finish(self.statement(line, text)).map_err(slips::explain);
                }
                None | Some(Closing::LineEnd) => return Ok(()),
                Some(Closing::Mark(mark)) => {
                    self.comment = Some((line.position(text), mark));
                    text = &text[mark.len()..];
                }
            }
        }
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
            _ if first.is_empty() || line.text.len() > MAX_LABEL || self.comment.is_some() => {}
            [b':', ..] => {
                let Some(key) = key(rest) else { return self.line(line) };
                if let Some(other) = self.declarations.get(key) {
                    self.slips.check(first, Role::State, line.number);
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
                        let source = self.mention(first, line.position(line.text));
                        let target = self.mention(second, line.position(rest));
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

    /// `start` is the line after its blanks and comments.
    fn statement<'a>(&mut self, line: Line<'a>, start: &'a [u8]) -> Parsed<'a, ()> {
        let (rest, first) = name(start, "expected a state's name or `initial`")?;
        let is_initial = start[0] != b'"' && first.eq_ignore_ascii_case(b"initial");
        // After `initial`, a typographic arrow can only be a state's name.
        let typographic = || look_alikes::strip_any(ARROWS, rest).filter(|_| !is_initial);
        match (rest, rest.strip_prefix(b"->").or_else(typographic)) {
            ([b':', rest @ ..], _) => {
                if start[0] != b'"' {
                    self.slips.check(&first, Role::State, line.number);
                }
                self.declaration(line, &first, rest)
            }
            (_, Some(rest)) => {
                let source = self.mention(&first, line.position(start));
                self.targets.clear();
                let (rest, ()) = list(rest, |text, at| {
                    let target = self.mention(text, line.position(at));
                    self.targets.push(target);
                })?;
                let at_action = rest.strip_prefix(b":");
                let (rest, text) = match at_action {
                    Some(rest) => name(rest, "expected an action after `:`")?,
                    None => (rest, Cow::default()),
                };
                let action = self.builder.action(&text);
                if is_new(action.index(), &mut self.known.1) && at_action.is_some_and(is_bare) {
                    self.slips.check(&text, Role::Action, line.number);
                }
                self.last.1 = action;
                for &target in &self.targets {
                    self.builder.push_transition(source, action, target);
                }
                end_of_statement(rest, |_| true)
            }
            _ if is_initial => {
                let keep = |text: &[u8], at| self.initial.push((text.to_vec(), line.position(at)));
                let (rest, ()) = list(rest, keep)?;
                end_of_statement(rest, |_| true)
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
        let mut last_bare = Cow::default();
        while !matches!(rest.trim_ascii_start(), [] | [b'#', ..]) {
            let (after, text) = name(rest, "expected a proposition or the end of the line")?;
            let proposition = self.builder.proposition(&text);
            if is_new(proposition.index(), &mut self.known.0) && is_bare(rest) {
                self.slips.check(&text, Role::Proposition, line.number);
            }
            if slips::is_split_assignment(&last_bare, &text) && is_bare(rest) {
                self.slips.note(Slip::Operator, &last_bare, Role::Proposition, line.number);
            }
            last_bare = if is_bare(rest) { text } else { Cow::default() };
            self.builder.push_proposition(state, proposition);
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

/// Whether `index` is the next after the `known` ones, which then include it.
#[inline]
fn is_new(index: usize, known: &mut usize) -> bool {
    let is_new = index == *known;
    *known += usize::from(is_new);
    is_new
}

//! Reads a section with one transition per line, as `.aut`, BCG-like text and FSM have it.
//!
//! The text is cut into blocks at line ends. Beyond the first megabyte any thread may parse a block,
//! while the caller's thread fetches and stores. Blocks and their faults are taken in file order, so
//! the thread count shows neither in the model nor in an error. A few megabytes of text are held.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use super::block::{BlockParser, Halt};
use super::grammar::Parsed;
use super::numbered::States;
use crate::error::{Error, Result};
use crate::format::source::{Lines, Source};
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{ModelBuilder, StateId};
use crate::parallel::pipeline;

/// How a format writes a transition.
pub(crate) trait Syntax: Sync {
    fn states(&self) -> States;

    /// The grammar of a line.
    fn parse<'a>(&'a self, line: &'a [u8]) -> Parsed<'a, Item<'a>>;

    /// Takes the line `text[start..end]` apart if it has the usual shape, without checking its
    /// label. If [`Syntax::parse`] finds a transition in one line that splits, it must find one
    /// with the same label, and the split's states, in every line that splits with the same text.
    fn split(&self, text: &[u8], start: usize, end: usize) -> Option<Split>;

    /// The label that [`Syntax::parse`] would find for a split's text, if that is plain to see.
    fn plain_label(_text: &[u8]) -> Option<&[u8]> {
        None
    }
}

/// What a line holds.
pub(crate) enum Item<'a> {
    Nothing,
    Transition(StateId, Cow<'a, [u8]>, StateId),
    /// The first line after the section.
    End,
}

/// The numbers of a line, and where the text is that decides its label.
pub(crate) struct Split {
    pub(crate) source: u64,
    pub(crate) label: Range<usize>,
    pub(crate) target: u64,
}

/// Sizes, which tests make tiny.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// The blocks that are parsed before threads are used.
    pub(crate) alone: usize,
    /// The bytes in a block.
    pub(crate) block: usize,
}

/// Adds the transitions to `builder`, and leaves `source` at the end of the section. Their number
/// is likely to be the `announced` one, unless that is 0.
pub(crate) fn read(
    source: &mut Source<'_>,
    syntax: &impl Syntax,
    announced: usize,
    builder: &mut ModelBuilder,
) -> Result<()> {
    read_at_pace(source, syntax, announced, builder, Pace { alone: 12, block: 96 << 10 })
}

pub(crate) fn read_at_pace(
    source: &mut Source<'_>,
    syntax: &impl Syntax,
    announced: usize,
    builder: &mut ModelBuilder,
    pace: Pace,
) -> Result<()> {
    let mut section = Section { line: source.position().line, builder, announced, beyond: None };
    let (ended, mut failure) = (Cell::new(false), None);
    let fetch = |(lines, _): &mut (Lines, BlockParser)| {
        let mut take = || source.take_lines(lines, pace.block).map_err(|e| failure = Some(e));
        !ended.get() && take().is_ok() && !lines.text().is_empty()
    };
    let store = |(lines, parser): &mut (Lines, BlockParser)| {
        section.store(parser, lines.text()).map(|()| ended.set(section.beyond.is_some()))
    };
    pipeline(pace.alone, fetch, |(lines, parser)| parser.parse(syntax, lines.text()), store)?;
    // A failure to fetch waits until the text before it has been judged.
    match failure {
        Some(error) if !ended.get() => return Err(section.locate(error)),
        Some(Error::Io(error)) => source.failure = Some(error),
        // A line that is too long is still in the source.
        _ => {}
    }
    source.put_back(&section.beyond.unwrap_or_default(), section.line);
    Ok(())
}

/// What has been read so far.
struct Section<'a> {
    builder: &'a mut ModelBuilder,
    announced: usize,
    /// The number of the next line.
    line: u64,
    /// Once the section has ended, the text that was fetched after it.
    beyond: Option<Vec<u8>>,
}

impl Section<'_> {
    fn store(&mut self, parser: &mut BlockParser, text: &[u8]) -> Result<()> {
        if let Some(beyond) = &mut self.beyond {
            beyond.extend_from_slice(text);
            return Ok(());
        }
        parser.deliver(self.builder, self.announced);
        self.line += parser.lines;
        if self.builder.transitions_added() > MAX_TRANSITIONS {
            let message = format!("more transitions than the limit of {MAX_TRANSITIONS}");
            return Err(Error::TooLarge(message));
        }
        match parser.halt.take() {
            Some(Halt::Fault(error)) => return Err(self.locate(error)),
            Some(Halt::End(offset)) => self.beyond = Some(text[offset..].to_vec()),
            None => {}
        }
        Ok(())
    }

    /// Gives an error about the next line that line's number.
    fn locate(&self, mut error: Error) -> Error {
        if let Error::Parse(fault) = &mut error {
            fault.line = self.line;
        }
        error
    }
}

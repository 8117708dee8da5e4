//! Reads a section with one transition per line, as `.aut`, BCG-like text and FSM have it.
//!
//! The text is cut into blocks at line ends. The first two megabytes are parsed in place. Beyond it, and
//! given threads, they parse one batch of blocks while the caller's thread stores the batch before
//! and fetches the next. Blocks and their faults are taken in file order, so the thread count
//! shows neither in the model nor in an error. At most a few megabytes of text are held.

use std::borrow::Cow;
use std::mem;
use std::ops::Range;

use super::block::{BlockParser, Halt};
use super::grammar::Parsed;
use super::numbered::States;
use crate::error::{Error, Result};
use crate::format::source::Source;
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{ModelBuilder, StateId};

/// How a format writes a transition.
pub(crate) trait Syntax: Sync {
    fn states(&self) -> States;

    /// The grammar of a line.
    fn parse<'a>(&'a self, line: &'a [u8]) -> Parsed<'a, Item<'a>>;

    /// Takes the line `text[start..end]` apart if it has the usual shape, without checking its
    /// label. If [`Syntax::parse`] finds a transition in one line that splits, it must find one
    /// with the same label, and the split's states, in every line that splits with the same text.
    fn split(&self, text: &[u8], start: usize, end: usize) -> Option<Split>;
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

/// Sizes in bytes, which tests make tiny.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// Text that is parsed before threads are used.
    pub(crate) alone: u64,
    pub(crate) block: usize,
}

/// Adds the transitions to `builder`, and leaves `source` at the end of the section.
pub(crate) fn read(
    source: &mut Source<'_>,
    syntax: &impl Syntax,
    builder: &mut ModelBuilder,
) -> Result<()> {
    read_at_pace(source, syntax, builder, Pace { alone: 2 << 20, block: 96 << 10 })
}

pub(crate) fn read_at_pace(
    source: &mut Source<'_>,
    syntax: &impl Syntax,
    builder: &mut ModelBuilder,
    pace: Pace,
) -> Result<()> {
    let mut section = Section { line: source.position().line, builder, beyond: None };
    let mut parser = BlockParser::default();
    while section.beyond.is_none() {
        if source.fetched() > pace.alone && rayon::current_num_threads() > 1 {
            read_on_threads(source, syntax, &mut section, pace.block)?;
            break;
        }
        let text = source.take_lines(pace.block).map_err(|error| section.locate(error))?;
        if text.is_empty() {
            break;
        }
        parser.parse(syntax, text);
        section.store(&mut parser, text)?;
    }
    source.put_back(&section.beyond.unwrap_or_default(), section.line);
    Ok(())
}

/// What has been read so far.
struct Section<'a> {
    builder: &'a mut ModelBuilder,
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
        parser.deliver(self.builder);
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

/// A block of text, empty if unused, and its parser.
#[derive(Default)]
struct Job {
    text: Vec<u8>,
    parser: BlockParser,
}

fn read_on_threads(
    source: &mut Source<'_>,
    syntax: &impl Syntax,
    section: &mut Section<'_>,
    block: usize,
) -> Result<()> {
    // The one thread that fetches and stores cannot keep more than about eight others busy.
    let jobs = 2 * rayon::current_num_threads().min(8);
    let batch = || (0..jobs).map(|_| Job::default()).collect::<Vec<_>>();
    let (mut parsing, mut parsed) = (batch(), batch());
    // A failure to fetch waits until the text before it has been judged.
    let mut failure = None;
    loop {
        rayon::in_place_scope(|scope| -> Result<()> {
            for job in parsing.iter_mut().filter(|job| !job.text.is_empty()) {
                scope.spawn(|_| job.parser.parse(syntax, &job.text));
            }
            for job in parsed.iter_mut().filter(|job| !job.text.is_empty()) {
                section.store(&mut job.parser, &job.text)?;
                job.text.clear();
            }
            if section.beyond.is_none() && failure.is_none() {
                let fill = |job: &mut Job| fetch(source, &mut job.text, block);
                failure = parsed.iter_mut().try_for_each(fill).err();
            }
            Ok(())
        })?;
        mem::swap(&mut parsing, &mut parsed);
        if parsing[0].text.is_empty() && parsed[0].text.is_empty() {
            return failure.map_or(Ok(()), |error| Err(section.locate(error)));
        }
    }
}

fn fetch(source: &mut Source<'_>, text: &mut Vec<u8>, block: usize) -> Result<()> {
    while text.len() < block {
        match source.take_lines(block)? {
            [] => break,
            lines => text.extend_from_slice(lines),
        }
    }
    Ok(())
}

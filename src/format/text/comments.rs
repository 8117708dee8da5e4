//! Comments, in the spellings that people bring from other languages.

use memchr::{memchr, memmem};

use crate::error::{Error, Result};
use crate::format::source::{Line, Position, Source};

/// How a comment ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Closing {
    LineEnd,
    Mark(&'static [u8]),
}

/// How the comment that `text` starts with ends, if it starts with one.
#[inline]
pub(crate) fn opening(text: &[u8]) -> Option<Closing> {
    match text {
        [b'-', b'-', b'-', b'-', ..] => Some(Closing::LineEnd),
        // FSM's separator, and an arrow.
        [b'-', b'-', b'-' | b'>', ..] => None,
        [b'#' | b'%' | b';', ..] | [b'/', b'/', ..] | [b'-', b'-', ..] => Some(Closing::LineEnd),
        [b'/', b'*', ..] => Some(Closing::Mark(b"*/")),
        [b'(', b'*', ..] => Some(Closing::Mark(b"*)")),
        _ => None,
    }
}

/// What follows the first `mark` in `text`.
pub(crate) fn after<'a>(mark: &[u8], text: &'a [u8]) -> Option<&'a [u8]> {
    memmem::find(text, mark).map(|at| &text[at + mark.len()..])
}

/// `text` without the blanks and comments that it starts with. A comment that is not closed stays,
/// and comes with the mark that it lacks.
#[inline]
pub(crate) fn skip(mut text: &[u8]) -> (&[u8], Option<&'static [u8]>) {
    loop {
        text = text.trim_ascii_start();
        text = match opening(text) {
            None => return (text, None),
            Some(Closing::LineEnd) => &text[memchr(b'\n', text).unwrap_or(text.len())..],
            Some(Closing::Mark(mark)) => match after(mark, &text[2..]) {
                Some(rest) => rest,
                None => return (text, Some(mark)),
            },
        };
    }
}

/// The error for a comment at `start` whose `mark` never comes.
pub(crate) fn unclosed(start: Position, mark: &[u8]) -> Error {
    let mark = mark.escape_ascii();
    start.error(format!("expected `{mark}` to close the comment that starts here"))
}

/// Consumes the lines up to the first that has more than blanks and comments. Returns that line,
/// and its part after those.
#[inline]
pub(crate) fn next_statement<'a>(
    source: &'a mut Source<'_>,
) -> Result<Option<(Line<'a>, &'a [u8])>> {
    let mut open: Option<(Position, &[u8])> = None;
    while let Some(line) = source.next_line()? {
        let text = open.map_or(Some(line.text), |(_, mark)| after(mark, line.text));
        match text.map(skip) {
            None => {}
            Some((rest, Some(mark))) => open = Some((line.position(rest), mark)),
            Some(([], None)) => open = None,
            Some((rest, None)) => {
                let skipped = line.text.len() - rest.len();
                let line = source.last_line();
                return Ok(Some((line, &line.text[skipped..])));
            }
        }
    }
    open.map_or(Ok(None), |(start, mark)| Err(unclosed(start, mark)))
}

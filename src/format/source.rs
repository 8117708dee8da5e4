//! A sliding window over decoded input, which knows its line and column.
//!
//! Every reader takes its text from here, so none sees compression, a byte-order mark, UTF-16 or
//! a carriage return. Memory stays at the size of the longest line or token asked for.

use std::io::{self, BufRead, Read};
use std::mem;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

use crate::error::{Error, ParseError, Result};
use crate::model::limits::MAX_TOKEN;

const BLOCK: usize = 64 << 10;

/// Decoded input. Line ends are always `\n`.
pub(crate) struct Source<'a> {
    reader: Box<dyn Read + 'a>,
    /// Whether the text is known to be UTF-8, whatever it may declare.
    pub(crate) is_unicode: bool,
    /// `buffer[start..end]` is the window. Some consumed bytes stay before it, for excerpts.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    at_end: bool,
    /// A failure to read, which a reader that fetched ahead has left for the next one.
    pub(super) failure: Option<io::Error>,
    /// Whether the last byte fetched was a carriage return, whose line feed may yet come.
    after_return: bool,
    fetched: u64,
    /// Lines are counted up to `buffer[counted]`, which has this position.
    counted: usize,
    position: Position,
    /// Where in `buffer` the line is that [`Source::next_line`] gave last, and its number.
    last_line: (Range<usize>, u64),
}

/// A place in the text. Both numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Position {
    fn after(self, text: &[u8]) -> Position {
        match memrchr(b'\n', text) {
            None => Position { line: self.line, column: self.column + text.len() as u64 },
            Some(last) => Position {
                line: self.line + memchr_iter(b'\n', text).count() as u64,
                column: (text.len() - last) as u64,
            },
        }
    }

    /// An error at a place whose text is no longer at hand.
    pub(crate) fn error(self, message: impl Into<String>) -> Error {
        ParseError { column: self.column, ..ParseError::new(self.line, b"", 0, message) }.into()
    }
}

/// One line, without its line end.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) number: u64,
}

impl Line<'_> {
    /// Where this line's `tail` starts.
    #[inline]
    pub(crate) fn position(&self, tail: &[u8]) -> Position {
        Position { line: self.number, column: (self.text.len() - tail.len() + 1) as u64 }
    }

    /// An error at the start of `part`, which is a subslice of this line.
    pub(crate) fn error(&self, part: &[u8], message: impl Into<String>) -> Error {
        let offset = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        ParseError::new(self.number, self.text, offset, message).into()
    }
}

/// Whole lines with their ends, in a buffer that can be used again.
#[derive(Default)]
pub(crate) struct Lines {
    buffer: Vec<u8>,
    range: Range<usize>,
}

impl Lines {
    pub(crate) fn text(&self) -> &[u8] {
        &self.buffer[self.range.clone()]
    }
}

impl<'a> Source<'a> {
    pub(crate) fn new(reader: impl Read + 'a) -> Self {
        Source {
            reader: Box::new(reader),
            is_unicode: false,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            at_end: false,
            failure: None,
            after_return: false,
            fetched: 0,
            counted: 0,
            position: Position { line: 1, column: 1 },
            last_line: (0..0, 0),
        }
    }

    /// The text that has been fetched and not yet consumed.
    #[inline]
    pub(crate) fn window(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Drops the first `count` bytes of the window.
    #[inline]
    pub(crate) fn advance(&mut self, count: usize) {
        debug_assert!(count <= self.end - self.start);
        self.start += count;
    }

    /// Lengthens the window, and returns false if the input has no more. The window at least
    /// doubles unless the input ends, so scanning a long token afresh each time stays linear.
    pub(crate) fn extend(&mut self) -> Result<bool> {
        self.extend_by(BLOCK)
    }

    fn extend_by(&mut self, least: usize) -> Result<bool> {
        if let Some(failure) = self.failure.take() {
            return Err(failure.into());
        }
        if self.at_end {
            return Ok(false);
        }
        let length = self.end - self.start;
        if length >= MAX_TOKEN {
            return Err(self.error(
                0,
                format!("a line or token is longer than the limit of {MAX_TOKEN} bytes"),
            ));
        }
        self.position();
        let dropped = self.start.saturating_sub(ParseError::CONTEXT);
        self.buffer.copy_within(dropped..self.end, 0);
        self.start -= dropped;
        self.counted -= dropped;
        self.end -= dropped;
        let goal = self.end + length.min(MAX_TOKEN - length).max(least);
        if self.buffer.len() < goal {
            self.buffer.resize(goal, 0);
        }
        while self.end < goal && !self.at_end {
            match self.reader.read(&mut self.buffer[self.end..goal]) {
                Ok(0) => self.at_end = true,
                Ok(count) => self.accept(count),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(self.end - self.start > length)
    }

    /// Adds the `count` bytes after the window to it, with CRLF and CR turned into LF.
    fn accept(&mut self, count: usize) {
        let text = &mut self.buffer[self.end..self.end + count];
        let mut read = usize::from(self.after_return && text[0] == b'\n');
        let mut written = 0;
        self.after_return = text[count - 1] == b'\r';
        while read < count {
            let length = memchr(b'\r', &text[read..]).unwrap_or(count - read);
            if read != written {
                text.copy_within(read..read + length, written);
            }
            (read, written) = (read + length, written + length);
            if read < count {
                read += 1 + usize::from(text.get(read + 1) == Some(&b'\n'));
                text[written] = b'\n';
                written += 1;
            }
        }
        self.end += written;
        self.fetched += written as u64;
    }

    /// The number of bytes that have entered the window.
    pub(crate) fn fetched(&self) -> u64 {
        self.fetched
    }

    /// The window, lengthened to at least `count` bytes unless the input ends first.
    #[inline]
    pub(crate) fn peek(&mut self, count: usize) -> Result<&[u8]> {
        while self.end - self.start < count && self.extend()? {}
        Ok(self.window())
    }

    /// Fetches the next line, and returns its length without and with its line end.
    #[inline]
    fn line_length(&mut self, block: usize) -> Result<(usize, usize)> {
        loop {
            if let Some(length) = memchr(b'\n', self.window()) {
                return Ok((length, length + 1));
            }
            if !self.extend_by(block)? {
                return Ok((self.window().len(), self.window().len()));
            }
        }
    }

    /// Moves about `size` bytes of whole lines to `lines`, which is empty at the end of the input.
    /// They are not counted; the caller does that and then calls [`Source::put_back`].
    pub(crate) fn take_lines(&mut self, lines: &mut Lines, size: usize) -> Result<()> {
        let (_, first) = self.line_length(size)?;
        let end = self.start + memrchr(b'\n', self.window()).map_or(first, |end| end + 1);
        // The buffers change places, so only the unfinished line is copied.
        mem::swap(&mut self.buffer, &mut lines.buffer);
        let rest = &lines.buffer[end..self.end];
        self.buffer.resize(self.buffer.len().max(rest.len()), 0);
        self.buffer[..rest.len()].copy_from_slice(rest);
        lines.range = self.start..end;
        (self.start, self.counted, self.end) = (0, 0, rest.len());
        Ok(())
    }

    /// Puts `text` before the window, which then starts the line with this number.
    pub(crate) fn put_back(&mut self, text: &[u8], line: u64) {
        self.buffer = [text, self.window()].concat();
        (self.start, self.counted, self.end) = (0, 0, self.buffer.len());
        self.position = Position { line, column: 1 };
    }

    /// Drops the first `count` bytes of the window, which end before the line with this number.
    pub(crate) fn advance_to_line(&mut self, count: usize, line: u64) {
        self.advance(count);
        (self.counted, self.position) = (self.start, Position { line, column: 1 });
    }

    /// Consumes and returns the next line.
    #[inline]
    pub(crate) fn next_line(&mut self) -> Result<Option<Line<'_>>> {
        let (length, taken) = self.line_length(BLOCK)?;
        if taken == 0 {
            return Ok(None);
        }
        let (start, number) = (self.start, self.position().line);
        self.start += taken;
        if taken > length {
            (self.counted, self.position) = (self.start, Position { line: number + 1, column: 1 });
        }
        self.last_line = (start..start + length, number);
        Ok(Some(self.last_line()))
    }

    /// The line that [`Source::next_line`] has just returned.
    #[inline]
    pub(crate) fn last_line(&self) -> Line<'_> {
        Line { text: &self.buffer[self.last_line.0.clone()], number: self.last_line.1 }
    }

    /// Undoes the call of [`Source::next_line`] that was just made.
    pub(crate) fn unread_line(&mut self) {
        self.start = self.last_line.0.start;
        self.advance_to_line(0, self.last_line.1);
    }

    /// Where the window starts. Over all calls, each byte is counted once.
    #[inline]
    pub(crate) fn position(&mut self) -> Position {
        if self.counted < self.start {
            self.position = self.position.after(&self.buffer[self.counted..self.start]);
            self.counted = self.start;
        }
        self.position
    }

    /// An error at byte `offset` of the window.
    pub(crate) fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        let at = (self.start + offset).min(self.end);
        let Position { line, column } = self.position.after(&self.buffer[self.counted..at]);
        let from = memrchr(b'\n', &self.buffer[..at]).map_or(0, |end| end + 1);
        let to = memchr(b'\n', &self.buffer[at..self.end]).map_or(self.end, |length| at + length);
        ParseError { column, ..ParseError::new(line, &self.buffer[from..to], at - from, message) }
            .into()
    }
}

impl Read for Source<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.advance(count);
        Ok(count)
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1).map_err(|error| match error {
            Error::Io(error) => error,
            other => io::Error::other(other),
        })
    }

    fn consume(&mut self, count: usize) {
        self.advance(count);
    }
}

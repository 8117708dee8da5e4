//! The lines and words of a certificate's text, in any of the encodings that people save it in.

use std::io::{self, BufRead, BufReader, Read};

use crate::error::{Error, ParseError, Result};
use crate::model::StateId;
use crate::model::limits::MAX_TOKEN;

/// The lines that hold more than blanks and a comment, with a cursor in the current one.
pub(super) struct Lines<'a> {
    reader: BufReader<io::Chain<io::Cursor<Vec<u8>>, &'a mut dyn Read>>,
    /// In UTF-16, which of a unit's two bytes is the low one.
    low_byte: Option<usize>,
    after_carriage_return: bool,
    text: Vec<u8>,
    number: u64,
    cursor: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(reader: &'a mut dyn Read) -> Result<Self> {
        let mut start = Vec::new();
        reader.take(3).read_to_end(&mut start)?;
        let (mark, low_byte) = match start[..] {
            [0xef, 0xbb, 0xbf] => (3, None),
            [0xff, 0xfe, ..] => (2, Some(0)),
            [0xfe, 0xff, ..] => (2, Some(1)),
            [1..=255, 0, ..] => (0, Some(0)),
            [0, 1..=255, ..] => (0, Some(1)),
            _ => (0, None),
        };
        let rest = io::Cursor::new(start.split_off(mark)).chain(reader);
        let reader = BufReader::with_capacity(64 << 10, rest);
        let text = Vec::new();
        Ok(Lines { reader, low_byte, after_carriage_return: false, text, number: 0, cursor: 0 })
    }

    /// The next character. Beyond ASCII, UTF-16 gives `?`, which only a comment has a use for.
    #[inline]
    fn character(&mut self) -> io::Result<Option<u8>> {
        let first = self.byte()?;
        let (Some(low), Some(first)) = (self.low_byte, first) else { return Ok(first) };
        let unit = [first, self.byte()?.unwrap_or(u8::MAX)];
        Ok(Some(if unit[1 - low] == 0 && unit[low].is_ascii() { unit[low] } else { b'?' }))
    }

    #[inline]
    fn byte(&mut self) -> io::Result<Option<u8>> {
        if let Some(&byte) = self.reader.buffer().first() {
            self.reader.consume(1);
            return Ok(Some(byte));
        }
        self.reader.by_ref().bytes().next().transpose()
    }

    /// Leaves the current line, which must be used up. At the end of the text, `rest` is empty.
    pub(super) fn next(&mut self) -> Result<()> {
        self.skip_blanks();
        if !self.rest().is_empty() {
            return Err(self.error("expected the end of the line"));
        }
        loop {
            self.text.clear();
            self.cursor = 0;
            self.number += 1;
            let more = self.fetch()?;
            self.skip_blanks();
            if !more || !self.rest().is_empty() {
                return Ok(());
            }
        }
    }

    /// Reads one line into `text`, and returns whether a line end follows it.
    fn fetch(&mut self) -> Result<bool> {
        while let Some(byte) = self.character()? {
            let after_return = std::mem::replace(&mut self.after_carriage_return, byte == b'\r');
            match byte {
                b'\n' if after_return => {}
                b'\n' | b'\r' => return Ok(true),
                _ if self.text.len() < MAX_TOKEN => self.text.push(byte),
                _ => return Err(self.error(&format!("a line is longer than {MAX_TOKEN} bytes"))),
            }
        }
        Ok(false)
    }

    pub(super) fn rest(&self) -> &[u8] {
        &self.text[self.cursor..]
    }

    /// Passes over blanks and a comment.
    fn skip_blanks(&mut self) {
        self.cursor = self.text.len() - self.rest().trim_ascii_start().len();
        if self.rest().starts_with(b"#") {
            self.cursor = self.text.len();
        }
    }

    /// Passes over `word`, in any letter case, if it comes next.
    pub(super) fn take(&mut self, word: &str) -> bool {
        self.skip_blanks();
        let found = self.is_at(word);
        self.cursor += if found { word.len() } else { 0 };
        found
    }

    /// Whether `word` comes next. It is not passed over.
    pub(super) fn is_at(&self, word: &str) -> bool {
        let start = self.rest().get(..word.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    }

    /// Passes over `digit` if it comes next, as a whole number.
    pub(super) fn take_digit(&mut self, digit: &str) -> bool {
        self.skip_blanks();
        !self.rest().get(1).is_some_and(u8::is_ascii_digit) && self.take(digit)
    }

    pub(super) fn expect(&mut self, word: &str, message: &str) -> Result<()> {
        if self.take(word) { Ok(()) } else { Err(self.error(message)) }
    }

    pub(super) fn state(&mut self, message: &str) -> Result<StateId> {
        self.number(message).map(StateId)
    }

    /// A number beyond 32 bits becomes the last id, which no model has.
    pub(super) fn number(&mut self, message: &str) -> Result<u32> {
        self.skip_blanks();
        let length = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        if length == 0 {
            return Err(self.error(message));
        }
        let digits = self.rest()[..length].iter().map(|digit| u32::from(digit - b'0'));
        let number = digits.fold(0u32, |sum, digit| sum.saturating_mul(10).saturating_add(digit));
        self.cursor += length;
        Ok(number)
    }

    /// The label of a line `keyword "label"`, if the current line is one.
    pub(super) fn optional_label(&mut self, keyword: &str) -> Result<Option<Vec<u8>>> {
        if !self.take(keyword) {
            return Ok(None);
        }
        self.expect("\"", "expected a label in double quotes")?;
        let mut label = Vec::new();
        loop {
            let digit = |byte: u8| char::from(byte).to_digit(16);
            let (byte, length) = match *self.rest() {
                [b'"', ..] => break,
                [b'\\', b'x', high, low, ..] => {
                    (digit(high).zip(digit(low)).map(|(high, low)| (high * 16 + low) as u8), 4)
                }
                [byte, ..] => ((byte != b'\\').then_some(byte), 1),
                [] => return Err(self.error("expected a closing `\"`")),
            };
            label.push(byte.ok_or_else(|| self.error("expected `\\x` and two hex digits"))?);
            self.cursor += length;
        }
        self.cursor += 1;
        self.next()?;
        Ok(Some(label))
    }

    pub(super) fn error(&self, message: &str) -> Error {
        ParseError::new(self.number, &self.text, self.cursor, message).into()
    }
}

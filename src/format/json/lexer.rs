//! JSON's grammar, a token at a time.
//!
//! serde_json does not serve here: it recurses into nested values, and refuses the `NaN` and the
//! lone surrogates that Python writes.

use crate::error::{Error, Result, show};
use crate::format::attributed::strings;
use crate::format::diagram::labels::{is_number, is_one_of};
use crate::format::source::{Position, Source};
use crate::model::limits::{MAX_LABEL, MAX_TOKEN};

/// The type of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    String,
    Number,
    Boolean,
    Null,
    List,
    Object,
}

/// An open list or object.
#[derive(Clone, Copy)]
pub(super) struct Open {
    closing: u8,
    is_empty: bool,
}

impl Open {
    pub(super) fn is_object(self) -> bool {
        self.closing == b'}'
    }
}

pub(super) struct Lexer<'s, 'r> {
    source: &'s mut Source<'r>,
}

impl<'s, 'r> Lexer<'s, 'r> {
    pub(super) fn new(source: &'s mut Source<'r>) -> Self {
        Lexer { source }
    }

    /// The first byte of the next token.
    #[inline]
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            let window = self.source.window();
            let rest = window.trim_ascii_start();
            let next = rest.first().copied();
            self.source.advance(window.len() - rest.len());
            if next.is_some() || !self.source.extend()? {
                return Ok(next);
            }
        }
    }

    /// Where the next token starts.
    pub(super) fn position(&mut self) -> Result<Position> {
        self.peek()?;
        Ok(self.source.position())
    }

    /// An error at the end of the last token, or at the next one if that has been looked at.
    #[cold]
    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        self.source.error(0, message)
    }

    /// The error for a token that has been looked at, and is not what was `wanted`.
    #[cold]
    pub(super) fn expected(&self, wanted: &str) -> Error {
        let cause = match self.source.window() {
            [] => ", but the file ends; is it cut short?",
            [b'#', ..] | [b'/', b'/' | b'*', ..] => "; JSON has no comments",
            [b'\'', ..] => "; JSON has no single quotes (in Python, use json.dump, not print)",
            [b';', ..] => ", found a semicolon",
            _ => "",
        };
        self.error(format!("expected {wanted}{cause}"))
    }

    /// Opens the list or object that starts with `opening`, which is what is `wanted` here.
    #[inline]
    pub(super) fn open(&mut self, opening: u8, wanted: &str) -> Result<Open> {
        if self.peek()? != Some(opening) {
            return Err(self.expected(wanted));
        }
        self.source.advance(1);
        Ok(Open { closing: if opening == b'{' { b'}' } else { b']' }, is_empty: true })
    }

    /// Moves to the next item of `open`. If there is none, closes it and returns false.
    #[inline]
    pub(super) fn next_item(&mut self, open: &mut Open) -> Result<bool> {
        let next = self.peek()?;
        if next == Some(open.closing) {
            self.source.advance(1);
            return Ok(false);
        }
        if !std::mem::take(&mut open.is_empty) {
            if next != Some(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(open.closing))));
            }
            self.source.advance(1);
            if self.peek()? == Some(open.closing) {
                return Err(
                    self.error("expected another item; JSON allows no comma after the last")
                );
            }
        }
        Ok(true)
    }

    /// Moves to the value of the next member of `open`, whose `name` it reads. If there is none,
    /// closes it and returns false.
    #[inline]
    pub(super) fn next_member(&mut self, open: &mut Open, name: &mut Vec<u8>) -> Result<bool> {
        if !self.next_item(open)? {
            return Ok(false);
        }
        if self.peek()? != Some(b'"') {
            return Err(self.expected("a name in double quotes"));
        }
        self.string(name)?;
        if self.peek()? != Some(b':') {
            return Err(self.expected("`:`"));
        }
        self.source.advance(1);
        Ok(true)
    }

    /// The error for a member whose `name` its object has had before.
    #[cold]
    pub(super) fn repeated(&self, name: &[u8]) -> Error {
        self.error(format!("expected the name {} only once in this object", show(name)))
    }

    /// Reads a value that is no list or object: a string's content, or another one's spelling.
    #[inline]
    pub(super) fn scalar(&mut self, text: &mut Vec<u8>) -> Result<Kind> {
        if self.peek()? == Some(b'"') {
            self.string(text)?;
            return Ok(Kind::String);
        }
        let ends_word = |byte: &u8| !byte.is_ascii_alphanumeric() && !b"+-.".contains(byte);
        let length = loop {
            if let Some(length) = self.source.window().iter().position(ends_word) {
                break length;
            }
            if !self.source.extend()? {
                break self.source.window().len();
            }
        };
        let word = &self.source.window()[..length];
        let Some(kind) = word_kind(word) else {
            return Err(self.expected("a value, such as a number or a string in double quotes"));
        };
        text.clear();
        text.extend_from_slice(word);
        if kind != Kind::Number {
            text.make_ascii_lowercase();
        }
        self.within_limit(text)?;
        self.source.advance(length);
        Ok(kind)
    }

    /// Reads the string whose opening quote is next.
    #[inline]
    fn string(&mut self, text: &mut Vec<u8>) -> Result<()> {
        /// Two `\uXXXX`.
        const LONGEST_ESCAPE: usize = 12;
        text.clear();
        let mut at = 1;
        loop {
            let rest = &self.source.window()[at..];
            let plain = rest.iter().position(|byte| matches!(byte, b'"' | b'\\' | b'\n'));
            text.extend_from_slice(&rest[..plain.unwrap_or(rest.len())]);
            at += plain.unwrap_or(rest.len());
            self.within_limit(text)?;
            match plain.map(|plain| rest[plain]) {
                Some(b'"') => {
                    self.source.advance(at + 1);
                    return Ok(());
                }
                Some(b'\\') => {
                    let window = self.source.peek((at + LONGEST_ESCAPE).min(MAX_TOKEN))?;
                    let Some(rest) = strings::escape(&window[at..], text) else {
                        let message = "expected an escape of JSON; a backslash itself is `\\\\`";
                        return Err(self.source.error(at, message));
                    };
                    at = window.len() - rest.len();
                }
                None if self.source.extend()? => {}
                _ => return Err(self.error("expected `\"` to close this string on its line")),
            }
        }
    }

    /// Refuses a `text` that is too long for a label or a name.
    #[inline]
    pub(super) fn within_limit(&self, text: &[u8]) -> Result<()> {
        if text.len() > MAX_LABEL {
            return Err(self.too_long(text));
        }
        Ok(())
    }

    #[cold]
    fn too_long(&self, text: &[u8]) -> Error {
        self.error(format!("{} is longer than the limit of {MAX_LABEL} bytes", show(text)))
    }
}

/// The type of the value that `word` spells without quotes, if it is one.
#[inline]
pub(super) fn word_kind(word: &[u8]) -> Option<Kind> {
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    let is_float = || {
        unsigned.first().is_some_and(u8::is_ascii_digit)
            && str::from_utf8(unsigned).is_ok_and(|text| text.parse::<f64>().is_ok())
    };
    if is_number(unsigned) || is_float() || matches!(unsigned, b"NaN" | b"Infinity") {
        Some(Kind::Number)
    } else if is_one_of(word, &["true", "false"]) {
        Some(Kind::Boolean)
    } else {
        is_one_of(word, &["null"]).then_some(Kind::Null)
    }
}

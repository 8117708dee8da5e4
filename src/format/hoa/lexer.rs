//! HOA's tokens. Line breaks are mere blanks, comments nest, and keywords may be in any case.
//!
//! The current token stays at the start of the source's window, so that an error can show it.
//! No token allocates.

use memchr::{memchr, memchr2};

use crate::error::{Error, Result, show};
use crate::format::source::Source;
use crate::format::text::grammar::habit;
use crate::model::limits::{MAX_LABEL, MAX_NESTING};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A word and a colon.
    Header,
    Word,
    /// `@` and a word.
    Alias,
    /// A number. One beyond 32 bits is `u32::MAX`, which no limit allows.
    Number(u32),
    /// A quoted string.
    Text,
    /// Any other byte.
    Sign(u8),
    Body,
    End,
    Abort,
    EndOfInput,
}

pub(super) struct Lexer<'s, 'r> {
    source: &'s mut Source<'r>,
    pub(super) token: Token,
    length: usize,
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')
}

/// Whether `text` starts a comment of another language that ends with its line. HOA has no use for
/// these marks. A semicolon is not among them, since it may as well separate two successors.
pub(super) fn is_line_comment(text: &[u8]) -> bool {
    matches!(text, [b'#' | b'%', ..] | [b'/', b'/', ..] | [b'-', b'-', b' ' | b'\t', ..])
}

/// The value of the digits that `text` starts with, as in [`Token::Number`], and their count.
#[inline]
pub(super) fn number(text: &[u8]) -> (u32, usize) {
    let (mut value, mut length) = (0u64, 0);
    while let Some(digit @ b'0'..=b'9') = text.get(length) {
        value = (value * 10 + u64::from(digit - b'0')).min(u32::MAX.into());
        length += 1;
    }
    (value as u32, length)
}

/// The [`number`] after the one blank that `text` starts with, if its end is in sight.
#[inline]
fn blank_and_number(text: &[u8]) -> Option<(u32, usize)> {
    let [b' ' | b'\n', rest @ ..] = text else { return None };
    Some(number(rest)).filter(|&(_, length)| 0 < length && length < rest.len())
}

impl<'s, 'r> Lexer<'s, 'r> {
    /// A lexer at the first token.
    pub(super) fn new(source: &'s mut Source<'r>) -> Result<Self> {
        let mut lexer = Lexer { source, token: Token::EndOfInput, length: 0 };
        lexer.next()?;
        Ok(lexer)
    }

    /// Moves to the next token.
    #[inline]
    pub(super) fn next(&mut self) -> Result<Token> {
        // Most tokens are a number after one blank.
        let Some((value, length)) = blank_and_number(&self.source.window()[self.length..]) else {
            return self.scan();
        };
        self.source.advance(self.length + 1);
        (self.token, self.length) = (Token::Number(value), length);
        Ok(self.token)
    }

    /// Moves over the numbers below `bound` that follow with one blank before each, as far as the
    /// window goes. It is [`Lexer::next`] for a row of successors, without the cost of a call each.
    #[inline]
    pub(super) fn take_numbers(&mut self, bound: u32, mut take: impl FnMut(u32)) {
        let (window, mut start) = (self.source.window(), 0);
        while let Some((value, length)) = blank_and_number(&window[start + self.length..])
            && value < bound
        {
            take(value);
            start += self.length + 1;
            (self.token, self.length) = (Token::Number(value), length);
        }
        self.source.advance(start);
    }

    fn scan(&mut self) -> Result<Token> {
        self.source.advance(std::mem::take(&mut self.length));
        self.token = Token::EndOfInput;
        let first = loop {
            match self.source.peek(3)? {
                [] => return Ok(self.token),
                [b'/', b'*', ..] => self.skip_comment()?,
                [b' ' | b'\t'..=b'\r', ..] => self.source.advance(1),
                rest if is_line_comment(rest) => _ = self.source.next_line()?,
                &[first, ..] => break first,
            }
        };
        (self.token, self.length) = match first {
            b'0'..=b'9' => {
                let length = self.run(1, |byte| byte.is_ascii_digit())?;
                (Token::Number(number(self.source.window()).0), length)
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
                let length = self.run(1, is_word)?;
                let colon = self.run(length, |byte| matches!(byte, b' ' | b'\t'))?;
                match self.source.window().get(colon) {
                    Some(b':') => (Token::Header, colon + 1),
                    _ => (Token::Word, length),
                }
            }
            b'@' => (Token::Alias, self.run(1, is_word)?),
            b'"' => (Token::Text, self.text_length()?),
            b'-' => {
                let rest = self.source.peek("--ABORT--".len())?;
                [(Token::Body, "--BODY--"), (Token::End, "--END--"), (Token::Abort, "--ABORT--")]
                    .into_iter()
                    .find(|(_, word)| {
                        rest.get(..word.len())
                            .is_some_and(|s| s.eq_ignore_ascii_case(word.as_bytes()))
                    })
                    .map_or((Token::Sign(first), 1), |(token, word)| (token, word.len()))
            }
            _ => (Token::Sign(first), 1),
        };
        Ok(self.token)
    }

    /// The first offset from `end` on whose byte does not `belong`, or the end of the input.
    #[inline]
    fn run(&mut self, mut end: usize, belongs: impl Fn(u8) -> bool) -> Result<usize> {
        loop {
            let window = self.source.window();
            end += window[end..].iter().take_while(|&&byte| belongs(byte)).count();
            if end < window.len() || !self.source.extend()? {
                return Ok(end);
            }
        }
    }

    fn skip_comment(&mut self) -> Result<()> {
        let (start, mut depth) = (self.source.position(), 0);
        loop {
            let length;
            (length, depth) = match self.source.peek(2)? {
                [] => {
                    return Err(start.error("expected `*/` to close the comment that starts here"));
                }
                [b'/', b'*', ..] if depth == MAX_NESTING => {
                    return Err(
                        self.fault(format!("expected at most {MAX_NESTING} nested comments"))
                    );
                }
                [b'/', b'*', ..] => (2, depth + 1),
                [b'*', b'/', ..] => (2, depth - 1),
                [_, rest @ ..] => (1 + memchr2(b'/', b'*', rest).unwrap_or(rest.len()), depth),
            };
            self.source.advance(length);
            if depth == 0 {
                return Ok(());
            }
        }
    }

    fn text_length(&mut self) -> Result<usize> {
        let mut end = 1;
        loop {
            let rest = self.source.peek(end + 1)?.get(end..).unwrap_or_default();
            match memchr2(b'"', b'\\', rest) {
                Some(at) if rest[at] == b'"' => return Ok(end + at + 1),
                Some(at) => end += at + 2,
                None if rest.is_empty() => {
                    return Err(self.fault("expected `\"` to close the string that starts here"));
                }
                None => end += rest.len(),
            }
        }
    }

    /// The current token as it is written.
    pub(super) fn spelling(&self) -> &[u8] {
        &self.source.window()[..self.length]
    }

    #[inline]
    pub(super) fn is_header(&self, name: &str) -> bool {
        self.token == Token::Header
            && self.spelling()[..self.length - 1]
                .trim_ascii_end()
                .eq_ignore_ascii_case(name.as_bytes())
    }

    pub(super) fn is_word(&self, word: &str) -> bool {
        self.token == Token::Word && self.spelling().eq_ignore_ascii_case(word.as_bytes())
    }

    /// Sets `text` to the content of the current token, a string with C's escapes.
    pub(super) fn unquote(&self, text: &mut Vec<u8>) -> Result<()> {
        text.clear();
        let mut rest = &self.spelling()[1..self.length - 1];
        while let Some(at) = memchr(b'\\', rest) {
            let (byte, length) = escape(&rest[at + 1..]);
            text.extend_from_slice(&rest[..at]);
            text.push(byte);
            rest = &rest[at + 1 + length..];
        }
        text.extend_from_slice(rest);
        if text.len() > MAX_LABEL {
            return Err(
                self.fault(format!("the string is longer than the limit of {MAX_LABEL} bytes"))
            );
        }
        Ok(())
    }

    /// At a `[`: the text up to the next `]`, if that is near. The `]` may be inside a comment.
    #[inline]
    pub(super) fn bracketed(&mut self) -> Result<Option<&[u8]>> {
        const NEAR: usize = 32 << 10;
        let rest = &self.source.peek(NEAR)?[1..];
        Ok(memchr(b']', rest).map(|end| &rest[..end]))
    }

    /// Moves from a `[` to the `]` that comes after `length` bytes of text.
    #[inline]
    pub(super) fn skip_bracketed(&mut self, length: usize) {
        self.source.advance(1 + length);
        self.token = Token::Sign(b']');
    }

    /// An error at the current token.
    pub(super) fn fault(&self, message: impl Into<String>) -> Error {
        self.source.error(0, message)
    }

    /// An error that tells what should stand in place of the current token.
    pub(super) fn expected(&self, what: &str) -> Error {
        self.fault(match self.token {
            Token::EndOfInput => format!("expected {what}, but the input ends; is it cut short?"),
            Token::Sign(b',' | b';' | b'\'' | b'-') => {
                let cause = habit(self.source.window());
                format!("expected {what}, found {}{cause}", show(self.spelling()))
            }
            _ => format!("expected {what}, found {}", show(self.spelling())),
        })
    }
}

/// The byte that the text after a backslash stands for, and how much of the text that takes.
fn escape(text: &[u8]) -> (u8, usize) {
    let digits = |from: usize, most: usize, radix: u32| {
        let values = text[from..].iter().take(most).map_while(|&d| char::from(d).to_digit(radix));
        let (value, end) = values.fold((0, from), |(sum, end), d| (sum * radix + d, end + 1));
        Some((u8::try_from(value).ok()?, end)).filter(|_| end > from)
    };
    let named = memchr(text[0], b"abtnvfr").map(|index| (7 + index as u8, 1));
    let numeric = if text[0] == b'x' { digits(1, 2, 16) } else { digits(0, 3, 8) };
    named.or(numeric).unwrap_or((text[0], 1))
}

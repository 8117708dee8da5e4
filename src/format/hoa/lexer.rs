//! Cuts a stream into HOA's tokens. Line breaks are mere blanks, and comments nest.
//!
//! The current token stays at the start of the source's window, so that an error can show it.
//! No token allocates.

use memchr::{memchr, memchr2};

use super::token::{LOOKAHEAD, Token, escape, is_line_comment, number, token};
use crate::error::{Error, Result, show};
use crate::format::source::Source;
use crate::format::text::grammar::habit;
use crate::model::limits::{MAX_LABEL, MAX_NESTING};

pub(super) struct Lexer<'s, 'r> {
    source: &'s mut Source<'r>,
    pub(super) token: Token,
    length: usize,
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
        loop {
            match self.source.peek(3)? {
                [b'/', b'*', ..] => self.skip_comment()?,
                [b' ' | b'\t'..=b'\r', ..] => self.source.advance(1),
                rest if is_line_comment(rest) => _ = self.source.next_line()?,
                _ => break,
            }
        }
        loop {
            let window = self.source.window();
            let found = token(window).ok().map(|(rest, token)| {
                let blanks = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
                (token, window.len() - rest.len(), rest.len() - blanks >= LOOKAHEAD)
            });
            // Near the end of the window, a token may go on beyond it.
            if matches!(found, Some((_, _, true))) || !self.source.extend()? {
                let unclosed = || self.fault("expected `\"` to close the string that starts here");
                (self.token, self.length, _) = found.ok_or_else(unclosed)?;
                return Ok(self.token);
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
            let (byte, after) = escape(&rest[at + 1..]);
            text.extend_from_slice(&rest[..at]);
            text.push(byte);
            rest = after;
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

    /// The number of bytes that have been fetched.
    pub(super) fn fetched(&self) -> u64 {
        self.source.fetched()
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

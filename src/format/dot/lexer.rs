//! DOT's tokens. Memory stays at the size of one token, however long the lines are.

use memchr::{memchr, memchr2, memchr2_iter, memmem};

use super::typography::{self, Typography};
use super::words::{Token, Word, classify, in_name, name, numeral};
use crate::error::{Error, Result, show};
use crate::format::source::Source;
use crate::model::limits::{MAX_LABEL, MAX_TOKEN};

pub(super) struct Lexer<'s, 'r> {
    pub(super) source: &'s mut Source<'r>,
    /// The last word, without its delimiters. As in Graphviz, `\"` has become `"`, a backslash
    /// before a line end is gone with it, and every other backslash is still there.
    pub(super) text: Vec<u8>,
    /// How many escapes `text` has.
    escapes: usize,
    /// The length of `,tooltip="..."` after the last word, if that spells the word again, or 0.
    same_tooltip: usize,
    /// The limit on the bytes that a word stands for.
    pub(super) longest: usize,
    pub(super) typography: Typography,
}

const TOOLTIP: &[u8] = b",tooltip=";

impl<'s, 'r> Lexer<'s, 'r> {
    pub(super) fn new(source: &'s mut Source<'r>) -> Self {
        Lexer {
            source,
            text: Vec::new(),
            escapes: 0,
            same_tooltip: 0,
            longest: MAX_LABEL,
            typography: Typography::default(),
        }
    }

    /// Skips blanks and comments, and returns the first byte of the next token.
    #[inline]
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.source.window().first() {
                Some(b' ' | b'\t' | b'\n' | b'\r' | 0x0b | 0x0c) => self.source.advance(1),
                Some(b'/' | b'#') | None => {
                    if !self.skip_comment_or_fetch()? {
                        return Ok(self.source.window().first().copied());
                    }
                }
                Some(&byte) => return Ok(Some(byte)),
            }
        }
    }

    /// Returns false if the window starts with a token, or the input has ended.
    #[cold]
    fn skip_comment_or_fetch(&mut self) -> Result<bool> {
        if self.source.window().is_empty() {
            return self.source.extend();
        }
        match self.source.peek(2)? {
            [b'#', ..] | [b'/', b'/', ..] => loop {
                let window = self.source.window();
                let end = memchr(b'\n', window);
                self.source.advance(end.unwrap_or(window.len()));
                if end.is_some() || !self.source.extend()? {
                    return Ok(true);
                }
            },
            [b'/', b'*', ..] => {
                let start = self.source.position();
                self.source.advance(2);
                loop {
                    if let Some(end) = memmem::find(self.source.window(), b"*/") {
                        self.source.advance(end + 2);
                        return Ok(true);
                    }
                    self.source.advance(self.source.window().len().saturating_sub(1));
                    if !self.source.extend()? {
                        return Err(start.error("expected `*/` to close this comment"));
                    }
                }
            }
            _ => Ok(false),
        }
    }

    /// Consumes the next token if it is this punctuation mark.
    #[inline]
    pub(super) fn eat(&mut self, mark: u8) -> Result<bool> {
        let found = self.peek()? == Some(mark);
        self.source.advance(usize::from(found));
        Ok(found)
    }

    #[inline]
    pub(super) fn expect(&mut self, mark: u8, what: &str) -> Result<()> {
        if self.eat(mark)? { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Consumes the next token if it is an edge operator, which must be of the graph's kind.
    #[inline]
    pub(super) fn eat_edge_operator(&mut self, directed: bool) -> Result<bool> {
        match self.peek()? {
            Some(b'-') => {}
            Some(typography::LEAD) if directed => return self.typography.eat_arrow(self.source),
            _ => return Ok(false),
        }
        match (self.source.peek(2)?.get(1), directed) {
            (Some(b'>'), true) | (Some(b'-'), false) => self.source.advance(2),
            (Some(b'-'), true) => return Err(self.error("expected `->`, since this is a digraph")),
            (Some(b'>'), false) => {
                return Err(self.error("expected `--`; a graph with `->` starts with `digraph`"));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Consumes a word, and fails with "expected `what`" unless it is of an `allowed` kind.
    #[inline]
    pub(super) fn word(&mut self, what: &str, allowed: impl Fn(Word) -> bool) -> Result<Word> {
        self.text.clear();
        (self.escapes, self.same_tooltip) = (0, 0);
        let (word, length) = match self.peek()? {
            Some(b'"') if allowed(Word::Plain) => {
                return if self.attribute_value() {
                    Ok(Word::Plain)
                } else {
                    self.joined(Word::Plain)
                };
            }
            Some(b'<') if allowed(Word::Html) => return self.joined(Word::Html),
            Some(b'0'..=b'9' | b'-' | b'.') => (Word::Plain, self.numeral(what)?),
            Some(byte) if in_name(byte) => {
                let length = self.measure(name)?;
                if !self.source.window()[..length].is_ascii() {
                    self.typography.check_word(self.source, length)?;
                }
                (classify(&self.source.window()[..length]), length)
            }
            _ => return Err(self.expected(what)),
        };
        if !allowed(word) {
            return Err(self.expected(what));
        }
        self.text.extend_from_slice(&self.source.window()[..length]);
        self.consume(length)?;
        Ok(word)
    }

    /// Passes the `length` bytes that were last added to `text`, unless that has become too long.
    #[inline]
    fn consume(&mut self, length: usize) -> Result<()> {
        // An escape has at most four bytes.
        if self.text.len() > MAX_TOKEN.min(self.longest + 3 * self.escapes) {
            let limit = self.longest;
            return Err(self.error(format!("the text is longer than the limit of {limit} bytes")));
        }
        self.source.advance(length);
        Ok(())
    }

    /// Consumes a word that is no keyword.
    #[inline]
    pub(super) fn id(&mut self, what: &str) -> Result<Word> {
        self.word(what, |word| matches!(word, Word::Plain | Word::Html))
    }

    /// The length of the token at the start of the window, which is made to hold all of it.
    #[inline]
    fn measure(&mut self, token: impl Fn(&[u8]) -> Token<'_>) -> Result<usize> {
        loop {
            let length = token(self.source.window()).map_or(0, |(_, token)| token.len());
            if length < self.source.window().len() || !self.source.extend()? {
                return Ok(length);
            }
        }
    }

    #[inline]
    fn numeral(&mut self, what: &str) -> Result<usize> {
        let length = self.measure(numeral)?;
        let (token, rest) = self.source.window().split_at(length);
        if !token.iter().any(u8::is_ascii_digit) {
            return Err(self.expected(what));
        }
        // Graphviz warns and reads `2nd` as two names, which no author means.
        if rest.first().is_some_and(|&byte| byte == b'.' || in_name(byte)) {
            self.source.peek(length + 4)?;
            typography::refuse_arrow(self.source, length)?;
            return Err(self.error("expected quotes around a name that starts with a digit"));
        }
        Ok(length)
    }

    /// Consumes a string that is all in the window, on one line, and followed by `,` or `]`. That
    /// needs no stop at each backslash, of which TLC writes dozens in a label.
    #[inline]
    fn attribute_value(&mut self) -> bool {
        let window = self.source.window();
        let (window, mut from) = (&window[..window.len().min(MAX_LABEL)], 1);
        while let Some(length) = memchr2(b'"', b'\n', &window[from..]) {
            let (part, rest) = window[from..].split_at(length);
            let escaped = part.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
            from += length + 1;
            self.text.extend_from_slice(&part[..length - usize::from(escaped)]);
            match rest {
                [b'"', ..] if escaped => self.text.push(b'"'),
                [b'"', b',' | b']', ..] => {
                    let tooltip = window[from..].strip_prefix(TOOLTIP);
                    if let Some([b']', ..]) = tooltip.and_then(|t| t.strip_prefix(&window[..from]))
                    {
                        self.same_tooltip = TOOLTIP.len() + from;
                    }
                    self.source.advance(from);
                    return true;
                }
                _ => break,
            }
        }
        self.text.clear();
        false
    }

    /// Consumes a tooltip that repeats the word before it, as TLC writes one after each label.
    #[inline]
    pub(super) fn eat_same_tooltip(&mut self) -> bool {
        self.source.advance(self.same_tooltip);
        std::mem::take(&mut self.same_tooltip) > 0
    }

    /// Consumes strings joined by `+`. The first is of kind `word`.
    #[inline]
    fn joined(&mut self, word: Word) -> Result<Word> {
        loop {
            match self.peek()? {
                Some(b'"') => self.quoted()?,
                Some(b'<') => self.html()?,
                _ => return Err(self.expected("a quoted string after `+`")),
            }
            if !self.eat(b'+')? {
                return Ok(word);
            }
        }
    }

    #[inline]
    fn quoted(&mut self) -> Result<()> {
        let mut from = 1;
        loop {
            let rest = &self.source.window()[from..];
            let plain = memchr2(b'"', b'\\', rest).unwrap_or(rest.len());
            self.text.extend_from_slice(&rest[..plain]);
            from += plain;
            match rest[plain..] {
                [b'"', ..] => return self.consume(from + 1),
                [_, b'\n', ..] => {}
                [_, b'"', ..] => self.text.push(b'"'),
                [_, other, ..] => {
                    self.text.extend_from_slice(&[b'\\', other]);
                    self.escapes += 1;
                }
                _ => {
                    if self.source.extend()? {
                        continue;
                    }
                    return Err(self.error("expected `\"` to close this string"));
                }
            }
            from += 2;
        }
    }

    fn html(&mut self) -> Result<()> {
        loop {
            let (window, mut depth) = (self.source.window(), 0usize);
            for at in memchr2_iter(b'<', b'>', window) {
                depth = if window[at] == b'<' { depth + 1 } else { depth - 1 };
                if depth == 0 {
                    self.text.extend_from_slice(&window[1..at]);
                    return self.consume(at + 1);
                }
            }
            if !self.source.extend()? {
                return Err(self.error("expected `>` to close this HTML string"));
            }
        }
    }

    /// An error at the next token.
    #[cold]
    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        self.source.error(0, message)
    }

    #[cold]
    pub(super) fn expected(&self, what: &str) -> Error {
        let window = self.source.window();
        self.error(match name(window) {
            _ if window.is_empty() => {
                format!("expected {what}, but the file ends; is it cut short?")
            }
            Ok((_, word)) if classify(word) != Word::Plain => {
                format!("expected {what}, found the keyword {}", show(word))
            }
            Ok((_, word)) => format!("expected {what}, found {}", show(word)),
            Err(_) => format!("expected {what}, found {}", show(&window[..1])),
        })
    }
}

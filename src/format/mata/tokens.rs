//! Cuts a statement into tokens. A statement is a line, with those that a final `\` joins to it.

use std::ops::Range;

use crate::error::{Error, ParseError, Result};
use crate::format::source::{Line, Position, Source};
use crate::format::text::grammar::within_limit;
use crate::model::Lists;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Quoted,
    /// A parenthesis, or in a formula one of `&`, `|` and `!`.
    Sign(u8),
}

struct Token {
    kind: Kind,
    text: Range<usize>,
    position: Position,
}

/// The tokens of one statement.
#[derive(Default)]
pub(super) struct Tokens {
    tokens: Vec<Token>,
    texts: Vec<u8>,
    /// The statement's last line and its number, for excerpts.
    last_line: (Vec<u8>, u64),
}

pub(super) fn is_operator(byte: u8) -> bool {
    matches!(byte, b'&' | b'|' | b'!')
}

/// Whether a byte has no special meaning, wherever it stands in a word.
#[inline(always)]
pub(super) fn is_ordinary(byte: u8) -> bool {
    !matches!(byte, 0..=b'#' | b'%' | b'&' | b'(' | b')' | b'@' | b'\\' | b'|')
}

/// The name and the rank of a symbol such as `a:1`.
pub(super) fn is_ranked(symbol: &[u8]) -> Option<(&[u8], &[u8])> {
    let at = memchr::memrchr(b':', symbol).filter(|&at| 0 < at && at + 1 < symbol.len())?;
    symbol[at + 1..].iter().all(u8::is_ascii_digit).then(|| (&symbol[..at], &symbol[at + 1..]))
}

impl Tokens {
    /// Reads the next statement, and returns false if there is none. `is_formula` tells from its
    /// first line whether operators are tokens of their own.
    pub(super) fn read(
        &mut self,
        source: &mut Source<'_>,
        is_formula: impl Fn(&[u8]) -> bool,
    ) -> Result<bool> {
        self.tokens.clear();
        self.texts.clear();
        self.last_line.1 = 0;
        let mut splits = false;
        while let Some(line) = source.next_line()? {
            if self.tokens.is_empty() {
                splits = is_formula(line.text.trim_ascii_start());
            }
            if !self.push_line(line, splits)? && !self.tokens.is_empty() {
                line.text.clone_into(&mut self.last_line.0);
                self.last_line.1 = line.number;
                break;
            }
        }
        Ok(!self.tokens.is_empty())
    }

    /// Returns the statement to `source`, for the reader of the next section.
    pub(super) fn put_back(&self, source: &mut Source<'_>) -> Result<()> {
        if self.position(0).line != source.last_line().number {
            return Err(self.error(0, "expected a section's type on a line of its own"));
        }
        source.unread_line();
        Ok(())
    }

    /// Returns whether the statement goes on in the next line.
    fn push_line(&mut self, line: Line<'_>, splits: bool) -> Result<bool> {
        let is_sign = |byte: u8| matches!(byte, b'(' | b')') || splits && is_operator(byte);
        let ends_word = |&byte: &u8| byte.is_ascii_whitespace() || byte == b'#' || is_sign(byte);
        let text = line.text.trim_ascii_end();
        let (text, is_joined) = text.strip_suffix(b"\\").map_or((text, false), |text| (text, true));
        let mut rest = text.trim_ascii_start();
        while let Some(&first) = rest.first() {
            let start = self.texts.len();
            let (kind, length) = match first {
                b'#' => return Ok(false),
                b'"' => match unquote(rest, &mut self.texts) {
                    Some(length) => (Kind::Quoted, length),
                    None => return Err(line.error(rest, "expected a closing `\"` for this string")),
                },
                _ if is_sign(first) => (Kind::Sign(first), 1),
                _ => {
                    let length = rest.iter().position(|byte| ends_word(byte) || *byte == b'"');
                    (Kind::Word, length.unwrap_or(rest.len()))
                }
            };
            let (token, after) = rest.split_at(length);
            if !is_sign(first) && !after.first().is_none_or(ends_word) {
                let message = "expected a blank here; a name with `\"` in it must be quoted";
                return Err(line.error(after, message));
            }
            if kind != Kind::Quoted {
                self.texts.extend_from_slice(token);
            }
            line.finish(within_limit(rest, self.texts.len() - start))?;
            let position = line.position(&line.text[text.len() - rest.len()..]);
            self.tokens.push(Token { kind, text: start..self.texts.len(), position });
            rest = after.trim_ascii_start();
        }
        Ok(is_joined)
    }

    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(super) fn kind(&self, index: usize) -> Kind {
        self.tokens[index].kind
    }

    pub(super) fn text(&self, index: usize) -> &[u8] {
        &self.texts[self.tokens[index].text.clone()]
    }

    /// The text of a word without quotes.
    pub(super) fn bare(&self, index: usize) -> Option<&[u8]> {
        (self.kind(index) == Kind::Word).then(|| self.text(index))
    }

    /// The text of a token that must name a state.
    pub(super) fn state(&self, index: usize) -> Result<&[u8]> {
        match (self.kind(index), self.text(index)) {
            (Kind::Sign(_), _) | (Kind::Word, [b'%' | b'@', ..] | b"\\true" | b"\\false") => {
                Err(self.error(index, "expected a state's name; quote it if this is one"))
            }
            (_, name) => Ok(name),
        }
    }

    /// The text from the second token up to the last, if all are in one line.
    pub(super) fn between_ends(&self) -> Option<&[u8]> {
        let [from, to] = [1, self.len() - 1].map(|at| self.position(at).column as usize - 1);
        (self.position(0).line == self.last_line.1).then(|| &self.last_line.0[from..to])
    }

    pub(super) fn position(&self, index: usize) -> Position {
        self.tokens[index.min(self.len() - 1)].position
    }

    /// An error at a token, or at the last one if there are not so many.
    pub(super) fn error(&self, index: usize, message: impl Into<String>) -> Error {
        let (position, (text, line)) = (self.position(index), &self.last_line);
        match position.line == *line {
            true => ParseError::new(*line, text, position.column as usize - 1, message).into(),
            false => position.error(message),
        }
    }
}

/// Appends the string that `text` starts with, and returns its length with the quotes. A backslash
/// escapes only `"` and itself.
fn unquote(text: &[u8], out: &mut Vec<u8>) -> Option<usize> {
    let mut at = 1;
    loop {
        match text[at..] {
            [] => return None,
            [b'"', ..] => return Some(at + 1),
            [b'\\', b'"' | b'\\', ..] => at += 1,
            _ => {}
        }
        out.push(text[at]);
        at += 1;
    }
}

/// Appends `name` as one token, in quotes if it could be read as anything else. It must have no
/// line break.
pub(super) fn push_name(out: &mut Vec<u8>, name: &[u8]) {
    if is_plain(name) {
        return out.extend_from_slice(name);
    }
    push_quoted(out, name);
}

pub(super) fn push_quoted(out: &mut Vec<u8>, name: &[u8]) {
    out.push(b'"');
    for &byte in name {
        out.extend(matches!(byte, b'"' | b'\\').then_some(b'\\'));
        out.push(byte);
    }
    out.push(b'"');
}

/// Whether `name` needs no quotes. Square brackets would make a class of characters.
pub(super) fn is_plain(name: &[u8]) -> bool {
    !matches!(name, [] | b"true" | b"false")
        && name.iter().all(|&byte| is_ordinary(byte) && byte != b'[')
        && is_ranked(name).is_none()
}

pub(super) fn has_line_break(text: &[u8]) -> bool {
    memchr::memchr2(b'\n', b'\r', text).is_some()
}

/// The token for each of `names`.
pub(super) fn spelled<'a>(names: impl IntoIterator<Item = &'a [u8]>) -> Lists<u8> {
    let (mut tokens, mut token) = (Lists::default(), Vec::new());
    for name in names {
        token.clear();
        push_name(&mut token, name);
        tokens.push(&token);
    }
    tokens
}

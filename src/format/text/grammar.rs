//! Tokens of the line-based formats, as nom parsers over one line. Each skips leading blanks.

use std::borrow::Cow;

use nom::bytes::complete::{tag_no_case, take_while_m_n};
use nom::character::complete::{char, digit1};
use nom::combinator::{not, value};
use nom::error::ErrorKind;
use nom::sequence::{preceded, terminated};
use nom::{Err, Parser, branch::alt, character::complete::satisfy};

use crate::error::Result;
use crate::format::source::{Line, Source};
use crate::model::limits::MAX_LABEL;

/// Why a line is refused.
#[derive(Debug)]
pub(crate) struct Fault<'a> {
    /// The part of the line that starts at the fault.
    pub(crate) at: &'a [u8],
    pub(crate) message: Cow<'static, str>,
}

impl<'a> nom::error::ParseError<&'a [u8]> for Fault<'a> {
    fn from_error_kind(at: &'a [u8], _: ErrorKind) -> Self {
        Fault { at, message: Cow::Borrowed("unexpected text") }
    }

    fn append(_: &'a [u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub(crate) type Parsed<'a, T> = nom::IResult<&'a [u8], T, Fault<'a>>;

/// Refuses the line, with no alternative tried.
#[cold]
pub(crate) fn fail<'a, T>(at: &'a [u8], message: impl Into<Cow<'static, str>>) -> Parsed<'a, T> {
    Err(Err::Failure(Fault { at: at.trim_ascii_start(), message: message.into() }))
}

impl Line<'_> {
    /// The outcome of a parser that ran on this line.
    #[inline]
    pub(crate) fn finish<T>(&self, parsed: Parsed<'_, T>) -> Result<T> {
        match parsed {
            Ok((_, value)) => Ok(value),
            Err(Err::Error(fault) | Err::Failure(fault)) => {
                Err(self.error(fault.at, fault.message))
            }
            Err(Err::Incomplete(_)) => Err(self.error(self.text, "the line is incomplete")),
        }
    }
}

/// Runs `parser` on the next line that is not `skipped`. If there is none, `wanted` is missing.
pub(crate) fn parse_next<T>(
    source: &mut Source<'_>,
    skipped: fn(&[u8]) -> bool,
    wanted: &str,
    parser: impl FnOnce(&[u8]) -> Parsed<'_, T>,
) -> Result<T> {
    while let Some(line) = source.next_line()? {
        if !skipped(line.text) {
            return line.finish(parser(line.text));
        }
    }
    Err(source.error(0, format!("expected {wanted}, found the end of the input")))
}

/// Demands that `parser` match, and else says `message`.
#[inline]
pub(crate) fn expect<'a, T>(
    input: &'a [u8],
    mut parser: impl Parser<&'a [u8], Output = T, Error = Fault<'a>>,
    message: &'static str,
) -> Parsed<'a, T> {
    match parser.parse(input.trim_ascii_start()) {
        Err(Err::Error(_)) => fail(input, message),
        other => other,
    }
}

/// A whole word, in any letter case.
pub(crate) fn keyword<'a>(word: &'static str) -> impl Fn(&'a [u8]) -> Parsed<'a, &'a [u8]> {
    move |input| {
        let more = satisfy(|c| c.is_ascii_alphanumeric() || c == '_');
        terminated(tag_no_case(word), not(more)).parse(input.trim_ascii_start())
    }
}

/// A decimal number. One that needs more than 64 bits counts as the highest that does not.
#[inline]
pub(crate) fn number(input: &[u8]) -> Parsed<'_, u64> {
    let add = |sum: u64, digit: &u8| sum.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
    digit1.map(|digits: &[u8]| digits.iter().fold(0, add)).parse(input.trim_ascii_start())
}

/// A number of `things`, at most `limit`.
pub(crate) fn count<'a>(input: &'a [u8], things: &str, limit: usize) -> Parsed<'a, usize> {
    match number(input) {
        Ok((rest, count)) if count <= limit as u64 => Ok((rest, count as usize)),
        Ok(_) => fail(input, format!("more {things} than the limit of {limit}")),
        Err(_) => fail(input, format!("expected the number of {things}")),
    }
}

/// Refuses a label of `length` bytes at `at` if that is too long.
#[inline]
pub(crate) fn within_limit(at: &[u8], length: usize) -> Parsed<'_, ()> {
    if length > MAX_LABEL {
        return fail(at, format!("the label is longer than the limit of {MAX_LABEL} bytes"));
    }
    Ok((at, ()))
}

pub(crate) fn is_blank(text: &[u8]) -> bool {
    text.trim_ascii_start().is_empty()
}

/// Whether nothing but blanks and a `#` comment is left.
#[inline]
pub(crate) fn is_comment(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start(), [] | [b'#', ..])
}

/// Demands the end of the line, where a comment may follow.
#[inline]
pub(crate) fn end_or_comment(input: &[u8]) -> Parsed<'_, ()> {
    if is_comment(input) { Ok((input, ())) } else { fail(input, "expected the end of the line") }
}

/// The first line of `text` that is neither empty nor a comment.
pub(crate) fn first_line(text: &[u8]) -> &[u8] {
    text.split(|&byte| byte == b'\n').find(|line| !is_comment(line)).unwrap_or_default()
}

/// Whether `text` opens with the word `name`, after any comments.
pub(crate) fn opens_with(text: &[u8], name: &'static str) -> bool {
    keyword(name)(first_line(text)).is_ok()
}

/// The line `NAME 1` that opens one of simq's own formats.
pub(crate) fn read_version(source: &mut Source<'_>, name: &'static str) -> Result<()> {
    let wanted = format!("the line `{name} 1`");
    parse_next(source, is_comment, &wanted, |line| {
        let (rest, _) =
            keyword(name)(line).or_else(|_| fail(line, format!("expected {wanted}")))?;
        match expect(rest, number, "expected the format's version, 1")? {
            (rest, 1) => end_or_comment(rest),
            _ => fail(rest, "expected version 1, the only one that this simq reads"),
        }
    })
}

/// A string in double quotes, with backslash escapes.
#[inline]
pub(crate) fn quoted(input: &[u8]) -> Parsed<'_, Cow<'_, [u8]>> {
    let (mut rest, _) = char('"')(input.trim_ascii_start())?;
    let mut unescaped = Vec::new();
    loop {
        let Some(length) = rest.iter().position(|byte| matches!(byte, b'"' | b'\\')) else {
            return fail(input, "expected a closing `\"` for this string");
        };
        let (plain, after) = rest.split_at(length);
        within_limit(input, unescaped.len() + length)?;
        if after[0] == b'"' && unescaped.is_empty() {
            return Ok((&after[1..], plain.into()));
        }
        unescaped.extend_from_slice(plain);
        if after[0] == b'"' {
            return Ok((&after[1..], unescaped.into()));
        }
        let message = r#"expected one of the escapes \\ \" \n \r \t \xHH"#;
        let (after, byte) = expect(after, preceded(char('\\'), escape), message)?;
        unescaped.push(byte);
        rest = after;
    }
}

fn escape(input: &[u8]) -> Parsed<'_, u8> {
    alt((
        value(b'\\', char('\\')),
        value(b'"', char('"')),
        value(b'\n', char('n')),
        value(b'\r', char('r')),
        value(b'\t', char('t')),
        preceded(char('x'), hex_byte),
    ))
    .parse(input)
}

/// Two hexadecimal digits.
fn hex_byte(input: &[u8]) -> Parsed<'_, u8> {
    let add = |sum: u8, &digit: &u8| sum << 4 | char::from(digit).to_digit(16).unwrap_or(0) as u8;
    take_while_m_n(2, 2, |byte: u8| byte.is_ascii_hexdigit())
        .map(|digits: &[u8]| digits.iter().fold(0, add))
        .parse(input)
}

/// `text` with each `%HH` replaced by its byte. `None` if a `%` lacks its digits.
pub(crate) fn percent_decoded(text: &[u8]) -> Option<Vec<u8>> {
    let mut pieces = text.split(|&byte| byte == b'%');
    let mut decoded = pieces.next()?.to_vec();
    for piece in pieces {
        let (rest, byte) = hex_byte(piece).ok()?;
        decoded.push(byte);
        decoded.extend_from_slice(rest);
    }
    Some(decoded)
}

/// Appends `text` as [`quoted`] reads it. Bytes beyond ASCII stay as they are.
pub(crate) fn push_quoted(out: &mut Vec<u8>, text: &[u8]) {
    out.push(b'"');
    for &byte in text {
        if byte.is_ascii() && byte != b'\'' {
            out.extend(byte.escape_ascii());
        } else {
            out.push(byte);
        }
    }
    out.push(b'"');
}

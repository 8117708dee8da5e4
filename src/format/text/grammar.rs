//! Tokens of the line-based formats, as nom parsers over one line. Each skips leading blanks.

use std::borrow::Cow;

use nom::bytes::complete::{tag_no_case, take_while_m_n};
use nom::character::complete::{char, digit1};
use nom::combinator::{not, value};
use nom::error::ErrorKind;
use nom::sequence::{preceded, terminated};
use nom::{Err, Parser, branch::alt, character::complete::satisfy};

use super::comments;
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
                Err(self.error(fault.at, fault.message + habit(fault.at)))
            }
            Err(Err::Incomplete(_)) => Err(self.error(self.text, "the line is incomplete")),
        }
    }
}

/// A clause that names the punctuation at a fault, if that is a habit from another language.
#[cold]
pub(crate) fn habit(at: &[u8]) -> &'static str {
    match at {
        [b',', ..] => "; a comma does not belong here",
        [b';', ..] => "; a semicolon does not belong here",
        [b'{' | b'}', ..] => "; braces do not belong here",
        [b'[' | b']', ..] => "; square brackets do not belong here",
        [b'\'', ..] => "; single quotes do not belong here",
        [b'-', b'>', ..] | [b'-', b'-', b'>', ..] => "; an arrow does not belong here",
        [b'-', b'0'..=b'9', ..] => "; a negative number does not belong here",
        _ if comments::opening(at).is_some() => "; a comment cannot start here",
        _ => "",
    }
}

/// Runs `parser` on the next line with more than comments. If there is none, `wanted` is missing.
pub(crate) fn parse_next<T>(
    source: &mut Source<'_>,
    wanted: &str,
    parser: impl FnOnce(&[u8]) -> Parsed<'_, T>,
) -> Result<T> {
    match comments::next_statement(source)? {
        Some((line, text)) => line.finish(parser(text)),
        None => Err(source.error(0, format!("expected {wanted}, found the end of the input"))),
    }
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

/// Whether a statement ends here: only punctuation and comments can follow, or nothing.
#[inline]
pub(crate) fn is_end(text: &[u8]) -> bool {
    let text = text.trim_ascii_start();
    let text = text.strip_prefix(b",").unwrap_or(text).trim_ascii_start();
    text.is_empty() || comments::opening(text).is_some()
}

/// Demands the end of the line, where a comma, a semicolon and comments may follow. It consumes
/// none of them.
#[inline]
pub(crate) fn end_or_comment(input: &[u8]) -> Parsed<'_, ()> {
    end_of_statement(input, |text| matches!(text, [b'0'..=b'9' | b'(' | b'"' | b'-', ..]))
}

/// As [`end_or_comment`]. A semicolon starts a comment in some languages and the next statement in
/// others, so it is refused before a text that `may_be_statement`.
#[inline]
pub(crate) fn end_of_statement(
    input: &[u8],
    may_be_statement: fn(&[u8]) -> bool,
) -> Parsed<'_, ()> {
    if is_blank(input) {
        return Ok((input, ()));
    }
    let start = input.trim_ascii_start();
    let rest = start.strip_prefix(b",").unwrap_or(start).trim_ascii_start();
    let is_statement = |text: &[u8]| !is_end(text) && may_be_statement(text.trim_ascii_start());
    if rest.strip_prefix(b";").is_some_and(is_statement) {
        return fail(rest, "expected one statement in a line, and `#` before a comment");
    }
    match comments::skip(rest) {
        ([], _) => Ok((input, ())),
        (open, Some(_)) => {
            fail(open, "expected several lines of comment to start at a line's start")
        }
        _ => fail(start, "expected the end of the line"),
    }
}

/// The first line of `text` that has more than blanks and comments, without those before it.
pub(crate) fn first_line(text: &[u8]) -> &[u8] {
    comments::skip(text).0.split(|&byte| byte == b'\n').next().unwrap_or_default()
}

/// Whether `text` opens with the word `name`, after any comments.
pub(crate) fn opens_with(text: &[u8], name: &'static str) -> bool {
    keyword(name)(first_line(text)).is_ok()
}

/// The line `NAME 1` that opens one of simq's own formats.
pub(crate) fn read_version(source: &mut Source<'_>, name: &'static str) -> Result<()> {
    let wanted = format!("the line `{name} 1`");
    parse_next(source, &wanted, |line| {
        let (rest, _) =
            keyword(name)(line).or_else(|_| fail(line, format!("expected {wanted}")))?;
        match expect(rest, number, "expected the format's version, 1")? {
            (rest, 1) => end_of_statement(rest, |_| true),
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

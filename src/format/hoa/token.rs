//! The grammar of HOA's tokens, as nom parsers. Keywords may be in any case.

use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take, take_while, take_while_m_n};
use nom::character::complete::{char, one_of, space0};
use nom::combinator::{opt, value};
use nom::error::Error;
use nom::sequence::preceded;
use nom::{Err, IResult, Parser};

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

/// A token is certain once this many bytes are known after it and its blanks.
pub(super) const LOOKAHEAD: usize = "--ABORT--".len();

/// The token that `input` starts with. Only a string without its closing quote fails.
#[inline]
pub(super) fn token(input: &[u8]) -> IResult<&[u8], Token> {
    let word = || take_while(|byte: u8| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte));
    match *input {
        [] => Ok((input, Token::EndOfInput)),
        [b'0'..=b'9', ..] => {
            let (number, length) = number(input);
            Ok((&input[length..], Token::Number(number)))
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => preceded(word(), opt((space0, char(':'))))
            .map(|colon| if colon.is_some() { Token::Header } else { Token::Word })
            .parse(input),
        [b'@', ..] => value(Token::Alias, (char('@'), word())).parse(input),
        [b'"', ..] => value(Token::Text, (char('"'), content, char('"'))).parse(input),
        [b'-', ..] => alt((
            value(Token::Body, tag_no_case("--BODY--")),
            value(Token::End, tag_no_case("--END--")),
            value(Token::Abort, tag_no_case("--ABORT--")),
            value(Token::Sign(b'-'), char('-')),
        ))
        .parse(input),
        [sign, ..] => Ok((&input[1..], Token::Sign(sign))),
    }
}

/// Passes over all before the first quote that is not escaped.
fn content(mut input: &[u8]) -> IResult<&[u8], ()> {
    loop {
        input = &input[memchr::memchr2(b'"', b'\\', input).unwrap_or(input.len())..];
        match opt((char('\\'), take(1usize))).parse(input)? {
            (rest, Some(_)) => input = rest,
            (rest, None) => return Ok((rest, ())),
        }
    }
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

/// The byte that the text after a backslash stands for in C, and the rest. It is not empty.
pub(super) fn escape(input: &[u8]) -> (u8, &[u8]) {
    let digits = |most: usize, radix: u32| {
        take_while_m_n(1, most, move |byte: u8| char::from(byte).is_digit(radix))
            .map_opt(move |digits| u8::from_str_radix(str::from_utf8(digits).ok()?, radix).ok())
    };
    // These name the bytes 7 to 13.
    const NAMED: &str = "abtnvfr";
    let named = one_of(NAMED).map_opt(|name| Some(7 + NAMED.find(name)? as u8));
    let parsed: Result<_, Err<Error<_>>> =
        alt((named, preceded(char('x'), digits(2, 16)), digits(3, 8))).parse(input);
    parsed.map_or((input[0], &input[1..]), |(rest, byte)| (byte, rest))
}

/// Whether `text` starts a comment of another language that ends with its line. HOA has no use for
/// these marks. A semicolon is not among them, since it may as well separate two successors.
pub(super) fn is_line_comment(text: &[u8]) -> bool {
    matches!(text, [b'#' | b'%', ..] | [b'/', b'/', ..] | [b'-', b'-', b' ' | b'\t', ..])
}

/// Whether the text before a `]` may have a comment, so that the `]` need not end a label.
pub(super) fn may_have_comment(text: &[u8]) -> bool {
    text.iter().any(|byte| b"/#%-".contains(byte))
}

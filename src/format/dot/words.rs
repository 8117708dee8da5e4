//! DOT's words without quotes: names, numerals and keywords.

use nom::Parser;
use nom::bytes::complete::{take_while, take_while1};
use nom::character::complete::char;
use nom::combinator::{opt, recognize};

/// A token that has text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Word {
    /// A name, a number or a quoted string.
    Plain,
    /// A string in angle brackets.
    Html,
    Strict,
    Graph,
    Digraph,
    Subgraph,
    Node,
    Edge,
}

/// The bytes of a name: letters, digits, `_` and all that is not ASCII.
static IN_NAME: [bool; 256] = {
    let mut table = [true; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

#[inline]
pub(super) fn in_name(byte: u8) -> bool {
    IN_NAME[usize::from(byte)]
}

pub(super) type Token<'t> = nom::IResult<&'t [u8], &'t [u8], ()>;

#[inline]
pub(super) fn name(text: &[u8]) -> Token<'_> {
    take_while1(in_name).parse(text)
}

/// A numeral, or the start of one: it may lack digits.
#[inline]
pub(super) fn numeral(text: &[u8]) -> Token<'_> {
    let digits = || take_while(|byte: u8| byte.is_ascii_digit());
    recognize((opt(char('-')), digits(), opt((char('.'), digits())))).parse(text)
}

/// What a bare word is. Keywords count in any letter case.
#[inline]
pub(super) fn classify(word: &[u8]) -> Word {
    let is = |keyword: &[u8]| word.eq_ignore_ascii_case(keyword);
    match word.len() {
        4 if is(b"node") => Word::Node,
        4 if is(b"edge") => Word::Edge,
        5 if is(b"graph") => Word::Graph,
        6 if is(b"strict") => Word::Strict,
        7 if is(b"digraph") => Word::Digraph,
        8 if is(b"subgraph") => Word::Subgraph,
        _ => Word::Plain,
    }
}

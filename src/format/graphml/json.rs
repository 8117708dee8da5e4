//! The JSON strings in which simq keeps a set of propositions, or an action that XML would alter.

use nom::bytes::complete::{tag, take, take_till};
use nom::combinator::map_opt;
use nom::sequence::preceded;
use nom::{IResult, Parser};

/// Whether XML 1.0 can hold `c`, and every XML library gives it back unchanged.
pub(super) fn is_safe(c: char) -> bool {
    (c >= ' ' || c == '\t' || c == '\n') && !matches!(c, '\u{fffe}' | '\u{ffff}')
}

pub(super) fn push_string(text: &str, out: &mut String) {
    out.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            _ if is_safe(c) => out.push(c),
            _ => out.push_str(&format!("\\u{:04x}", u32::from(c))),
        }
    }
    out.push('"');
}

/// `\uXXXX`.
fn unit(text: &[u8]) -> IResult<&[u8], u16, ()> {
    let hex = |digits| u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    preceded(tag("\\u"), map_opt(take(4usize), hex)).parse(text)
}

/// The escape at the start of `text`, and what follows it.
fn escape(text: &[u8]) -> Option<(char, &[u8])> {
    let c = match text.get(1)? {
        byte @ (b'"' | b'\'' | b'\\' | b'/') => char::from(*byte),
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        _ => {
            let (rest, first) = unit(text).ok()?;
            if let Some(c) = char::from_u32(first.into()) {
                return Some((c, rest));
            }
            let (rest, second) = unit(rest).ok()?;
            return Some((char::decode_utf16([first, second]).next()?.ok()?, rest));
        }
    };
    Some((c, &text[2..]))
}

/// Puts the string at the start of `text` in `out`, and returns what follows it. Single quotes
/// count too, since Python prints a list with them.
pub(super) fn string<'t>(text: &'t [u8], out: &mut Vec<u8>) -> Option<&'t [u8]> {
    let (&quote, mut text) = text.split_first().filter(|(quote, _)| b"\"'".contains(quote))?;
    out.clear();
    loop {
        let (rest, plain) =
            take_till::<_, _, ()>(|byte| byte == quote || byte == b'\\')(text).ok()?;
        out.extend_from_slice(plain);
        if let Some(rest) = rest.strip_prefix(&[quote]) {
            return Some(rest);
        }
        let (c, rest) = escape(rest)?;
        out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
        text = rest;
    }
}

/// Calls `each` with the strings of a list. `None` if `text` is not a list of strings.
pub(super) fn list(text: &[u8], buffer: &mut Vec<u8>, mut each: impl FnMut(&[u8])) -> Option<()> {
    let mut rest = text.trim_ascii().strip_prefix(b"[")?.strip_suffix(b"]")?.trim_ascii();
    while !rest.is_empty() {
        rest = string(rest, buffer)?.trim_ascii_start();
        each(buffer);
        if !rest.is_empty() {
            rest = rest.strip_prefix(b",")?.trim_ascii_start();
        }
    }
    Some(())
}

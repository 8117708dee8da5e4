//! JSON's strings, which GraphML uses too: for a set of propositions, and for an action that XML
//! would alter.
//!
//! A byte that is not UTF-8 is one of the lone surrogates `\udc80` to `\udcff`, as under Python's
//! `surrogateescape`.

use nom::bytes::complete::{tag, take, take_till};
use nom::combinator::map_opt;
use nom::sequence::preceded;
use nom::{IResult, Parser};

/// Whether XML 1.0 can hold `c`, and every XML library gives it back unchanged.
pub(in crate::format) fn is_safe(c: char) -> bool {
    (c >= ' ' || c == '\t' || c == '\n') && !matches!(c, '\u{fffe}' | '\u{ffff}')
}

pub(in crate::format) fn push_string(text: &[u8], out: &mut Vec<u8>) {
    let escaped = |unit: u32| format!("\\u{unit:04x}").into_bytes();
    out.push(b'"');
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' | '\\' => out.extend([b'\\', c as u8]),
                '\n' => out.extend(b"\\n"),
                '\t' => out.extend(b"\\t"),
                ' '..='~' => out.push(c as u8),
                _ if is_safe(c) => out.extend(c.encode_utf8(&mut [0; 4]).as_bytes()),
                _ => out.extend(escaped(c.into())),
            }
        }
        out.extend(chunk.invalid().iter().flat_map(|&byte| escaped(0xdc00 + u32::from(byte))));
    }
    out.push(b'"');
}

/// Appends a list of strings.
pub(in crate::format) fn push_list<'t>(texts: impl Iterator<Item = &'t [u8]>, out: &mut Vec<u8>) {
    out.push(b'[');
    for (index, text) in texts.enumerate() {
        out.extend_from_slice(if index == 0 { b"" } else { b", " });
        push_string(text, out);
    }
    out.push(b']');
}

/// `\uXXXX`.
fn unit(text: &[u8]) -> IResult<&[u8], u16, ()> {
    let add = |sum: u16, &digit: &u8| Some(sum << 4 | char::from(digit).to_digit(16)? as u16);
    let hex = |digits: &[u8]| digits.iter().try_fold(0, add);
    preceded(tag("\\u"), map_opt(take(4usize), hex)).parse(text)
}

/// Appends what the escape at the start of `text` stands for, and returns what follows it.
pub(in crate::format) fn escape<'t>(text: &'t [u8], out: &mut Vec<u8>) -> Option<&'t [u8]> {
    let byte = match *text.get(1)? {
        byte @ (b'"' | b'\'' | b'\\' | b'/') => byte,
        b'b' => 8,
        b'f' => 12,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        _ => return unicode_escape(text, out),
    };
    out.push(byte);
    Some(&text[2..])
}

fn unicode_escape<'t>(text: &'t [u8], out: &mut Vec<u8>) -> Option<&'t [u8]> {
    let (rest, first) = unit(text).ok()?;
    if let [0xdc, byte @ 0x80..=0xff] = first.to_be_bytes() {
        out.push(byte);
        return Some(rest);
    }
    let (rest, c) = match char::from_u32(first.into()) {
        Some(c) => (rest, c),
        None => {
            let (rest, second) = unit(rest).ok()?;
            (rest, char::decode_utf16([first, second]).next()?.ok()?)
        }
    };
    out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    Some(rest)
}

/// Puts the string at the start of `text` in `out`, and returns what follows it. Single quotes
/// count too, since Python prints a list with them.
pub(in crate::format) fn string<'t>(text: &'t [u8], out: &mut Vec<u8>) -> Option<&'t [u8]> {
    let (&quote, mut text) = text.split_first().filter(|(quote, _)| b"\"'".contains(quote))?;
    out.clear();
    loop {
        let (rest, plain) =
            take_till::<_, _, ()>(|byte| byte == quote || byte == b'\\')(text).ok()?;
        out.extend_from_slice(plain);
        if let Some(rest) = rest.strip_prefix(&[quote]) {
            return Some(rest);
        }
        text = escape(rest, out)?;
    }
}

/// Calls `each` with the strings of a list. `None` if `text` is not a list of strings.
pub(in crate::format) fn list(
    text: &[u8],
    buffer: &mut Vec<u8>,
    mut each: impl FnMut(&[u8]),
) -> Option<()> {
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

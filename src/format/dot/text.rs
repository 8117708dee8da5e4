//! The text that an attribute's value stands for. Each function replaces the content of `out`.

use memchr::{memchr, memchr2};

use super::drawing::Drawing;
use super::style::{Kind, Text};
use crate::format::diagram::NodeId;
use crate::format::diagram::labels::is_one_of;

/// What the escapes that name things stand for.
#[derive(Clone, Copy, Default)]
pub(super) struct Context<'a> {
    pub(super) graph: &'a [u8],
    pub(super) node: Option<&'a [u8]>,
    /// The names of an edge's source and target.
    pub(super) ends: Option<(&'a [u8], &'a [u8])>,
}

pub(super) fn decode(raw: &[u8], kind: Kind, context: Context<'_>, out: &mut Vec<u8>) {
    match kind {
        Kind::Escaped | Kind::Conjunction => decode_escaped(raw, context, out),
        Kind::Html => decode_html(raw, out),
        Kind::Exact => decode_exact(raw, out),
        Kind::Colour => out.clear(),
    }
}

/// The text of an attribute of `node`. Graphviz's default label, `\N`, counts as none.
pub(super) fn of_node(drawing: &Drawing, node: NodeId, text: Option<Text>, out: &mut Vec<u8>) {
    match text.map(|text| (drawing.raw(Some(text)), text.kind())) {
        None | Some((b"\\N", Kind::Escaped)) => out.clear(),
        Some((raw, kind)) => {
            let whole = drawing.conjunction(text).map(|packed| drawing.conjuncts.unpack(packed));
            let (raw, node) = (whole.as_deref().unwrap_or(raw), Some(drawing.names.get(node)));
            decode(raw, kind, Context { graph: &drawing.name, node, ends: None }, out);
        }
    }
}

/// Whether an edge's label depends on the edge's ends.
pub(super) fn names_ends(raw: &[u8]) -> bool {
    raw.windows(2).any(|pair| matches!(pair, [b'\\', b'E' | b'T' | b'H']))
}

/// Whether the only escapes are `\\` and `\n`, which mean the same wherever the text stands.
pub(super) fn is_context_free(raw: &[u8]) -> bool {
    let mut bytes = raw.iter();
    while bytes.any(|&byte| byte == b'\\') {
        if !matches!(bytes.next(), Some(b'\\' | b'n')) {
            return false;
        }
    }
    true
}

/// Graphviz's escapes. An unknown one keeps its backslash, since some tools escape nothing.
fn decode_escaped(mut raw: &[u8], context: Context<'_>, out: &mut Vec<u8>) {
    out.clear();
    while let Some(at) = memchr(b'\\', raw).filter(|at| at + 1 < raw.len()) {
        out.extend_from_slice(&raw[..at]);
        let rest = &raw[at + 2..];
        match (raw[at + 1], context.node, context.ends) {
            (b'\\', ..) => out.push(b'\\'),
            // These also end the last line, to align it.
            (b'l' | b'r', ..) if rest.is_empty() => {}
            (b'n' | b'l' | b'r', ..) => out.push(b'\n'),
            (b'G', ..) => out.extend_from_slice(context.graph),
            (b'N', Some(name), _) | (b'T', _, Some((name, _))) | (b'H', _, Some((_, name))) => {
                out.extend_from_slice(name);
            }
            (b'E', _, Some((source, target))) => {
                [source, b"->", target].iter().for_each(|part| out.extend_from_slice(part));
            }
            _ => out.extend_from_slice(&raw[at..at + 2]),
        }
        raw = rest;
    }
    out.extend_from_slice(raw);
}

/// simq's escapes: `\\`, `\n` and `\xHH`.
pub(super) fn decode_exact(mut raw: &[u8], out: &mut Vec<u8>) {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    out.clear();
    while let Some(at) = memchr(b'\\', raw) {
        out.extend_from_slice(&raw[..at]);
        let (byte, length) = match raw[at + 1..] {
            [b'\\', ..] => (b'\\', 2),
            [b'n', ..] => (b'\n', 2),
            [b'x', high, low, ..] => match digit(high).zip(digit(low)) {
                Some((high, low)) => ((high * 16 + low) as u8, 4),
                None => (b'\\', 1),
            },
            _ => (b'\\', 1),
        };
        out.push(byte);
        raw = &raw[at + length..];
    }
    out.extend_from_slice(raw);
}

/// The length of the character entity, such as `&lt;` or `&#60;`, at the start of `text`.
pub(super) fn entity_length(text: &[u8]) -> Option<usize> {
    let name = text.strip_prefix(b"&")?;
    let length =
        name.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'#').count();
    (length > 0 && name.get(length) == Some(&b';')).then_some(length + 2)
}

/// The text of an HTML label. Rows and `<br/>` become lines, and cells are separated by `|`.
fn decode_html(mut raw: &[u8], out: &mut Vec<u8>) {
    fn separate(out: &mut Vec<u8>, mark: u8) {
        out.truncate(out.trim_ascii_end().len());
        if !out.is_empty() {
            out.push(mark);
        }
    }
    out.clear();
    let mut first_cell = true;
    loop {
        let (text, rest) = raw.split_at(memchr2(b'<', b'&', raw).unwrap_or(raw.len()));
        let fresh = matches!(out.last(), None | Some(b'\n' | b'|'));
        let text = if fresh { text.trim_ascii_start() } else { text };
        out.extend(text.iter().filter(|&&byte| byte != b'\n'));
        let length = match rest {
            [] => break,
            [b'&', ..] => {
                let entity = &rest[..entity_length(rest).unwrap_or(1)];
                let known = str::from_utf8(entity).ok().map(quick_xml::escape::unescape);
                match known {
                    Some(Ok(text)) => out.extend_from_slice(text.as_bytes()),
                    _ => out.extend_from_slice(entity),
                }
                entity.len()
            }
            _ => {
                let tag = &rest[1..];
                let name = &tag[..tag.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
                if is_one_of(name, &["br", "tr"]) {
                    separate(out, b'\n');
                    first_cell |= is_one_of(name, &["tr"]);
                } else if is_one_of(name, &["td"]) && !std::mem::take(&mut first_cell) {
                    out.truncate(out.len() - out.iter().rev().take_while(|&&b| b == b' ').count());
                    out.push(b'|');
                }
                memchr(b'>', rest).map_or(rest.len(), |end| end + 1)
            }
        };
        raw = &rest[length..];
    }
    out.truncate(out.trim_ascii_end().len());
}

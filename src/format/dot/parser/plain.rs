//! A shortcut for the statement that makes up most of a large file: `a -> b [name="value"];`.
//!
//! It works on the source's window without copying. At anything but blanks, bare names, integers
//! and strings without escapes it gives up, and the general parser reads the statement afresh.
//! A list of attributes that ends its line is read once, and looked up after that.

use memchr::{memchr, memchr2};

use super::state::Parser;
use crate::error::Result;
use crate::format::diagram::reserve_edges;
use crate::format::dot::drawing::Drawing;
use crate::format::dot::style::EdgeStyle;
use crate::format::dot::typography;
use crate::format::dot::words::{self, Word, classify};
use crate::format::text::label_cache::{Key, LabelCache};
use crate::format::text::scan::{digits, likely_names};
use crate::model::limits::MAX_LABEL;

/// Whether `byte` goes on with a name. Typographic signs are left to the general parser.
#[inline(always)]
fn in_name(byte: u8) -> bool {
    words::in_name(byte) && byte != typography::LEAD
}

/// The word at the start of `text`, and what follows it and its blanks.
#[inline(always)]
fn word(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (word, rest) = match *text.first()? {
        b'"' => {
            let (word, rest) = text[1..].split_at(memchr2(b'"', b'\\', &text[1..])?);
            (word, rest.strip_prefix(b"\"")?)
        }
        first @ (b'0'..=b'9' | b'-') => {
            let length = 1 + digits(&text[1..])?;
            let whole = !in_name(text[length]) && text[length] != b'.';
            (whole && (length > 1 || first != b'-')).then(|| text.split_at(length))?
        }
        _ => {
            let (word, rest) = text.split_at(text.iter().position(|&byte| !in_name(byte))?);
            (!word.is_empty() && classify(word) == Word::Plain).then_some((word, rest))?
        }
    };
    Some((word, rest.trim_ascii_start()))
}

#[inline(always)]
fn after<'t, const N: usize>(mark: &[u8; N], text: &'t [u8]) -> Option<&'t [u8]> {
    text.strip_prefix(mark).map(<[u8]>::trim_ascii_start)
}

/// The style in the list of attributes at the start of `text`, if there is one, and the text after
/// the statement.
fn attributes<'t>(mut rest: &'t [u8], drawing: &mut Drawing) -> Option<(EdgeStyle, &'t [u8])> {
    let mut style = EdgeStyle::default();
    if let Some(mut list) = after(b"[", rest) {
        rest = loop {
            if let Some(rest) = after(b"]", list) {
                break rest;
            }
            let (name, rest) = word(list)?;
            let (value, rest) = word(after(b"=", rest)?)?;
            if name.iter().any(u8::is_ascii_uppercase)
                || rest.first().is_none_or(|&b| goes_on(b) && b != b',')
            {
                return None;
            }
            drawing.set_on_edge(&mut style, name, (Word::Plain, value)).ok()?;
            list = after(b",", rest).unwrap_or(rest);
        };
    }
    match *rest.first()? {
        b';' => Some((style, &rest[1..])),
        next => (!goes_on(next)).then_some((style, rest)),
    }
}

/// The most bytes in a list of attributes that is remembered.
const LONGEST_LIST: usize = 256;

/// The source, target and style of the edge at the start of `text`, and the statement's length.
#[inline]
fn edge<'t>(
    text: &'t [u8],
    drawing: &mut Drawing,
    styles: &mut LabelCache<EdgeStyle>,
) -> Option<([&'t [u8]; 2], EdgeStyle, usize)> {
    let (source, rest) = word(text.trim_ascii_start())?;
    let (target, rest) = word(after(b"->", rest)?)?;
    let start = text.len() - rest.len();
    let mut blanks = text[..start].iter().rev().take_while(|byte| byte.is_ascii_whitespace());
    // What runs on from an edge may be a slip, which the general parser looks for.
    if !matches!(rest.first(), Some(b'[' | b';')) && !blanks.any(|&byte| byte == b'\n') {
        return None;
    }
    let near = || &rest[..rest.len().min(LONGEST_LIST)];
    let end = start + rest.starts_with(b"[").then(|| memchr(b'\n', near())).flatten().unwrap_or(0);
    let key = Key::new(text, start, end).filter(|_| text[end - 1] == b';');
    if let Some(style) = key.and_then(|key| styles.get(key)) {
        return Some(([source, target], style, end));
    }
    let (style, rest) = attributes(rest, drawing)?;
    let length = text.len() - rest.len();
    if let Some(key) = key.filter(|_| length == end) {
        styles.insert(key, style);
    }
    Some(([source, target], style, length))
}

/// Whether a token that starts with `byte` might continue the one before it, or its statement.
#[inline]
fn goes_on(byte: u8) -> bool {
    !(in_name(byte) || matches!(byte, b'"' | b']' | b'}'))
}

impl Parser<'_, '_> {
    /// Reads plain edges for as long as they follow each other.
    pub(super) fn plain_edges(&mut self) -> Result<()> {
        let fetched = self.lexer.source.fetched();
        if std::mem::replace(&mut self.prefetched, fetched) < fetched {
            self.drawing.names.prefetch(likely_names(self.lexer.source.window()));
        }
        while self.drawing.directed {
            let window = self.lexer.source.window();
            // The general parser refuses a text that is too long.
            let window = &window[..window.len().min(MAX_LABEL)];
            let Some(([source, target], style, length)) =
                edge(window, &mut self.drawing, &mut self.edge_styles)
            else {
                break;
            };
            let last = self.drawing.edges.last().map(|edge| edge.source);
            let source = self.drawing.names.intern_likely(source, last)?;
            let target = self.drawing.names.intern(target)?;
            self.lexer.source.advance(length);
            self.mention(source);
            self.mention(target);
            reserve_edges(&mut self.drawing.edges, 1)?;
            self.drawing.add_edge([source, target], style, self.scope.defaults.edge);
        }
        Ok(())
    }
}

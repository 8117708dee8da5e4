//! A shortcut for the statement that makes up most of a large file: `a -> b [name="value"];`.
//!
//! It works on the source's window without copying. At anything but blanks, bare names, integers
//! and strings without escapes it gives up, and the general parser reads the statement afresh.

use memchr::memchr2;

use super::Parser;
use crate::error::Result;
use crate::format::diagram::{Edge, reserve_edges};
use crate::format::dot::drawing::{Drawing, EdgeStyle};
use crate::format::dot::lexer::{Word, classify, in_name};
use crate::model::limits::MAX_LABEL;

/// The word at the start of `text`, and what follows it and its blanks.
#[inline(always)]
fn word(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (word, rest) = match *text.first()? {
        b'"' => {
            let (word, rest) = text[1..].split_at(memchr2(b'"', b'\\', &text[1..])?);
            (word, rest.strip_prefix(b"\"")?)
        }
        first @ (b'0'..=b'9' | b'-') => {
            let length = 1 + text[1..].iter().position(|byte| !byte.is_ascii_digit())?;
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

/// The source and target of the edge at the start of `text`, and the text after the statement.
#[inline]
fn edge<'t>(text: &'t [u8], drawing: &mut Drawing, style: &mut EdgeStyle) -> Option<[&'t [u8]; 3]> {
    let (source, rest) = word(text.trim_ascii_start())?;
    let (target, mut rest) = word(after(b"->", rest)?)?;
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
            drawing.set_on_edge(style, name, (Word::Plain, value)).ok()?;
            list = after(b",", rest).unwrap_or(rest);
        };
    }
    match *rest.first()? {
        b';' => Some([source, target, &rest[1..]]),
        next => (!goes_on(next)).then_some([source, target, rest]),
    }
}

/// Whether a token that starts with `byte` might continue the one before it, or its statement.
#[inline]
fn goes_on(byte: u8) -> bool {
    !(in_name(byte) || matches!(byte, b'"' | b']' | b'}'))
}

impl Parser<'_, '_> {
    /// Reads plain edges for as long as they follow each other.
    pub(super) fn plain_edges(&mut self) -> Result<()> {
        while self.drawing.directed {
            let (window, mut style) = (self.lexer.source.window(), self.scope.defaults.edge);
            // The general parser refuses a text that is too long.
            let window = &window[..window.len().min(MAX_LABEL)];
            let Some([source, target, rest]) = edge(window, &mut self.drawing, &mut style) else {
                break;
            };
            let (source, target) =
                (self.drawing.names.intern(source)?, self.drawing.names.intern(target)?);
            self.lexer.source.advance(window.len() - rest.len());
            self.mention(source);
            self.mention(target);
            reserve_edges(&mut self.drawing.edges, 1)?;
            self.drawing.edges.push(Edge { source, target, label: style.text() });
            self.drawing.turned_edges += usize::from(style.turned == Some(true));
        }
        Ok(())
    }
}

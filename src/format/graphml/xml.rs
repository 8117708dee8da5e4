//! XML events from quick-xml, with errors at their place in the source.
//!
//! Only character references and XML's five entities are resolved. A document type is skipped,
//! so nothing that it declares is ever fetched or expanded.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use quick_xml::errors::IllFormedError;
use quick_xml::escape::{EscapeError, resolve_xml_entity};
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result, show};
use crate::format::source::{Position, Source};
use crate::model::limits::MAX_LABEL;

/// Lends the source's window to quick-xml. The current event stays in the window, where an error
/// can show it and the limit on a token's length applies to it.
struct Feed<'s, 'r> {
    source: &'s mut Source<'r>,
    taken: usize,
    failure: Option<Error>,
}

impl Read for Feed<'_, '_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Feed<'_, '_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken == self.source.window().len()
            && let Err(error) = self.source.extend()
        {
            self.failure = Some(error);
            return Err(io::ErrorKind::Other.into());
        }
        Ok(&self.source.window()[self.taken..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.taken += count;
    }
}

impl Feed<'_, '_> {
    /// Drops the last event from the window, and the blanks after it unless `keep_blanks`.
    #[inline]
    fn release(&mut self, keep_blanks: bool) -> Result<()> {
        self.source.advance(std::mem::take(&mut self.taken));
        if keep_blanks {
            return Ok(());
        }
        loop {
            let window = self.source.window();
            let rest = window.trim_ascii_start().len();
            self.source.advance(window.len() - rest);
            if rest > 0 || !self.source.extend()? {
                return Ok(());
            }
        }
    }
}

pub(super) struct Xml<'s, 'r> {
    reader: Reader<Feed<'s, 'r>>,
    not_utf8: &'s str,
}

/// Whether the first element is `graphml`.
pub(super) fn recognise(start: &[u8]) -> bool {
    if !start.trim_ascii_start().starts_with(b"<") {
        return false;
    }
    let text = String::from_utf8_lossy(start);
    let mut reader = Reader::from_str(&text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                return local_name(&tag).eq_ignore_ascii_case("graphml");
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

/// An element's name without its namespace prefix.
#[inline]
pub(super) fn local_name<'t>(tag: &'t BytesStart<'_>) -> &'t str {
    let name = tag.name().into_inner();
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

impl<'s, 'r> Xml<'s, 'r> {
    pub(super) fn new(source: &'s mut Source<'r>, not_utf8: &'s str) -> Self {
        let feed = Feed { source, taken: 0, failure: None };
        Xml { reader: Reader::from_reader(feed), not_utf8 }
    }

    /// The next event. Blanks before it are skipped unless `keep_blanks`.
    #[inline]
    pub(super) fn next<'b>(
        &mut self,
        buffer: &'b mut Vec<u8>,
        keep_blanks: bool,
    ) -> Result<Event<'b>> {
        self.reader.get_mut().release(keep_blanks)?;
        buffer.clear();
        self.reader.read_event_into(buffer).map_err(|error| self.explain(error))
    }

    /// The text after the last event and its blanks, as far as it has been fetched.
    #[inline]
    pub(super) fn upcoming(&mut self) -> Result<&[u8]> {
        self.reader.get_mut().release(false)?;
        Ok(self.reader.get_ref().source.window())
    }

    /// Passes over part of the [upcoming](Self::upcoming) text. In all, whole elements must go.
    #[inline]
    pub(super) fn skip(&mut self, count: usize) {
        self.reader.get_mut().source.advance(count);
    }

    /// Where the last event starts.
    pub(super) fn position(&mut self) -> Position {
        self.reader.get_mut().source.position()
    }

    /// An error at the last event.
    #[cold]
    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        self.reader.get_ref().source.error(0, message)
    }

    #[cold]
    fn explain(&mut self, error: quick_xml::Error) -> Error {
        self.reader.get_mut().failure.take().unwrap_or_else(|| self.describe(error))
    }

    fn describe(&self, error: quick_xml::Error) -> Error {
        use quick_xml::Error::{Encoding, Escape, IllFormed};
        let source = &self.reader.get_ref().source;
        match error {
            Encoding(_) => {
                let valid =
                    source.window().utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
                source.error(valid, self.not_utf8)
            }
            Escape(EscapeError::UnrecognizedEntity(_, name)) => self.unknown_entity(&name),
            Escape(EscapeError::UnterminatedEntity(_))
            | IllFormed(IllFormedError::UnclosedReference) => {
                self.error("expected `&amp;` for an ampersand, or `;` to end the reference")
            }
            IllFormed(IllFormedError::MismatchedEndTag { expected, .. }) => {
                self.error(format!("expected the end tag of {}", show(expected.as_bytes())))
            }
            IllFormed(IllFormedError::UnmatchedEndTag(_)) => {
                self.error("expected no more end tags")
            }
            error => self.error(format!("expected well-formed XML: {error}")),
        }
    }

    fn unknown_entity(&self, name: &str) -> Error {
        self.error(format!(
            "expected one of XML's own entities, found {}; simq never expands declared ones",
            show(name.as_bytes())
        ))
    }

    /// Appends the character that `reference` stands for.
    pub(super) fn resolve(&self, reference: &BytesRef<'_>, out: &mut Vec<u8>) -> Result<()> {
        match reference.resolve_char_ref().map_err(|error| self.describe(error))? {
            Some(c) => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            None => {
                let text =
                    resolve_xml_entity(reference).ok_or_else(|| self.unknown_entity(reference))?;
                out.extend_from_slice(text.as_bytes());
            }
        }
        Ok(())
    }

    /// The values of the attributes with these names, in any letter case.
    #[inline]
    pub(super) fn attributes<'t, const N: usize>(
        &self,
        tag: &'t BytesStart<'_>,
        names: [&str; N],
    ) -> Result<[Option<Cow<'t, str>>; N]> {
        self.attributes_and_others(tag, names, |_| {})
    }

    /// As [`attributes`](Self::attributes), and `other` gets the names of the rest.
    #[inline]
    pub(super) fn attributes_and_others<'t, const N: usize>(
        &self,
        tag: &'t BytesStart<'_>,
        names: [&str; N],
        mut other: impl FnMut(&str),
    ) -> Result<[Option<Cow<'t, str>>; N]> {
        let mut values = [const { None }; N];
        // quick-xml's own check for repeats would allocate for each tag.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| self.describe(error.into()))?;
            let key = attribute.key.into_inner();
            let Some(index) = names.iter().position(|name| name.eq_ignore_ascii_case(key)) else {
                other(key);
                continue;
            };
            let value = if attribute.value.bytes().all(|byte| byte >= b' ' && byte != b'&') {
                attribute.value
            } else {
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|e| self.describe(e))?
            };
            self.within_limit(value.as_bytes())?;
            if values[index].replace(value).is_some() {
                return Err(self.error(format!("expected the attribute `{key}` only once")));
            }
        }
        Ok(values)
    }

    /// Refuses a `text` of the last event that is too long for a label or a name.
    #[inline]
    pub(super) fn within_limit(&self, text: &[u8]) -> Result<()> {
        if text.len() > MAX_LABEL {
            return Err(
                self.error(format!("{} is longer than the limit of {MAX_LABEL} bytes", show(text)))
            );
        }
        Ok(())
    }

    /// An attribute that must be there.
    #[inline]
    pub(super) fn required<'t>(
        &self,
        value: Option<Cow<'t, str>>,
        name: &str,
    ) -> Result<Cow<'t, str>> {
        value.ok_or_else(|| self.error(format!("expected the attribute `{name}` in this tag")))
    }
}

//! A shortcut for the elements that make up most of a large file: a whole `node` or `edge` with
//! only ids as attributes and only `data` as children, without references, comments or prefixes.
//!
//! Anything else, and anything that is not well formed, is left to quick-xml.
//!
//! Without this shortcut, `reduce` of VLTS's `vasy_18_73` as GraphML takes 2.4 times the
//! instructions. Tuning the code around quick-xml cannot close that gap: its own functions take
//! twice as many as all of the shortcut, which alone would add 30% to the job.

use std::ops::Range;

use memchr::memchr2;

use super::state::{Action, Element, Parser};
use crate::error::Result;
use crate::format::attributed::Domain;
use crate::format::graphml::keys::holds_text;

/// One element. Ranges are within its text.
#[derive(Default)]
pub(super) struct Plain {
    text: Vec<u8>,
    id: Range<usize>,
    /// The key and the content of each child.
    data: Vec<[Range<usize>; 2]>,
}

struct Cursor<'t> {
    text: &'t [u8],
    at: usize,
}

impl Cursor<'_> {
    #[inline(always)]
    fn eat<const N: usize>(&mut self, word: &[u8; N]) -> bool {
        let found = self.text[self.at..].first_chunk() == Some(word);
        self.at += if found { N } else { 0 };
        found
    }

    #[inline(always)]
    fn skip_blanks(&mut self) {
        self.at = self.text.len() - self.text[self.at..].trim_ascii_start().len();
    }

    /// The rest of an attribute's value, if XML takes it literally.
    #[inline(always)]
    fn value(&mut self) -> Option<Range<usize>> {
        let start = self.at;
        let end =
            start + self.text[start..].iter().position(|&b| matches!(b, b'"' | b'&' | ..b' '))?;
        self.at = end;
        self.eat(b"\"").then_some(start..end)
    }
}

impl Plain {
    /// Copies the element at the start of `text`, and returns a node's id or an edge's ends.
    #[inline]
    fn scan(&mut self, text: &[u8]) -> Option<(Range<usize>, Option<Range<usize>>)> {
        let mut cursor = Cursor { text, at: 0 };
        let is_edge = cursor.eat(b"<edge");
        (is_edge || cursor.eat(b"<node")).then_some(())?;
        let (mut id, mut source, mut target) = (None, None, None);
        loop {
            let slot = match () {
                () if cursor.eat(b" source=\"") => &mut source,
                () if cursor.eat(b" target=\"") => &mut target,
                () if cursor.eat(b" id=\"") => &mut id,
                () => break,
            };
            slot.replace(cursor.value()?).is_none().then_some(())?;
        }
        cursor.skip_blanks();
        self.data.clear();
        if !cursor.eat(b"/>") {
            cursor.eat(b">").then_some(())?;
            cursor.skip_blanks();
            while cursor.eat(b"<data key=\"") {
                let key = cursor.value()?;
                cursor.eat(b">").then_some(())?;
                let start = cursor.at;
                cursor.at += memchr2(b'<', b'&', &text[start..])?;
                self.data.push([key, start..cursor.at]);
                cursor.eat(b"</data>").then_some(())?;
                cursor.skip_blanks();
            }
            cursor.eat(if is_edge { b"</edge>" } else { b"</node>" }).then_some(())?;
        }
        let text = &text[..cursor.at];
        (text.is_ascii() || str::from_utf8(text).is_ok()).then_some(())?;
        self.text.clear();
        self.text.extend_from_slice(text);
        self.id = id.clone().unwrap_or_default();
        Some(if is_edge { (source?, Some(target?)) } else { (id?, None) })
    }
}

impl Parser<'_, '_> {
    /// Reads plain elements of the open graph for as long as they follow each other.
    pub(super) fn plain_elements(&mut self, directed: bool, plain: &mut Plain) -> Result<()> {
        while let Some((first, second)) = plain.scan(self.xml.upcoming()?) {
            let text = &plain.text;
            let (element, domain) = match second {
                None => (self.declare_node(&text[first])?, Domain::Node),
                Some(second) => {
                    let (source, target) =
                        (self.end_of_edge(&text[first])?, self.end_of_edge(&text[second])?);
                    self.name_edge(&text[plain.id.clone()]);
                    let action = Action { index: self.default_action, key: None };
                    (Element::Edge { source, target, directed, action }, Domain::Edge)
                }
            };
            self.open.push(element);
            let mut passed = 0;
            for [id, content] in plain.data.iter().cloned() {
                self.xml.skip(content.end - std::mem::replace(&mut passed, content.end));
                if let Some(key) = self.keys.resolve(&text[id], domain) {
                    self.text.clear();
                    if holds_text(&self.keys.all[key]) {
                        self.text.extend_from_slice(&text[content]);
                    }
                    self.store(key)?;
                }
            }
            self.text.clear();
            self.xml.skip(text.len() - passed);
            self.end()?;
        }
        Ok(())
    }
}

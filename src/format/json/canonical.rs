//! One text for each JSON value, so that equal values give equal propositions.
//!
//! A list or object is written without blanks, and with the members of each object sorted by name.
//! Sorting moves no text: the text is cut into pieces that are linked anew. So the time is that of
//! the sorting, and otherwise linear at any depth.

use std::ops::Range;

use super::lexer::{Kind, Lexer, Open, word_kind};
use crate::error::Result;
use crate::format::attributed::strings;
use crate::model::limits::MAX_NESTING;

/// The text from `start` up to the next piece in the order of the input.
struct Piece {
    start: usize,
    after_comma: bool,
    /// The piece that follows it in the result.
    next: usize,
}

/// A member of an open object.
struct Member {
    /// Within the text, with its quotes.
    name: Range<usize>,
    /// Its last piece is known only when its object ends.
    pieces: Range<usize>,
}

/// Reads values. Its buffers serve for one after another.
#[derive(Default)]
pub(super) struct Values {
    /// The last value: a string's content, or the canonical text of any other.
    pub(super) text: Vec<u8>,
    unsorted: Vec<u8>,
    pieces: Vec<Piece>,
    members: Vec<Member>,
    /// Each with the number of members that were there before it.
    open: Vec<(Open, usize)>,
}

impl Values {
    /// Reads the next value into `text`.
    #[inline]
    pub(super) fn read(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<Kind> {
        match lexer.peek()? {
            Some(b'[') => self.nested(lexer).map(|()| Kind::List),
            Some(b'{') => self.nested(lexer).map(|()| Kind::Object),
            _ => lexer.scalar(&mut self.text),
        }
    }

    /// Like [`read`](Self::read), but a string keeps its quotes if it could be taken for another
    /// value without them. So `1` and `"1"` stay different.
    #[inline]
    pub(super) fn read_distinct(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<Kind> {
        let kind = self.read(lexer)?;
        if kind == Kind::String && looks_like_json(&self.text) {
            self.unsorted.clear();
            strings::push_string(&self.text, &mut self.unsorted);
            std::mem::swap(&mut self.text, &mut self.unsorted);
        }
        lexer.within_limit(&self.text)?;
        Ok(kind)
    }

    fn nested(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        self.unsorted.clear();
        self.pieces.clear();
        self.cut();
        loop {
            self.start_value(lexer)?;
            while !self.next_value(lexer)? {
                if self.open.is_empty() {
                    self.join();
                    return Ok(());
                }
            }
        }
    }

    /// Reads a scalar, or opens a list or object.
    fn start_value(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        match lexer.peek()? {
            Some(b'[' | b'{') if self.open.len() >= MAX_NESTING => {
                let message = format!("values are nested deeper than the limit of {MAX_NESTING}");
                return Err(lexer.error(message));
            }
            Some(opening @ (b'[' | b'{')) => {
                self.open.push((lexer.open(opening, "a value")?, self.members.len()));
                self.unsorted.push(opening);
            }
            _ => match lexer.scalar(&mut self.text)? {
                Kind::String => strings::push_string(&self.text, &mut self.unsorted),
                _ => self.unsorted.extend_from_slice(&self.text),
            },
        }
        Ok(())
    }

    /// Moves to the next value in the innermost list or object, or closes that and returns false.
    fn next_value(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<bool> {
        let Some((open, before)) = self.open.last_mut() else { return Ok(false) };
        let before = *before;
        if !open.is_object() {
            if lexer.next_item(open)? {
                self.unsorted.extend((!self.unsorted.ends_with(b"[")).then_some(b','));
                return Ok(true);
            }
            self.unsorted.push(b']');
        } else if lexer.next_member(open, &mut self.text)? {
            let (piece, start) = (self.cut(), self.unsorted.len());
            strings::push_string(&self.text, &mut self.unsorted);
            self.members.push(Member { name: start..self.unsorted.len(), pieces: piece..piece });
            self.unsorted.push(b':');
            return Ok(true);
        } else {
            self.sort_members(before, lexer)?;
            self.unsorted.push(b'}');
        }
        self.open.pop();
        Ok(false)
    }

    /// Starts a piece, and returns its index.
    fn cut(&mut self) -> usize {
        let index = self.pieces.len();
        self.pieces.push(Piece { start: self.unsorted.len(), after_comma: false, next: index + 1 });
        index
    }

    /// Links the members from index `first` on in the order of their names, and forgets them.
    fn sort_members(&mut self, first: usize, lexer: &Lexer<'_, '_>) -> Result<()> {
        let closing = self.cut();
        let members = &mut self.members[first..];
        let mut end = closing;
        for member in members.iter_mut().rev() {
            member.pieces.end = std::mem::replace(&mut end, member.pieces.start);
        }
        let name = |member: &Member| &self.unsorted[member.name.start + 1..member.name.end - 1];
        members.sort_unstable_by_key(name);
        if let Some(pair) = members.windows(2).find(|pair| name(&pair[0]) == name(&pair[1])) {
            return Err(lexer.repeated(name(&pair[0])));
        }
        let mut last = end - 1;
        for (index, member) in members.iter().enumerate() {
            self.pieces[last].next = member.pieces.start;
            self.pieces[member.pieces.start].after_comma = index > 0;
            last = member.pieces.end - 1;
        }
        self.pieces[last].next = closing;
        self.members.truncate(first);
        Ok(())
    }

    fn join(&mut self) {
        self.text.clear();
        let mut index = 0;
        while let Some(piece) = self.pieces.get(index) {
            let end = self.pieces.get(index + 1).map_or(self.unsorted.len(), |next| next.start);
            self.text.extend(piece.after_comma.then_some(b','));
            self.text.extend_from_slice(&self.unsorted[piece.start..end]);
            index = piece.next;
        }
    }
}

/// True of every canonical text, and of few others.
#[inline]
fn looks_like_json(text: &[u8]) -> bool {
    let inner = &text[text.iter().take_while(|&&byte| byte == b'[').count()..];
    let is_list = inner.len() < text.len();
    match inner {
        [b'"', ..] | [b'{', b'"' | b'}', ..] => true,
        [b']', ..] => is_list,
        _ => {
            let mut items = inner.split(|byte| is_list && b",]".contains(byte));
            items.next().and_then(word_kind).is_some()
        }
    }
}

/// The text of [`Values::read_distinct`] without the quotes that it may have kept.
pub(super) fn unquoted<'t>(text: &'t [u8], buffer: &'t mut Vec<u8>) -> &'t [u8] {
    if text.starts_with(b"\"") && strings::string(text, buffer).is_some() { buffer } else { text }
}

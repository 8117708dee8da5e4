//! The fast path for lines like `q1 a q2`: plain words with one blank between them.
//!
//! It stops before any other line, which the tokenizer then reads, and words no error itself.

use memchr::{memchr, memrchr};

use super::tokens::is_ordinary;
use crate::format::automata::draft::Draft;
use crate::format::automata::states::States;
use crate::format::source::Source;
use crate::format::text::label_cache::{Key, LabelCache};
use crate::format::text::scan::{number_from, word};
use crate::model::{ActionId, StateId};
use crate::symbolic::Edges;

/// A longer word is left to the tokenizer, which knows the limit.
const LONGEST: usize = 4096;

/// Consumes the plain transitions with letters at the start of the source's window.
pub(super) fn letters(
    source: &mut Source<'_>,
    draft: &mut Draft,
    cache: &mut LabelCache<ActionId>,
) {
    let stem = Stem::new(draft.states.stem());
    consume(source, |text, start| transition(text, start, stem, draft, cache));
}

/// The same for transitions with formulas that have been read before.
pub(super) fn formulas(source: &mut Source<'_>, draft: &mut Draft, edges: &mut Edges) {
    let stem = Stem::new(draft.states.stem());
    consume(source, |text, start| {
        let (source, start) = state(text, start, b' ', stem, &mut draft.states)?;
        let line = &text[start..][..memchr(b'\n', &text[start..])?];
        let formula = &line[..=memrchr(b' ', line)?];
        let label = edges.find(formula)?;
        let (target, end) = state(text, start + formula.len(), b'\n', stem, &mut draft.states)?;
        edges.push(&mut draft.builder, source, label, &[], target);
        Some(end)
    });
}

/// Consumes lines as long as `take`, given the window and a line's start, returns the next start.
#[inline(always)]
fn consume(source: &mut Source<'_>, mut take: impl FnMut(&[u8], usize) -> Option<usize>) {
    let (line, mut lines, mut start) = (source.position().line, 0, 0);
    while let Some(end) = take(source.window(), start) {
        (lines, start) = (lines + 1, end);
    }
    source.advance_to_line(start, line + lines);
}

/// What precedes the number in most states' names, as the low bytes of a word.
#[derive(Clone, Copy)]
struct Stem {
    bytes: u64,
    mask: u64,
    length: usize,
}

impl Stem {
    fn new(stem: Option<&[u8]>) -> Option<Stem> {
        let stem =
            stem.filter(|stem| stem.len() < 8 && stem.iter().all(|&byte| is_ordinary(byte)))?;
        let bytes = stem.iter().rfold(0, |all, &byte| all << 8 | u64::from(byte));
        Some(Stem { bytes, mask: (1 << (8 * stem.len())) - 1, length: stem.len() })
    }
}

/// Adds the transition at `start`, and returns where the next line starts.
#[inline(always)]
fn transition(
    text: &[u8],
    start: usize,
    stem: Option<Stem>,
    draft: &mut Draft,
    letters: &mut LabelCache<ActionId>,
) -> Option<usize> {
    let (source, start) = state(text, start, b' ', stem, &mut draft.states)?;
    let end = start + first_blank(text, start)?;
    let key = Key::new(text, start, end)?;
    let action = letters.get(key).or_else(|| {
        let action = draft.builder.action(plain_word(text, start, b' ')?);
        letters.insert(key, action);
        Some(action)
    })?;
    let (target, end) = state(text, end + 1, b'\n', stem, &mut draft.states)?;
    draft.builder.push_transition(source, action, target);
    Some(end)
}

/// How far from `start` the next blank is, if it is near.
#[inline(always)]
fn first_blank(text: &[u8], start: usize) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    let others = word(text, start)? ^ (ONES * u64::from(b' '));
    match others.wrapping_sub(ONES) & !others & (ONES << 7) {
        0 => plain_word(text, start, b' ').map(<[u8]>::len),
        blanks => Some(blanks.trailing_zeros() as usize / 8),
    }
}

/// The state at `start` if `closing` follows it, and where the next word starts.
#[inline(always)]
fn state(
    text: &[u8],
    start: usize,
    closing: u8,
    stem: Option<Stem>,
    states: &mut States,
) -> Option<(StateId, usize)> {
    if let Some(Stem { bytes, mask, length }) = stem
        && word(text, start)? & mask == bytes
        && let Some((number, end)) = number_from(text, start + length)
        && text.get(end) == Some(&closing)
        && (text[start + length] != b'0' || end == start + length + 1)
        && let Some(state) = states.numbered(number)
    {
        return Some((state, end + 1));
    }
    let name = plain_word(text, start, closing)?;
    Some((states.named(name), start + name.len() + 1))
}

#[inline(never)]
fn plain_word(text: &[u8], start: usize, closing: u8) -> Option<&[u8]> {
    let length = text[start..].iter().take(LONGEST).position(|&byte| !is_ordinary(byte))?;
    (length > 0 && text[start + length] == closing).then(|| &text[start..start + length])
}

//! A stored set. Clones share their chunks until one of them changes.

use std::sync::Arc;

use super::chunk::Chunk;

/// A row this many times longer than what it loses is searched and changed in place.
const SEARCH_FACTOR: usize = if cfg!(test) { 1 } else { 8 };
/// Breaking up a run rewrites the row, which is cheap if it has at most this many chunks.
const SHORT_ROW: usize = if cfg!(test) { 3 } else { 512 };
/// Once the rewrites of a longer row have copied this many chunks for each of its words, its runs
/// are expanded to a chunk per word, so that all further removals can be made in place.
const REWRITES_PER_WORD: u32 = if cfg!(test) { 1 } else { 64 };

/// A list of chunks, some of which may have become empty. The `u32` counts the chunks copied so far
/// to break up runs, in this row and those that it replaced; see [`REWRITES_PER_WORD`].
#[derive(Clone, Debug)]
pub(crate) enum Row {
    One(u32, Chunk),
    Many(u32, Arc<[Chunk]>),
}

impl Default for Row {
    fn default() -> Row {
        Row::One(0, Chunk::word(0, 0))
    }
}

impl Row {
    #[inline(always)]
    pub(crate) fn new(chunks: &[Chunk]) -> Row {
        Row::default().replacement(chunks)
    }

    /// A row of `chunks` that replaces this one, and inherits its count of copied chunks.
    #[inline(always)]
    pub(crate) fn replacement(&self, chunks: &[Chunk]) -> Row {
        let (Row::One(rewritten, _) | Row::Many(rewritten, _)) = *self;
        match chunks {
            [chunk] => Row::One(rewritten, *chunk),
            _ => Row::Many(rewritten, chunks.into()),
        }
    }

    #[inline(always)]
    pub(crate) fn chunks(&self) -> &[Chunk] {
        match self {
            Row::One(_, chunk) => std::slice::from_ref(chunk),
            Row::Many(_, chunks) => chunks,
        }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, position: u32) -> bool {
        self.word(position / 64) >> (position % 64) & 1 != 0
    }

    /// The members in one word.
    #[inline(always)]
    pub(super) fn word(&self, index: u32) -> u64 {
        let chunk = self.chunks().get(find(self.chunks(), index));
        chunk.filter(|chunk| chunk.start <= index).map_or(0, |chunk| chunk.bits)
    }

    /// A constant-time test for equality. It is true for clones, and may miss other equal rows.
    #[inline(always)]
    pub(crate) fn is_clone_of(&self, other: &Row) -> bool {
        match (self, other) {
            (Row::One(_, own), Row::One(_, other)) => own == other,
            (Row::Many(_, own), Row::Many(_, other)) => Arc::ptr_eq(own, other),
            _ => false,
        }
    }

    /// The row's share of the memory that it and its clones hold.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Row::One(..) => 0,
            Row::Many(_, chunks) => size_of_val(&**chunks) / Arc::strong_count(chunks),
        }
    }

    /// Appends to `out` the members that are not in `other`, in one pass over both.
    #[inline(always)]
    pub(crate) fn append_without(&self, other: &[Chunk], out: &mut Vec<Chunk>) {
        let mut rest = other;
        for &(mut chunk) in self.chunks() {
            while let Some((&next, later)) = rest.split_first()
                && next.start < chunk.end
            {
                if next.end > chunk.start {
                    let (start, end) = (chunk.start.max(next.start), chunk.end.min(next.end));
                    Chunk { end: start, ..chunk }.append_to(out);
                    Chunk { start, end, bits: chunk.bits & !next.bits }.append_to(out);
                    chunk.start = end;
                }
                if next.end > chunk.end {
                    break;
                }
                rest = later;
            }
            chunk.append_to(out);
        }
    }

    /// Takes out `part`, which `Bitmap::intersect` found in this row. That costs a binary search
    /// for each chunk of the part, plus O(n) for rewrites over all calls on one row.
    #[inline(always)]
    pub(crate) fn remove(&mut self, part: &[Chunk], scratch: &mut Vec<Chunk>) {
        let length = self.chunks().len();
        if length > SEARCH_FACTOR * part.len() {
            if self.remove_in_place(part) {
                return;
            }
            if let Row::Many(rewritten, chunks) = self
                && length > SHORT_ROW
            {
                *rewritten = rewritten.saturating_add(length as u32);
                let words = chunks.iter().map(|chunk| chunk.end - chunk.start).sum::<u32>();
                if *rewritten / REWRITES_PER_WORD >= words {
                    let words = |&Chunk { start, end, bits }| {
                        (start..end).map(move |at| Chunk::word(at, bits))
                    };
                    *chunks = chunks.iter().flat_map(words).collect();
                    self.remove_in_place(part);
                    return;
                }
            }
        }
        scratch.clear();
        self.append_without(part, scratch);
        *self = self.replacement(scratch);
    }

    /// Stops and returns false if a run would have to be broken up.
    #[inline(always)]
    fn remove_in_place(&mut self, part: &[Chunk]) -> bool {
        let Row::Many(_, chunks) = self else { return false };
        let chunks = Arc::make_mut(chunks);
        for lost in part {
            let from = find(chunks, lost.start);
            for chunk in chunks[from..].iter_mut().take_while(|chunk| chunk.start < lost.end) {
                if chunk.is_run() {
                    return false;
                }
                chunk.bits &= !lost.bits;
            }
        }
        true
    }
}

/// The index of the first chunk that ends after `word`.
#[inline(always)]
fn find(chunks: &[Chunk], word: u32) -> usize {
    // A dense row has a chunk for each word, and needs no search.
    let guess = word.wrapping_sub(chunks.first().map_or(0, |first| first.start)) as usize;
    match chunks.get(guess) {
        Some(chunk) if chunk.start == word => guess,
        _ => chunks.partition_point(|chunk| chunk.end <= word),
    }
}

//! Scratch space for one set, held both as a bit per position and as a list of chunks.
//!
//! Every operation takes time in proportion to the words that the set touches, not to the number
//! of states.

use super::chunk::{Chunk, ones};
use super::row::Row;

/// A row this many times longer than the set is searched for the set's chunks, and not scanned.
const SEARCH_FACTOR: usize = if cfg!(test) { 1 } else { 12 };
/// A run of up to this many words is looked up word by word. That saves 4% of the instructions on
/// dining_10 with five visible actions.
const SHORT_RUN: u32 = if cfg!(test) { 2 } else { 16 };

/// A set is made by [`Bitmap::load`], or by inserting members and then *sealing* it, which builds
/// its list of chunks.
#[derive(Debug, Default)]
pub(crate) struct Bitmap {
    bits: Vec<u64>,
    /// The set, once it is sealed.
    chunks: Vec<Chunk>,
    /// `touched[..count]` are the words that were inserted into since the last seal.
    touched: Vec<u32>,
    count: usize,
    /// A bit for each word, with which `touched` is sorted.
    summary: Vec<u64>,
}

impl Bitmap {
    /// An empty set of positions below `bound`.
    pub(crate) fn new(bound: usize) -> Bitmap {
        let words = bound / 64 + 1;
        let (touched, summary) = (vec![0; words + 1], vec![0; words / 64 + 1]);
        Bitmap { bits: vec![0; words], chunks: Vec::new(), touched, count: 0, summary }
    }

    #[inline(always)]
    pub(crate) fn chunks(&self) -> &[Chunk] {
        &self.chunks
    }

    #[inline(always)]
    pub(crate) fn contains(&self, position: u32) -> bool {
        self.bits[position as usize / 64] >> (position % 64) & 1 != 0
    }

    /// Empties a sealed set.
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        for chunk in &self.chunks {
            self.bits[chunk.start as usize] = 0;
            if chunk.is_run() {
                self.bits[chunk.start as usize..chunk.end as usize].fill(0);
            }
        }
        self.chunks.clear();
    }

    /// Replaces a sealed set by `chunks`.
    #[inline(always)]
    pub(crate) fn load(&mut self, chunks: &[Chunk]) {
        self.clear();
        self.chunks.extend_from_slice(chunks);
        for chunk in chunks {
            self.bits[chunk.start as usize] = chunk.bits;
            if chunk.is_run() {
                self.bits[chunk.start as usize..chunk.end as usize].fill(chunk.bits);
            }
        }
    }

    /// Adds the members of some words to a set that is not sealed yet.
    #[inline(always)]
    pub(crate) fn insert_words(&mut self, words: impl Iterator<Item = (u32, u64)>) {
        let (all, touched, mut count) = (&mut self.bits[..], &mut self.touched[..], self.count);
        // No branch depends on the data: this is the engine's hottest loop.
        for (index, bits) in words {
            let word = &mut all[index as usize];
            touched[count] = index;
            count += usize::from((*word == 0) & (bits != 0));
            *word |= bits;
        }
        self.count = count;
    }

    /// Replaces a sealed set by one with these members, which is not sealed yet.
    #[inline(always)]
    pub(crate) fn reset(&mut self, positions: impl Iterator<Item = u32>) {
        self.clear();
        self.insert_words(positions.map(|position| (position / 64, 1 << (position % 64))));
    }

    /// Makes the list of chunks, with one for each word.
    #[inline(always)]
    pub(crate) fn seal(&mut self) {
        let count = self.sort_touched();
        let words = self.touched[..count].iter();
        self.chunks.extend(words.map(|&index| Chunk::word(index, self.bits[index as usize])));
    }

    /// Seals a set whose members are the first positions of blocks, and adds the rest of those
    /// blocks. `starts` has a bit for the first position of each block, and for the end.
    #[inline(always)]
    pub(crate) fn seal_blocks(&mut self, starts: &[u64]) {
        let (count, mut done) = (self.sort_touched(), 0);
        for &first in &self.touched[..count] {
            let (mut index, mut carry) = (first as usize, 0);
            while index >= done {
                // Adding one just after a block's first bit runs through the rest of the block.
                let (firsts, inner) = (self.bits[index], !starts[index]);
                let bits = firsts | inner & !inner.wrapping_add((firsts << 1 | carry) & inner);
                self.bits[index] = bits;
                Chunk::word(index as u32, bits).append_to(&mut self.chunks);
                index += 1;
                carry = bits >> 63 & !starts[index];
                done = index;
                if carry == 0 {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn sort_touched(&mut self) -> usize {
        let count = std::mem::take(&mut self.count);
        let touched = &mut self.touched[..count];
        if 4 * count < self.summary.len() + 16 {
            touched.sort_unstable();
            return count;
        }
        touched.iter().for_each(|&index| self.summary[index as usize / 64] |= 1 << (index % 64));
        let mut next = 0;
        for (high, summary) in (0..).zip(&mut self.summary) {
            for low in ones(std::mem::take(summary)) {
                touched[next] = high * 64 + low;
                next += 1;
            }
        }
        count
    }

    /// Puts into `out` the members of `row` that are in this sealed set. It takes at most a search
    /// for each chunk of the shorter list, and one step for each chunk of the result.
    #[inline(always)]
    pub(crate) fn intersect(&self, row: &[Chunk], out: &mut Vec<Chunk>) {
        out.clear();
        if row.len() > SEARCH_FACTOR * self.chunks.len() {
            return self.chunks.iter().for_each(|chunk| chunk.append_common(row, out));
        }
        for &chunk in row {
            if !chunk.is_run() {
                // Whether a word keeps a member is hard to predict, so it is pushed in any case.
                let bits = chunk.bits & self.bits[chunk.start as usize];
                out.push(Chunk { bits, ..chunk });
                out.truncate(out.len() - usize::from(bits == 0));
            } else if chunk.end - chunk.start <= SHORT_RUN {
                let word = |index: u32| Chunk::word(index, self.bits[index as usize]);
                (chunk.start..chunk.end).for_each(|index| word(index).append_to(out));
            } else {
                chunk.append_common(&self.chunks, out);
            }
        }
    }

    /// Takes a member out of a set that [`Bitmap::seal`] made. Only [`Bitmap::contains`] and
    /// [`Bitmap::common`] see that.
    pub(crate) fn remove(&mut self, position: u32) {
        self.bits[position as usize / 64] &= !(1 << (position % 64));
    }

    /// What `row` has in common with a set that [`Bitmap::seal`] made, word by word. Some of the
    /// words may be empty.
    pub(crate) fn common<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = Chunk> {
        let (searched, scanned) = match row.chunks().len() > self.chunks.len() {
            true => (&self.chunks[..], &[][..]),
            false => (&[][..], row.chunks()),
        };
        let scanned = scanned.iter().flat_map(|chunk| {
            let rest = &self.chunks[self.chunks.partition_point(|word| word.start < chunk.start)..];
            rest.iter()
                .take_while(|word| word.start < chunk.end)
                .map(|word| (word.start, chunk.bits))
        });
        let words = searched.iter().map(|word| (word.start, row.word(word.start))).chain(scanned);
        words.map(|(index, bits)| Chunk::word(index, bits & self.bits[index as usize]))
    }

    /// True only if all of `row` is in this sealed set. To stay quick, it gives up on a row
    /// that is far longer than the set or has a long run.
    #[inline(always)]
    pub(crate) fn surely_contains(&self, row: &[Chunk]) -> bool {
        let is_inside = |chunk: &Chunk| {
            chunk.bits & !self.bits[chunk.start as usize] == 0
                && (!chunk.is_run() || self.holds_run(chunk))
        };
        row.len() <= SEARCH_FACTOR * self.chunks.len() && row.iter().all(is_inside)
    }

    #[inline(always)]
    fn holds_run(&self, run: &Chunk) -> bool {
        let words = &self.bits[run.start as usize..run.end as usize];
        words.len() <= SHORT_RUN as usize && words.iter().all(|&word| word == !0)
    }
}

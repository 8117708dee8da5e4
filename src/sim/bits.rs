//! Sets of positions, 64 to a word: immutable sparse rows, and a dense scratch set to meet them.

use std::sync::Arc;

/// The members of a set from position `64 * index` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(super) struct Word {
    pub(super) index: u32,
    pub(super) bits: u64,
}

impl Word {
    /// The members, rising.
    #[inline(always)]
    pub(super) fn positions(self) -> impl ExactSizeIterator<Item = u32> {
        ones(self.bits).map(move |bit| self.index * 64 + bit as u32)
    }
}

/// The places of the bits that are set, rising.
#[inline(always)]
pub(super) fn ones(mut bits: u64) -> impl ExactSizeIterator<Item = usize> {
    (0..bits.count_ones()).map(move |_| {
        let place = bits.trailing_zeros() as usize % 64;
        bits &= bits - 1;
        place
    })
}

/// The words of the positions `start..end`, which are at least one.
#[inline(always)]
pub(super) fn range_words(start: u32, end: u32) -> impl ExactSizeIterator<Item = Word> {
    let (first, last) = (start / 64, (end - 1) / 64);
    (first..last + 1).map(move |index| {
        let from = if index == first { !0 << (start % 64) } else { !0 };
        let to = if index == last { !0 >> (63 - (end - 1) % 64) } else { !0 };
        Word { index, bits: from & to }
    })
}

/// A row of this many words with few gaps has them filled, so that it needs no search.
const LONG: usize = if cfg!(test) { 2 } else { 32 };

/// A set as words by rising index, most of them not empty. Clones share their words.
#[derive(Clone, Debug)]
pub(super) enum Row {
    One(Word),
    Many(Arc<[Word]>),
}

impl Default for Row {
    fn default() -> Row {
        Row::One(Word { index: 0, bits: 0 })
    }
}

impl Row {
    #[inline(always)]
    pub(super) fn new(words: &[Word]) -> Row {
        match words {
            [word] => Row::One(*word),
            [first, .., last]
                if words.len() >= LONG && last.index - first.index < 2 * words.len() as u32 =>
            {
                let mut rest = words.iter().copied().peekable();
                let word = |index| {
                    rest.next_if(|word| word.index == index).unwrap_or(Word { index, bits: 0 })
                };
                Row::Many((first.index..last.index + 1).map(word).collect())
            }
            _ => Row::Many(words.into()),
        }
    }

    #[inline(always)]
    pub(super) fn words(&self) -> &[Word] {
        match self {
            Row::One(word) => std::slice::from_ref(word),
            Row::Many(words) => words,
        }
    }

    #[inline(always)]
    pub(super) fn contains(&self, position: u32) -> bool {
        bits_at(self.words(), position / 64) >> (position % 64) & 1 != 0
    }

    /// The members, rising.
    pub(super) fn into_positions(self) -> impl Iterator<Item = u32> {
        (0..self.words().len()).flat_map(move |at| self.words()[at].positions())
    }
}

#[inline(always)]
fn bits_at(words: &[Word], index: u32) -> u64 {
    if let [first, .., last] = words
        && (last.index - first.index) as usize == words.len() - 1
    {
        return words.get(index.wrapping_sub(first.index) as usize).map_or(0, |word| word.bits);
    }
    words.binary_search_by_key(&index, |word| word.index).map_or(0, |at| words[at].bits)
}

/// A row this many times longer than the marks is searched rather than scanned.
const SEARCH_FACTOR: usize = if cfg!(test) { 1 } else { 12 };

/// A dense set that is cleared in time proportional to its use.
#[derive(Debug)]
pub(super) struct Marks {
    /// One word longer than needed, so that each word in use has a next one.
    bits: Vec<u64>,
    /// `touched[..count]` holds every non-empty word, and perhaps empty and repeated ones.
    touched: Vec<u32>,
    count: usize,
}

impl Marks {
    /// An empty set of positions below `bound`.
    pub(super) fn new(bound: usize) -> Marks {
        Marks { bits: vec![0; bound / 64 + 2], touched: Vec::new(), count: 0 }
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, positions: impl ExactSizeIterator<Item = u32>) {
        let room = self.count + positions.len().min(self.bits.len()) + 1;
        if self.touched.len() < room {
            self.touched.resize(room, 0);
        }
        let (bits, touched, mut count) = (&mut self.bits[..], &mut self.touched[..], self.count);
        // No branch depends on the data: this is the engine's hottest loop.
        for position in positions {
            let word = &mut bits[position as usize / 64];
            touched[count] = position / 64;
            count += usize::from(*word == 0);
            *word |= 1 << (position % 64);
        }
        self.count = count;
    }

    #[inline(always)]
    pub(super) fn add_words(&mut self, words: &[Word]) {
        if self.touched.len() <= self.count + words.len() {
            self.touched.resize(self.count + words.len() + 1, 0);
        }
        let (all, touched, mut count) = (&mut self.bits[..], &mut self.touched[..], self.count);
        for &Word { index, bits } in words {
            let word = &mut all[index as usize];
            touched[count] = index;
            count += usize::from((*word == 0) & (bits != 0));
            *word |= bits;
        }
        self.count = count;
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, position: u32) {
        self.bits[position as usize / 64] &= !(1 << (position % 64));
    }

    #[inline(always)]
    pub(super) fn contains(&self, position: u32) -> bool {
        self.bits(position / 64) >> (position % 64) & 1 != 0
    }

    #[inline(always)]
    pub(super) fn bits(&self, index: u32) -> u64 {
        self.bits[index as usize]
    }

    /// The indices of all non-empty words and perhaps others, in any order and with repeats.
    #[inline(always)]
    pub(super) fn touched(&self) -> &[u32] {
        &self.touched[..self.count]
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        for &index in &self.touched[..self.count] {
            self.bits[index as usize] = 0;
        }
        self.count = 0;
    }

    /// Whether `row` is so long that it should be searched for the marks.
    #[inline(always)]
    fn is_dwarfed_by(&self, row: &Row) -> bool {
        row.words().len() > SEARCH_FACTOR * self.count
    }

    /// The marked members of `row`, in any order and perhaps with repeats. Words may be empty.
    #[inline(always)]
    pub(super) fn common<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = Word> {
        let (words, search) = (row.words(), self.is_dwarfed_by(row));
        (0..if search { self.count } else { words.len() }).map(move |at| {
            let Word { index, bits } = match search {
                true => Word { index: self.touched[at], bits: bits_at(words, self.touched[at]) },
                false => words[at],
            };
            Word { index, bits: bits & self.bits(index) }
        })
    }

    /// The number of words looked at, and the marked part of `row`, which is kept in `out`.
    #[inline(always)]
    pub(super) fn intersect<'a>(&self, row: &Row, out: &'a mut Vec<Word>) -> (usize, &'a [Word]) {
        let (words, search) = (row.words(), self.is_dwarfed_by(row));
        if out.len() < words.len() {
            out.resize(words.len(), Word { index: 0, bits: 0 });
        }
        let (out, mut length) = (&mut out[..], 0);
        let mut keep = |index: u32, bits: u64| {
            let bits = bits & self.bits(index);
            out[length] = Word { index, bits };
            length += usize::from(bits != 0);
        };
        if !search {
            words.iter().for_each(|word| keep(word.index, word.bits));
            return (words.len(), &out[..length]);
        }
        self.touched().iter().for_each(|&index| keep(index, bits_at(words, index)));
        out[..length].sort_unstable_by_key(|word| word.index);
        let mut distinct = 0;
        for next in 0..length {
            out[distinct] = out[next];
            distinct += usize::from(distinct == 0 || out[distinct - 1].index != out[next].index);
        }
        (4 * self.count, &out[..distinct])
    }
}

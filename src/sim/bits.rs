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
    #[inline]
    pub(super) fn positions(self) -> impl Iterator<Item = u32> {
        let mut bits = self.bits;
        std::iter::from_fn(move || {
            let bit = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            Some(self.index * 64 + bit)
        })
    }
}

/// The words of the positions `start..end`, which are at least one.
#[inline]
pub(super) fn range_words(start: u32, end: u32) -> impl ExactSizeIterator<Item = Word> {
    let (first, last) = (start / 64, (end - 1) / 64);
    (first..last + 1).map(move |index| {
        let from = if index == first { !0 << (start % 64) } else { !0 };
        let to = if index == last { !0 >> (63 - (end - 1) % 64) } else { !0 };
        Word { index, bits: from & to }
    })
}

/// A set as its non-empty words, by rising index. Clones share their words.
#[derive(Clone, Debug)]
pub(super) enum Row {
    One(Word),
    Many(Arc<[Word]>),
}

impl Row {
    #[inline]
    pub(super) fn new(words: &[Word]) -> Row {
        match words {
            [word] => Row::One(*word),
            _ => Row::Many(words.into()),
        }
    }

    #[inline]
    pub(super) fn words(&self) -> &[Word] {
        match self {
            Row::One(word) => std::slice::from_ref(word),
            Row::Many(words) => words,
        }
    }

    #[inline]
    pub(super) fn contains(&self, position: u32) -> bool {
        bits_at(self.words(), position / 64) >> (position % 64) & 1 != 0
    }

    /// The members, rising.
    pub(super) fn into_positions(self) -> impl Iterator<Item = u32> {
        (0..self.words().len()).flat_map(move |at| self.words()[at].positions())
    }
}

#[inline]
fn bits_at(words: &[Word], index: u32) -> u64 {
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

    #[inline]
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

    /// Replaces the set by `row`.
    pub(super) fn load(&mut self, row: &Row) {
        self.clear();
        self.touched.clear();
        for word in row.words() {
            self.bits[word.index as usize] = word.bits;
            self.touched.push(word.index);
        }
        self.count = self.touched.len();
    }

    #[inline]
    pub(super) fn remove(&mut self, position: u32) {
        self.bits[position as usize / 64] &= !(1 << (position % 64));
    }

    #[inline]
    pub(super) fn contains(&self, position: u32) -> bool {
        self.bits(position / 64) >> (position % 64) & 1 != 0
    }

    #[inline]
    pub(super) fn bits(&self, index: u32) -> u64 {
        self.bits[index as usize]
    }

    /// The indices of all non-empty words and perhaps others, in any order and with repeats.
    #[inline]
    pub(super) fn touched(&self) -> &[u32] {
        &self.touched[..self.count]
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        for &index in &self.touched[..self.count] {
            self.bits[index as usize] = 0;
        }
        self.count = 0;
    }

    /// Whether `row` is so long that it should be searched for the marks.
    #[inline]
    fn is_dwarfed_by(&self, row: &Row) -> bool {
        row.words().len() > SEARCH_FACTOR * self.count
    }

    /// The marked members of `row`, in any order and perhaps with repeats. Words may be empty.
    #[inline]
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

    /// Puts into `out` the members of `row` that are marked, or those that are not. Returns the
    /// number of words looked at, and the words of the result if it differs from `row`.
    #[inline]
    pub(super) fn filter<'a>(
        &self,
        row: &Row,
        marked: bool,
        out: &'a mut Vec<Word>,
    ) -> (usize, Option<&'a [Word]>) {
        let words = row.words();
        if marked && self.is_dwarfed_by(row) {
            out.clear();
            out.extend(self.common(row).filter(|word| word.bits != 0));
            out.sort_unstable_by_key(|word| word.index);
            out.dedup();
            return (4 * self.count, Some(out));
        }
        if out.len() < words.len() {
            out.resize(words.len(), Word { index: 0, bits: 0 });
        }
        let flip = if marked { 0 } else { !0 };
        let (mut length, mut lost) = (0, 0);
        for &Word { index, bits } in words {
            let kept = bits & (self.bits(index) ^ flip);
            out[length] = Word { index, bits: kept };
            length += usize::from(kept != 0);
            lost |= bits ^ kept;
        }
        (words.len(), (lost != 0).then(|| &out[..length]))
    }
}

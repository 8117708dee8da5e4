//! The entries of a set's list. In a list they rise and do not overlap.

use std::ops::Range;

/// The words `start..end`, each of which holds `bits`. Only full words are taken together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Chunk {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) bits: u64,
}

impl Chunk {
    #[inline(always)]
    pub(crate) fn word(index: u32, bits: u64) -> Chunk {
        Chunk { start: index, end: index + 1, bits }
    }

    #[inline(always)]
    pub(crate) fn is_run(self) -> bool {
        self.end - self.start > 1
    }

    #[inline(always)]
    pub(crate) fn size(self) -> u32 {
        self.bits.count_ones() * (self.end - self.start)
    }

    /// The number of words with members. Its sum over a list depends on the set alone.
    #[inline(always)]
    pub(crate) fn filled_words(self) -> usize {
        usize::from(self.bits != 0) * (self.end - self.start) as usize
    }

    /// The members, rising.
    #[inline(always)]
    pub(crate) fn positions(self) -> impl Iterator<Item = u32> {
        (self.start..self.end).flat_map(move |word| ones(self.bits).map(move |bit| word * 64 + bit))
    }

    /// The members that are in `mask`, which has a word for each word of positions.
    #[inline(always)]
    pub(crate) fn positions_in(self, mask: &[u64]) -> impl Iterator<Item = u32> {
        (self.start..self.end).flat_map(move |word| {
            ones(self.bits & mask[word as usize]).map(move |bit| word * 64 + bit)
        })
    }

    /// Appends the chunk to `list` unless it is empty. Full words join the full words before them.
    #[inline(always)]
    pub(super) fn append_to(self, list: &mut Vec<Chunk>) {
        match list.last_mut() {
            Some(last) if self.bits & last.bits == !0 && last.end == self.start => {
                last.end = self.end
            }
            _ if self.bits != 0 && self.start < self.end => list.push(self),
            _ => {}
        }
    }

    /// Appends to `out` what the chunk has in common with `list`, which is searched for it.
    #[inline(always)]
    pub(super) fn append_common(self, list: &[Chunk], out: &mut Vec<Chunk>) {
        let from = list.partition_point(|other| other.end <= self.start);
        for other in list[from..].iter().take_while(|other| other.start < self.end) {
            let (start, end) = (self.start.max(other.start), self.end.min(other.end));
            Chunk { start, end, bits: self.bits & other.bits }.append_to(out);
        }
    }
}

/// The places of the bits that are set, rising.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl ExactSizeIterator<Item = u32> {
    (0..bits.count_ones()).map(move |_| {
        let place = bits.trailing_zeros() % 64;
        bits &= bits - 1;
        place
    })
}

/// The number of members.
#[inline(always)]
pub(crate) fn size_of_chunks(list: &[Chunk]) -> u32 {
    list.iter().map(|chunk| chunk.size()).sum()
}

/// The list of `spans`, which rise, do not overlap and are not empty.
pub(crate) fn chunks_of(spans: impl IntoIterator<Item = Range<u32>>) -> Vec<Chunk> {
    let mut list: Vec<Chunk> = Vec::new();
    for Range { start, end } in spans {
        let (first, last) = (start / 64, (end - 1) / 64);
        let (head, tail) = (!0 << (start % 64), !0 >> (63 - (end - 1) % 64));
        let before = list.pop_if(|chunk| chunk.start == first).map_or(0, |chunk| chunk.bits);
        Chunk::word(first, before | head & if first == last { tail } else { !0 })
            .append_to(&mut list);
        if first < last {
            Chunk { start: first + 1, end: last, bits: !0 }.append_to(&mut list);
            Chunk::word(last, tail).append_to(&mut list);
        }
    }
    list
}

//! Up to 64 sets, bit-sliced: each position has a 64-bit mask, whose bit i says whether the
//! position is in set i. That bit of all the masks is the set's *lane*.
//!
//! One OR per edge then finds the predecessors of all the sets at once. Converting between sets and
//! masks transposes squares of 64 × 64 bits, which compiles to vector instructions.

use crate::sim::sets::{Chunk, ones};

pub(super) const LANES: usize = 64;
/// From this many bits in a square on, transposing it beats moving them one by one.
const DENSE: u32 = if cfg!(test) { 8 } else { 96 };

/// A square of bits for each word of positions. Between uses all are empty.
#[derive(Debug, Default)]
pub(super) struct Lanes {
    squares: Vec<[u64; LANES]>,
}

impl Lanes {
    /// Makes room for the positions below `bound`.
    pub(super) fn reserve(&mut self, bound: usize) {
        self.squares.resize(bound / 64 + 1, [0; LANES]);
    }

    /// Fills a lane with the members of `set` that are in `mask`, for [`Lanes::take_masks`].
    #[inline(always)]
    pub(super) fn put_set(&mut self, lane: usize, set: &[Chunk], mask: &[u64]) {
        for chunk in set {
            for word in chunk.start..chunk.end {
                self.squares[word as usize][lane] = chunk.bits & mask[word as usize];
            }
        }
    }

    /// Adds a position to some lanes. They are read by [`Lanes::take_sets`].
    #[inline(always)]
    pub(super) fn put_mask(&mut self, position: u32, lanes: u64) {
        self.squares[position as usize / 64][position as usize % 64] |= lanes;
    }

    /// Empties one word, and returns the lanes that each of its positions was in.
    #[inline(always)]
    pub(super) fn take_masks(&mut self, word: u32) -> [u64; 64] {
        self.take_transposed(word, !0)
    }

    /// Empties one word, whose members are `word.bits`, and returns what each lane had there.
    #[inline(always)]
    pub(super) fn take_sets(&mut self, word: Chunk) -> [u64; LANES] {
        self.take_transposed(word.start, word.bits)
    }

    /// Only the lines of the square that are in `lines` have bits.
    #[inline(always)]
    fn take_transposed(&mut self, word: u32, lines: u64) -> [u64; 64] {
        let square = &mut self.squares[word as usize];
        let mut turned = [0; 64];
        if square.iter().map(|line| line.count_ones()).sum::<u32>() >= DENSE {
            std::mem::swap(square, &mut turned);
            transpose(&mut turned);
        } else {
            for line in ones(lines) {
                let bits = std::mem::take(&mut square[line as usize]);
                ones(bits).for_each(|place| turned[place as usize] |= 1 << line);
            }
        }
        turned
    }
}

/// Swaps bit j of word i with bit i of word j, by exchanging ever smaller off-diagonal squares.
#[inline(always)]
fn transpose(square: &mut [u64; 64]) {
    #[inline(always)]
    fn exchange<const WIDTH: usize>(square: &mut [u64; 64]) {
        let low = u64::MAX / ((1 << WIDTH) + 1);
        for pair in square.chunks_exact_mut(2 * WIDTH) {
            let (upper, lower) = pair.split_at_mut(WIDTH);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let change = (*upper >> WIDTH ^ *lower) & low;
                (*upper, *lower) = (*upper ^ change << WIDTH, *lower ^ change);
            }
        }
    }
    exchange::<32>(square);
    exchange::<16>(square);
    exchange::<8>(square);
    exchange::<4>(square);
    exchange::<2>(square);
    exchange::<1>(square);
}

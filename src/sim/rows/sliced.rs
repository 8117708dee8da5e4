//! Propagates up to 64 blocks in one pass, each as a *lane*: one bit of a mask.
//!
//! Long rows overlap. Turned on their side, they give each state a mask of the rows that hold it,
//! and one OR per transition then finds the predecessors of all of them at once. Turned back, those
//! masks are the sets to which rows are cut. So a dense relation costs up to 64 times less.

use super::Rows;
use super::incoming::Sources;
use super::layout::Layout;
use crate::model::{ClassId, StateId};
use crate::sim::bits::{Marks, Word, ones};

pub(super) const LANES: usize = 64;
/// From this many bits in a square of 64 by 64 on, transposing it beats moving them one by one.
const DENSE: usize = if cfg!(test) { 8 } else { 96 };

/// Scratch space. Between uses, `squares`, `masks` and `images` hold nothing.
#[derive(Debug, Default)]
pub(super) struct Slices {
    /// For each word of positions, the rows' bits there.
    squares: Vec<[u64; LANES]>,
    /// The states of all rows, each with the lanes whose row holds it.
    targets: Vec<(StateId, u64)>,
    /// For each state, the lanes into whose row it has a step.
    masks: Vec<u64>,
    /// For each lane, the states with a step into its row.
    images: Vec<Vec<Word>>,
    /// Tagged with a lane.
    predecessors: Sources<u32>,
    /// Tagged with an index into `targets`.
    sources: Sources<u32>,
    indices: Vec<u32>,
}

impl Rows {
    /// Does for all `blocks` together what [`Rows::propagate`] does for one.
    #[inline(always)]
    pub(super) fn propagate_sliced(&mut self, blocks: &[ClassId]) {
        let mut slices = std::mem::take(&mut self.slices);
        slices.squares.resize(self.alone.len() / 64 + 1, [0; LANES]);
        slices.masks.resize(self.alone.len(), 0);
        slices.images.resize_with(LANES, Vec::new);

        let members =
            |(&block, lane)| self.layout.states(block).iter().map(move |&state| (state, lane));
        let members = blocks.iter().zip(0..).flat_map(members);
        let wanted = |source: StateId| !self.alone[source.index()];
        self.work += self.incoming.select(members, wanted, &mut slices.predecessors);
        self.turn_rows(blocks, &mut slices);
        let targets = slices.targets.iter().map(|target| target.0).zip(0..);
        self.work += self.incoming.follow(targets, &mut slices.sources);

        for action in 0..self.incoming.selected() {
            let lanes = slices
                .predecessors
                .get(action)
                .iter()
                .fold(0, |lanes, (_, lane)| lanes | 1 << lane);
            let (masks, sources) = (&mut slices.masks, slices.sources.get(action));
            for &(source, target) in sources {
                masks[source.index()] |= slices.targets[target as usize].1 & lanes;
            }
            self.split_by(sources);
            let on_split = |parent| self.relation.add_child(parent);
            self.layout.split_by_key(&self.marks, |state| masks[state.index()], on_split);
            self.work += slices.turn_back(&self.marks, &self.layout);

            for group in slices.predecessors.get(action).chunk_by(|a, b| a.1 == b.1) {
                let image = &mut slices.images[group[0].1 as usize];
                self.marks.clear();
                self.marks.add_words(image);
                image.clear();
                self.cut(group);
            }
        }
        self.slices = slices;
    }

    /// Lists the states in the rows of `blocks`, with their masks.
    #[inline(always)]
    fn turn_rows(&mut self, blocks: &[ClassId], slices: &mut Slices) {
        let rows = || blocks.iter().map(|block| &self.relation.rows[block.index()]);
        self.marks.clear();
        rows().for_each(|(row, _)| self.marks.add_words(row.words()));
        let bits: usize = rows().map(|&(_, size)| size as usize).sum();
        let dense = bits >= DENSE * self.marks.touched().len();
        self.work += bits.min(DENSE * self.marks.touched().len());
        for (lane, (row, _)) in rows().enumerate() {
            for word in row.words() {
                let square = &mut slices.squares[word.index as usize];
                if dense {
                    square[lane] = word.bits;
                } else {
                    ones(word.bits).for_each(|place| square[place] |= 1 << lane);
                }
            }
        }
        slices.targets.clear();
        for &index in self.marks.touched() {
            let square = &mut slices.squares[index as usize];
            if dense {
                transpose(square);
            }
            let states = &self.layout.state_at[index as usize * 64..];
            let target = |place: usize| (states[place], std::mem::take(&mut square[place]));
            slices.targets.extend(ones(self.marks.bits(index)).map(target));
        }
    }
}

impl Slices {
    /// Moves the masks of the marked states into `images`. Returns the work done.
    #[inline(always)]
    fn turn_back(&mut self, marks: &Marks, layout: &Layout) -> usize {
        self.indices.clear();
        self.indices.extend_from_slice(marks.touched());
        self.indices.sort_unstable();
        self.indices.dedup();
        let (mut work, mut square, mut words) = (0, [0; LANES], [0; LANES]);
        for &index in &self.indices {
            let (mut lanes, mut bits) = (0, 0);
            for place in ones(marks.bits(index)) {
                let state = layout.state_at[index as usize * 64 + place];
                square[place] = std::mem::take(&mut self.masks[state.index()]);
                (lanes, bits) = (lanes | square[place], bits + square[place].count_ones() as usize);
            }
            let turned = if bits >= DENSE {
                transpose(&mut square);
                &mut square
            } else {
                for place in ones(marks.bits(index)) {
                    ones(std::mem::take(&mut square[place]))
                        .for_each(|lane| words[lane] |= 1 << place);
                }
                &mut words
            };
            for lane in ones(lanes) {
                self.images[lane].push(Word { index, bits: std::mem::take(&mut turned[lane]) });
            }
            work += bits.min(DENSE);
        }
        work
    }
}

/// Swaps bit j of word i with bit i of word j, by exchanging ever smaller off-diagonal squares.
/// The loops compile to vector instructions.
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

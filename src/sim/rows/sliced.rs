//! Propagates up to 64 blocks in one pass, each as a *lane*: one bit of a mask.
//!
//! Long rows overlap. Turned on their side, they give each state a mask of the rows that hold it,
//! and one OR per transition then finds the predecessors of all of them at once. Turned back, those
//! masks are the sets to which rows are cut. So a dense relation costs up to 64 times less.

use super::Rows;
use super::incoming::Sources;
use super::layout::Layout;
use crate::model::{ActionId, ClassId, Graph, StateId, Transition};
use crate::sim::bits::{Marks, Word, ones};

pub(super) const LANES: usize = 64;
/// From this many bits in a square of 64 by 64 on, transposing it beats moving them one by one.
const DENSE: usize = if cfg!(test) { 8 } else { 96 };

/// A transition costs this many times less in one straight pass than when it is gathered.
const SWEEP_GAIN: usize = 3;

/// Scratch space, which is set up on first use. Between uses the masks and images hold nothing.
#[derive(Debug, Default)]
pub(super) struct Slices {
    /// The source and target of each transition, by action and then by source.
    transitions: Vec<(StateId, StateId)>,
    /// Where each action's transitions end.
    ends: Vec<u32>,
    /// For each word of positions, the rows' bits there.
    squares: Vec<[u64; LANES]>,
    /// For each state, the lanes whose row holds it.
    holders: Vec<u64>,
    /// For each state, the lanes into whose row it has a step.
    masks: Vec<u64>,
    /// The states whose mask is not empty, and scratch space after them.
    sources: Vec<(StateId, ())>,
    /// For each lane, the states with a step into its row.
    images: Vec<Vec<Word>>,
    /// Tagged with a lane.
    predecessors: Sources<u32>,
    indices: Vec<u32>,
}

impl Rows {
    /// Does for all `blocks` together what [`Rows::propagate`] does for one.
    #[inline(always)]
    pub(super) fn propagate_sliced(&mut self, blocks: &[ClassId]) {
        let mut slices = std::mem::take(&mut self.slices);
        if slices.masks.is_empty() {
            slices = Slices::new(&self.incoming.reversed.reversed());
        }

        let members =
            |(&block, lane)| self.layout.states(block).iter().map(move |&state| (state, lane));
        let members = blocks.iter().zip(0..).flat_map(members);
        let wanted = |source: StateId| !self.alone[source.index()];
        self.work += self.incoming.select(members, wanted, &mut slices.predecessors);
        self.turn_rows(blocks, &mut slices);

        for (index, action) in self.incoming.selected().to_vec().into_iter().enumerate() {
            let lanes =
                slices.predecessors.get(index).iter().fold(0, |lanes, (_, lane)| lanes | 1 << lane);
            let (work, count) = slices.follow(action, lanes);
            self.work += work / SWEEP_GAIN + count;
            self.split_by(&slices.sources[..count]);
            let on_split = |parent| self.relation.add_child(parent);
            self.layout.split_by_key(&self.marks, |state| slices.masks[state.index()], on_split);
            self.work += slices.turn_back(&self.marks, &self.layout);

            for group in slices.predecessors.get(index).chunk_by(|a, b| a.1 == b.1) {
                let image = &mut slices.images[group[0].1 as usize];
                self.marks.clear();
                self.marks.add_words(image);
                image.clear();
                self.cut(group);
            }
        }
        slices.holders.fill(0);
        self.slices = slices;
    }

    /// Tells each state which rows of `blocks` hold it.
    #[inline(always)]
    fn turn_rows(&mut self, blocks: &[ClassId], slices: &mut Slices) {
        let rows = || blocks.iter().map(|block| &self.relation.rows[block.index()]);
        self.marks.clear();
        rows().for_each(|entry| self.marks.add_words(entry.row.words()));
        let bits: usize = rows().map(|entry| entry.size as usize).sum();
        let dense = bits >= DENSE * self.marks.touched().len();
        self.work += bits.min(DENSE * self.marks.touched().len());
        for (lane, entry) in rows().enumerate() {
            for word in entry.row.words() {
                let square = &mut slices.squares[word.index as usize];
                if dense {
                    square[lane] = word.bits;
                } else {
                    ones(word.bits).for_each(|place| square[place] |= 1 << lane);
                }
            }
        }
        for &index in self.marks.touched() {
            let square = &mut slices.squares[index as usize];
            if dense {
                transpose(square);
            }
            let states = &self.layout.state_at[index as usize * 64..];
            for place in ones(self.marks.bits(index)) {
                slices.holders[states[place].index()] = std::mem::take(&mut square[place]);
            }
        }
    }
}

impl Slices {
    fn new(graph: &Graph) -> Slices {
        let (states, mut ends) = (graph.state_count(), vec![0u32; graph.action_bound() + 1]);
        graph.all_steps().iter().for_each(|step| ends[step.action.index() + 1] += 1);
        let mut total = 0;
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        let mut transitions = vec![Default::default(); graph.transition_count()];
        graph.transitions().for_each(|Transition { source, step }| {
            let end = &mut ends[step.action.index() + 1];
            transitions[*end as usize] = (source, step.target);
            *end += 1;
        });
        Slices {
            transitions,
            ends,
            squares: vec![[0; LANES]; states / 64 + 1],
            holders: vec![0; states],
            masks: vec![0; states],
            sources: vec![Default::default(); states + 1],
            images: vec![Vec::new(); LANES],
            ..Slices::default()
        }
    }

    /// Fills `masks` for one action and some lanes. Returns the numbers of transitions looked at
    /// and of `sources`.
    #[inline(always)]
    fn follow(&mut self, action: ActionId, lanes: u64) -> (usize, usize) {
        let (start, end) =
            (self.ends[action.index()] as usize, self.ends[action.index() + 1] as usize);
        let (holders, masks, sources) =
            (&self.holders[..], &mut self.masks[..], &mut self.sources[..]);
        let (mut previous, mut mask, mut count) = (StateId(u32::MAX), 0, 0);
        for &(source, target) in &self.transitions[start..end] {
            let before = if source == previous { mask } else { 0 };
            (previous, mask) = (source, before | holders[target.index()] & lanes);
            (masks[source.index()], sources[count].0) = (mask, source);
            count += usize::from((before == 0) & (mask != 0));
        }
        (end - start, count)
    }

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

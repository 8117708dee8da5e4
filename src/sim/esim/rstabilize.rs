//! The paper's RStabilize: if B has an `a`-step into a refiner C, then only states with an `a`-step
//! into C's row stay in B's row.
//!
//! There are three ways to the same cut:
//!
//! | Way | Cuts by | Costs for each refiner |
//! | --- | --- | --- |
//! | By loss | taking out Rem | the size of Rem |
//! | By row | keeping pre_a(μ(C)) | the edges into the blocks of the row |
//! | In lanes | the same, for 64 refiners at once | a 64th of the edges into all their rows |

use super::block_graph::{BlockGraph, Edge};
use super::by_action::{Groups, Selection};
use super::lanes::{LANES, Lanes};
use super::pair::{Cuts, LossLimit, Pair};
use super::refiner::Refiner;
use crate::sim::sets::{Bitmap, ones, size_of_chunks};

/// The cost of cutting in lanes for each block, and for each word, of the union of the rows. The
/// unit is the cost of one block of one row without lanes.
const LANE_BLOCK_COST: usize = if cfg!(test) { 1 } else { 2 };
const LANE_WORD_COST: usize = if cfg!(test) { 1 } else { 32 };

/// A cut is counted as the number of chunks in the set that it keeps, since that bounds its cost
/// and does not depend on what other threads have done to the row. Most rows are far shorter, or
/// shared, and cost about this much. The rest of the count goes into `Cuts::overcount`.
const USUAL_CUT_COST: usize = 16;

/// What the phase reads.
#[derive(Clone, Copy)]
pub(super) struct RStabilize<'a> {
    pub(super) pair: &'a Pair,
    pub(super) block_graph: &'a BlockGraph,
    pub(super) limit: LossLimit,
}

/// One thread's scratch space.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub(super) cuts: Cuts,
    /// The edges into the refiners, each with its refiner's lane; and their sources by action.
    predecessors: Vec<(Edge, u32)>,
    to_cut: Groups<(u32, u32)>,
    /// The edges into their rows; and the sources by action, without and with lanes.
    edges: Vec<Edge>,
    masks: Vec<u64>,
    sources: Groups<u32>,
    masked_sources: Groups<(u32, u64)>,
    lanes: Lanes,
    /// For each lane, the representatives that have a step into its row.
    images: Vec<Vec<(u32, u64)>>,
}

impl RStabilize<'_> {
    /// Cuts the rows of the predecessors of `refiners`, which are at most [`LANES`] and have those
    /// that go by loss first. Returns the work done.
    #[inline(always)]
    pub(super) fn run(
        self,
        refiners: &[Refiner],
        selection: &mut Selection,
        set: &mut Bitmap,
        scratch: &mut Scratch,
    ) -> usize {
        let (by_loss, by_row) = refiners.split_at(refiners.partition_point(|r| r.lost.is_some()));
        let mut work = refiners.len();
        for refiner in by_loss.iter().filter(|refiner| !refiner.rem.is_empty()) {
            work += self.cut_by_loss(refiner, set, scratch);
        }
        if self.lanes_pay(by_row, set, &mut work) {
            return work + self.cut_in_lanes(by_row, selection, set, scratch);
        }
        for refiner in by_row {
            work += self.cut_by_row(refiner, selection, set, scratch);
        }
        work
    }

    /// Lists the edges into `refiners` from blocks whose rows can still shrink.
    #[inline(always)]
    fn list_predecessors(self, refiners: &[Refiner], out: &mut Vec<(Edge, u32)>) -> usize {
        out.clear();
        let mut work = 0;
        for (refiner, lane) in refiners.iter().zip(0..) {
            for block in self.pair.blocks_in(refiner.span.clone()) {
                let edges = self.block_graph.edges_to(self.pair.partition.span(block).start);
                let open = edges.iter().filter(|edge| !self.pair.is_final[edge.source as usize]);
                out.extend(open.map(|&edge| (edge, lane)));
                work += 1 + edges.len();
            }
        }
        work
    }

    /// Selects the actions that enter `refiners`, and groups the blocks to cut by them.
    #[inline(always)]
    fn select(
        self,
        refiners: &[Refiner],
        selection: &mut Selection,
        scratch: &mut Scratch,
    ) -> usize {
        let work = self.list_predecessors(refiners, &mut scratch.predecessors);
        let edges = scratch.predecessors.iter();
        selection.select(edges.clone().map(|(edge, _)| edge.action));
        selection.group(
            edges.map(|&(edge, lane)| (edge.action, (lane, edge.source))),
            &mut scratch.to_cut,
        );
        work
    }

    #[inline(always)]
    fn cut_by_loss(self, refiner: &Refiner, set: &mut Bitmap, scratch: &mut Scratch) -> usize {
        let predecessors = &mut scratch.predecessors;
        let mut work = self.list_predecessors(std::slice::from_ref(refiner), predecessors);
        predecessors.sort_unstable_by_key(|(edge, _)| edge.action);
        let mut rest = &predecessors[..];
        for rem in refiner.rem.chunk_by(|a, b| a.action == b.action) {
            rest = &rest[rest.partition_point(|(edge, _)| edge.action < rem[0].action)..];
            let count = rest.partition_point(|(edge, _)| edge.action == rem[0].action);
            if count > 0 {
                let representatives =
                    rem.iter().filter(|source| self.pair.represents(source.state));
                set.clear();
                set.insert(
                    representatives.map(|source| self.pair.partition.position(source.state)),
                );
                set.seal_blocks(&self.pair.starts);
                for (edge, _) in &rest[..count] {
                    let block = self.pair.block_at(edge.source);
                    self.pair.remove(block, set, self.limit, &mut scratch.cuts);
                }
                work += count * set.chunks().len();
            }
        }
        work + refiner.rem.len()
    }

    #[inline(always)]
    fn cut_by_row(
        self,
        refiner: &Refiner,
        selection: &mut Selection,
        set: &mut Bitmap,
        scratch: &mut Scratch,
    ) -> usize {
        let mut work = self.select(std::slice::from_ref(refiner), selection, scratch);
        if selection.len() == 0 {
            return work;
        }
        let mut count = 0;
        for chunk in refiner.row.chunks() {
            for word in chunk.start..chunk.end {
                for place in ones(chunk.bits & self.pair.starts[word as usize]) {
                    count += self.block_graph.copy_edges_to(
                        word * 64 + place,
                        &mut scratch.edges,
                        count,
                    );
                    work += 1;
                }
            }
            work += chunk.filled_words();
        }
        let edges = scratch.edges[..count].iter().map(|edge| (edge.action, edge.source));
        selection.group(edges, &mut scratch.sources);
        for index in 0..selection.len() {
            set.clear();
            set.insert(scratch.sources.get(index).iter().copied());
            work += self.keep(scratch.to_cut.get(index), set, &mut scratch.cuts);
        }
        work + count
    }

    /// Extends `set` from representatives to their whole blocks, and cuts the rows of `to_cut` down
    /// to it. Each item of `to_cut` is a lane and the position of a representative.
    #[inline(always)]
    fn keep(self, to_cut: &[(u32, u32)], set: &mut Bitmap, cuts: &mut Cuts) -> usize {
        set.seal_blocks(&self.pair.starts);
        let blocks = to_cut.iter().map(|&(_, source)| self.pair.block_at(source));
        self.pair.keep(blocks, set, self.limit, cuts);
        cuts.overcount += to_cut.len() * set.chunks().len().saturating_sub(USUAL_CUT_COST);
        (1 + to_cut.len()) * set.chunks().len()
    }

    /// Whether the rows of `refiners` overlap enough for lanes to be the cheaper way. If so,
    /// `union` is left holding the representatives in those rows.
    #[inline(always)]
    fn lanes_pay(self, refiners: &[Refiner], union: &mut Bitmap, work: &mut usize) -> bool {
        let states: usize = refiners.iter().map(|refiner| refiner.size as usize).sum();
        if refiners.len() <= LANE_BLOCK_COST || states < LANES * LANE_WORD_COST / 2 {
            return false;
        }
        let mut blocks = 0;
        union.clear();
        for refiner in refiners {
            for chunk in refiner.row.chunks() {
                *work += chunk.filled_words();
                union.insert_words((chunk.start..chunk.end).map(|word| {
                    let bits = chunk.bits & self.pair.starts[word as usize];
                    blocks += bits.count_ones() as usize;
                    (word, bits)
                }));
            }
        }
        union.seal();
        let in_union = size_of_chunks(union.chunks()) as usize;
        LANE_BLOCK_COST * in_union + LANE_WORD_COST * union.chunks().len() < blocks
    }

    /// Does for all `refiners` what [`Self::cut_by_row`] does for one. `set` holds the union
    /// that [`Self::lanes_pay`] has left.
    #[inline(always)]
    fn cut_in_lanes(
        self,
        refiners: &[Refiner],
        selection: &mut Selection,
        set: &mut Bitmap,
        scratch: &mut Scratch,
    ) -> usize {
        let mut work = self.select(refiners, selection, scratch);
        let Scratch { cuts, to_cut, edges, masks, masked_sources, lanes, images, .. } = scratch;
        lanes.reserve(self.pair.partition.state_count());
        images.resize(LANES, Vec::new());
        for (lane, refiner) in refiners.iter().enumerate() {
            lanes.put_set(lane, refiner.row.chunks(), &self.pair.starts);
        }
        masks.clear();
        for word in set.chunks() {
            let rows_at = lanes.take_masks(word.start);
            for place in ones(word.bits) {
                let count =
                    self.block_graph.copy_edges_to(word.start * 64 + place, edges, masks.len());
                masks.extend(std::iter::repeat_n(rows_at[place as usize], count));
            }
        }
        work += masks.len() + LANES * set.chunks().len();
        let masked = edges.iter().zip(&*masks);
        selection
            .group(masked.map(|(edge, &mask)| (edge.action, (edge.source, mask))), masked_sources);

        for index in 0..selection.len() {
            let wanted = to_cut.get(index).iter().fold(0, |lanes, (lane, _)| lanes | 1 << lane);
            set.clear();
            set.insert_words(masked_sources.get(index).iter().map(|&(source, mask)| {
                lanes.put_mask(source, mask & wanted);
                (source / 64, u64::from(mask & wanted != 0) << (source % 64))
            }));
            set.seal();
            work += LANES * set.chunks().len();
            for &word in set.chunks() {
                let sets = lanes.take_sets(word);
                let filled =
                    (0..).zip(sets).fold(0, |all, (lane, bits)| all | u64::from(bits != 0) << lane);
                for lane in ones(filled).map(|lane| lane as usize) {
                    images[lane].push((word.start, sets[lane]));
                }
            }
            for of_lane in to_cut.get(index).chunk_by(|a, b| a.0 == b.0) {
                set.clear();
                set.insert_words(images[of_lane[0].0 as usize].drain(..));
                work += self.keep(of_lane, set, cuts);
            }
        }
        work
    }
}

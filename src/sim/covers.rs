//! The Hasse diagram of a whole order: the classes directly above each class.
//!
//! Of the classes above C, the deepest is directly above it, and nothing in that one's row is. On
//! a chain this leaves nothing, and a tree over the positions finds the deepest without listing
//! the row. What such steps leave is listed and sorted. So a class costs a logarithm on a chain,
//! and at worst a sort of its row and a pass over the row of each cover.

use std::cmp::Reverse;

use super::sets::{Chunk, Row, size_of_chunks};
use super::table::Table;
use crate::model::ClassId;

/// A segment tree with a leaf for each word of positions, which holds the deepest class there.
#[derive(Debug)]
pub(super) struct Covers {
    /// Node i covers nodes 2i and 2i + 1, and the leaves are the second half.
    deepest: Vec<Option<(u32, ClassId)>>,
}

impl Covers {
    pub(super) fn new(table: &Table) -> Covers {
        let leaves = table.starts.len();
        let mut deepest = vec![None; leaves];
        deepest.extend((0..leaves as u32).map(|word| classes(table, Chunk::word(word, !0)).max()));
        (1..leaves)
            .rev()
            .for_each(|node| deepest[node] = deepest[2 * node].max(deepest[2 * node + 1]));
        Covers { deepest }
    }

    /// The classes directly above `class`, in no particular order.
    pub(super) fn of(&self, table: &Table, class: ClassId) -> Vec<ClassId> {
        let (mut covers, mut rest) = (Vec::new(), Vec::new());
        let own = table.start(class);
        table.row(class).append_without(&[Chunk::word(own / 64, 1 << (own % 64))], &mut rest);
        while let Some((_, cover)) =
            rest.iter().filter_map(|&chunk| self.deepest_in(table, chunk)).max()
        {
            covers.push(cover);
            let (before, size) = (Row::new(&rest), size_of_chunks(&rest));
            rest.clear();
            before.append_without(table.row(cover).chunks(), &mut rest);
            if size_of_chunks(&rest) > size / 2 {
                break;
            }
        }

        let mut others = Vec::from_iter(rest.iter().flat_map(|&chunk| classes(table, chunk)));
        others.sort_unstable_by_key(|&other| Reverse(other));
        // Only the positions of `rest` matter, so its words are all that need a place.
        let words = Vec::from_iter(rest.iter().flat_map(|chunk| chunk.start..chunk.end));
        let mut covered = vec![0u64; words.len()];
        for (_, other) in others {
            let start = table.start(other);
            if covered[words.partition_point(|&word| word < start / 64)] >> (start % 64) & 1 == 0 {
                covers.push(other);
                for chunk in table.row(other).chunks() {
                    let [from, to] = [chunk.start, chunk.end]
                        .map(|end| words.partition_point(|&word| word < end));
                    covered[from..to].iter_mut().for_each(|bits| *bits |= chunk.bits);
                }
            }
        }
        covers
    }

    fn deepest_in(&self, table: &Table, chunk: Chunk) -> Option<(u32, ClassId)> {
        if chunk.bits != !0 {
            return classes(table, chunk).max();
        }
        let [mut from, mut to] =
            [chunk.start, chunk.end].map(|word| word as usize + self.deepest.len() / 2);
        let mut best = None;
        while from < to {
            best = best.max(self.deepest[from].filter(|_| from % 2 == 1));
            best = best.max(self.deepest[to - 1].filter(|_| to % 2 == 1));
            (from, to) = (from.div_ceil(2), to / 2);
        }
        best
    }
}

/// The classes that start in `chunk`, each after its depth.
fn classes(table: &Table, chunk: Chunk) -> impl Iterator<Item = (u32, ClassId)> {
    let classes = chunk.positions_in(&table.starts).map(|position| table.class_at(position));
    classes.map(|class| (table.depth(class), class))
}

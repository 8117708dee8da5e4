//! A whole partial order on classes: the rows with which ESim ends.

use std::ops::Range;

use super::sets::{Bitmap, Row, size_of_chunks};
use crate::model::ClassId;

/// Up to this many classes are compared pair by pair.
const FEW_CLASSES: usize = if cfg!(test) { 2 } else { 8 };

/// Each class has a range of positions. Its row holds those, and those of the classes above it.
#[derive(Debug)]
pub(super) struct Table {
    rows: Vec<Row>,
    ranks: Vec<Rank>,
    /// A bit for the first position of each class.
    pub(super) starts: Vec<u64>,
    /// For the first position of a class, that class.
    class_at: Vec<ClassId>,
}

/// What most comparisons of two classes need, apart from the rows so that it stays in the cache.
#[derive(Clone, Copy, Debug)]
struct Rank {
    start: u32,
    /// The number of positions strictly above the class. It falls when going up in the order.
    above: u32,
}

impl Table {
    /// Takes the positions and the row of each class. All positions are below `bound`.
    pub(super) fn new(classes: impl Iterator<Item = (Range<u32>, Row)>, bound: usize) -> Table {
        let (mut starts, mut class_at) = (vec![0; bound / 64 + 1], vec![ClassId::default(); bound]);
        let entries = classes.enumerate().map(|(class, (Range { start, end }, row))| {
            class_at[start as usize] = ClassId::new(class);
            starts[start as usize / 64] |= 1 << (start % 64);
            (Rank { start, above: size_of_chunks(row.chunks()) - (end - start) }, row)
        });
        let (ranks, rows) = entries.collect();
        Table { rows, ranks, starts, class_at }
    }

    /// Whether `lower` is strictly below `upper`.
    #[inline]
    pub(super) fn lt(&self, lower: ClassId, upper: ClassId) -> bool {
        let [low, high] = [lower, upper].map(|class| self.ranks[class.index()]);
        low.above > high.above && self.rows[lower.index()].contains(high.start)
    }

    pub(super) fn row(&self, class: ClassId) -> &Row {
        &self.rows[class.index()]
    }

    /// A number that is greater for the lower of two classes.
    pub(super) fn depth(&self, class: ClassId) -> u32 {
        self.ranks[class.index()].above
    }

    /// The first position of `class`.
    pub(super) fn start(&self, class: ClassId) -> u32 {
        self.ranks[class.index()].start
    }

    /// The class that starts at `position`.
    pub(super) fn class_at(&self, position: u32) -> ClassId {
        self.class_at[position as usize]
    }

    /// The classes strictly above `class`, in no particular order.
    pub(super) fn above(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let chunks = self.row(class).chunks().iter();
        let classes = chunks.flat_map(|chunk| chunk.positions_in(&self.starts));
        classes.map(|position| self.class_at(position)).filter(move |&upper| upper != class)
    }

    /// Scratch space for a set of positions.
    pub(super) fn bitmap(&self) -> Bitmap {
        Bitmap::new(self.class_at.len())
    }

    /// Appends to `out` those of `classes` that are not strictly below another of them.
    #[inline]
    pub(super) fn append_maximal(
        &self,
        classes: &[ClassId],
        set: &mut Bitmap,
        out: &mut Vec<ClassId>,
    ) {
        let all = classes.iter().copied();
        if classes.len() <= FEW_CLASSES {
            return out
                .extend(all.filter(|&lower| !classes.iter().any(|&upper| self.lt(lower, upper))));
        }
        set.reset(all.clone().map(|class| self.start(class)));
        set.seal();
        out.extend(all.filter(|&class| {
            let mut above = set.common(self.row(class)).flat_map(|word| word.positions());
            self.depth(class) == 0 || above.all(|position| position == self.start(class))
        }));
    }
}

//! A whole partial order on classes, as a sparse row per class.

use super::bits::{Marks, Row, Word};
use crate::model::ClassId;

/// Each class has a position. A row holds the positions of the classes above its own. It may
/// also hold its own position, and positions that belong to no class.
#[derive(Clone, Debug)]
pub(super) struct Table {
    rows: Vec<Row>,
    position: Vec<u32>,
    /// Whether anything is strictly above each class. In real models mostly nothing is.
    is_covered: Vec<bool>,
    class_at: Vec<ClassId>,
}

const NO_CLASS: ClassId = ClassId(u32::MAX);

impl Table {
    /// Takes each class's position, which is below `bound`, and its row if anything is above it.
    pub(super) fn new(
        classes: impl ExactSizeIterator<Item = (u32, Option<Row>)>,
        bound: usize,
    ) -> Table {
        let mut class_at = vec![NO_CLASS; bound];
        let entries = classes.enumerate().map(|(class, (position, row))| {
            class_at[position as usize] = ClassId::new(class);
            (position, row.is_some(), row.unwrap_or_default())
        });
        let (position, is_covered, rows) = entries.collect();
        Table { rows, position, is_covered, class_at }
    }

    /// `fill(c, row)` appends the classes above `c` to `row`, in any order and with or without `c`.
    pub(super) fn from_lists(
        count: usize,
        mut fill: impl FnMut(ClassId, &mut Vec<ClassId>),
    ) -> Table {
        let (mut above, mut words, mut marks) = (Vec::new(), Vec::new(), Marks::new(count));
        let rows = (0..count).map(ClassId::new).map(|class| {
            fill(class, &mut above);
            marks.clear();
            marks.extend(above.drain(..).map(|upper| upper.0));
            words.clear();
            words.extend(
                marks.touched().iter().map(|&index| Word { index, bits: marks.bits(index) }),
            );
            words.sort_unstable_by_key(|word| word.index);
            (class.0, (!words.is_empty()).then(|| Row::new(&words)))
        });
        Table::new(rows, count)
    }

    /// Whether `lower` is below `upper`, which is another class.
    #[inline]
    pub(super) fn le(&self, lower: ClassId, upper: ClassId) -> bool {
        self.rows[lower.index()].contains(self.position[upper.index()])
    }

    pub(super) fn row(&self, class: ClassId) -> &Row {
        &self.rows[class.index()]
    }

    pub(super) fn class_at(&self, position: u32) -> Option<ClassId> {
        Some(self.class_at[position as usize]).filter(|&class| class != NO_CLASS)
    }

    /// Scratch space for [`Table::keep_maximal`].
    pub(super) fn marks(&self) -> Marks {
        Marks::new(self.class_at.len())
    }

    /// Keeps those of `rivals` that are not strictly below another. Repeats all stay or all go.
    #[inline]
    pub(super) fn keep_maximal(&self, rivals: &mut Vec<ClassId>, marks: &mut Marks) {
        if !rivals.iter().any(|class| self.is_covered[class.index()]) {
            return;
        }
        marks.clear();
        marks.extend(rivals.iter().map(|class| self.position[class.index()]));
        rivals.retain(|class| {
            let own = self.position[class.index()];
            let others =
                |word: Word| word.bits & !(u64::from(word.index == own / 64) << (own % 64));
            !self.is_covered[class.index()]
                || marks.common(&self.rows[class.index()]).all(|word| others(word) == 0)
        });
    }
}

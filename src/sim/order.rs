//! What an engine returns: classes of equivalent states, and an order between the classes.

use crate::model::{ClassId, Lists, StateId};
use crate::partition::Partition;

/// A simulation, as a partition and a relation on its classes.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub(crate) classes: Partition,
    above: Lists<ClassId>,
}

impl Order {
    /// The order in which each class is below itself only.
    pub(crate) fn discrete(classes: Partition) -> Order {
        Self::from_rows(classes, |_, _| {})
    }

    /// `fill(c, row)` appends the classes above `c` to `row`, in any order and with or without `c`.
    pub(crate) fn from_rows(
        classes: Partition,
        mut fill: impl FnMut(ClassId, &mut Vec<ClassId>),
    ) -> Order {
        let (mut above, mut row) = (Lists::default(), Vec::new());
        for class in (0..classes.class_count()).map(ClassId::new) {
            row.clear();
            fill(class, &mut row);
            row.retain(|&other| other != class);
            row.sort_unstable();
            row.dedup();
            above.push(&row);
        }
        Order { classes, above }
    }

    /// Whether `upper` simulates `lower`.
    pub(crate) fn class_le(&self, lower: ClassId, upper: ClassId) -> bool {
        lower == upper || self.above.get(lower.index()).binary_search(&upper).is_ok()
    }

    /// Whether `upper` simulates `lower`.
    pub(crate) fn le(&self, lower: StateId, upper: StateId) -> bool {
        self.class_le(self.classes.class_of(lower), self.classes.class_of(upper))
    }

    /// The classes strictly above `class`, in no particular order.
    pub(crate) fn above(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        self.above.get(class.index()).iter().copied()
    }
}

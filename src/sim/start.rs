//! Where a simulation starts: the pairs of states that it may relate at all.

use crate::model::{ClassId, Lists, StateId};
use crate::partition::Partition;

/// A preorder on states, as classes and a partial order on them. The simulation preorder from a
/// start is the greatest simulation within it.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    pub(super) classes: Partition,
    /// The classes strictly above each class, rising. It is empty if no class has any.
    above: Lists<ClassId>,
}

impl Start {
    /// `pairs` of a lower and an upper class must be transitive. They may repeat, and may leave
    /// out that each class is below itself. Classes that are each below the other become one.
    pub(crate) fn new(classes: Partition, pairs: &[(ClassId, ClassId)]) -> Start {
        let mut above = Lists::default();
        if pairs.is_empty() {
            return Start { classes, above };
        }
        let mut pairs = pairs.to_vec();
        pairs.sort_unstable();
        let mut least = Vec::from_iter(0..classes.class_count());
        for &(lower, upper) in &pairs {
            if pairs.binary_search(&(upper, lower)).is_ok() {
                least[lower.index()] = least[lower.index()].min(upper.index());
            }
        }
        let merged = Partition::from_keys(least.into_iter(), classes.class_count());
        let image = |class: ClassId| merged.classes()[class.index()];
        pairs.iter_mut().for_each(|pair| *pair = (image(pair.0), image(pair.1)));
        pairs.retain(|(lower, upper)| lower != upper);
        pairs.sort_unstable();
        pairs.dedup();

        let mut rest = &pairs[..];
        for class in (0..merged.class_count()).map(ClassId::new) {
            let (own, later) = rest.split_at(rest.partition_point(|pair| pair.0 == class));
            above.push(&Vec::from_iter(own.iter().map(|pair| pair.1)));
            rest = later;
        }
        Start { classes: classes.join(&merged), above }
    }

    /// The classes strictly above `class`, rising.
    pub(super) fn above(&self, class: ClassId) -> &[ClassId] {
        if self.is_equivalence() { &[] } else { self.above.get(class.index()) }
    }

    /// Whether `lower` and `upper` are a pair of the start.
    #[inline]
    pub(super) fn allows(&self, lower: StateId, upper: StateId) -> bool {
        let [lower, upper] = [lower, upper].map(|state| self.classes.class_of(state));
        lower == upper || self.above(lower).binary_search(&upper).is_ok()
    }

    /// True only if related states are always in one class.
    pub(super) fn is_equivalence(&self) -> bool {
        self.above.len() == 0
    }

    /// The same start for the classes of `finer`, taken as states.
    pub(super) fn for_classes_of(&self, finer: &Partition) -> Start {
        // Classes are numbered by their least state, so they keep their numbers.
        Start { classes: finer.project(&self.classes), above: self.above.clone() }
    }
}

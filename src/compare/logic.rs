//! What the game and its formulas may use, as a relation's definition has it.

use crate::relation::{self, Relation};

/// What a formula may say beside propositions, `&&` and `<a>f`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Logic {
    /// `[a]false`, so that related states enable the same actions.
    pub(super) has_refusals: bool,
    /// `[a]f` for any `f`, so that the relation is bisimilarity.
    pub(super) has_boxes: bool,
    /// Silent steps may come before the step of a modality.
    pub(super) is_weak: bool,
}

impl Logic {
    pub(super) fn of(relation: Relation) -> Logic {
        let (has_refusals, has_boxes) = match relation.definition().logic {
            relation::Logic::Diamonds => (false, false),
            relation::Logic::Refusals => (true, false),
            relation::Logic::Boxes => (true, true),
        };
        Logic { has_refusals, has_boxes, is_weak: relation.has_silent_steps() }
    }

    /// Whether each formula can be written as a model.
    pub(super) fn has_counterexamples(self) -> bool {
        !self.has_refusals
    }
}

//! What the game and its formulas may use, as a relation's definition has it.

use crate::relation::{Family, Logic, Relation};

/// The attacker's moves: what a formula may say beside propositions, `&&` and `<a>f`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    /// `[a]false`, so that related states enable the same actions.
    pub(super) has_refusals: bool,
    /// `[a]f` for any `f`, so that the relation is bisimilarity.
    pub(super) has_boxes: bool,
    /// Silent steps may come before the step of a modality.
    pub(super) is_weak: bool,
    /// Each formula can be written as a model.
    pub(super) has_counterexamples: bool,
}

impl Rules {
    pub(super) fn of(relation: Relation) -> Rules {
        let logic = match relation.definition().family {
            Family::Stepwise(definition) => definition.logic,
            // Their quotients are equivalent only if they are bisimilar.
            Family::Silent(_) => Logic::Boxes,
            Family::Linear(_) | Family::Language(_) => {
                unreachable!("{relation} is decided without a game")
            }
        };
        let (has_refusals, has_boxes) = match logic {
            Logic::Diamonds => (false, false),
            Logic::Refusals => (true, false),
            Logic::Boxes => (true, true),
        };
        Rules {
            has_refusals,
            has_boxes,
            is_weak: relation.has_silent_steps(),
            has_counterexamples: relation.has_counterexamples(),
        }
    }
}

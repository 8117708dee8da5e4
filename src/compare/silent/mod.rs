//! Explains a "no" under the bisimulations that skip silent steps.
//!
//! It works on the `quotient` of the two models, in which no two states are equivalent. Their
//! partition is refined again, by `branching` or `weak` splitters and in the order of the `agenda`,
//! until the initial states part. The `history` keeps the test that made each split. That is a
//! winning strategy: of two states, one passes the test that parted them by a step, and each of the
//! other's answers leads to a pair that was parted earlier.
//!
//! `pairs` writes that strategy as a formula, with no more conjuncts than the states at hand need.
//! If that exceeds its budget, `classes` gives a formula that is linear in the history. `play`
//! follows the strategy through the `inputs`, to tell the story.

mod agenda;
mod branching;
mod classes;
mod history;
mod inputs;
mod logic;
mod pairs;
mod play;
mod quotient;
mod values;
mod walk;
mod weak;

use super::explanation::Explanation;
use super::formula::Formula;
use super::union::Union;
use crate::model::{ClassId, Model};
use crate::weak::{Bisimilarity, Matching};
use agenda::Agenda;
use history::History;
use inputs::Input;
use quotient::Quotient;

/// The default budget for a short formula, in looks at a state or a step: this many, and
/// [`LOOKS_PER_TRANSITION`] more.
const LEAST_LOOKS: usize = 2_000_000;
const LOOKS_PER_TRANSITION: usize = 32;
/// Testing a block by one step costs as much as this many looks. The agenda gets the budget again.
const LOOKS_PER_TEST: usize = 8;

/// `model` is the minimal quotient of `union`, and `class_of` maps to it. `failing` says of each
/// side whether it is to be shown not below the other. One must be.
pub(super) fn explain(
    union: &Union,
    model: &Model,
    class_of: &[ClassId],
    relation: Bisimilarity,
    failing: [bool; 2],
    budget: Option<usize>,
) -> Explanation {
    let quotient = Quotient::new(model, relation);
    let inputs = [0, 1].map(|side| Input::new(union, side, class_of, &quotient));
    let initial = inputs.each_ref().map(Input::initial);
    let mut history = History::new(&quotient, &initial, failing);
    let budget = budget.unwrap_or(LEAST_LOOKS + LOOKS_PER_TRANSITION * model.transition_count());
    let agenda = Agenda::new(model.state_count(), budget / LOOKS_PER_TEST);
    match relation.matching {
        Matching::Branching => branching::refine(&quotient.graph, &mut history, agenda),
        Matching::Weak => weak::refine(&quotient, &initial, &mut history, agenda),
    }
    let (side, state) = history.unmatched().expect("the models are not equivalent");
    let others = &initial[1 - side];
    tracing::debug!(splits = history.splits().len(), "parted the initial states");

    let short = pairs::formula(&quotient, &history, state, others, budget);
    tracing::debug!(spent = short.is_none(), "sought a short formula");
    let (nodes, root) =
        short.unwrap_or_else(|| classes::formula(&quotient, &history, state, others));
    // Propositions are tested first, so a formula has a step only if it needs one.
    let has_least_depth = nodes.depth(root) <= 1;
    let story = play::story(&quotient, &history, inputs, side, state, others);
    let formula = Formula::new(union, model, side, (nodes, root), false);
    Explanation::from_parts(union, formula, story, has_least_depth, None)
}

//! Decides whether one model is below another, and explains why not.
//!
//! The verdict comes from the engines, run once on the `union` of the two models, and from the
//! `board` of classes that they leave. An explanation is made afterwards and has no say in it:
//! `game` sets the question up as a game on the board, `levels` bounds its length from below,
//! `search` finds the shortest win, and `witness` turns that into a `formula` and a model.

mod board;
mod explanation;
mod formula;
mod game;
mod levels;
mod search;
mod syntax;
mod union;
mod witness;

pub use explanation::Explanation;

use std::cell::LazyCell;

use crate::error::Result;
use crate::model::Model;
use crate::relation::{Method, Relation, Solved};
use crate::sim::Need;
use board::Board;
use union::Union;

/// What to ask of two models. Start from `default()` and set fields.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The relation and the engine.
    pub method: Method,
    /// Ask whether the first model is below the second, not whether they are equivalent.
    pub preorder: bool,
    /// Explain a "no".
    pub explain: bool,
}

impl From<Relation> for CompareOptions {
    fn from(relation: Relation) -> Self {
        CompareOptions { method: relation.into(), ..Self::default() }
    }
}

/// The result of [`compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The answer to the question asked.
    pub holds: bool,
    /// Whether each initial state of the first model is below one of the second.
    pub first_below_second: bool,
    /// The other direction, unless only the preorder was asked for.
    pub second_below_first: Option<bool>,
    /// Why the answer is "no", if an explanation was asked for.
    pub explanation: Option<Explanation>,
    /// Notes for the user on how the labels of the two models match.
    pub warnings: Vec<String>,
}

/// Decides whether two models are equivalent, or whether the first is below the second.
///
/// Labels match by their text, and the two internal actions match each other.
///
/// ```
/// use simq::{CompareOptions, ModelBuilder};
///
/// let model = |action: &str| {
///     let mut builder = ModelBuilder::new();
///     let (start, middle) = (builder.state("start"), builder.state("middle"));
///     builder.add_initial(start);
///     builder.add_transition(start, "coin", middle);
///     builder.add_transition(middle, action, start);
///     builder.build()
/// };
/// let mut options = CompareOptions::default();
/// options.explain = true;
/// let comparison = simq::compare(&model("tea")?, &model("coffee")?, options)?;
/// assert!(!comparison.holds);
/// assert_eq!(comparison.explanation.unwrap().to_string(), "<coin><tea>true");
/// # Ok::<(), simq::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Invalid`](crate::Error::Invalid) if weak simulation cannot tell a model's internal
/// action, and [`Error::TooLarge`](crate::Error::TooLarge) if the work does not fit.
pub fn compare(
    first: &Model,
    second: &Model,
    options: impl Into<CompareOptions>,
) -> Result<Comparison> {
    let options = options.into();
    let relation = options.method.relation;
    let union = Union::new([first, second], relation)?;
    let solved = Solved::new(&union.model, options.method, Need::Classes)?;
    let states =
        union.initial.each_ref().map(|side| Vec::from_iter(side.iter().map(|&s| solved.image(s))));
    let initial = states.each_ref().map(|side| solved.order.maximal(side));

    let board = LazyCell::new(|| Board::new(&solved, relation));
    let [first_below_second, second_below_first] = match initial[0] == initial[1] {
        true => [true; 2],
        false => board.directions(&initial),
    };
    let second_below_first = (!options.preorder).then_some(second_below_first);
    let failing = [!first_below_second, second_below_first == Some(false)];
    let holds = failing == [false; 2];
    let explanation = (options.explain && !holds).then(|| {
        let _phase = tracing::info_span!("explanation").entered();
        Explanation::new(&union, &game::Game::new(&board, &initial), failing)
    });
    let warnings = union.warnings(holds);
    Ok(Comparison { holds, first_below_second, second_below_first, explanation, warnings })
}

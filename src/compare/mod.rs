//! Decides whether one model is below another, and explains why not.
//!
//! The verdict comes from the engines, run once on the `union` of the two models, and from the
//! `classes` that they find. An explanation is made afterwards and has no say in it: `game` puts
//! the question as the simulation game of the relation's `rules`, and `levels` bounds its length.
//! Within a budget, `search` finds the shortest win and `strategy` translates it. Past the budget,
//! `best_first` finds some win, with the help of `traces`. Either way the result is a `witness`:
//! a `formula` and a model. `story` follows the formula through the inputs.
//!
//! A linear-time relation is decided by [`linear`] instead, and `trace` explains its counterexample.
//! The bisimulations that skip silent steps are explained by `silent`, and automata are compared
//! by the `words` of an `acceptor`. `kinds` refuses the pairs whose labels cannot be matched.

mod acceptor;
mod best_first;
mod classes;
mod explanation;
mod formula;
mod game;
mod kinds;
mod levels;
mod rules;
mod search;
mod silent;
mod story;
mod strategy;
mod subformula;
mod syntax;
mod trace;
mod traces;
mod union;
mod witness;
mod words;

pub use explanation::Explanation;
pub use story::{Challenge, Difference, Move, Round, Story};
pub use subformula::{Connective, Subformula};

use std::borrow::Cow;
use std::fmt;
use std::ops::ControlFlow;

use crate::api::setters;
use crate::error::Result;
use crate::linear::{self, Counterexample, Question, Wanted};
use crate::model::{ClassId, Model};
use crate::monitor::{Monitor, Progress};
use crate::relation::{Family, Linear, Method, Relation, Solved};
use crate::sim::{Need, Order};
use crate::warning::{Warning, command_line_texts};
use acceptor::Acceptor;
use classes::Classes;
use game::Game;
use rules::Rules;
use union::Union;

/// What to ask of two models. Start from `default()` or from a [`Relation`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The relation and the engine.
    pub method: Method,
    /// Ask whether the first model is below the second, not whether they are equivalent.
    pub preorder: bool,
    /// Explain a "no".
    pub explain: bool,
    /// The work to spend on giving an explanation the least depth, counted in looks at pairs of
    /// states. `None` is in proportion to the models' size, and `Some(usize::MAX)` has no bound.
    /// Under the bisimulations that skip silent steps, it is spent on making the formula short.
    pub budget: Option<usize>,
}

impl CompareOptions {
    setters! {
        with_method => method: impl Into<Method>,
        with_preorder => preorder: bool,
        with_explain => explain: bool,
        with_budget => budget: usize,
    }

    /// Refuses what [`compare`] would refuse for any two models.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`](crate::Error::Invalid) for [`Relation::OmegaLanguage`].
    pub fn validate(self) -> Result<()> {
        kinds::require_decidable(self.method.relation)
    }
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
    pub diagnostics: Vec<Warning>,
    /// The [command line's text](Warning::command_line_text) of each of `diagnostics`.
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
/// action, or if two automata differ in their kind of words, letters or acceptance.
/// [`Error::TooLarge`](crate::Error::TooLarge) if the work does not fit.
pub fn compare(
    first: &Model,
    second: &Model,
    options: impl Into<CompareOptions>,
) -> Result<Comparison> {
    let options = options.into();
    let decision = decide(first, second, options)?;
    let explanation = options.explain.then(|| decision.explain()).flatten();
    Ok(Comparison { explanation, ..decision.comparison })
}

/// A verdict that can still be explained. It holds on to the solved models until it is dropped.
pub struct Decision<'a> {
    comparison: Comparison,
    options: CompareOptions,
    union: Union<'a>,
    evidence: Evidence,
}

/// What an explanation is made from.
enum Evidence {
    Classes(Solution),
    /// The shortest counterexample to a linear-time relation, if there is one.
    Trace(Option<Counterexample>),
    /// A word for each side that accepts one which the other does not.
    Words(Acceptor, Vec<Counterexample>),
}

/// A relation between the states of the union.
struct Solution {
    /// The model that `order` speaks of, unless that is the union itself.
    saturated: Option<Model>,
    order: Order,
    /// The class of each state of the union.
    class_of: Vec<ClassId>,
    /// The maximal initial classes of each side.
    initial: [Vec<ClassId>; 2],
}

/// Decides as [`compare`] does, and leaves the explanation to [`Decision::explain`], whatever
/// [`CompareOptions::explain`] says.
///
/// ```
/// let read = |text: &str| simq::read(text.as_bytes(), &Default::default());
/// let tea = read("des (0,1,1)\n(0,tea,0)\n")?.model;
/// let coffee = read("des (0,1,1)\n(0,coffee,0)\n")?.model;
/// let decision = simq::decide(&tea, &coffee, simq::Relation::Sim)?;
/// assert!(!decision.comparison().holds);
/// assert_eq!(decision.explain().unwrap().to_string(), "<tea>true");
/// # Ok::<(), simq::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`compare`].
pub fn decide<'a>(
    first: &'a Model,
    second: &'a Model,
    options: impl Into<CompareOptions>,
) -> Result<Decision<'a>> {
    decide_with(first, second, options, Monitor::NONE.0)
}

/// Does what [`decide`] does, and reports its [`Progress`] to a callback that can cancel it.
pub fn decide_with<'a>(
    first: &'a Model,
    second: &'a Model,
    options: impl Into<CompareOptions>,
    on_progress: impl Fn(Progress) -> ControlFlow<()> + Sync,
) -> Result<Decision<'a>> {
    let monitor = Monitor(&on_progress);
    let options = options.into();
    options.validate()?;
    let mut diagnostics = kinds::require_like_acceptance([first, second], options.method.relation)?;
    let union = Union::new([first, second], options.method.relation)?;
    kinds::require_like_letters(union.sides())?;
    let ([first_below_second, second_below_first], evidence) =
        match options.method.relation.definition().family {
            Family::Stepwise(_) | Family::Silent(_) => by_classes(&union, options, monitor)?,
            Family::Linear(relation) => by_traces(&union, relation, options, monitor)?,
            Family::Language(_) => by_words(&union, options, monitor)?,
        };
    let second_below_first = (!options.preorder).then_some(second_below_first);
    let holds = first_below_second && second_below_first != Some(false);
    diagnostics.extend(union.warnings(holds));
    let warnings = command_line_texts(&diagnostics);
    let comparison = Comparison {
        holds,
        first_below_second,
        second_below_first,
        explanation: None,
        diagnostics,
        warnings,
    };
    Ok(Decision { comparison, options, union, evidence })
}

/// Whether each side is below the other, by a relation between states.
fn by_classes(
    union: &Union,
    options: CompareOptions,
    monitor: Monitor<'_>,
) -> Result<([bool; 2], Evidence)> {
    let solved = Solved::new(&union.model, options.method, Need::Classes, false, monitor)?;
    let states =
        union.initial_states().map(|own| Vec::from_iter(own.iter().map(|&s| solved.image(s))));
    let class_of = union.model.states().map(|s| solved.class_of(s)).collect();
    let Solved { model, order, .. } = solved;
    let initial = [order.maximal(&states[0], monitor)?, order.maximal(&states[1], monitor)?];
    let rules = Rules::of(options.method.relation);
    let is_below = match initial[0] == initial[1] {
        true => [true; 2],
        false => Classes::new(&model, &order, rules).directions(&initial, monitor)?,
    };
    let saturated = match model {
        Cow::Owned(model) => Some(model),
        Cow::Borrowed(_) => None,
    };
    Ok((is_below, Evidence::Classes(Solution { saturated, order, class_of, initial })))
}

/// The same by a linear-time relation. A direction that was not asked for counts as holding.
fn by_traces(
    union: &Union,
    relation: Linear,
    options: CompareOptions,
    monitor: Monitor<'_>,
) -> Result<([bool; 2], Evidence)> {
    let question = Question { model: &union.model, initial: &union.initial_states(), relation };
    let found = linear::counterexamples(
        question,
        lower_sides(options),
        options.method.max_memory,
        monitor,
    )?;
    Ok((is_below(&found), Evidence::Trace(found.into_iter().min_by_key(|found| found.trace.len()))))
}

/// The same by the finite words of two automata.
fn by_words(
    union: &Union,
    options: CompareOptions,
    monitor: Monitor<'_>,
) -> Result<([bool; 2], Evidence)> {
    let acceptor = Acceptor::new(union, false);
    let found = words::search(
        (union, &acceptor),
        lower_sides(options),
        Wanted::Any,
        options.method,
        monitor,
    )?;
    Ok((is_below(&found), Evidence::Words(acceptor, found)))
}

fn lower_sides(options: CompareOptions) -> &'static [usize] {
    if options.preorder { &[0] } else { &[0, 1] }
}

fn is_below(found: &[Counterexample]) -> [bool; 2] {
    [0, 1].map(|side| found.iter().all(|found| found.lower != side))
}

impl Decision<'_> {
    /// The verdict, without an explanation.
    pub fn comparison(&self) -> &Comparison {
        &self.comparison
    }

    /// Works out why the answer is "no", if it is.
    pub fn explain(&self) -> Option<Explanation> {
        let Comparison { holds, first_below_second, second_below_first, .. } = self.comparison;
        if holds {
            return None;
        }
        let _phase = tracing::info_span!("explanation").entered();
        let (union, relation) = (&self.union, self.options.method.relation);
        let failing = [!first_below_second, second_below_first == Some(false)];
        match &self.evidence {
            Evidence::Trace(found) => found.as_ref().map(|found| trace::explain(union, found)),
            Evidence::Words(acceptor, found) => {
                words::explain((union, acceptor), found, self.options.method)
            }
            Evidence::Classes(Solution { saturated, order, class_of, initial }) => {
                let model = saturated.as_ref().unwrap_or(&union.model);
                let budget = self.options.budget;
                if let Family::Silent(relation) = relation.definition().family {
                    return Some(silent::explain(
                        union, model, class_of, relation, failing, budget,
                    ));
                }
                let game = Game::new(&Classes::new(model, order, Rules::of(relation)), initial);
                Some(Explanation::new(union, class_of, &game, failing, budget))
            }
        }
    }
}

impl fmt::Debug for Decision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decision").field("comparison", &self.comparison).finish_non_exhaustive()
    }
}

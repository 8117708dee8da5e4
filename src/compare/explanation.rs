//! Why two models differ, as users of the library see it.

use std::{fmt, io};

use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::game::Game;
use super::search::Search;
use super::story::{self, Story};
use super::subformula::Subformula;
use super::syntax::{Dialect, Printer};
use super::union::{Union, visible_text};
use super::{best_first, strategy};
use crate::error::Result;
use crate::model::automaton::{Signature, Words};
use crate::model::paths::INFINITE;
use crate::model::{ClassId, Model, ModelBuilder, StateId, Step};

/// The default budget for the search for least depth, in looks at a pair or a step: this many, which
/// take some tens of milliseconds, and [`LOOKS_PER_TRANSITION`] more.
const LEAST_LOOKS: usize = 600_000;
/// With this many for each transition of the game, the search costs about as much as the verdict.
const LOOKS_PER_TRANSITION: usize = 4;

/// A formula that holds in an initial state of one model, and in no initial state of the other.
/// The one model is therefore not below the other. The formula is shallow, and
/// [often](Explanation::has_least_depth) has the least modal depth.
///
/// [`Display`](fmt::Display) writes the formula for people. Where it would repeat itself too much,
/// the shared parts are named `$1`, `$2` and so on, and defined on further lines.
#[derive(Clone, Debug)]
pub struct Explanation {
    has_least_depth: bool,
    formula: Formula,
    story: Story,
    counterexample: Option<ModelBuilder>,
    /// The internal action that the user named for the model in which the formula holds.
    named_internal: Option<Vec<u8>>,
    /// That model's signature, for the counterexample.
    signature: Option<Box<Signature>>,
}

impl Explanation {
    /// `failing` says of each side whether it is to be shown not below the other. One must be.
    /// `class_of` has the class of each state of the union.
    pub(super) fn new(
        union: &Union,
        class_of: &[ClassId],
        game: &Game,
        failing: [bool; 2],
        budget: Option<usize>,
    ) -> Explanation {
        let sides: Vec<usize> = (0..2).filter(|&side| failing[side]).collect();
        let starts: Vec<_> = sides.iter().map(|&side| game.start(side)).collect();
        let budget =
            budget.unwrap_or(LEAST_LOOKS + LOOKS_PER_TRANSITION * game.graph.transition_count());
        let mut search = Search::new(game, budget);
        let side = sides[search.nearest(&starts)];
        let start = game.start(side);
        let least = starts.iter().map(|&start| search.least(start).max(game.level(start))).min();
        tracing::debug!(
            outcomes = search.work,
            spent = search.is_spent(),
            "sought the least depth"
        );
        let is_won = search.most(start) != INFINITE;
        let translated = is_won.then(|| strategy::translate(game, search, start, budget)).flatten();
        let (witness, reason) = translated.unwrap_or_else(|| best_first::refute(game, start));
        let has_least_depth = Some(witness.nodes.depth(reason.formula)) == least;
        tracing::debug!(nodes = witness.nodes.all().len(), "made the formula");
        let play = story::play(game, &witness, start, reason.formula);
        let story = story::lift(union, class_of, game, side, &play);

        let state = |state: StateId| {
            let (set, row) = witness.states.lists().get(state.index())[0];
            (set, witness.rows.lists().get(row as usize).iter().copied())
        };
        let counterexample =
            reason.step.map(|step| counterexample(union, side, game.labels, step.target, state));
        let nodes = (witness.nodes, reason.formula);
        let formula = Formula::new(union, game.labels, side, nodes, game.rules.is_weak);
        Explanation::from_parts(union, formula, story, has_least_depth, counterexample)
    }

    /// `formula` holds on the side of the story's attacker.
    pub(super) fn from_parts(
        union: &Union,
        formula: Formula,
        story: Story,
        has_least_depth: bool,
        counterexample: Option<ModelBuilder>,
    ) -> Explanation {
        let named_internal = union.sides()[story.attacker].internal.clone();
        let signature = counterexample.as_ref().and_then(|_| union.signature(story.attacker));
        Explanation { has_least_depth, formula, story, counterexample, named_internal, signature }
    }

    /// Says which words the counterexample reads, where its automaton may not.
    pub(super) fn over(mut self, words: Words) -> Explanation {
        self.signature.iter_mut().for_each(|signature| signature.words = Some(words));
        self
    }

    /// Whether the formula holds in the first model and not in the second, or the other way round.
    pub fn holds_in_first(&self) -> bool {
        self.story.attacker == 0
    }

    /// The formula, to be walked.
    pub fn formula(&self) -> Subformula<'_> {
        Subformula { formula: &self.formula, node: self.formula.root }
    }

    /// A run of both models that follows the formula to a place where they differ.
    pub fn story(&self) -> &Story {
        &self.story
    }

    /// The formula's modal depth: the number of steps that it looks ahead. A path of internal
    /// steps counts as one, together with a step at its end.
    pub fn depth(&self) -> usize {
        let Formula { nodes, root, .. } = &self.formula;
        nodes.operands(*root).iter().map(|&operand| nodes.depth(operand)).max().unwrap_or(0)
            as usize
    }

    /// Whether no formula of smaller depth tells the models apart. If this is false, the
    /// [budget](crate::CompareOptions::budget) ran out, and there may be one. Under a
    /// [linear-time](crate::Relation::LINEAR_TIME) relation it is always true, and says that no
    /// shorter trace shows a difference. The bisimulations that skip silent steps do not seek the
    /// least depth, and know it only up to depth 1. Under [`Language`](crate::Relation::Language) it
    /// says that no word is shorter, and is false only if the search for one did not fit.
    pub fn has_least_depth(&self) -> bool {
        self.has_least_depth
    }

    /// Writes the formula in mCRL2's modal syntax. Returns a warning for each kind of thing in it
    /// that mCRL2 cannot evaluate: propositions, and labels that are not mCRL2 actions.
    ///
    /// # Errors
    ///
    /// [`Error::Io`](crate::Error::Io) if the writer fails.
    pub fn write_mcrl2(&self, mut writer: impl io::Write) -> Result<Vec<String>> {
        let (text, warnings) = Printer::print(&self.formula, Dialect::Mcrl2);
        writeln!(writer, "{text}")?;
        writer.flush()?;
        Ok(warnings)
    }

    /// An acyclic model that is below the model in which the formula holds, and not below the
    /// other. Only simulation, weak simulation and the two relations of traces have one, and
    /// [`Language`](crate::Relation::Language) has the automaton of its word.
    pub fn counterexample(&self) -> Option<Model> {
        let mut model = self.counterexample.clone()?.build().ok()?;
        model.internal.clone_from(&self.named_internal);
        model.signature.clone_from(&self.signature);
        Some(model)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Printer::print(&self.formula, Dialect::Plain).0)
    }
}

/// The states that `start` reaches, spelled as the model on `side` spells them. `describe` gives a
/// state's set of propositions and its steps.
pub(super) fn counterexample<S: IntoIterator<Item = Step>>(
    union: &Union,
    side: usize,
    labels: &Model,
    start: StateId,
    describe: impl Fn(StateId) -> (u32, S),
) -> ModelBuilder {
    let mut builder = ModelBuilder::new();
    let name = |builder: &mut ModelBuilder, number: usize| builder.state(number.to_string());
    let mut queue = vec![(start, name(&mut builder, 0))];
    builder.add_initial(queue[0].1);
    let mut image = FxHashMap::default();
    let mut spelled = Vec::new();
    let mut next = 0;
    while let Some(&(state, source)) = queue.get(next) {
        next += 1;
        let (set, steps) = describe(state);
        for proposition in labels.proposition_sets.get(set as usize) {
            builder.add_proposition(source, labels.propositions.get(proposition.index()));
        }
        for step in steps {
            let target = *image.entry(step.target).or_insert_with(|| {
                let target = name(&mut builder, queue.len());
                queue.push((step.target, target));
                target
            });
            let text = visible_text(labels.action(step.action)).or(union.internal[side]);
            let text = text.unwrap_or_default();
            builder.add_transition(source, text, target);
            if matches!(text, b"tau" | b"i") && !spelled.contains(&text) {
                spelled.push(text);
            }
        }
    }
    // A model with both `tau` and `i` is matched by text. With only one of them, its counterexample
    // would have that one matched with the other model's internal action. An unreachable step
    // keeps them apart.
    let other = union.sides()[1 - side];
    if let ([one], Err(_), Ok(Some(theirs))) =
        (&spelled[..], union.sides()[side].internal_action(), other.internal_action())
        && *one != other.action(theirs)
    {
        let (source, target) = (name(&mut builder, next), name(&mut builder, next + 1));
        builder.add_transition(source, if *one == b"i" { "tau" } else { "i" }, target);
    }
    builder
}

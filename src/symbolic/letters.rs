//! The formulas in the actions of finished models, and the disjunctions of parallel transitions.

use super::bdd::{Function, TooComplex};
use super::edges::Parts;
use super::formula::{Evaluator, STEPS, STEPS_PER_SYMBOL, Symbol};
use super::text;
use crate::model::{ActionId, Interner, Lists, Model, StateId};

/// The entries that earlier disjunctions may leave in the diagram before it is emptied.
const LEFT_OVER: usize = 1 << 22;

/// The distinct letters of some models, over the union of their variables.
pub(super) struct Letters {
    /// In the [order of variables](text::order).
    pub(super) names: Lists<u8>,
    pub(super) texts: Interner<u8>,
    pub(super) formulas: Lists<Symbol>,
    pub(super) evaluator: Evaluator,
    meanings: Vec<Option<Function>>,
    symbols: usize,
}

impl Letters {
    /// The letters, and the parts of each action of each model. An action has none if it is ε, or
    /// if renaming has made it something other than a formula over its model's variables.
    pub(super) fn of<const N: usize>(models: [&Model; N]) -> (Letters, [Vec<Parts>; N]) {
        let mut union = Interner::default();
        let declared = models.iter().filter_map(|model| model.variables()).flat_map(Lists::iter);
        declared.for_each(|name| _ = union.intern(name));
        let (names, places) = text::order(union.lists());
        let (mut texts, mut formulas) = (Interner::default(), Lists::default());
        let parts = models.map(|model| {
            let parts = |action: ActionId| {
                let (text, marks) = model.letter_and_marks(action);
                (!model.is_epsilon(action)).then_some(())?;
                if texts.find(text).is_none() {
                    let variable = |name: &[u8]| Some(places[union.find(name)?] as usize);
                    formulas.push(&text::parse(text, variable)?);
                }
                Some((texts.intern(text), marks))
            };
            (0..model.actions.len()).map(ActionId::new).map(parts).collect()
        });
        let (meanings, evaluator) = (vec![None; formulas.len()], Evaluator::default());
        let symbols = formulas.iter().map(<[Symbol]>::len).sum();
        (Letters { names, texts, formulas, evaluator, meanings, symbols }, parts)
    }

    pub(super) fn meaning(&mut self, letter: usize) -> Result<Function, TooComplex> {
        if let Some(meaning) = self.meanings[letter] {
            return Ok(meaning);
        }
        let meaning = self.evaluator.evaluate_apart(self.formulas.get(letter))?;
        Ok(*self.meanings[letter].insert(meaning))
    }

    /// The disjunction of `letters`.
    pub(super) fn any(&mut self, letters: &[u32]) -> Result<Function, TooComplex> {
        let letters = letters.iter().map(|&letter| letter as usize);
        let symbols: usize = letters.clone().map(|letter| self.formulas.get(letter).len()).sum();
        let meanings = letters.map(|letter| self.meaning(letter)).collect::<Result<_, _>>()?;
        self.evaluator.bdd.fuel = STEPS + STEPS_PER_SYMBOL * symbols;
        self.evaluator.bdd.any(meanings, usize::MAX)
    }

    /// Empties the diagram if it has grown large. Functions that were given out are then void.
    pub(super) fn tidy(&mut self) {
        if self.evaluator.bdd.size() > LEFT_OVER + STEPS_PER_SYMBOL * self.symbols {
            self.evaluator = Evaluator::default();
            self.meanings.fill(None);
        }
    }
}

/// A transition's target, the number of its marks, and its letter.
pub(super) type Entry = (StateId, u32, u32);

/// Sorts the transitions of a state so that the parallel ones are neighbours.
pub(super) struct Rows<'m> {
    model: &'m Model,
    /// The marks and the letter of each action.
    numbers: Vec<(u32, u32)>,
    row: Vec<Entry>,
}

impl<'m> Rows<'m> {
    /// The letter of an action without parts.
    pub(super) const NO_FORMULA: u32 = u32::MAX;

    /// Lists of marks get their numbers from `marks`.
    pub(super) fn new(model: &'m Model, parts: &[Parts], marks: &mut Interner<u32>) -> Self {
        let numbers = parts.iter().map(|parts| match parts {
            Some((letter, own)) => (marks.intern(own) as u32, *letter as u32),
            None => (marks.intern(&[]) as u32, Self::NO_FORMULA),
        });
        Rows { model, numbers: numbers.collect(), row: Vec::new() }
    }

    /// The transitions of `state`, in a slice for each target and marks. Those without a formula
    /// have a slice of their own.
    pub(super) fn bundles(&mut self, state: StateId) -> impl Iterator<Item = &[Entry]> {
        self.row.clear();
        self.row.extend(self.model.graph.steps(state).iter().map(|step| {
            let (marks, letter) = self.numbers[step.action.index()];
            (step.target, marks, letter)
        }));
        self.row.sort_unstable();
        let key = |entry: &Entry| (entry.0, entry.1, entry.2 == Self::NO_FORMULA);
        self.row.chunk_by(move |a, b| key(a) == key(b))
    }
}

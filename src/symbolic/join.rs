//! Joins the parallel transitions of an automaton into edges with short formulas, for writers.

use super::bdd::{FALSE, Function, Operator, TRUE};
use super::canonical::{canonical, unshared};
use super::cover::cover;
use super::formula::{Literal, STEPS, Symbol, conjunction, cube, renumber};
use super::letters::{Letters, Rows};
use super::text;
use crate::error::{Error, Result, show};
use crate::model::{ActionId, Interner, Lists, Model, StateId};

/// A sum of products is written if it has at most twice the literals of the nested formula, and
/// these besides.
const SPARE_LITERALS: usize = 64;
/// The literals in a formula whose shared parts are written out.
const MOST_UNSHARED: usize = 1 << 18;

/// Whether a format can name a part of a formula, to use it several times.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sharing {
    Definitions,
    None,
}

/// An edge, with the numbers of its formula and of its marks in [`Joined`].
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) formula: usize,
    pub(crate) marks: u32,
    pub(crate) target: StateId,
}

/// The edges of an automaton, as a file has them.
pub(crate) struct Joined {
    /// Their variables are indices into [`Model::variables`]. That of ε has no symbols.
    pub(crate) formulas: Lists<Symbol>,
    pub(crate) marks: Lists<u32>,
    /// The edges of each state, by rising target.
    pub(crate) edges: Lists<Edge>,
    /// Whether each state is known to have at most one edge for each valuation.
    pub(crate) is_deterministic: bool,
    /// Whether each state is known to have at least one.
    pub(crate) is_complete: bool,
}

/// One edge for each source, marks and target of `model`, whose letters are formulas. Where the
/// disjunction is too complex, the letters keep their own edges.
pub(crate) fn join(model: &Model, sharing: Sharing) -> Result<Joined> {
    let (letters, [parts]) = Letters::of([model]);
    let mut actions = (0..parts.len()).map(ActionId::new);
    if let Some(action) = actions.find(|&a| parts[a.index()].is_none() && !model.is_epsilon(a)) {
        return Err(Error::Unwritable(format!(
            "the action {} is not a formula over the automaton's variables; choose another format",
            show(model.action(action))
        )));
    }
    let places = model.variables().map(|names| text::order(names).1).unwrap_or_default();
    let mut numbers = vec![0; places.len()];
    (0..).zip(places).for_each(|(number, place)| numbers[place as usize] = number);
    let (sets, formula_of_set, formulas) = Default::default();
    let mut writer = Writer { letters, sharing, numbers, sets, formula_of_set, formulas };

    let (mut marks, mut edges) = (Interner::default(), Lists::default());
    let mut rows = Rows::new(model, &parts, &mut marks);
    let (mut row, mut set, mut read) = (Vec::new(), Vec::new(), Vec::new());
    let (mut is_deterministic, mut is_complete) = (true, true);
    for state in model.states() {
        row.clear();
        read.clear();
        for bundle in rows.bundles(state) {
            let (target, marks, _) = bundle[0];
            set.clear();
            set.extend(bundle.iter().map(|entry| entry.2));
            read.extend_from_slice(&set);
            let size = if writer.formula(&set).is_some() { set.len() } else { 1 };
            for part in set.chunks(size) {
                let formula = writer.formula(part).ok_or_else(|| {
                    let text = show(writer.letters.texts.lists().get(part[0] as usize));
                    Error::Unwritable(format!("the label {text} is too long for this format"))
                })?;
                row.push(Edge { formula, marks, target });
            }
        }
        edges.push(&row);
        if is_deterministic || is_complete {
            read.sort_unstable();
            is_deterministic &= read.is_sorted_by(|a, b| a < b);
            read.dedup();
            is_complete &= read.iter().copied().eq(0..writer.letters.formulas.len() as u32);
        }
    }
    let union = (is_deterministic || is_complete).then(|| disjoint_union(&mut writer.letters));
    let union = union.flatten();
    Ok(Joined {
        formulas: writer.formulas,
        marks: marks.into_lists(),
        edges,
        is_deterministic: is_deterministic && union.is_some(),
        is_complete: is_complete && union == Some(TRUE),
    })
}

/// The disjunction of all letters, if they are disjoint and that is quick to see.
fn disjoint_union(letters: &mut Letters) -> Option<Function> {
    let (mut union, mut fuel) = (FALSE, STEPS);
    for letter in 0..letters.formulas.len() {
        let meaning = letters.meaning(letter).ok()?;
        let bdd = &mut letters.evaluator.bdd;
        bdd.fuel = fuel.checked_sub(letters.formulas.get(letter).len())?;
        (bdd.apply(Operator::And, union, meaning).ok()? == FALSE).then_some(())?;
        union = bdd.apply(Operator::Or, union, meaning).ok()?;
        fuel = bdd.fuel;
    }
    Some(union)
}

/// Finds the formula for each distinct set of letters once.
struct Writer {
    letters: Letters,
    sharing: Sharing,
    /// The file's number for each variable.
    numbers: Vec<u32>,
    sets: Interner<u32>,
    formula_of_set: Vec<Option<usize>>,
    formulas: Lists<Symbol>,
}

impl Writer {
    /// The number of the formula for the disjunction of `set`, unless that is too complex.
    fn formula(&mut self, set: &[u32]) -> Option<usize> {
        let index = self.sets.intern(set);
        if index == self.formula_of_set.len() {
            let formula = self.symbols(set).map(|symbols| {
                self.formulas.push(&symbols);
                self.formulas.len() - 1
            });
            self.formula_of_set.push(formula);
        }
        self.formula_of_set[index]
    }

    fn symbols(&mut self, set: &[u32]) -> Option<Vec<Symbol>> {
        if set[0] == Rows::NO_FORMULA {
            return Some(Vec::new());
        }
        if let [only] = set
            && let Some(product) = cube(self.letters.formulas.get(*only as usize))
        {
            return Some(self.sum(vec![product]));
        }
        self.letters.tidy();
        let meaning = self.letters.any(set).ok()?;
        let bdd = &mut self.letters.evaluator.bdd;
        let nested = match self.sharing {
            Sharing::Definitions => Some(canonical(bdd, meaning)),
            Sharing::None => unshared(bdd, meaning, MOST_UNSHARED),
        };
        let is_literal = |symbol: &&Symbol| matches!(symbol, Symbol::Variable(_));
        let literals =
            nested.as_ref().map_or(MOST_UNSHARED, |all| all.iter().filter(is_literal).count());
        match cover(bdd, meaning, 2 * literals + SPARE_LITERALS) {
            Ok(products) if !products.is_empty() => Some(self.sum(products)),
            _ => nested.map(|mut symbols| {
                renumber(&mut symbols, &self.numbers);
                symbols
            }),
        }
    }

    /// The sum of `products`, in the file's order of the variables.
    fn sum(&self, mut products: Vec<Vec<Literal>>) -> Vec<Symbol> {
        for product in &mut products {
            product.iter_mut().for_each(|literal| literal.0 = self.numbers[literal.0 as usize]);
            product.sort_unstable();
        }
        products.sort_unstable();
        let mut symbols = Vec::new();
        for product in products {
            symbols.extend((!symbols.is_empty()).then_some(Symbol::Or));
            conjunction(product, &mut symbols);
        }
        symbols
    }
}

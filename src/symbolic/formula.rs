//! Boolean formulas as rows of symbols: their grammar and their meaning. Both use explicit stacks,
//! so nesting costs memory and no call stack.

use std::cmp::Reverse;

use super::bdd::{Bdd, FALSE, Function, Operator, TRUE, TooComplex};
use crate::error::{Error, Result};
use crate::model::limits::MAX_NESTING;

/// The steps that one formula may take in the diagram, besides [`STEPS_PER_SYMBOL`].
pub(super) const STEPS: usize = 1 << 20;
/// Enough to evaluate any canonical formula, however long.
pub(super) const STEPS_PER_SYMBOL: usize = 8;

/// Why a formula is refused when it needs more.
pub(crate) const TOO_COMPLEX: &str =
    "too complex to compare by meaning: the decision diagram passes the limit of a million steps";

/// A row of symbols is some definitions, each closed by `Define`, and then the formula proper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    Constant(bool),
    Variable(u32),
    /// The definition with this number, counted from 0.
    Defined(u32),
    Not,
    And,
    Or,
    Open,
    Close,
    Define,
}

impl Symbol {
    /// The operator or parenthesis that this character spells.
    pub(crate) fn from_sign(sign: u8) -> Option<Symbol> {
        let symbols = [Symbol::Not, Symbol::And, Symbol::Or, Symbol::Open, Symbol::Close];
        b"!&|()".iter().position(|&known| known == sign).map(|index| symbols[index])
    }

    /// How an operator or parenthesis is written. Other symbols have no fixed spelling.
    pub(crate) fn sign(self) -> &'static [u8] {
        match self {
            Symbol::Not => b"!",
            Symbol::And => b" & ",
            Symbol::Or => b" | ",
            Symbol::Open => b"(",
            Symbol::Close => b")",
            Symbol::Define => b"; ",
            Symbol::Constant(_) | Symbol::Variable(_) | Symbol::Defined(_) => b"",
        }
    }
}

/// Replaces each variable `v` in `symbols` by `numbers[v]`.
pub(crate) fn renumber(symbols: &mut [Symbol], numbers: &[u32]) {
    for symbol in symbols {
        if let Symbol::Variable(variable) = symbol {
            *variable = numbers[*variable as usize];
        }
    }
}

/// A variable and its value.
pub(crate) type Literal = (u32, bool);

/// The sorted literals of `symbols`, if that is a conjunction of literals of different variables.
pub(super) fn cube(symbols: &[Symbol]) -> Option<Vec<Literal>> {
    let (mut literals, mut negated) = (Vec::new(), false);
    for &symbol in symbols {
        match symbol {
            Symbol::Variable(variable) => literals.push((variable, !negated)),
            Symbol::Open | Symbol::Constant(true) if !negated => {}
            Symbol::Not | Symbol::And | Symbol::Close => {}
            _ => return None,
        }
        negated = symbol == Symbol::Not && !negated;
    }
    literals.sort_unstable();
    literals.is_sorted_by(|a, b| a.0 < b.0).then_some(literals)
}

/// Appends the conjunction of `literals` to `symbols`.
pub(crate) fn conjunction(literals: impl IntoIterator<Item = Literal>, symbols: &mut Vec<Symbol>) {
    let start = symbols.len();
    for (variable, value) in literals {
        symbols.extend((symbols.len() > start).then_some(Symbol::And));
        symbols.extend((!value).then_some(Symbol::Not));
        symbols.push(Symbol::Variable(variable));
    }
    symbols.extend((symbols.len() == start).then_some(Symbol::Constant(true)));
}

/// Checks a formula one symbol at a time.
#[derive(Default)]
pub(crate) struct Grammar {
    depth: usize,
    after_operand: bool,
}

impl Grammar {
    /// Takes `symbol`, if it may come next.
    pub(crate) fn accept(&mut self, symbol: Symbol) -> bool {
        match (self.after_operand, symbol) {
            (false, Symbol::Constant(_) | Symbol::Variable(_) | Symbol::Defined(_)) => {
                self.after_operand = true
            }
            (false, Symbol::Not) => {}
            (false, Symbol::Open) if self.depth < MAX_NESTING => self.depth += 1,
            (true, Symbol::And | Symbol::Or) => self.after_operand = false,
            (true, Symbol::Close) if self.depth > 0 => self.depth -= 1,
            (true, Symbol::Define) if self.depth == 0 => self.after_operand = false,
            _ => return false,
        }
        true
    }

    /// What must come next, unless the formula may end here. `operands` lists what a format has
    /// for variables and constants.
    pub(crate) fn missing(&self, operands: &str) -> Option<String> {
        match (self.after_operand, self.depth) {
            (true, 0) => None,
            (true, _) => Some("`&`, `|` or `)`".into()),
            (false, MAX_NESTING) => Some(format!("at most {MAX_NESTING} nested parentheses")),
            (false, _) => Some(format!("{operands}, `!` or `(`")),
        }
    }
}

/// An open parenthesis: where its terms and the factors of its last term start among the operands.
#[derive(Clone, Copy, Default)]
struct Group {
    terms: usize,
    factors: usize,
    negated: bool,
}

/// Finds what formulas mean. Definitions stay known from one formula to the next.
#[derive(Clone, Default)]
pub(crate) struct Evaluator {
    pub(crate) bdd: Bdd,
    defined: Vec<Function>,
    operands: Vec<Function>,
    outer: Vec<Group>,
}

impl Evaluator {
    /// An evaluator that knows `definitions`, each closed by [`Symbol::Define`].
    pub(crate) fn with_definitions(mut definitions: Vec<Symbol>) -> Result<Evaluator> {
        let mut evaluator = Evaluator::default();
        definitions.push(Symbol::Constant(true));
        match evaluator.evaluate(&definitions) {
            Ok(_) => Ok(evaluator),
            Err(_) => Err(Error::TooLarge(format!("the aliases are {TOO_COMPLEX}"))),
        }
    }

    /// The meaning of `symbols`, which [`Grammar`] accepts and which use earlier definitions only.
    pub(crate) fn evaluate(&mut self, symbols: &[Symbol]) -> Result<Function, TooComplex> {
        self.bdd.fuel = STEPS + STEPS_PER_SYMBOL * symbols.len();
        self.operands.clear();
        self.outer.clear();
        let (mut group, mut negated) = (Group::default(), false);
        for &symbol in symbols {
            match symbol {
                Symbol::Constant(value) => self.push(if value { TRUE } else { FALSE }, negated)?,
                Symbol::Variable(variable) => {
                    self.operands.push(self.bdd.literal(variable, !negated))
                }
                Symbol::Defined(number) => self.push(self.defined[number as usize], negated)?,
                Symbol::Not | Symbol::And => {}
                Symbol::Or => {
                    let term = self.fold(Operator::And, group.factors)?;
                    self.operands.push(term);
                    group.factors = self.operands.len();
                }
                Symbol::Open => {
                    self.outer.push(group);
                    group =
                        Group { terms: self.operands.len(), factors: self.operands.len(), negated };
                }
                Symbol::Close => {
                    let value = self.close(group)?;
                    self.push(value, group.negated)?;
                    group = self.outer.pop().unwrap_or_default();
                }
                Symbol::Define => {
                    let value = self.close(std::mem::take(&mut group))?;
                    self.defined.push(value);
                }
            }
            negated = symbol == Symbol::Not && !negated;
        }
        self.close(group)
    }

    /// The same, but the definitions in `symbols` are forgotten afterwards.
    pub(super) fn evaluate_apart(&mut self, symbols: &[Symbol]) -> Result<Function, TooComplex> {
        let shared = self.defined.len();
        let meaning = self.evaluate(symbols);
        self.defined.truncate(shared);
        meaning
    }

    fn push(&mut self, value: Function, negated: bool) -> Result<(), TooComplex> {
        let value = if negated { self.bdd.apply(Operator::Xor, value, TRUE)? } else { value };
        self.operands.push(value);
        Ok(())
    }

    fn close(&mut self, group: Group) -> Result<Function, TooComplex> {
        let term = self.fold(Operator::And, group.factors)?;
        self.operands.push(term);
        self.fold(Operator::Or, group.terms)
    }

    /// Removes and combines the operands from `start` on. Going from the last variable to the
    /// first puts each one on top of the result so far, which makes a chain take linear time.
    fn fold(&mut self, operator: Operator, start: usize) -> Result<Function, TooComplex> {
        self.operands[start..].sort_unstable_by_key(|&f| Reverse(self.bdd.node(f).variable));
        let neutral = if operator == Operator::And { TRUE } else { FALSE };
        self.operands.drain(start..).try_fold(neutral, |sum, f| self.bdd.apply(operator, sum, f))
    }
}

//! Boolean formulas as rows of symbols: their grammar, their meaning, and one formula for each
//! meaning. All three use explicit stacks, so nesting costs memory and no call stack.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, FALSE, Function, Node, Operator, TRUE, TooComplex};
use crate::model::limits::MAX_NESTING;

/// The steps that one formula may take in the diagram, besides [`STEPS_PER_SYMBOL`].
const STEPS: usize = 1 << 20;
/// Enough to evaluate any result of [`canonical`], however long.
const STEPS_PER_SYMBOL: usize = 8;

/// Why a formula is refused when it needs more.
pub(super) const TOO_COMPLEX: &str =
    "too complex to compare by meaning: the decision diagram passes the limit of a million steps";

/// A row of symbols is some definitions, each closed by `Define`, and then the formula proper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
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
    pub(super) fn from_sign(sign: u8) -> Option<Symbol> {
        let symbols = [Symbol::Not, Symbol::And, Symbol::Or, Symbol::Open, Symbol::Close];
        b"!&|()".iter().position(|&known| known == sign).map(|index| symbols[index])
    }

    /// How an operator or parenthesis is written. Other symbols have no fixed spelling.
    pub(super) fn sign(self) -> &'static [u8] {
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
pub(super) fn renumber(symbols: &mut [Symbol], numbers: &[u32]) {
    for symbol in symbols {
        if let Symbol::Variable(variable) = symbol {
            *variable = numbers[*variable as usize];
        }
    }
}

/// Checks a formula one symbol at a time.
#[derive(Default)]
pub(super) struct Grammar {
    depth: usize,
    after_operand: bool,
}

impl Grammar {
    /// Takes `symbol`, if it may come next.
    pub(super) fn accept(&mut self, symbol: Symbol) -> bool {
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

    /// What must come next, unless the formula may end here.
    pub(super) fn missing(&self) -> Option<String> {
        match (self.after_operand, self.depth) {
            (true, 0) => None,
            (true, _) => Some("`&`, `|` or `)`".into()),
            (false, MAX_NESTING) => Some(format!("at most {MAX_NESTING} nested parentheses")),
            (false, _) => Some("a proposition number, an alias, `t`, `f`, `!` or `(`".into()),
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
pub(super) struct Evaluator {
    pub(super) bdd: Bdd,
    defined: Vec<Function>,
    operands: Vec<Function>,
    outer: Vec<Group>,
}

impl Evaluator {
    /// The meaning of `symbols`, which [`Grammar`] accepts and which use earlier definitions only.
    pub(super) fn evaluate(&mut self, symbols: &[Symbol]) -> Result<Function, TooComplex> {
        self.bdd.fuel = STEPS + STEPS_PER_SYMBOL * symbols.len();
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

/// How [`canonical`] writes a node where it is used.
#[derive(Clone, Copy, Default)]
struct Usage {
    parents: u32,
    literals: usize,
    definition: Option<u32>,
}

/// What [`canonical`] has yet to write.
#[derive(Clone, Copy)]
enum Piece {
    Symbol(Symbol),
    Literal(u32, bool),
    /// A function after an `&`.
    Factor(Function),
    Term(Function),
}

/// The one formula for `root`, of a length linear in its diagram: a long part that is used twice
/// becomes a definition. A conjunction of literals comes out as such, by rising variable.
pub(super) fn canonical(bdd: &Bdd, root: Function) -> Vec<Symbol> {
    const LONGEST_REPEATED: usize = 8;
    let order = bdd.below(root);
    let mut usage: FxHashMap<Function, Usage> = FxHashMap::default();
    for child in order.iter().flat_map(|&f| [bdd.node(f).low, bdd.node(f).high]).chain([root]) {
        usage.entry(child).or_default().parents += 1;
    }
    let (mut symbols, mut definitions) = (Vec::new(), 0);
    for &function in &order {
        let Node { low, high, .. } = bdd.node(function);
        let mut own = usage[&function];
        own.literals =
            1 + usize::from(low.min(high) > TRUE) + usage[&low].literals + usage[&high].literals;
        if own.parents > 1 && own.literals > LONGEST_REPEATED {
            expand(bdd, &usage, function, &mut symbols);
            symbols.push(Symbol::Define);
            (own.literals, own.definition) = (1, Some(definitions));
            definitions += 1;
        }
        usage.insert(function, own);
    }
    expand(bdd, &usage, root, &mut symbols);
    symbols
}

fn expand(
    bdd: &Bdd,
    usage: &FxHashMap<Function, Usage>,
    root: Function,
    symbols: &mut Vec<Symbol>,
) {
    use Piece::{Factor, Literal, Term};
    let (and, or) = (Piece::Symbol(Symbol::And), Piece::Symbol(Symbol::Or));
    let mut stack = vec![Term(root)];
    while let Some(piece) = stack.pop() {
        let function = match piece {
            Piece::Symbol(symbol) => {
                symbols.push(symbol);
                continue;
            }
            Literal(variable, value) => {
                symbols.extend((!value).then_some(Symbol::Not));
                symbols.push(Symbol::Variable(variable));
                continue;
            }
            Factor(function) | Term(function) => function,
        };
        let Node { variable, low, high } = bdd.node(function);
        let (yes, no) = (Literal(variable, true), Literal(variable, false));
        let pieces: &[Piece] = match (usage[&function].definition, low, high) {
            _ if function <= TRUE => &[Piece::Symbol(Symbol::Constant(function == TRUE))],
            (Some(number), _, _) => &[Piece::Symbol(Symbol::Defined(number))],
            (_, FALSE, TRUE) => &[yes],
            (_, TRUE, FALSE) => &[no],
            (_, FALSE, _) => &[yes, and, Factor(high)],
            (_, _, FALSE) => &[no, and, Factor(low)],
            _ if matches!(piece, Factor(_)) => {
                &[Piece::Symbol(Symbol::Open), Term(function), Piece::Symbol(Symbol::Close)]
            }
            (_, _, TRUE) => &[yes, or, Term(low)],
            (_, TRUE, _) => &[no, or, Term(high)],
            _ => &[yes, and, Factor(high), or, no, and, Factor(low)],
        };
        stack.extend(pieces.iter().rev());
    }
}

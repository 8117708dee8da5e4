//! The formula of `Acceptance:`, and the names that `acc-name:` may give it.

use super::lexer::Lexer;
use super::token::Token;
use crate::error::Result;
use crate::model::condition::{Condition, Term};
use crate::symbolic::{Grammar, Symbol};

const OPERANDS: &str = "an acceptance condition such as `Inf(0)`, `Fin(!1)`, `t`, `f`";

/// Reads the formula after the current token, and moves to the token after it.
pub(super) fn read(lexer: &mut Lexer<'_, '_>, mark_count: u32) -> Result<Condition> {
    if mark_count > i32::MAX as u32 {
        return Err(lexer.expected(&format!("at most {} acceptance sets", i32::MAX)));
    }
    // The operators that wait for their second operand, with `None` for an open parenthesis.
    let (mut terms, mut waiting) = (Vec::new(), Vec::new());
    let mut grammar = Grammar::default();
    loop {
        let symbol = match lexer.next()? {
            Token::Word => Some(Symbol::Constant(true)),
            Token::Sign(sign) if sign != b'!' => Symbol::from_sign(sign),
            _ => None,
        };
        let symbol = symbol.filter(|&symbol| grammar.accept(symbol));
        match symbol {
            Some(Symbol::Constant(_)) => terms.push(operand(lexer, mark_count)?),
            Some(Symbol::Open) => waiting.push(None),
            Some(Symbol::And) => {
                terms.extend(waiting.pop_if(|last| *last == Some(Term::And)).flatten());
                waiting.push(Some(Term::And));
            }
            _ => {
                while let Some(operator) = waiting.pop_if(|last| last.is_some()) {
                    terms.extend(operator);
                }
                match symbol {
                    Some(Symbol::Or) => waiting.push(Some(Term::Or)),
                    Some(_) => _ = waiting.pop(),
                    None => break,
                }
            }
        }
    }
    match grammar.missing(OPERANDS) {
        Some(what) => Err(lexer.expected(&what.replace(", `!`", ""))),
        None => Ok(Condition { mark_count, terms: grouped_from_the_left(&terms) }),
    }
}

/// `terms` with `a & (b & c)` as `a & b & c`, and likewise for `|`. Spot writes the former where the
/// canonical formulas have the latter.
fn grouped_from_the_left(terms: &[Term]) -> Vec<Term> {
    let is_operator = |at: usize| matches!(terms[at], Term::And | Term::Or);
    // Where each term's part of the formula starts, and the operator that takes it.
    let (mut starts, mut takers) = (Vec::from_iter(0..terms.len()), vec![None; terms.len()]);
    for at in (0..terms.len()).filter(|&at| is_operator(at)) {
        let left = starts[at - 1] - 1;
        (starts[at], takers[left], takers[at - 1]) = (starts[left], Some(at), Some(at));
    }
    // Of a nest of equal operators, the outermost takes all operands.
    for at in (0..terms.len()).rev() {
        let outer = |taker: usize| takers[taker].filter(|&outer| terms[outer] == terms[taker]);
        takers[at] = takers[at].map(|taker| outer(taker).unwrap_or(taker));
    }
    let mut grouped = Vec::new();
    for (at, &term) in terms.iter().enumerate() {
        grouped.extend((!is_operator(at)).then_some(term));
        let taker = takers[at].filter(|&taker| terms[taker] != term && starts[taker] < starts[at]);
        grouped.extend(taker.map(|taker| terms[taker]));
    }
    grouped
}

/// Reads from a word up to the last token of its operand.
fn operand(lexer: &mut Lexer<'_, '_>, mark_count: u32) -> Result<Term> {
    if lexer.is_word("t") || lexer.is_word("f") {
        return Ok(Term::Constant(lexer.is_word("t")));
    }
    let is_inf = lexer.is_word("Inf");
    if !is_inf && !lexer.is_word("Fin") {
        return Err(lexer.expected(OPERANDS));
    }
    if lexer.next()? != Token::Sign(b'(') {
        return Err(lexer.expected("`(`"));
    }
    let negated = lexer.next()? == Token::Sign(b'!');
    if negated {
        lexer.next()?;
    }
    let mark = mark(lexer, mark_count)?;
    if lexer.next()? != Token::Sign(b')') {
        return Err(lexer.expected("`)`"));
    }
    Ok(if is_inf { Term::Inf { mark, negated } } else { Term::Fin { mark, negated } })
}

/// The current token as the number of an acceptance set.
#[inline]
pub(super) fn mark(lexer: &Lexer<'_, '_>, mark_count: u32) -> Result<u32> {
    match lexer.token {
        Token::Number(mark) if mark < mark_count => Ok(mark),
        _ => Err(lexer.expected(&format!(
            "the number of an acceptance set below {mark_count}, as `Acceptance:` announces"
        ))),
    }
}

/// Whether `condition` is that of a Kripke structure.
pub(super) fn is_trivial(condition: &Condition) -> bool {
    condition.mark_count == 0 && !condition.terms.contains(&Term::Constant(false))
}

/// The names whose canonical formula `condition` is, the plainest first.
pub(super) fn names(condition: &Condition) -> Vec<String> {
    use Term::{And, Or};
    let count = condition.mark_count;
    if count as usize > condition.terms.len() {
        return Vec::new();
    }
    let inf = |mark| Term::Inf { mark, negated: false };
    let fin = |mark| Term::Fin { mark, negated: false };
    let pairs =
        |inner| (0..count / 2).map(move |pair| vec![fin(2 * pair), inf(2 * pair + 1), inner]);
    let all = chain((0..count).map(|mark| vec![inf(mark)]), And);
    let any = chain((0..count).map(|mark| vec![fin(mark)]), Or);
    let mut named = Vec::new();
    if let Some(plain) = [["all", "none"], ["Buchi", "co-Buchi"]].get(count as usize) {
        named.extend(plain.map(String::from).into_iter().zip([all.clone(), any.clone()]));
    }
    named.push((format!("generalized-Buchi {count}"), all));
    named.push((format!("generalized-co-Buchi {count}"), any));
    if count.is_multiple_of(2) {
        named.push((format!("Rabin {}", count / 2), chain(pairs(And), Or)));
        named.push((format!("Streett {}", count / 2), chain(pairs(Or), And)));
    }
    for (is_max, is_odd) in [(false, false), (false, true), (true, false), (true, true)] {
        let marks = (0..count).map(|index| if is_max { count - 1 - index } else { index });
        let accepts = |mark: u32| (mark % 2 == 1) == is_odd;
        let mut terms =
            Vec::from_iter(marks.clone().map(|m| if accepts(m) { inf(m) } else { fin(m) }));
        terms.extend(marks.rev().skip(1).map(|mark| if accepts(mark) { Or } else { And }));
        terms.extend((count == 0).then_some(Term::Constant(is_max == is_odd)));
        let (end, parity) =
            (["min", "max"][usize::from(is_max)], ["even", "odd"][usize::from(is_odd)]);
        named.push((format!("parity {end} {parity} {count}"), terms));
    }
    // Each pair of a generalized Rabin condition starts at a `Fin`.
    let leaves =
        condition.terms.iter().filter(|term| !matches!(term, And | Or | Term::Constant(_)));
    let leaves = Vec::from_iter((0..).zip(leaves));
    let groups = Vec::from_iter(leaves.chunk_by(|_, next| matches!(next.1, Term::Inf { .. })));
    if leaves.len() == count as usize {
        let sizes = String::from_iter(groups.iter().map(|group| format!(" {}", group.len() - 1)));
        let name = format!("generalized-Rabin {}{sizes}", groups.len());
        let groups = groups.into_iter().map(|group| {
            let later = group[1..].iter().flat_map(|leaf| [inf(leaf.0), And]);
            [fin(group[0].0)].into_iter().chain(later).collect()
        });
        named.push((name, chain(groups, Or)));
    }
    named.into_iter().filter(|(_, terms)| *terms == condition.terms).map(|(name, _)| name).collect()
}

/// `operands` with `operator` between them, grouped from the left.
fn chain(mut operands: impl Iterator<Item = Vec<Term>>, operator: Term) -> Vec<Term> {
    let mut terms = operands.next().unwrap_or(vec![Term::Constant(operator == Term::And)]);
    operands.for_each(|operand| terms.extend(operand.into_iter().chain([operator])));
    terms
}

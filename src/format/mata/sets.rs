//! The values of `%Initial` and `%Final`: a list of states, or a formula that stands for one.
//!
//! A state is in the set if the formula holds when that state alone is true. The formulas are a
//! disjunction of states, its negation, and a conjunction of negated states. Any other conjunction
//! belongs to an alternating automaton.

use std::ops::Range;

use super::tokens::{Kind, Tokens};
use crate::error::Result;
use crate::format::automata::draft::StateSet;
use crate::format::automata::states::States;

const SHAPES: &str = "expected states, `q1 | q2`, `!q1 & !q2` or `\\true`; other formulas over \
                      states belong to alternating automata, which simq does not read";

/// Adds the states that the tokens from `first` on stand for.
pub(super) fn extend(
    set: &mut StateSet,
    tokens: &Tokens,
    first: usize,
    states: &mut States,
) -> Result<()> {
    let had_states = set.is_complement || !set.named.is_empty();
    let was_complement = set.is_complement;
    let is_negated = |at: usize| at > first && tokens.kind(at - 1) == Kind::Sign(b'!');
    let mut range = first..tokens.len();
    let is_inverted = is_negated_group(tokens, range.clone());
    range.start += usize::from(is_inverted);
    let mut signs = range.clone().map(|at| tokens.kind(at));
    let is_conjunction = signs.any(|kind| matches!(kind, Kind::Sign(b'&' | b'!')))
        || range.clone().any(|at| tokens.bare(at) == Some(b"\\true"));
    let (joint, neutral) = if is_conjunction { (b'&', "\\true") } else { (b'|', "\\false") };
    let (mut depth, mut wants_operand) = (0usize, false);
    for at in range.clone() {
        let follows_operand = at > range.start && !wants_operand;
        wants_operand = match tokens.kind(at) {
            Kind::Sign(sign) if sign == joint && follows_operand => true,
            Kind::Sign(b')') if depth > 0 && follows_operand => {
                depth -= 1;
                false
            }
            _ if is_conjunction && follows_operand => return Err(tokens.error(at, SHAPES)),
            Kind::Sign(sign @ (b'(' | b'!'))
                if !follows_operand && (at == range.start || !is_negated(at)) =>
            {
                depth += usize::from(sign == b'(');
                true
            }
            Kind::Sign(_) => return Err(tokens.error(at, SHAPES)),
            _ if tokens.bare(at) == Some(neutral.as_bytes()) && !is_negated(at) => false,
            _ if is_conjunction != is_negated(at) => return Err(tokens.error(at, SHAPES)),
            _ => {
                set.named.push(states.named(tokens.state(at)?));
                false
            }
        };
    }
    if wants_operand || depth > 0 {
        return Err(tokens.error(range.end, "expected the rest of the formula after this"));
    }
    set.is_complement |= is_conjunction != is_inverted;
    if had_states && set.is_complement && (!range.is_empty() || !was_complement) {
        return Err(tokens.error(first, "expected a formula with `!` or `\\true` in one statement"));
    }
    Ok(())
}

/// Whether the tokens are `!` and one pair of parentheses with all the others in it.
fn is_negated_group(tokens: &Tokens, range: Range<usize>) -> bool {
    let mut kinds = range.map(|at| tokens.kind(at));
    let mut depth = 1;
    let closes = |kind| {
        depth += i64::from(kind == Kind::Sign(b'(')) - i64::from(kind == Kind::Sign(b')'));
        depth == 0
    };
    kinds.by_ref().take(2).eq([b'!', b'('].map(Kind::Sign)) && kinds.any(closes) && kinds.len() == 0
}

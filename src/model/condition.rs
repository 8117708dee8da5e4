//! Acceptance conditions: Boolean formulas over the marks that a run sees infinitely often.

use std::fmt;

/// Which runs of an automaton accept. On finite words it is always [`Condition::buchi`], and a run
/// accepts if it ends in a marked state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Condition {
    /// The marks are the numbers below this.
    pub(crate) mark_count: u32,
    /// The formula, with each operator after its two operands.
    pub(crate) terms: Vec<Term>,
}

/// A part of a [`Condition`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Constant(bool),
    /// Infinitely many steps have the mark, or lack it if `negated`.
    Inf {
        mark: u32,
        negated: bool,
    },
    /// Only finitely many do.
    Fin {
        mark: u32,
        negated: bool,
    },
    And,
    Or,
}

impl Condition {
    /// `Inf(0)`.
    pub(crate) fn buchi() -> Condition {
        Condition { mark_count: 1, terms: vec![Term::Inf { mark: 0, negated: false }] }
    }

    pub(crate) fn is_buchi(&self) -> bool {
        *self == Self::buchi()
    }
}

/// The syntax of HOA, which reads back as the same terms.
impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Where the operand that ends with each term begins.
        let mut starts: Vec<usize> = Vec::new();
        for (at, term) in self.terms.iter().enumerate() {
            let is_operator = matches!(term, Term::And | Term::Or);
            starts.push(if is_operator { starts[starts[at - 1] - 1] } else { at });
        }
        // Each entry is a text, and then perhaps an operand.
        let mut open = vec![("", self.terms.len().checked_sub(1))];
        while let Some((text, operand)) = open.pop() {
            f.write_str(text)?;
            let Some(at) = operand else { continue };
            let not = |negated| if negated { "!" } else { "" };
            match self.terms[at] {
                Term::Constant(holds) => f.write_str(if holds { "t" } else { "f" })?,
                Term::Inf { mark, negated } => write!(f, "Inf({}{mark})", not(negated))?,
                Term::Fin { mark, negated } => write!(f, "Fin({}{mark})", not(negated))?,
                operator @ (Term::And | Term::Or) => {
                    let sign = if operator == Term::And { " & " } else { " | " };
                    for (before, end) in [(sign, at - 1), ("", starts[at - 1] - 1)] {
                        let is_chained = before.is_empty() && self.terms[end] == operator;
                        match starts[end] == end || is_chained {
                            true => open.push((before, Some(end))),
                            false => open.extend([(")", None), ("(", Some(end)), (before, None)]),
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

#[test]
fn a_condition_is_shown_with_its_grouping() {
    let inf = |mark| Term::Inf { mark, negated: false };
    let fin = Term::Fin { mark: 2, negated: true };
    let terms = vec![inf(0), inf(1), Term::Or, fin, inf(3), Term::And, Term::Or];
    let shown = Condition { mark_count: 4, terms }.to_string();
    assert_eq!(shown, "Inf(0) | Inf(1) | (Fin(!2) & Inf(3))");
}

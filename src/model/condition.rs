//! Acceptance conditions: Boolean formulas over the marks that a run sees infinitely often.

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

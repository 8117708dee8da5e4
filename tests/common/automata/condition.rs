//! Acceptance conditions, as HOA defines them.

use std::fmt;

/// A set of marks, with bit n for mark n.
pub type Marks = u8;

/// Which runs accept. The flag of an atom negates its mark, as in `Inf(!0)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    Constant(bool),
    Inf(u8, bool),
    Fin(u8, bool),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
}

use Condition::{And, Constant, Fin, Inf, Or};

impl Condition {
    pub fn and(self, other: Condition) -> Condition {
        And(self.into(), other.into())
    }

    pub fn or(self, other: Condition) -> Condition {
        Or(self.into(), other.into())
    }

    pub fn generalized_buchi(sets: u8) -> Condition {
        (0..sets).map(|mark| Inf(mark, false)).reduce(Condition::and).unwrap_or(Constant(true))
    }

    /// Whether a run accepts, given the marks on `some` and on `all` of the steps that it repeats.
    pub fn holds(&self, some: Marks, all: Marks) -> bool {
        let recurs = |mark: u8, negated| (if negated { !all } else { some }) >> mark & 1 == 1;
        match self {
            &Constant(value) => value,
            &Inf(mark, negated) => recurs(mark, negated),
            &Fin(mark, negated) => !recurs(mark, negated),
            And(a, b) => a.holds(some, all) && b.holds(some, all),
            Or(a, b) => a.holds(some, all) || b.holds(some, all),
        }
    }

    /// Whether `upper` has each mark of `lower` that can help, and adds none that can harm.
    pub fn allows(&self, lower: Marks, upper: Marks) -> bool {
        match self {
            Constant(_) => true,
            &(Inf(mark, false) | Fin(mark, true)) => (lower & !upper) >> mark & 1 == 0,
            &(Fin(mark, false) | Inf(mark, true)) => (upper & !lower) >> mark & 1 == 0,
            And(a, b) | Or(a, b) => a.allows(lower, upper) && b.allows(lower, upper),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |negated| if negated { "!" } else { "" };
        match self {
            &Constant(value) => f.write_str(if value { "t" } else { "f" }),
            &Inf(mark, negated) => write!(f, "Inf({}{mark})", sign(negated)),
            &Fin(mark, negated) => write!(f, "Fin({}{mark})", sign(negated)),
            And(a, b) => write!(f, "({a} & {b})"),
            Or(a, b) => write!(f, "({a} | {b})"),
        }
    }
}

//! Sets of acceptance marks as bits, and the order that a condition puts on them.

use crate::error::{Error, Result};
use crate::model::automaton::Words;
use crate::model::condition::{Condition, Term};

/// A set of marks. Bit i stands for the i-th of those that the condition mentions.
pub(crate) type Marks = u64;

/// What the reduction needs to know of an acceptance condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Acceptance {
    pub(crate) words: Words,
    /// The marks of which one more can make a run accept.
    pub(super) wanted: Marks,
    /// Those of which one more can make it reject.
    unwanted: Marks,
    /// Whether a run accepts exactly if it meets each mark infinitely often.
    pub(crate) is_generalized_buchi: bool,
}

impl Acceptance {
    /// Also gives the marks that `condition` mentions, rising.
    pub(super) fn new(condition: &Condition, words: Words) -> Result<(Acceptance, Vec<u32>)> {
        let uses = condition.terms.iter().filter_map(|term| match *term {
            Term::Inf { mark, negated } => Some((mark, !negated)),
            Term::Fin { mark, negated } => Some((mark, negated)),
            Term::Constant(_) | Term::And | Term::Or => None,
        });
        let mut numbers = Vec::from_iter(uses.clone().map(|(mark, _)| mark));
        numbers.sort_unstable();
        numbers.dedup();
        if numbers.len() > Marks::BITS as usize {
            return Err(Error::TooLarge(format!(
                "the acceptance condition has {} marks, more than the limit of {}; -e sim takes \
                 any number, and keeps the language too",
                numbers.len(),
                Marks::BITS
            )));
        }
        let [wanted, unwanted] = [true, false].map(|polarity| {
            bits(&numbers, uses.clone().filter(|used| used.1 == polarity).map(|used| used.0))
        });
        let is_generalized_buchi = condition.terms.iter().all(|term| {
            matches!(term, Term::Constant(true) | Term::Inf { negated: false, .. } | Term::And)
        });
        Ok((Acceptance { words, wanted, unwanted, is_generalized_buchi }, numbers))
    }

    /// Whether a run that accepts still does when `upper` takes the place of `lower`.
    pub(super) fn le(self, lower: Marks, upper: Marks) -> bool {
        lower & !upper & self.wanted == 0 && upper & !lower & self.unwanted == 0
    }
}

/// The set of those `marks` that are among the rising `numbers`.
pub(super) fn bits(numbers: &[u32], marks: impl IntoIterator<Item = u32>) -> Marks {
    let places = marks.into_iter().filter_map(|mark| numbers.binary_search(&mark).ok());
    places.fold(0, |set, place| set | 1 << place)
}

/// The places of the bits in `marks`, rising.
pub(super) fn places(marks: Marks) -> impl Iterator<Item = usize> {
    (0..Marks::BITS as usize).filter(move |place| marks >> place & 1 == 1)
}

//! A filter that refutes most pairs from their short traces, at one pass per length.
//!
//! Each state has a Bloom filter for each length. A path sets the bit of its last state's label,
//! rotated by each of its actions. A state then has all the bits of those that it simulates.

use crate::model::{StateId, Step};

/// Paths shorter than this are in the filter. Longer ones would fill it.
const LENGTHS: usize = 4;

#[derive(Debug)]
pub(crate) struct ShortTraces(Vec<[u64; LENGTHS]>);

impl ShortTraces {
    /// `labels` has a number for each state. Related states must have equal ones.
    pub(crate) fn new<S: Iterator<Item = Step>>(
        labels: impl Iterator<Item = u32>,
        steps: impl Fn(StateId) -> S,
    ) -> ShortTraces {
        let mut columns = vec![Vec::from_iter(labels.map(|label| 1u64 << (label % 64)))];
        let states = columns[0].len();
        for length in 1..LENGTHS {
            let (shorter, factor) = (&columns[length - 1], 6 * length as u32 - 5);
            let extend = |state: usize| {
                steps(StateId::new(state)).fold(0, |bits, Step { action, target }| {
                    bits | shorter[target.index()].rotate_left(action.0.wrapping_mul(factor))
                })
            };
            columns.push((0..states).map(extend).collect());
        }
        let row = |state| std::array::from_fn(|length| columns[length][state]);
        ShortTraces((0..states).map(row).collect())
    }

    /// False if `upper` cannot simulate `lower`.
    #[inline]
    pub(crate) fn allow(&self, lower: StateId, upper: StateId) -> bool {
        let both = self.0[lower.index()].iter().zip(&self.0[upper.index()]);
        both.fold(0, |missing, (lower, upper)| missing | lower & !upper) == 0
    }

    /// A number that does not fall when going up in the preorder.
    #[inline]
    pub(super) fn weight(&self, state: StateId) -> i64 {
        self.0[state.index()].iter().map(|bits| i64::from(bits.count_ones())).sum()
    }
}

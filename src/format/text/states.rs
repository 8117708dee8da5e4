//! The range of a file's state numbers.

use super::grammar::{Parsed, expect, fail, number};
use crate::model::StateId;

/// The state numbers that a file may use.
#[derive(Clone, Copy)]
pub(crate) struct States {
    pub(crate) first: u32,
    pub(crate) count: usize,
}

impl States {
    #[inline(always)]
    pub(crate) fn id(self, number: u64) -> Option<StateId> {
        let index = number.wrapping_sub(u64::from(self.first));
        (index < self.count as u64).then_some(StateId(index as u32))
    }

    /// A state's number. If there is no number, the error is `message`.
    #[inline]
    pub(crate) fn parse<'a>(self, input: &'a [u8], message: &'static str) -> Parsed<'a, StateId> {
        let (rest, number) = expect(input, number, message)?;
        match self.id(number) {
            Some(state) => Ok((rest, state)),
            None => {
                let (first, last) = (self.first, self.count + self.first as usize - 1);
                fail(input, format!("state out of range: expected a number from {first} to {last}"))
            }
        }
    }
}

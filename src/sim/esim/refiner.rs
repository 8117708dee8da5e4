//! A block as one round sees it.

use std::ops::Range;

use crate::model::{ActionId, BlockId, StateId};
use crate::sim::sets::{Chunk, Row};

/// A state, with an action that it takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Source {
    pub(super) action: ActionId,
    pub(super) state: StateId,
}

impl Source {
    /// A number that orders sources by action and then by state.
    #[inline(always)]
    pub(super) fn key(self) -> u64 {
        u64::from(self.action.0) << 32 | u64::from(self.state.0)
    }
}

/// A block that is a refiner in this round, as it was when the round began.
#[derive(Debug)]
pub(super) struct Refiner {
    pub(super) block: BlockId,
    /// The block's positions. The round may split it into several blocks.
    pub(super) span: Range<u32>,
    pub(super) row: Row,
    /// The number of states in the row.
    pub(super) size: u32,
    /// What the row has lost since the block was last a refiner, or `None` if it goes by row.
    pub(super) lost: Option<Vec<Chunk>>,
    /// Whether the block goes by row and was split since it last did.
    pub(super) was_split: bool,
    /// The splitters, grouped by action: the states of each group are one set to split by.
    pub(super) splitters: Vec<Source>,
    /// The paper's Rem for each action, sorted: the states that have a step by that action into
    /// the loss and none into the row. It is empty if the block goes by row.
    pub(super) rem: Vec<Source>,
}

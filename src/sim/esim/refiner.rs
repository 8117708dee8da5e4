//! A block as one round sees it.

use std::ops::Range;

use super::incoming::Source;
use crate::model::BlockId;
use crate::sim::sets::{Chunk, Row};

/// A block that is a refiner in this round, as it was when the round began.
#[derive(Debug, Default)]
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

//! Decides which blocks a round of refinement works on.
//!
//! Taking all that are due keeps the refinement breadth-first, and so the formula shallow. But on a
//! deep model the same large block is due in every round. So once a linear budget is spent, a dear
//! block waits until a round has nothing else to do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::BlockId;

/// A block that costs no more than this never waits, unless the budget is tiny.
const CHEAP: usize = 32;

pub(super) struct Agenda {
    cheap: usize,
    /// What dearer blocks may still cost.
    budget: usize,
    /// It may have a block several times, and blocks that no longer wait.
    queue: BinaryHeap<Reverse<(usize, BlockId)>>,
    is_waiting: Vec<bool>,
}

impl Agenda {
    pub(super) fn new(states: usize, budget: usize) -> Agenda {
        let cheap = CHEAP.min(budget / CHEAP);
        Agenda { cheap, budget, queue: BinaryHeap::new(), is_waiting: vec![false; states] }
    }

    /// Whether a block that is due may be worked on now. If not, it waits.
    pub(super) fn admits(&mut self, block: BlockId, cost: usize) -> bool {
        let left =
            if cost <= self.cheap { Some(self.budget) } else { self.budget.checked_sub(cost) };
        match left {
            Some(left) => self.budget = left,
            None => self.queue.push(Reverse((cost, block))),
        }
        self.is_waiting[block.index()] = left.is_none();
        left.is_some()
    }

    /// Takes the cheapest block that waits, and those that cost up to twice as much.
    pub(super) fn take_cheapest(&mut self) -> Vec<BlockId> {
        let (mut taken, mut limit) = (Vec::new(), usize::MAX);
        while let Some(&Reverse((cost, block))) = self.queue.peek().filter(|top| top.0.0 <= limit) {
            self.queue.pop();
            if std::mem::take(&mut self.is_waiting[block.index()]) {
                taken.push(block);
                limit = limit.min(2 * cost);
            }
        }
        taken
    }
}

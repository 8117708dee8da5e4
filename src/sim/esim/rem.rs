//! One column of Count together with its Rem list.
//!
//! Rem(a, C) holds the rows whose count in column (a, C) is 0 and which RStabilize has not dealt
//! with yet. A count of 0 needs no room, so the list is threaded through those cells and takes no
//! memory of its own. Counts that are 0 never rise again, so a row is listed at most once.
//! All operations on one cell take constant time.

use super::memory::Budget;
use crate::error::Result;

/// A count; or, if negative, a count of 0 and a link to the next row on the Rem list.
type Cell = i32;

/// The link that ends a list.
const END: Cell = -1;

/// The link to `row`. No table with 2³¹ rows fits in memory.
#[inline]
fn link(row: u32) -> Cell {
    END - 1 - row as Cell
}

#[inline]
fn linked_row(link: Cell) -> Option<u32> {
    (link != END).then(|| (END - 1 - link) as u32)
}

/// The bytes that a cell takes in a model of this many states, which bounds rows and counts alike.
pub(super) fn cell_bytes(states: usize) -> u64 {
    if states <= i16::MAX as usize { 2 } else { 4 }
}

enum Store {
    Narrow(Vec<i16>),
    Wide(Vec<i32>),
}

/// Evaluates `$body` with `$cells` bound to the vector in a [`Store`].
macro_rules! with {
    ($cells:ident in $store:expr => $body:expr) => {
        match $store {
            Store::Narrow($cells) => $body,
            Store::Wide($cells) => $body,
        }
    };
}

/// A Rem list that was taken from its column: the paper's oldRem.
pub(super) struct OldRem(Cell);

/// The counts of one column, by row, and the start of its Rem list.
pub(super) struct Cells {
    store: Store,
    first: Cell,
}

impl Cells {
    /// A column without rows, for a model of this many states.
    pub(super) fn new(states: usize) -> Cells {
        let narrow = cell_bytes(states) == 2;
        let store = if narrow { Store::Narrow(Vec::new()) } else { Store::Wide(Vec::new()) };
        Cells { store, first: END }
    }

    /// Gives a new column these counts, and puts each row whose count is 0 on its Rem list.
    pub(super) fn fill(&mut self, counts: &[u32], budget: &mut Budget) -> Result<()> {
        with!(cells in &mut self.store => budget.reserve(cells, counts.len()))?;
        counts.iter().try_for_each(|&count| self.push(count, count == 0, budget))
    }

    /// A column with the same counts and the same Rem list.
    pub(super) fn duplicate(&self, budget: &mut Budget) -> Result<Cells> {
        let store = match &self.store {
            Store::Narrow(cells) => Store::Narrow(budget.copy(cells, cells.capacity())?),
            Store::Wide(cells) => Store::Wide(budget.copy(cells, cells.capacity())?),
        };
        Ok(Cells { store, first: self.first })
    }

    pub(super) fn bytes(&self) -> u64 {
        match &self.store {
            Store::Narrow(cells) => 2 * cells.capacity() as u64,
            Store::Wide(cells) => 4 * cells.capacity() as u64,
        }
    }

    #[inline]
    fn get(&self, row: u32) -> Cell {
        with!(cells in &self.store => cells[row as usize] as _)
    }

    #[inline]
    fn set(&mut self, row: u32, cell: Cell) {
        with!(cells in &mut self.store => cells[row as usize] = cell as _);
    }

    #[inline]
    pub(super) fn count(&self, row: u32) -> u32 {
        self.get(row).max(0) as u32
    }

    #[inline]
    pub(super) fn is_listed(&self, row: u32) -> bool {
        self.get(row) < 0
    }

    #[inline]
    pub(super) fn has_rem(&self) -> bool {
        self.first != END
    }

    /// Appends a row. Only a row whose count is 0 may be `listed`.
    #[inline]
    pub(super) fn push(&mut self, count: u32, listed: bool, budget: &mut Budget) -> Result<()> {
        with!(cells in &mut self.store => {
            let row = cells.len();
            budget.reserve(cells, row + 1)?;
            let cell =
                if listed { std::mem::replace(&mut self.first, link(row as u32)) } else { count as _ };
            cells.push(cell as _);
        });
        Ok(())
    }

    /// Raises a count that is not 0.
    #[inline]
    pub(super) fn increment(&mut self, row: u32) {
        self.set(row, self.get(row) + 1);
    }

    /// Lowers a count that is not 0 and returns what is left. At 0 the row joins the Rem list.
    #[inline]
    pub(super) fn subtract(&mut self, row: u32, amount: u32) -> u32 {
        let left = self.get(row) - amount as Cell;
        let cell = if left == 0 { std::mem::replace(&mut self.first, link(row)) } else { left };
        self.set(row, cell);
        left as u32
    }

    /// Takes the Rem list, and starts an empty one.
    pub(super) fn take_rem(&mut self) -> OldRem {
        OldRem(std::mem::replace(&mut self.first, END))
    }

    /// Removes a row from a list that was taken from this column.
    #[inline]
    pub(super) fn pop(&mut self, list: &mut OldRem) -> Option<u32> {
        let row = linked_row(list.0)?;
        list.0 = self.get(row);
        self.set(row, 0);
        Some(row)
    }

    /// The rows on the Rem list.
    #[cfg(any(test, debug_assertions))]
    pub(super) fn rem(&self) -> impl Iterator<Item = u32> {
        std::iter::successors(linked_row(self.first), move |&last| linked_row(self.get(last)))
    }
}

//! One column of Count together with its Rem list.
//!
//! Rem(a, C) holds the rows whose count in column (a, C) is 0 and which RStabilize has not dealt
//! with yet. A count of 0 needs no room, so the list is threaded through those cells and takes no
//! memory of its own. Counts that are 0 never rise again, so a row is listed at most once.
//! All operations on one cell take constant time.

use super::memory::Budget;
use crate::error::Result;

/// A count; or, with [`LISTED`] set, a count of 0 and the next row on the Rem list.
type Cell = u32;

/// The bytes that one count takes.
pub(super) const CELL_BYTES: u64 = size_of::<Cell>() as u64;
const LISTED: Cell = 1 << (Cell::BITS - 1);
/// The link that ends a list. No table with a row of this number fits in memory.
const END: Cell = Cell::MAX;

/// A Rem list that was taken from its column: the paper's oldRem.
pub(super) struct OldRem(Cell);

/// The counts of one column, by row, and the start of its Rem list.
pub(super) struct Cells {
    cells: Vec<Cell>,
    first: Cell,
}

impl Default for Cells {
    fn default() -> Self {
        Cells { cells: Vec::new(), first: END }
    }
}

impl Cells {
    /// A column with these counts, and each row whose count is 0 on its Rem list.
    pub(super) fn new(counts: &[u32], budget: &mut Budget) -> Result<Cells> {
        let mut column = Cells::default();
        budget.reserve(&mut column.cells, counts.len())?;
        counts.iter().try_for_each(|&count| column.push(count, count == 0, budget))?;
        Ok(column)
    }

    /// A column with the same counts and the same Rem list.
    pub(super) fn duplicate(&self, budget: &mut Budget) -> Result<Cells> {
        let mut cells = Vec::new();
        budget.reserve(&mut cells, self.cells.capacity())?;
        cells.extend_from_slice(&self.cells);
        Ok(Cells { cells, first: self.first })
    }

    pub(super) fn bytes(&self) -> u64 {
        self.cells.capacity() as u64 * CELL_BYTES
    }

    #[inline]
    pub(super) fn count(&self, row: u32) -> u32 {
        if self.is_listed(row) { 0 } else { self.cells[row as usize] }
    }

    #[inline]
    pub(super) fn is_listed(&self, row: u32) -> bool {
        self.cells[row as usize] & LISTED != 0
    }

    #[inline]
    pub(super) fn has_rem(&self) -> bool {
        self.first != END
    }

    /// Appends a row. Only a row whose count is 0 may be `listed`.
    #[inline]
    pub(super) fn push(&mut self, count: u32, listed: bool, budget: &mut Budget) -> Result<()> {
        let row = self.cells.len();
        budget.reserve(&mut self.cells, row + 1)?;
        self.cells.push(count);
        if listed {
            self.list(row as u32);
        }
        Ok(())
    }

    /// Raises a count that is not 0.
    #[inline]
    pub(super) fn increment(&mut self, row: u32) {
        self.cells[row as usize] += 1;
    }

    /// Lowers a count that is not 0 and returns what is left. At 0 the row joins the Rem list.
    #[inline]
    pub(super) fn subtract(&mut self, row: u32, amount: u32) -> u32 {
        let left = self.cells[row as usize] - amount;
        self.cells[row as usize] = left;
        if left == 0 {
            self.list(row);
        }
        left
    }

    #[inline]
    fn list(&mut self, row: u32) {
        self.cells[row as usize] = std::mem::replace(&mut self.first, LISTED | row);
    }

    /// Takes the Rem list, and starts an empty one.
    pub(super) fn take_rem(&mut self) -> OldRem {
        OldRem(std::mem::replace(&mut self.first, END))
    }

    /// Removes a row from a list that was taken from this column.
    #[inline]
    pub(super) fn pop(&mut self, list: &mut OldRem) -> Option<u32> {
        let row = (list.0 != END).then_some(list.0 & !LISTED)?;
        list.0 = std::mem::take(&mut self.cells[row as usize]);
        Some(row)
    }

    /// The rows on the Rem list.
    #[cfg(any(test, debug_assertions))]
    pub(super) fn rem(&self) -> impl Iterator<Item = u32> {
        let row = |link: Cell| (link != END).then_some(link & !LISTED);
        std::iter::successors(row(self.first), move |&last| row(self.cells[last as usize]))
    }
}

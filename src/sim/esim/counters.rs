//! The counters: one table per action `a`, with a row for each block that `a` leaves and a column
//! for each settled block that `a` enters.
//!
//! Count(B, C) is the number of settled blocks E with C ⊴ E that some state of B enters by `a`. So
//! it is 0 exactly when no state of B has an `a`-step into μ(C). A column also lists the rows that
//! enter its own block, which serves as the paper's preE and BCount.
//!
//! Setting up takes O(|P| (m + n)) time for the starting partition P.

use super::Esim;
use super::pair::{BlockId, Matrix};
use super::rem::Cells;
use crate::error::Result;
use crate::model::{ActionId, StateId};

/// A row or a column of one action's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub(super) action: ActionId,
    pub(super) index: u32,
}

/// The transitions from a row's block into a column's block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub(super) row: u32,
    /// How many of the row's states have such a transition: |B ∩ pre(C)|, never 0.
    pub(super) movers: u32,
}

pub(super) struct Column {
    pub(super) block: BlockId,
    pub(super) cells: Cells,
    pub(super) edges: Vec<Edge>,
    /// Whether the column is in [`Esim::suspects`].
    pub(super) suspect: bool,
}

impl Column {
    /// Has PStabilize look at this column, which is at `slot`.
    #[inline]
    pub(super) fn suspect(&mut self, slot: Slot, suspects: &mut Vec<Slot>) {
        if !std::mem::replace(&mut self.suspect, true) {
            suspects.push(slot);
        }
    }
}

#[derive(Default)]
pub(super) struct Table {
    pub(super) rows: Vec<BlockId>,
    pub(super) columns: Vec<Column>,
}

#[derive(Default)]
pub(super) struct Counters {
    /// By action.
    pub(super) tables: Vec<Table>,
    /// Each block's rows, by rising action. Every state of the block enables exactly these actions.
    pub(super) rows_of: Vec<Vec<Slot>>,
    /// Each settled block's columns, by rising action.
    pub(super) columns_of: Vec<Vec<Slot>>,
}

impl Counters {
    #[inline]
    pub(super) fn column(&mut self, slot: Slot) -> &mut Column {
        &mut self.tables[slot.action.index()].columns[slot.index as usize]
    }

    /// The bytes charged for the counts.
    pub(super) fn bytes(&self) -> u64 {
        self.tables.iter().flat_map(|table| &table.columns).map(|column| column.cells.bytes()).sum()
    }

    /// Gives the next block a row for each of these actions.
    pub(super) fn add_rows(&mut self, actions: impl Iterator<Item = ActionId>) {
        let block = BlockId(self.rows_of.len() as u32);
        let rows = actions.map(|action| {
            let rows = &mut self.tables[action.index()].rows;
            rows.push(block);
            Slot { action, index: rows.len() as u32 - 1 }
        });
        self.rows_of.push(rows.collect());
    }

    /// Appends a column to the table of `action`.
    pub(super) fn add_column(&mut self, action: ActionId, block: BlockId, cells: Cells) -> Slot {
        let columns = &mut self.tables[action.index()].columns;
        columns.push(Column { block, cells, edges: Vec::new(), suspect: false });
        Slot { action, index: columns.len() as u32 - 1 }
    }
}

/// Where `action` is among a block's rows or columns. It must be there.
#[inline]
pub(super) fn position(slots: &[Slot], action: ActionId) -> usize {
    slots.partition_point(|slot| slot.action < action)
}

/// The row or column that a block has for `action`. It must have one.
#[inline]
pub(super) fn index_for(slots: &[Slot], action: ActionId) -> u32 {
    slots[position(slots, action)].index
}

/// A state with a transition into some block. Sorting brings actions, then rows, together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mover {
    pub(super) action: ActionId,
    pub(super) block: BlockId,
    pub(super) state: StateId,
}

impl Esim<'_> {
    /// The distinct movers into a settled block, sorted.
    pub(super) fn movers_into(&mut self, block: BlockId) -> Vec<Mover> {
        let states = self.blocks.settled_states(block);
        let mut movers: Vec<Mover> = (states.iter().flat_map(|&state| self.reversed.steps(state)))
            .map(|back| Mover {
                action: back.action,
                block: self.blocks.of(back.target),
                state: back.target,
            })
            .collect();
        self.steps += (states.len() + movers.len()) as u64;
        movers.sort_unstable();
        movers.dedup();
        movers
    }

    /// The edges that sorted movers of one action make up.
    pub(super) fn edges_of(&self, movers: &[Mover]) -> Vec<Edge> {
        let edges = movers.chunk_by(|a, b| a.block == b.block).map(|movers| Edge {
            row: index_for(&self.counters.rows_of[movers[0].block.index()], movers[0].action),
            movers: movers.len() as u32,
        });
        edges.collect()
    }

    /// Makes the rows, the columns and their edges for the starting partition.
    pub(super) fn lay_out_tables(&mut self) {
        self.counters.tables.resize_with(self.graph.action_bound(), Table::default);
        for block in self.blocks.ids() {
            let branches = self.graph.branches(self.blocks.states(block)[0]);
            self.counters.add_rows(branches.map(|branch| branch[0].action));
        }
        for block in self.blocks.ids() {
            let mut columns = Vec::new();
            for movers in self.movers_into(block).chunk_by(|a, b| a.action == b.action) {
                let cells = Cells::new(self.graph.state_count());
                let slot = self.counters.add_column(movers[0].action, block, cells);
                self.counters.column(slot).edges = self.edges_of(movers);
                columns.push(slot);
            }
            self.counters.columns_of.push(columns);
        }
    }

    /// Puts each block below those with its label that enable all its actions.
    pub(super) fn relate_by_enabled_actions(&mut self) -> Result<()> {
        self.relation = Matrix::new(self.blocks.len(), &mut self.budget)?;
        let Counters { tables, rows_of, .. } = &self.counters;
        let all: Vec<BlockId> = self.blocks.ids().collect();
        let label: Vec<_> =
            all.iter().map(|&block| self.labels.class_of(self.blocks.states(block)[0])).collect();
        for (&lower, needed) in all.iter().zip(rows_of) {
            let enabling = needed.iter().map(|row| &tables[row.action.index()].rows);
            let candidates = enabling.min_by_key(|blocks| blocks.len()).unwrap_or(&all);
            self.steps += (candidates.len() * (1 + needed.len())) as u64;
            for &upper in candidates {
                let enabled = |row: &Slot| {
                    rows_of[upper.index()].binary_search_by_key(&row.action, |r| r.action).is_ok()
                };
                if label[lower.index()] == label[upper.index()] && needed.iter().all(enabled) {
                    self.relation.insert(lower, upper);
                }
            }
        }
        Ok(())
    }

    /// Computes Count and Rem from their definitions, and makes every column a suspect.
    pub(super) fn fill_tables(&mut self) -> Result<()> {
        for (action, Table { rows, columns }) in self.counters.tables.iter_mut().enumerate() {
            for index in 0..columns.len() {
                let mut counts = vec![0; rows.len()];
                let lower = columns[index].block;
                for upper in columns.iter().filter(|upper| self.relation.le(lower, upper.block)) {
                    upper.edges.iter().for_each(|edge| counts[edge.row as usize] += 1);
                    self.steps += upper.edges.len() as u64;
                }
                self.steps += (rows.len() + columns.len()) as u64;
                let slot = Slot { action: ActionId::new(action), index: index as u32 };
                let column = &mut columns[index];
                column.cells.fill(&counts, &mut self.budget)?;
                column.suspect(slot, &mut self.suspects);
                if column.cells.has_rem() {
                    self.pending.push(slot);
                }
            }
        }
        Ok(())
    }
}

//! Brings the counters, edges and Rem lists up to date after a split: the paper's updateCount,
//! updateBCount, updatePreE and updateRem.
//!
//! Both updates walk only the transitions of the smaller half (Hopcroft's principle), at O(|P|)
//! for each. A state is in the smaller half at most log n times, hence O(|P| m log n) in all.
//! Telling whether a source still enters the larger half adds at most O(m) per split.

use super::Esim;
use super::counters::{Edge, Mover, Slot, index_for, position};
use super::pair::{BlockId, Split};
use crate::error::Result;
use crate::model::ActionId;

/// A settled block that the smaller half of a split enters.
struct Target {
    block: BlockId,
    /// Whether the larger half does not enter it.
    lost: bool,
}

impl Esim<'_> {
    /// Gives the new half its own rows, and takes its share out of the other half's.
    pub(super) fn split_rows(&mut self, split: &Split) -> Result<()> {
        let kept_rows = self.counters.rows_of[split.kept.index()].clone();
        self.counters.add_rows(kept_rows.iter().map(|row| row.action));
        for (nth, kept) in kept_rows.into_iter().enumerate() {
            let new = self.counters.rows_of[split.new.index()][nth].index;
            let targets = self.move_edges(split.new, kept, new);
            self.divide_counts(split, kept, &targets)?;
        }
        Ok(())
    }

    /// Moves the transitions of `block` from the edges of row `kept` to edges of row `new`.
    fn move_edges(&mut self, block: BlockId, kept: Slot, new: u32) -> Vec<Target> {
        let action = kept.action;
        let mut entered = Vec::new();
        for &state in self.blocks.states(block) {
            let steps = self.graph.steps_by(state, action);
            entered.extend(steps.iter().map(|step| (self.blocks.settled_of(step.target), state)));
        }
        self.steps += entered.len() as u64;
        entered.sort_unstable();
        entered.dedup();
        let targets = entered.chunk_by(|a, b| a.0 == b.0).map(|entering| {
            let (block, movers) = (entering[0].0, entering.len() as u32);
            let index = index_for(&self.counters.columns_of[block.index()], action);
            let edges = &mut self.counters.column(Slot { action, index }).edges;
            let old = edges.iter().position(|edge| edge.row == kept.index);
            let old = old.expect("the block had an edge for each transition of its half");
            self.steps += old as u64 + 1;
            let lost = edges[old].movers == movers;
            if lost {
                edges[old].row = new;
            } else {
                edges[old].movers -= movers;
                edges.push(Edge { row: new, movers });
            }
            Target { block, lost }
        });
        targets.collect()
    }

    /// Appends the new half's count to every column, and lowers that of row `kept`.
    fn divide_counts(&mut self, split: &Split, kept: Slot, targets: &[Target]) -> Result<()> {
        let columns = &mut self.counters.tables[kept.action.index()].columns;
        let [new_divisible, kept_divisible] =
            [split.new, split.kept].map(|half| self.blocks.size(half) > 1);
        self.steps += columns.len() as u64;
        for (index, column) in (0..).zip(columns) {
            let before = column.cells.count(kept.index);
            if before == 0 {
                // The new half is on the Rem lists that hold its parent.
                let listed = column.cells.is_listed(kept.index);
                column.cells.push(0, listed, &mut self.budget)?;
                continue;
            }
            let (mut count, mut lost) = (0, 0);
            for target in targets {
                let above = self.relation.le(column.block, target.block);
                count += u32::from(above);
                lost += u32::from(above & target.lost);
            }
            self.steps += targets.len() as u64;
            let slot = Slot { action: kept.action, index };
            let was_pending = column.cells.has_rem();
            column.cells.push(count, count == 0, &mut self.budget)?;
            let left = column.cells.subtract(kept.index, lost);
            if !was_pending && column.cells.has_rem() {
                self.pending.push(slot);
            }
            if before > 1 && (count == 1 && new_divisible || left == 1 && kept_divisible) {
                column.suspect(slot, &mut self.suspects);
            }
        }
        Ok(())
    }

    /// Gives the new half of a settled split its own columns. The relation has inherited already.
    pub(super) fn split_columns(&mut self, split: &Split) -> Result<()> {
        self.counters.columns_of.push(Vec::new());
        for movers in self.movers_into(split.new).chunk_by(|a, b| a.action == b.action) {
            let slot = self.split_column(split, movers)?;
            self.counters.columns_of[split.new.index()].push(slot);
        }
        Ok(())
    }

    /// The column of the new half for one action, given the states that enter it by that action.
    fn split_column(&mut self, split: &Split, movers: &[Mover]) -> Result<Slot> {
        let action = movers[0].action;
        let nth = position(&self.counters.columns_of[split.kept.index()], action);
        let kept = self.counters.columns_of[split.kept.index()][nth];
        let edges = self.edges_of(movers);
        let enter_both = self.withdraw(kept, movers, &edges);

        let column = self.counters.column(kept);
        if column.edges.is_empty() {
            // The action enters the new half only, which takes the column over.
            (column.block, column.edges) = (split.new, edges);
            self.steps += self.counters.columns_of[split.kept.index()].len() as u64;
            return Ok(self.counters.columns_of[split.kept.index()].remove(nth));
        }
        let cells = column.cells.duplicate(&mut self.budget)?;
        let pending = cells.has_rem();
        let slot = self.counters.add_column(action, split.new, cells);
        self.counters.column(slot).edges = edges;
        if pending {
            self.pending.push(slot);
        }
        self.steps += self.counters.tables[action.index()].rows.len() as u64;
        self.count_twice(action, split.kept, &enter_both);
        Ok(slot)
    }

    /// Takes out of column `kept` the movers that no longer enter its block. Returns the rows of
    /// `edges`, which the movers make up, that still have an edge there.
    fn withdraw(&mut self, kept: Slot, movers: &[Mover], edges: &[Edge]) -> Vec<u32> {
        let column = self.counters.column(kept);
        let mut leavers: Vec<Edge> = Vec::with_capacity(edges.len());
        for (movers, edge) in movers.chunk_by(|a, b| a.block == b.block).zip(edges) {
            let left = movers.iter().filter(|mover| {
                self.graph.steps_by(mover.state, kept.action).iter().all(|step| {
                    self.steps += 1;
                    self.blocks.settled_of(step.target) != column.block
                })
            });
            leavers.push(Edge { row: edge.row, movers: left.count() as u32 });
        }
        // A table's rows are in the order of their blocks, so `leavers` is sorted.
        let mut enter_both = Vec::new();
        self.steps += column.edges.len() as u64;
        column.edges.retain_mut(|edge| {
            if let Ok(found) = leavers.binary_search_by_key(&edge.row, |leaver| leaver.row) {
                edge.movers -= leavers[found].movers;
                enter_both.extend((edge.movers > 0).then_some(edge.row));
            }
            edge.movers > 0
        });
        enter_both
    }

    /// These rows enter both halves of `block`, which now count as two in the columns below it.
    fn count_twice(&mut self, action: ActionId, block: BlockId, rows: &[u32]) {
        if rows.is_empty() {
            return;
        }
        let columns = &mut self.counters.tables[action.index()].columns;
        self.steps += columns.len() as u64;
        for column in columns.iter_mut().filter(|column| self.relation.le(column.block, block)) {
            rows.iter().for_each(|&row| column.cells.increment(row));
            self.steps += rows.len() as u64;
        }
    }
}

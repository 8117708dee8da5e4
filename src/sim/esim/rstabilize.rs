//! RStabilize: removes B ⊴ D when B enters C by some action and D does not enter μ(C) by it.
//!
//! Those D are on Rem(C). A removal shrinks μ(B), which may put rows on Rem(B); they wait for the
//! next call, since they are only a sound reason once the partition is stable for the new μ(B).
//!
//! A state is on the Rem lists of a block and of the blocks split from it only once, and a pair of
//! states is removed only once. So all calls together take O(|P| m) time.

use super::Esim;
use super::counters::{Counters, Slot};
use super::pair::BlockId;

impl Esim<'_> {
    /// Works off the Rem lists. The pair must be partition stable, and is left a partial order.
    pub(super) fn rstabilize(&mut self) {
        let old_rems: Vec<_> = (self.pending.drain(..))
            .map(|slot| (slot, self.counters.column(slot).cells.take_rem()))
            .collect();
        let mut sources = Vec::new();
        for (slot, mut old_rem) in old_rems {
            let table = &self.counters.tables[slot.action.index()];
            let edges = table.columns[slot.index as usize].edges.iter();
            sources.clear();
            sources.extend(edges.map(|edge| table.rows[edge.row as usize]));
            while let Some(row) = self.counters.column(slot).cells.pop(&mut old_rem) {
                let upper = self.counters.tables[slot.action.index()].rows[row as usize];
                self.steps += sources.len() as u64;
                for &lower in &sources {
                    if self.relation.le(lower, upper) {
                        self.remove(lower, upper);
                    }
                }
            }
        }
    }

    /// Removes `lower ⊴ upper`: what enters `upper` no longer counts in the columns of `lower`.
    fn remove(&mut self, lower: BlockId, upper: BlockId) {
        self.relation.remove(lower, upper);
        let Counters { tables, columns_of, .. } = &mut self.counters;
        let (lowers, uppers) = (&columns_of[lower.index()], &columns_of[upper.index()]);
        self.steps += (lowers.len() + uppers.len()) as u64;
        for (slot, upper_index) in with_same_action(lowers, uppers) {
            let columns = &mut tables[slot.action.index()].columns;
            let [column, entered] = columns
                .get_disjoint_mut([slot.index as usize, upper_index as usize])
                .expect("a block stays below itself");
            let was_pending = column.cells.has_rem();
            let mut fell_to_one = false;
            for edge in &entered.edges {
                fell_to_one |= column.cells.subtract(edge.row, 1) == 1;
            }
            self.steps += entered.edges.len() as u64;
            if fell_to_one {
                column.suspect(slot, &mut self.suspects);
            }
            if !was_pending && column.cells.has_rem() {
                self.pending.push(slot);
            }
        }
    }
}

/// Each slot of `left` for whose action `right` has a slot too, with the index of that one.
#[inline]
fn with_same_action(left: &[Slot], right: &[Slot]) -> impl Iterator<Item = (Slot, u32)> {
    let (mut i, mut j) = (0, 0);
    std::iter::from_fn(move || {
        loop {
            let (slot, other) = (*left.get(i)?, *right.get(j)?);
            i += usize::from(slot.action <= other.action);
            j += usize::from(other.action <= slot.action);
            if slot.action == other.action {
                return Some((slot, other.index));
            }
        }
    })
}

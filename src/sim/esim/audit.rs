//! Checks ESim's invariants against their definitions, recomputed from the graph.
//!
//! Debug builds run it after each phase. It is far slower than ESim, so only on small models.

use std::collections::BTreeSet;

use super::Esim;
use super::counters::{Column, Edge, Slot};
use super::pair::BlockId;
use crate::model::{ActionId, StateId};

const MOST_STATES: usize = 12;

/// The phase that has just ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum After {
    PStabilize,
    RStabilize,
}

/// The invariant that does not hold.
type Verdict = Result<(), &'static str>;

fn require(holds: bool, invariant: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(invariant) }
}

impl Esim<'_> {
    pub(super) fn audit_if_small(&self, after: After) {
        if self.graph.state_count() <= MOST_STATES {
            assert_eq!(self.audit(after), Ok(()), "ESim broke an invariant in {after:?}");
        }
    }

    pub(super) fn audit(&self, after: After) -> Verdict {
        self.audit_pair(after)?;
        self.audit_slots()?;
        for (action, table) in self.counters.tables.iter().enumerate() {
            for (index, column) in (0..).zip(&table.columns) {
                let slot = Slot { action: ActionId::new(action), index };
                self.audit_counts(slot.action, column)?;
                self.audit_rem(slot, column)?;
                self.audit_stability(slot, column, after)?;
            }
        }
        Ok(())
    }

    fn audit_pair(&self, after: After) -> Verdict {
        let (blocks, relation) = (&self.blocks, &self.relation);
        for state in self.graph.states() {
            let block = blocks.of(state);
            require(blocks.states(block).contains(&state), "a state is in its block")?;
            require(blocks.settled_of(state) == block, "splits are settled")?;
            require(blocks.settled_states(block) == blocks.states(block), "splits are settled")?;
        }
        for upper in blocks.ids() {
            require(relation.le(upper, upper), "the relation is reflexive")?;
            for middle in relation.below(upper).filter(|&middle| middle != upper) {
                let transitive = relation.below(middle).all(|lower| relation.le(lower, upper));
                require(transitive, "the relation is transitive")?;
                let mutual = after == After::RStabilize && relation.le(upper, middle);
                require(!mutual, "the relation is antisymmetric")?;
            }
        }
        Ok(())
    }

    fn audit_slots(&self) -> Verdict {
        let counters = &self.counters;
        let table = |slot: &Slot| &counters.tables[slot.action.index()];
        for block in self.blocks.ids() {
            let states = self.blocks.states(block);
            let rows = &counters.rows_of[block.index()];
            let rows_fit =
                states.iter().all(|&state| {
                    let enabled = self.graph.branches(state).map(|branch| branch[0].action);
                    enabled.eq(rows.iter().map(|row| row.action))
                }) && rows.iter().all(|row| table(row).rows[row.index as usize] == block);
            require(rows_fit, "a block has a row for each action that leaves it")?;

            let columns = &counters.columns_of[block.index()];
            let back = states.iter().flat_map(|&state| self.reversed.steps(state));
            let entering: BTreeSet<ActionId> = back.map(|step| step.action).collect();
            let columns_fit = entering.into_iter().eq(columns.iter().map(|slot| slot.action))
                && columns
                    .iter()
                    .all(|slot| table(slot).columns[slot.index as usize].block == block);
            require(columns_fit, "a block has a column for each action that enters it")?;
        }
        Ok(())
    }

    /// The blocks that `state` enters by `action`.
    fn entered(&self, state: StateId, action: ActionId) -> impl Iterator<Item = BlockId> {
        self.graph.steps_by(state, action).iter().map(|step| self.blocks.of(step.target))
    }

    fn audit_counts(&self, action: ActionId, column: &Column) -> Verdict {
        let mut edges = Vec::new();
        for (row, &block) in (0..).zip(&self.counters.tables[action.index()].rows) {
            let states = self.blocks.states(block).iter();
            let entered = states.clone().flat_map(|&state| self.entered(state, action));
            let above: BTreeSet<_> =
                entered.filter(|&e| self.relation.le(column.block, e)).collect();
            require(column.cells.count(row) as usize == above.len(), "Count is exact")?;
            let movers = states.filter(|&&s| self.entered(s, action).any(|e| e == column.block));
            edges.push(Edge { row, movers: movers.count() as u32 });
        }
        edges.retain(|edge| edge.movers > 0);
        let mut stored = column.edges.clone();
        stored.sort_unstable();
        require(stored == edges, "preE is exact")
    }

    fn audit_rem(&self, slot: Slot, column: &Column) -> Verdict {
        let rows = &self.counters.tables[slot.action.index()].rows;
        let rem: Vec<u32> = column.cells.rem().take(rows.len() + 1).collect();
        let queued = self.pending.iter().filter(|&&other| other == slot).count();
        require(queued == usize::from(!rem.is_empty()), "a column with a Rem list is pending")?;
        for (row, &upper) in (0..).zip(rows) {
            let listed = column.cells.is_listed(row);
            require(listed == rem.contains(&row), "Rem links its rows")?;
            let due = column.cells.count(row) == 0
                && column.edges.iter().any(|edge| self.relation.le(rows[edge.row as usize], upper));
            require(listed || !due, "Rem holds every removal that is due")?;
        }
        Ok(())
    }

    fn audit_stability(&self, slot: Slot, column: &Column, after: After) -> Verdict {
        require(column.suspect == self.suspects.contains(&slot), "a suspect is queued")?;
        let rows = &self.counters.tables[slot.action.index()].rows;
        match after {
            After::PStabilize => {
                let in_pre = |&state: &StateId| {
                    self.entered(state, slot.action).any(|e| self.relation.le(column.block, e))
                };
                let mut blocks = rows.iter().map(|&block| self.blocks.states(block));
                let stable = blocks.all(|all| all.iter().all(|s| in_pre(s) == in_pre(&all[0])));
                require(stable, "the partition is stable")
            }
            After::RStabilize => {
                let witness = |edge: &Edge| {
                    column.cells.count(edge.row) == 1
                        && edge.movers < self.blocks.size(rows[edge.row as usize])
                };
                require(
                    column.suspect || !column.edges.iter().any(witness),
                    "a refiner is a suspect",
                )
            }
        }
    }
}

//! PStabilize: splits blocks until each lies inside or outside pre(μ(C)), for every action and C.
//!
//! By the paper's theorem on partition refiners, a partial order pair is unstable exactly if it
//! has a *witness*: a block B of which some states enter C but not all, and with Count(B, C) = 1.
//! B then enters nothing else of μ(C), so pre(C) cuts it just as pre(μ(C)) does.
//!
//! A witness only appears when its count falls to 1, and whoever lowers a count to 1 makes the
//! column a suspect. Looking at a suspect costs O(|preE(C)|), and using a refiner O(m + n).

use super::Esim;
use super::counters::Slot;
use super::pair::BlockId;
use crate::error::Result;
use crate::model::{ActionId, StateId};

impl Esim<'_> {
    /// Makes the pair partition stable. It must be a partial order, and is left a preorder.
    pub(super) fn pstabilize(&mut self) -> Result<()> {
        let mut splits = Vec::new();
        while let Some((refiner, witnesses)) = self.find_prefiner() {
            self.forecast()?;
            let target = self.counters.column(refiner).block;
            for state in self.splitter(refiner.action, target, &witnesses) {
                self.blocks.mark(state);
            }
            for block in witnesses {
                let split = self.blocks.split(block);
                self.split_rows(&split)?;
                splits.push(split);
            }
        }
        if !splits.is_empty() {
            self.relation.inherit(&splits, &mut self.budget)?;
            self.steps += (splits.len() * self.blocks.len()) as u64;
        }
        for split in &splits {
            self.blocks.settle(split);
            self.split_columns(split)?;
        }
        Ok(())
    }

    /// The paper's FindPRefiner: a column that is a partition refiner, and its witnesses, sorted.
    fn find_prefiner(&mut self) -> Option<(Slot, Vec<BlockId>)> {
        while let Some(slot) = self.suspects.pop() {
            let table = &mut self.counters.tables[slot.action.index()];
            let column = &mut table.columns[slot.index as usize];
            column.suspect = false;
            self.steps += column.edges.len() as u64;
            let witnesses = column.edges.iter().filter_map(|edge| {
                let block = table.rows[edge.row as usize];
                (edge.movers < self.blocks.size(block) && column.cells.count(edge.row) == 1)
                    .then_some(block)
            });
            let mut witnesses: Vec<BlockId> = witnesses.collect();
            if !witnesses.is_empty() {
                witnesses.sort_unstable();
                return Some((slot, witnesses));
            }
        }
        None
    }

    /// The paper's preμ within the witnesses: their states that enter `target` by `action`, found
    /// from whichever side has fewer states. A state may be listed more than once.
    fn splitter(
        &mut self,
        action: ActionId,
        target: BlockId,
        witnesses: &[BlockId],
    ) -> Vec<StateId> {
        let blocks = &self.blocks;
        let targets = blocks.settled_states(target);
        let mut splitter = Vec::new();
        if targets.len() < witnesses.iter().map(|&block| blocks.size(block) as usize).sum() {
            for &state in targets {
                let back = self.reversed.steps_by(state, action);
                self.steps += 1 + back.len() as u64;
                let sources = back.iter().map(|step| step.target);
                splitter
                    .extend(sources.filter(|&s| witnesses.binary_search(&blocks.of(s)).is_ok()));
            }
        } else {
            for &state in witnesses.iter().flat_map(|&block| blocks.states(block)) {
                let steps = self.graph.steps_by(state, action);
                self.steps += steps.len() as u64;
                if steps.iter().any(|step| blocks.settled_of(step.target) == target) {
                    splitter.push(state);
                }
            }
        }
        splitter
    }
}

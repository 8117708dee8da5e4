//! ESim, from Ranzato, "An Efficient Simulation Algorithm on Kripke Structures" (2013), extended
//! to actions and deadlocks. `docs/esim.md` lists each departure from the paper.
//!
//! A partition-relation pair over-approximates the simulation preorder. [`pstabilize`] splits its
//! blocks and [`rstabilize`] removes pairs of blocks, in turn, until neither has work left.
//!
//! | Paper | Here |
//! | --- | --- |
//! | P, and B ⊴ C ("C may simulate B") | [`pair::Blocks`], [`pair::Matrix`] |
//! | μ(C) | the states in the blocks above C, those of C included |
//! | Count, BCount, preE | [`counters`], kept up to date by [`update`] |
//! | Rem | [`rem`] |
//!
//! For n states, m transitions and p classes it takes O(p (m + n) log n) time. Beside the graph
//! and its reverse it holds p² bits, and for each action one counter per pair of a block that the
//! action leaves and a block that it enters.

#[cfg(any(test, debug_assertions))]
mod audit;
mod counters;
mod forecast;
mod memory;
mod pair;
mod pstabilize;
mod rem;
mod rstabilize;
#[cfg(test)]
mod tests;
mod update;

use counters::{Counters, Slot};
use memory::Budget;
use pair::{Blocks, Matrix};

use super::Order;
use crate::error::Result;
use crate::model::{ClassId, Graph};
use crate::partition::Partition;

/// The simulation preorder on `graph`, relating only states in one class of `labels`.
pub(crate) fn simulation(
    graph: &Graph,
    labels: &Partition,
    max_memory: Option<u64>,
) -> Result<Order> {
    let _phase = tracing::info_span!("esim").entered();
    let mut esim = Esim::new(graph, labels, max_memory)?;
    esim.run()?;
    tracing::debug!(blocks = esim.blocks.len(), bytes = esim.budget.used(), steps = esim.steps);
    esim.into_order()
}

/// The state of one run.
struct Esim<'a> {
    graph: &'a Graph,
    reversed: Graph,
    labels: Partition,
    blocks: Blocks,
    relation: Matrix,
    counters: Counters,
    /// The columns that may be partition refiners. No other column is one.
    suspects: Vec<Slot>,
    /// The columns whose Rem list is not empty.
    pending: Vec<Slot>,
    budget: Budget,
    /// The size of the tables at which their final size is estimated next.
    next_forecast: u64,
    /// Loop iterations so far, which a test holds against the time bound.
    steps: u64,
}

impl<'a> Esim<'a> {
    /// The paper's Initialize. States of one block enable the same actions from the start, and a
    /// block is only below blocks that enable those too: that is all that deadlocks need.
    fn new(graph: &'a Graph, labels: &Partition, max_memory: Option<u64>) -> Result<Self> {
        let start = labels.split_by_enabled_actions(graph);
        let mut esim = Esim {
            graph,
            reversed: graph.reversed(),
            labels: labels.clone(),
            blocks: Blocks::new(&start),
            relation: Matrix::default(),
            counters: Counters::default(),
            suspects: Vec::new(),
            pending: Vec::new(),
            budget: Budget::new(max_memory),
            next_forecast: 0,
            steps: 0,
        };
        esim.forecast()?;
        esim.lay_out_tables();
        esim.relate_by_enabled_actions()?;
        esim.fill_tables()?;
        Ok(esim)
    }

    fn run(&mut self) -> Result<()> {
        while !(self.suspects.is_empty() && self.pending.is_empty()) {
            self.pstabilize()?;
            #[cfg(any(test, debug_assertions))]
            self.audit_if_small(audit::After::PStabilize);
            self.rstabilize();
            #[cfg(any(test, debug_assertions))]
            self.audit_if_small(audit::After::RStabilize);
        }
        Ok(())
    }

    fn into_order(self) -> Result<Order> {
        let Esim { graph, blocks, relation, counters, mut budget, .. } = self;
        budget.release(counters.bytes());
        drop(counters);
        let keys = graph.states().map(|state| blocks.of(state).index());
        let classes = Partition::from_keys(keys, blocks.len());
        let class_of = |block| classes.class_of(blocks.states(block)[0]);

        let mut lengths = vec![0; blocks.len()];
        for lower in blocks.ids().flat_map(|upper| relation.below(upper)) {
            lengths[class_of(lower).index()] += 1;
        }
        // The pairs are held twice for a moment: here, and in the order.
        budget.charge(2 * size_of::<ClassId>() as u64 * lengths.iter().sum::<usize>() as u64)?;
        let mut above: Vec<Vec<ClassId>> = lengths.into_iter().map(Vec::with_capacity).collect();
        for upper in blocks.ids() {
            for lower in relation.below(upper) {
                above[class_of(lower).index()].push(class_of(upper));
            }
        }
        drop(relation);
        Ok(Order::from_rows(classes, |class, row| {
            row.extend(std::mem::take(&mut above[class.index()]));
        }))
    }
}

//! Checks the engine's invariants from their definitions, in time far above the engine's own.

use super::block_graph::{BlockGraph, Edge, action_bit};
use super::pair::{Pair, Role};
use super::queue::Queue;
use crate::model::{ActionId, BlockId, Graph, StateId};
use crate::sim::sets::Chunk;

/// A set of states of a model that is small enough to be audited.
type States = u64;

/// Panics if an invariant is broken. Only tiny models are audited, so that tests stay quick.
pub(super) fn if_small(graph: &Graph, pair: &Pair, block_graph: &BlockGraph, queue: &Queue) {
    if graph.state_count() <= 16 && graph.action_bound() <= 4 {
        assert_eq!(audit(graph, pair, block_graph, queue), Ok(()), "after a round of ESim");
    }
}

/// The first invariant that is broken. The model has at most 64 states.
pub(super) fn audit(
    graph: &Graph,
    pair: &Pair,
    block_graph: &BlockGraph,
    queue: &Queue,
) -> Result<(), &'static str> {
    pair.partition.audit()?;
    let view = View::new(graph, pair);
    let blocks = || pair.partition.blocks_from(0);
    blocks().try_for_each(|block| view.audit_row(block))?;
    blocks().try_for_each(|block| view.audit_stability(block))?;
    for block in blocks() {
        // A pending block has yet to be a refiner with its present row.
        let has_loss = pair.entry(block).lost_count > 0;
        let is_pending = has_loss || pair.entry(block).lost.is_none();
        require(queue.contains(block) == is_pending, "the queue holds the pending blocks")?;
        if !is_pending {
            view.audit_edges(block, block_graph)?;
        }
    }
    Ok(())
}

fn require(holds: bool, invariant: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(invariant) }
}

fn set_of(states: impl Iterator<Item = StateId>) -> States {
    states.fold(0, |set, state| set | 1 << state.0)
}

fn has(set: States, state: StateId) -> bool {
    set >> state.0 & 1 != 0
}

/// The pair, in plain sets of states.
struct View<'a> {
    graph: &'a Graph,
    pair: &'a Pair,
    /// By block.
    members: Vec<States>,
    rows: Vec<States>,
}

impl<'a> View<'a> {
    fn new(graph: &'a Graph, pair: &'a Pair) -> Self {
        let mut view = View { graph, pair, members: Vec::new(), rows: Vec::new() };
        for block in pair.partition.blocks_from(0) {
            view.members.push(set_of(pair.partition.states(block).iter().copied()));
            view.rows.push(view.states(pair.entry(block).row.chunks()));
        }
        view
    }

    fn states(&self, chunks: &[Chunk]) -> States {
        let positions = chunks.iter().flat_map(|chunk| chunk.positions());
        set_of(positions.map(|position| self.pair.partition.state_at(position)))
    }

    fn row_of(&self, state: StateId) -> States {
        self.rows[self.pair.partition.block_of(state).index()]
    }

    fn actions(&self) -> impl Iterator<Item = ActionId> {
        (0..self.graph.action_bound()).map(ActionId::new)
    }

    fn pre(&self, action: ActionId, set: States) -> States {
        let enters = |step: &crate::model::Step| step.action == action && has(set, step.target);
        set_of(self.graph.states().filter(|&state| self.graph.steps(state).iter().any(enters)))
    }

    fn is_union_of_blocks(&self, set: States) -> bool {
        self.members.iter().all(|&block| block & set == 0 || block & !set == 0)
    }

    fn audit_row(&self, block: BlockId) -> Result<(), &'static str> {
        let (members, row) = (self.members[block.index()], self.rows[block.index()]);
        let (pair, span) = (self.pair, self.pair.partition.span(block));
        let is_noted = span.clone().all(|at| {
            let role = match at == span.start {
                true if span.len() == 1 => Role::Alone,
                true => Role::Representative,
                false => Role::Member,
            };
            pair.role(pair.partition.state_at(at)) == role
                && (pair.starts[0] >> at & 1 != 0) == (at == span.start)
        });
        require(is_noted && pair.block_at(span.start) == block, "the representatives are known")?;
        require(self.is_union_of_blocks(row), "each row is a union of blocks")?;
        require(members & !row == 0, "the relation is reflexive")?;
        for upper in self.graph.states().filter(|&upper| has(row & !members, upper)) {
            require(self.row_of(upper) & members == 0, "the relation is antisymmetric")?;
            require(self.row_of(upper) & !row == 0, "the relation is transitive")?;
        }
        let is_final = pair.is_final[span.start as usize];
        let size = pair.entry(block).size;
        require(size == row.count_ones() && (size == 1 || !is_final), "the sizes are right")
    }

    fn audit_stability(&self, block: BlockId) -> Result<(), &'static str> {
        let Some(lost) = self.pair.entry(block).lost.clone() else { return Ok(()) };
        let last_row = self.rows[block.index()] | self.states(&lost);
        for action in self.actions() {
            let pre = self.pre(action, last_row);
            require(self.is_union_of_blocks(pre), "the partition is stable")?;
            let sources = self.pre(action, self.members[block.index()]);
            let mut sources = self.graph.states().filter(|&state| has(sources, state));
            require(sources.all(|state| self.row_of(state) & !pre == 0), "the relation is stable")?;
        }
        Ok(())
    }

    fn audit_edges(&self, block: BlockId, block_graph: &BlockGraph) -> Result<(), &'static str> {
        let (members, row) = (self.members[block.index()], self.rows[block.index()]);
        let partition = &self.pair.partition;
        let edges = block_graph.edges_to(partition.span(block).start);
        for &Edge { action, source } in edges {
            let source = partition.state_at(source);
            let leads_there = self.pair.represents(source) && has(self.pre(action, row), source);
            require(leads_there, "each edge leads into the row")?;
        }
        for action in self.actions() {
            let sources = self.pre(action, members);
            let is_known = block_graph.nodes[block.index()].entering & action_bit(action) != 0;
            require(sources == 0 || is_known, "the entering actions are known")?;
            let undominated = sources & !self.pre(action, row & !members);
            for state in self.graph.states().filter(|&state| has(undominated, state)) {
                let edge = Edge { action, source: partition.position(state) };
                let is_listed = !self.pair.represents(state) || edges.contains(&edge);
                require(is_listed, "each undominated step of a representative has an edge")?;
            }
        }
        Ok(())
    }
}

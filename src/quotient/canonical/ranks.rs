//! Ranks the states in a way that does not depend on their numbers: canonical colour refinement,
//! as in Berkholz, Bonsma and Grohe (2013).
//!
//! Blocks of states are split by how many steps of one action lead into another block. Every choice
//! (the next splitter, the order of the parts, their numbers) is made by block numbers, actions,
//! counts and sizes alone. The final partition is a bisimulation, so states that are not bisimilar
//! get different ranks.
//!
//! The largest part of a block keeps its number and is no new splitter, so a transition is looked at
//! O(log n) times. Each look takes part in two sorts. Memory is O(m + n).

use crate::model::{BlockId, Graph, Step};
use crate::partition::RefinablePartition;

/// Each state's rank. `colours` gives each state's label, by a number that is canonical itself.
pub(super) fn ranks(graph: &Graph, colours: &[u32]) -> Vec<u32> {
    let reversed = graph.reversed();
    let mut blocks = RefinablePartition::by_labels(&vec![0; colours.len()]);
    blocks.split_by_keys(graph.states().zip(colours.iter().copied()));
    let mut entering = Vec::<Step>::new();
    // Each block is a splitter once, so the ids themselves are the queue.
    let mut splitter = 0;
    while splitter < blocks.block_count() && blocks.block_count() < graph.state_count() {
        entering.clear();
        for &state in blocks.states(BlockId::new(splitter)) {
            let steps = reversed.steps(state).iter();
            entering.extend(steps.filter(|back| !blocks.is_alone(back.target)));
        }
        entering.sort_unstable_by_key(|back| back.key());
        for by_action in entering.chunk_by(|a, b| a.action == b.action) {
            let by_source = by_action.chunk_by(|a, b| a == b);
            blocks.split_by_keys(by_source.map(|steps| (steps[0].target, steps.len() as u32)));
        }
        splitter += 1;
    }
    graph.states().map(|state| blocks.block_of(state).0).collect()
}

//! Numbers the states so that a state mostly comes before those that simulate it, and close to them.
//!
//! An ordered partition is refined. Each split leaves a *cut*, and "has an `a`-step to a state
//! after the cut" is a property that simulating states inherit, so those with it go last within
//! their block. Only the smaller side of a cut is looked at, which takes O(m log n) steps apart
//! from sorting. The result is a linear extension of simulation on deterministic graphs. A second
//! pass breaks the ties that choices leave, and may be wrong, which only lengthens a proof.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use super::maker::FEW;
use crate::model::{Graph, StateId, Step, Transition};
use crate::partition::RefinablePartition;

/// The states of `graph`, from low to high. `sets` has their propositions.
pub(super) fn linear_extension(graph: &Graph, sets: &[u32]) -> Vec<StateId> {
    let partition = RefinablePartition::by_labels(sets);
    let ranks = partition.blocks_from(0).map(|block| partition.span(block).start).collect();
    let mut blocks = OrderedBlocks { partition, ranks, cuts: VecDeque::new() };
    // A wide choice would be read again for each cut among its targets, so one target stands for it.
    let turned = graph.states().flat_map(|target| {
        let narrow = |branch| if <[Step]>::len(branch) > FEW { &branch[..1] } else { branch };
        let turn = move |s: &Step| Transition { source: s.target, step: Step { target, ..*s } };
        graph.branches(target).flat_map(narrow).map(turn)
    });
    let incoming =
        Graph::from_transitions(graph.state_count(), Vec::from_iter(turned).iter().copied());
    blocks.refine(graph, &incoming, false);
    blocks.refine(graph, &incoming, true);
    let mut states = Vec::from_iter(graph.states());
    states.sort_by_key(|&state| blocks.rank(state));
    states
}

struct OrderedBlocks {
    partition: RefinablePartition,
    /// For each block, the number of states in lower blocks.
    ranks: Vec<u32>,
    /// The cuts that have not been used, oldest first.
    cuts: VecDeque<Cut>,
}

/// The smaller side of a split block.
struct Cut {
    positions: Range<u32>,
    is_upper: bool,
    /// The ranks from the end of this side to the end of the split block.
    above: Range<u32>,
}

impl OrderedBlocks {
    fn rank(&self, state: StateId) -> u32 {
        self.ranks[self.partition.block_of(state).index()]
    }

    /// A state with a step above a split block is not told apart by that block's cut, unless
    /// `break_ties` is set.
    fn refine(&mut self, graph: &Graph, incoming: &Graph, break_ties: bool) {
        let mut blocks = Vec::from_iter(self.partition.blocks_from(0));
        blocks.sort_unstable_by_key(|block| Reverse(self.ranks[block.index()]));
        self.cuts.extend(blocks.into_iter().map(|block| {
            let positions = self.partition.span(block);
            let end = self.ranks[block.index()] + positions.len() as u32;
            Cut { positions, is_upper: true, above: end..end }
        }));
        let (mut steps, mut sources) = (Vec::<Step>::new(), Vec::new());
        while let Some(Cut { positions, is_upper, above }) = self.cuts.pop_front() {
            steps.clear();
            steps.extend(
                self.partition.states_at(positions).iter().flat_map(|&s| incoming.steps(s)),
            );
            steps.sort_unstable();
            steps.dedup();
            for group in steps.chunk_by(|a, b| a.action == b.action) {
                sources.clear();
                sources.extend(group.iter().map(|step| step.target).filter(|&source| {
                    let branch = graph.steps_by(source, group[0].action);
                    let mut ranks = branch.iter().map(|step| self.rank(step.target));
                    branch.len() > FEW
                        || ranks.all(|rank| rank < above.start || break_ties && rank >= above.end)
                }));
                self.split(&sources, is_upper);
            }
        }
    }

    /// Splits the sorted `states` from their blocks, and puts them above or below the rest.
    fn split(&mut self, states: &[StateId], upwards: bool) {
        let count = self.partition.block_count();
        states.iter().for_each(|&state| self.partition.mark(state));
        self.partition.split_marked();
        for block in self.partition.blocks_from(count) {
            let (positions, parent) = (self.partition.span(block), self.partition.parent(block));
            let is_marked = states.binary_search(&self.partition.states(block)[0]).is_ok();
            let (start, is_upper) = (self.ranks[parent.index()], is_marked == upwards);
            let (size, rest) = (positions.len() as u32, self.partition.span(parent).len() as u32);
            let end = start + size + rest;
            let [own, other] = if is_upper { [start + rest, start] } else { [start, start + size] };
            self.ranks.push(own);
            self.ranks[parent.index()] = other;
            self.cuts.push_back(Cut { positions, is_upper, above: own + size..end });
        }
    }
}

//! Numbers the states so that a state mostly comes before those that simulate it, and close to them.
//!
//! An ordered partition is refined. Each split leaves a *cut*, and "has an `a`-step to a state
//! after the cut" is a property that simulating states inherit, so those with it go last within
//! their block. Only the smaller side of a cut is looked at, which takes O(m log n) steps apart
//! from sorting. The result is a linear extension of simulation on deterministic graphs. A second
//! pass breaks the ties that choices leave, and may be wrong, which only lengthens a proof.

use std::collections::VecDeque;
use std::ops::Range;

use super::FEW;
use crate::model::{Graph, StateId, Step, Transition};

/// The states of `graph`, from low to high. `sets` has their propositions.
pub(super) fn linear_extension(graph: &Graph, sets: &[u32]) -> Vec<StateId> {
    let count = graph.state_count();
    let mut blocks = OrderedBlocks {
        states: graph.states().collect(),
        places: (0..count).collect(),
        block_of: vec![0; count],
        spans: std::iter::once(0..count).collect(),
        cuts: VecDeque::from([[0, 0, count]]),
    };
    let mut by_set = Vec::from_iter(graph.states());
    by_set.sort_by_key(|state| sets[state.index()]);
    for group in by_set.chunk_by_mut(|a, b| sets[a.index()] == sets[b.index()]) {
        blocks.split(group, true);
    }
    // A wide choice would be read again for each cut among its targets, so one target stands for it.
    let turned = graph.states().flat_map(|target| {
        let narrow = |branch| if <[Step]>::len(branch) > FEW { &branch[..1] } else { branch };
        let turn = move |s: &Step| Transition { source: s.target, step: Step { target, ..*s } };
        graph.branches(target).flat_map(narrow).map(turn)
    });
    let incoming = Graph::from_transitions(count, turned);
    blocks.refine(graph, &incoming, false);
    blocks.cuts.extend(blocks.spans.iter().map(|span| [span.start, span.start, span.end]));
    blocks.refine(graph, &incoming, true);
    blocks.states
}

struct OrderedBlocks {
    states: Vec<StateId>,
    /// Where each state is in `states`.
    places: Vec<usize>,
    block_of: Vec<usize>,
    /// Where each block is in `states`.
    spans: Vec<Range<usize>>,
    /// The start, the cut and the end of blocks that were split, oldest first.
    cuts: VecDeque<[usize; 3]>,
}

impl OrderedBlocks {
    /// A state with a step beyond the end of a split block is not told apart by that block's cut,
    /// unless `break_ties` is set.
    fn refine(&mut self, graph: &Graph, incoming: &Graph, break_ties: bool) {
        let (mut steps, mut sources) = (Vec::<Step>::new(), Vec::new());
        while let Some([start, cut, end]) = self.cuts.pop_front() {
            let upper = start == cut || end - cut <= cut - start;
            let side = if upper { cut..end } else { start..cut };
            steps.clear();
            steps.extend(self.states[side.clone()].iter().flat_map(|&state| incoming.steps(state)));
            steps.sort_unstable();
            steps.dedup();
            for group in steps.chunk_by(|a, b| a.action == b.action) {
                sources.clear();
                sources.extend(group.iter().map(|step| step.target).filter(|&source| {
                    let branch = graph.steps_by(source, group[0].action);
                    let mut places = branch.iter().map(|step| self.places[step.target.index()]);
                    branch.len() > FEW || places.all(|at| at < side.end || break_ties && at >= end)
                }));
                self.split(&mut sources, upper);
            }
        }
    }

    /// Moves the distinct `states` to the end of their blocks, or the start, and splits them off.
    fn split(&mut self, states: &mut [StateId], to_end: bool) {
        states.sort_unstable_by_key(|state| self.block_of[state.index()]);
        let mut rest = &*states;
        while let Some(first) = rest.first() {
            let block = self.block_of[first.index()];
            let count = rest.iter().take_while(|s| self.block_of[s.index()] == block).count();
            let (moved, Range { start, end }) = (&rest[..count], self.spans[block].clone());
            rest = &rest[count..];
            if count == end - start {
                continue;
            }
            let cut = if to_end { end - count } else { start + count };
            let (old, new) = if to_end { (start..cut, cut..end) } else { (cut..end, start..cut) };
            for (&state, place) in moved.iter().zip(new.clone()) {
                let (from, other) = (self.places[state.index()], self.states[place]);
                self.states.swap(from, place);
                (self.places[other.index()], self.places[state.index()]) = (from, place);
                self.block_of[state.index()] = self.spans.len();
            }
            self.spans[block] = old;
            self.spans.push(new);
            self.cuts.push_back([start, cut, end]);
        }
    }
}

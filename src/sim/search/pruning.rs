//! A copy of the graph that is pruned while the search runs.
//!
//! A *settled* state has its dominated steps set aside as *spare* steps, and is merged into an
//! earlier settled state with the same label and steps, if there is one. Each state stays
//! equivalent to what it was, so what is known about pairs stays true. Later games have fewer steps
//! to answer, and sooner reach a pair of equal states.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use crate::model::{Graph, StateId, Step};
use crate::partition::Partition;

#[derive(Debug)]
pub(super) struct Pruning {
    /// For each state, where its steps start, where those set aside start, and where they end.
    spans: Vec<[u32; 3]>,
    steps: Vec<Step>,
    merged_into: Vec<StateId>,
    /// The settled states that were not merged, by label and steps.
    settled: HashTable<StateId>,
}

impl Pruning {
    pub(super) fn new(graph: &Graph) -> Pruning {
        let spans = graph.states().map(|state| graph.span(state));
        Pruning {
            spans: spans.map(|span| [span.start, span.end, span.end].map(|at| at as u32)).collect(),
            steps: graph.all_steps().to_vec(),
            merged_into: graph.states().collect(),
            settled: HashTable::new(),
        }
    }

    #[inline]
    pub(super) fn steps(&self, state: StateId) -> &[Step] {
        let [start, end, _] = self.spans[state.index()];
        &self.steps[start as usize..end as usize]
    }

    /// The steps that were set aside. They need no answer, but may be good answers.
    #[inline]
    pub(super) fn spare_steps(&self, state: StateId) -> &[Step] {
        let [_, start, end] = self.spans[state.index()];
        &self.steps[start as usize..end as usize]
    }

    /// Puts into `out` the steps of `state`, redirected to the states that their targets joined.
    pub(super) fn redirected(&self, state: StateId, out: &mut Vec<Step>) {
        let redirect =
            |&step: &Step| Step { target: self.merged_into[step.target.index()], ..step };
        out.clear();
        out.extend(self.steps(state).iter().map(redirect));
        out.sort_unstable_by_key(|step| step.key());
        out.dedup();
    }

    /// Gives `state` its final steps and those set aside: two sorted parts of its redirected ones.
    pub(super) fn settle(
        &mut self,
        state: StateId,
        kept: &[Step],
        spare: &[Step],
        labels: &Partition,
    ) {
        let [start, middle, end] = &mut self.spans[state.index()];
        *middle = *start + kept.len() as u32;
        *end = *middle + spare.len() as u32;
        self.steps[*start as usize..*middle as usize].copy_from_slice(kept);
        self.steps[*middle as usize..*end as usize].copy_from_slice(spare);

        let mut settled = std::mem::take(&mut self.settled);
        let key = |state: &StateId| (labels.class_of(*state), self.steps(*state));
        let hash = |state: &StateId| FxBuildHasher.hash_one(key(state));
        settled.reserve(self.spans.len() - settled.len(), hash);
        match settled.entry(hash(&state), |other| key(other) == key(&state), hash) {
            Entry::Occupied(earlier) => self.merged_into[state.index()] = *earlier.get(),
            Entry::Vacant(slot) => _ = slot.insert(state),
        }
        self.settled = settled;
    }

    /// All states, in the order in which a depth-first search finishes them.
    pub(super) fn post_order(&self) -> Vec<StateId> {
        let states = self.spans.len();
        let (mut order, mut seen, mut path) =
            (Vec::with_capacity(states), vec![false; states], Vec::new());
        // Later states first: models are mostly numbered breadth first, so the path stays short.
        for root in (0..states).rev().map(StateId::new) {
            if !std::mem::replace(&mut seen[root.index()], true) {
                path.push((root, 0u32));
            }
            while let Some((state, next)) = path.last_mut() {
                let Some(step) = self.steps(*state).get(*next as usize) else {
                    order.push(*state);
                    path.pop();
                    continue;
                };
                *next += 1;
                if !std::mem::replace(&mut seen[step.target.index()], true) {
                    path.push((step.target, 0));
                }
            }
        }
        order
    }

    pub(super) fn into_graph(self) -> Graph {
        let transitions = self.spans.iter().map(|[start, end, _]| (end - start) as usize).sum();
        let mut graph = Graph::with_capacity(self.spans.len(), transitions);
        for state in (0..self.spans.len()).map(StateId::new) {
            graph.push_state(self.steps(state).iter().copied());
        }
        graph
    }
}

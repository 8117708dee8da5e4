//! A copy of the graph from which dominated steps are removed as they are found.
//!
//! Each state stays equivalent to what it was, so what is known about pairs stays true, and later
//! searches have fewer steps to answer.

use crate::model::{ActionId, Graph, StateId, Step};

#[derive(Debug)]
pub(super) struct Board {
    spans: Vec<(u32, u32)>,
    steps: Vec<Step>,
}

impl Board {
    pub(super) fn new(graph: &Graph) -> Board {
        let mut steps = Vec::with_capacity(graph.transition_count());
        let spans = graph.states().map(|state| {
            let start = steps.len() as u32;
            steps.extend_from_slice(graph.steps(state));
            (start, steps.len() as u32)
        });
        Board { spans: spans.collect(), steps }
    }

    #[inline]
    pub(super) fn steps(&self, state: StateId) -> &[Step] {
        let (start, end) = self.spans[state.index()];
        &self.steps[start as usize..end as usize]
    }

    #[inline]
    pub(super) fn steps_by(&self, state: StateId, action: ActionId) -> &[Step] {
        Step::under(self.steps(state), action)
    }

    /// Replaces the steps of `state` by some of them, in their order.
    pub(super) fn shrink(&mut self, state: StateId, kept: &[Step]) {
        let (start, end) = &mut self.spans[state.index()];
        *end = *start + kept.len() as u32;
        self.steps[*start as usize..*end as usize].copy_from_slice(kept);
    }

    pub(super) fn to_graph(&self) -> Graph {
        let transitions = self.spans.iter().map(|(start, end)| (end - start) as usize).sum();
        let mut graph = Graph::with_capacity(self.spans.len(), transitions);
        (0..self.spans.len())
            .for_each(|state| graph.push_state(self.steps(StateId::new(state)).iter().copied()));
        graph
    }
}

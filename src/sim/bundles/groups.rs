//! Each state's bundles, by their sets. A state with thousands of bundles has few sets, and most of
//! those need no look at their targets.

use super::graph::Bundles;
use crate::model::{ActionId, Graph, Lists, StateId, Step};

pub(super) struct Groups<'a> {
    bundles: &'a Bundles,
    graph: &'a Graph,
    /// For each state, each set and where its bundles start and end.
    spans: Lists<(ActionId, [u32; 2])>,
}

impl<'a> Groups<'a> {
    /// `graph` is that of `bundles`, or its reverse.
    pub(super) fn new(bundles: &'a Bundles, graph: &'a Graph) -> Groups<'a> {
        let (mut spans, mut own, mut end) = (Lists::default(), Vec::new(), 0);
        for state in graph.states() {
            for branch in graph.branches(state) {
                own.push((branch[0].action, [end, end + branch.len() as u32]));
                end += branch.len() as u32;
            }
            spans.push(&own);
            own.clear();
        }
        Groups { bundles, graph, spans }
    }

    /// Each set among the bundles of `state`, with those bundles.
    #[inline]
    pub(super) fn of(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (&'a [u64], &'a [Step])> {
        let (bundles, steps) = (self.bundles, self.graph.all_steps());
        let spans = self.spans.get(state.index()).iter();
        spans.map(move |&(set, [from, to])| (bundles.set(set), &steps[from as usize..to as usize]))
    }
}

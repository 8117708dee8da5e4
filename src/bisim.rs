//! Strong bisimulation.

use crate::model::{Graph, Interner};
use crate::partition::Partition;

/// The coarsest strong bisimulation that refines `labels`.
pub(crate) fn bisimulation(graph: &Graph, labels: &Partition) -> Partition {
    let mut current = labels.clone();
    loop {
        let mut table = Interner::default();
        let keys = graph.states().map(|s| {
            let mut key: Vec<(u32, u32)> =
                graph.steps(s).iter().map(|t| (t.action.0, current.class_of(t.target).0)).collect();
            key.sort_unstable();
            key.dedup();
            key.push((0, current.class_of(s).0));
            table.intern(&key)
        });
        let next = Partition::from_keys(keys, graph.state_count());
        if next.class_count() == current.class_count() {
            return next;
        }
        current = next;
    }
}

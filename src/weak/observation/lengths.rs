//! Splits the states by the lengths of their longest traces, in linear time.
//!
//! Weakly bisimilar states have the same traces, over any set of actions. So this takes a counter or a
//! lossy word apart at once, where splitters would need a search for each of its levels.

use rustc_hash::FxHashMap;

use crate::model::paths::INFINITE;
use crate::model::{ActionId, Graph, Step};
use crate::partition::RefinablePartition;
use crate::weak::system::{DIVERGES, SILENT, System};

/// An action is rare if another is on this many times as many steps.
const RARE: usize = if cfg!(test) { 2 } else { 8 };

/// Blocks whose states have equal propositions and lengths.
pub(super) fn start(system: &System, reversed: &Graph) -> RefinablePartition {
    let graph = &system.graph;
    let mut uses = FxHashMap::<ActionId, usize>::default();
    let visible = graph.all_steps().iter().filter(|step| !matches!(step.action, SILENT | DIVERGES));
    visible.for_each(|step| *uses.entry(step.action).or_default() += 1);
    let most = uses.values().copied().max().unwrap_or(0);

    let mut blocks = RefinablePartition::new(&system.labels());
    // What closes a cycle is often a rare action, such as a reset. So a second pass does without.
    let has_rare = uses.values().any(|&uses| uses <= most / RARE);
    for least in [0].into_iter().chain(has_rare.then_some(most / RARE)) {
        uses.retain(|_, uses| *uses > least);
        let is_taken = |step: &&Step| step.action == SILENT || uses.contains_key(&step.action);
        blocks.split_by_keys(graph.states().zip(longest_traces(graph, reversed, is_taken)));
    }
    blocks
}

/// For each state, the most visible steps on a path of steps that are taken.
pub(crate) fn longest_traces(
    graph: &Graph,
    reversed: &Graph,
    is_taken: impl Fn(&&Step) -> bool + Copy,
) -> Vec<u32> {
    let steps = |state| graph.steps(state).iter().filter(is_taken);
    let mut open = Vec::from_iter(graph.states().map(|state| steps(state).count()));
    let mut ready = Vec::from_iter(graph.states().filter(|state| open[state.index()] == 0));
    let mut lengths = vec![INFINITE; graph.state_count()];
    while let Some(state) = ready.pop() {
        let length = |step: &Step| lengths[step.target.index()] + u32::from(step.action != SILENT);
        lengths[state.index()] = steps(state).map(length).max().unwrap_or(0);
        for back in reversed.steps(state).iter().filter(is_taken) {
            open[back.target.index()] -= 1;
            ready.extend((open[back.target.index()] == 0).then_some(back.target));
        }
    }
    lengths
}

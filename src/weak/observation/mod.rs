//! Weak bisimulation, Milner's observation equivalence, in linear space: the closure under silent
//! steps is never built.
//!
//! A *splitter* is an action and a block. A backward search finds the states that have a path
//! `silent* a silent*` into the block, and every block is split by that. A splitter is tried only if
//! some state has a step by its action into its block, and is not alone in its own block. That is
//! enough: once none of these splits anything, each step is answered by all states of its source's block.
//!
//! When a block is split, the splitters of all its parts wait again. A search can take O(m), so the
//! time is at worst cubic. Three things keep it low. The `lengths` of traces give the first blocks.
//! The searches run in `lanes`, many at once. And the cheapest go first, so that a chain is taken
//! apart by its small blocks before a large block, or one below a long silent path, is searched.

mod implied;
mod lanes;
mod lengths;

use rustc_hash::FxHashMap;

pub(crate) use lanes::{LANES, Searches};
pub(crate) use lengths::longest_traces;

use super::system::{SILENT, System, visible_and_silent};
use crate::error::Result;
use crate::model::{ActionId, BlockId, Graph, Step, Transition};
use crate::monitor::{Monitor, Phase};
use crate::partition::{Partition, RefinablePartition};

/// The quotient of `system`. It has the steps of all states of a class if `keep_implied` is set,
/// and else the fewest.
pub(super) fn minimize(system: System, keep_implied: bool, monitor: Monitor<'_>) -> Result<System> {
    if system.graph.all_steps().iter().all(|step| step.action != SILENT) {
        return Ok(system);
    }
    let _phase = tracing::info_span!("weak bisimulation").entered();
    let classes = classes(&system, monitor)?;
    let is_kept = |t: &Transition| t.step.action != SILENT || t.source != t.step.target;
    let lifted = classes.lift_all(&system.graph).filter(is_kept);
    let all = keep_implied.then(|| Graph::from_transitions(classes.class_count(), lifted));
    let merged = system.merge(&classes);
    let graph = all.map_or_else(|| implied::prune(&merged.graph, monitor), Ok)?;
    Ok(System { graph, ..merged })
}

/// Work that waits. It is void once its block no longer has this `size`.
#[derive(Clone, Copy)]
struct Task {
    block: BlockId,
    size: u32,
    /// The action of a splitter, or `None` for listing the splitters of the block.
    action: Option<ActionId>,
}

/// The tasks, by the order of magnitude of their cost.
struct Queue([Vec<Task>; 16]);

impl Queue {
    fn push(&mut self, cost: u32, task: Task) {
        self.0[cost.ilog2() as usize / 2].push(task);
    }

    fn push_block(&mut self, blocks: &RefinablePartition, block: BlockId) {
        let size = blocks.span(block).len() as u32;
        self.push(size, Task { block, size, action: None });
    }

    /// A task of the lowest level, with that level, unless it is above `limit`.
    fn pop(&mut self, limit: usize) -> Option<(usize, Task)> {
        (0..self.0.len().min(limit + 1)).find_map(|level| Some((level, self.0[level].pop()?)))
    }
}

/// The weakly bisimilar states of `system`.
fn classes(system: &System, monitor: Monitor<'_>) -> Result<Partition> {
    let (count, reversed) = (system.graph.state_count(), system.graph.reversed());
    let depths = silent_depths(&system.graph);
    let mut blocks = lengths::start(system, &reversed);
    let mut queue = Queue(Default::default());
    blocks.blocks_from(0).for_each(|block| queue.push_block(&blocks, block));
    let mut searches = Searches::new(&reversed);
    let (mut batch, mut costs) = (Vec::new(), Vec::new());
    while blocks.block_count() < count {
        monitor.report(Phase::Bisimulation, blocks.block_count(), count)?;
        // A batch costs what its dearest search does, so it takes none far above its first.
        let mut limit = usize::MAX - 1;
        while batch.len() < LANES
            && let Some((level, task)) = queue.pop(limit)
        {
            let states = blocks.states(task.block);
            let is_shared = |back: &&Step| !blocks.is_alone(back.target);
            if states.len() != task.size as usize {
                continue;
            } else if let Some(action) = task.action {
                let mut entering = states.iter().flat_map(|&s| reversed.steps_by(s, action));
                if entering.any(|back| is_shared(&back)) {
                    limit = limit.min(level + 1);
                    batch.push((action, task.block));
                }
                continue;
            }
            for &state in states {
                for branch in reversed.branches(state) {
                    let depth = branch.iter().map(|back| depths[back.target.index()]).max();
                    let cost = task.size.max(depths[state.index()]).max(depth.unwrap_or(0));
                    costs.extend(branch.iter().find(is_shared).map(|back| (back.action, cost)));
                }
            }
            costs.sort_unstable();
            for group in costs.chunk_by(|a, b| a.0 == b.0) {
                let (action, cost) = group[group.len() - 1];
                queue.push(cost, Task { action: Some(action), ..task });
            }
            costs.clear();
        }
        if batch.is_empty() {
            break;
        }
        let known = blocks.block_count();
        split(&mut blocks, &batch, &mut searches);
        batch.clear();
        let mut changed = Vec::from_iter(blocks.blocks_from(known).map(|new| blocks.parent(new)));
        changed.dedup();
        changed.extend(blocks.blocks_from(known));
        changed.into_iter().for_each(|block| queue.push_block(&blocks, block));
    }
    Ok(blocks.to_partition())
}

/// Splits all blocks by a batch of splitters.
fn split(blocks: &mut RefinablePartition, batch: &[(ActionId, BlockId)], searches: &mut Searches) {
    let found = searches.run(batch.iter().map(|&(action, block)| (action, blocks.states(block))));
    let mut keys = FxHashMap::default();
    let shared = found.filter(|&(state, _)| !blocks.is_alone(state));
    let keyed = Vec::from_iter(shared.map(|(state, lanes)| {
        let next = keys.len() as u32;
        (state, *keys.entry(lanes).or_insert(next))
    }));
    blocks.split_by_keys(keyed.into_iter());
}

/// For each state, the length of the longest silent path into it. A search from it costs at least
/// that much.
pub(crate) fn silent_depths(graph: &Graph) -> Vec<u32> {
    let mut depths = vec![0; graph.state_count()];
    for state in graph.states().rev() {
        for &Step { target, .. } in visible_and_silent(graph, state).1 {
            depths[target.index()] = depths[target.index()].max(depths[state.index()] + 1);
        }
    }
    depths
}

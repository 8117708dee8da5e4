//! Branching bisimulation, by signatures, on a system whose silent steps lead to lower numbers.
//!
//! A silent step within a block is *inert*. A state's signature lists the action and target block
//! of its other steps, and the signatures that its inert steps lead to. A state that has nothing
//! beyond one inert successor takes that successor's signature. The signatures of inert successors
//! are named by key, not copied, so no signature has more entries than its state has steps.
//!
//! A state is *stale* if a split may have changed its signature. Invariant: the states of a block
//! that are not stale reach, by inert steps, the same pairs of action and block. A round looks at
//! stale states only, so a long chain costs linear time. On some models, states with many steps
//! still become stale again and again.

use super::system::{SILENT, System, visible_and_silent};
use crate::error::Result;
use crate::model::{ActionId, BlockId, Graph, Interner, StateId};
use crate::monitor::{Monitor, Phase};
use crate::partition::{Partition, RefinablePartition};

/// The branching bisimilar states.
pub(super) fn classes(system: &System, monitor: Monitor<'_>) -> Result<Partition> {
    monitor.report(Phase::Bisimulation, 0, system.sets.len())?;
    let graph = &system.graph;
    let reversed = graph.reversed();
    let mut blocks = RefinablePartition::by_labels(&system.sets);
    let mut stale: Vec<StateId> = graph.states().collect();
    let mut is_stale = vec![true; graph.state_count()];
    let mut key_of = vec![0; graph.state_count()];
    while !stale.is_empty() {
        stale.sort_unstable();
        let mut signatures = Signatures::default();
        for &state in &stale {
            let known = |target: StateId| is_stale[target.index()].then(|| key_of[target.index()]);
            key_of[state.index()] = signatures.key(graph, &blocks, state, known);
        }
        stale.iter().for_each(|state| is_stale[state.index()] = false);
        let known = blocks.block_count();
        blocks.split_by_keys(stale.drain(..).map(|state| (state, key_of[state.index()])));

        let mut mark = |stale: &mut Vec<StateId>, state: StateId| {
            if !blocks.is_alone(state) && !std::mem::replace(&mut is_stale[state.index()], true) {
                stale.push(state);
            }
        };
        for block in blocks.blocks_from(known) {
            for &state in blocks.states(block) {
                for step in reversed.steps(state) {
                    if step.action != SILENT || blocks.block_of(step.target) != block {
                        mark(&mut stale, step.target);
                    }
                }
                let silent = visible_and_silent(graph, state).1;
                if silent.iter().any(|step| blocks.block_of(step.target) == blocks.parent(block)) {
                    mark(&mut stale, state);
                }
            }
        }
        let mut next = 0;
        while let Some(&state) = stale.get(next) {
            next += 1;
            for step in visible_and_silent(&reversed, state).1 {
                if blocks.block_of(step.target) == blocks.block_of(state) {
                    mark(&mut stale, step.target);
                }
            }
        }
    }
    Ok(blocks.to_partition())
}

/// One entry of a signature.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Entry {
    /// A step that is not inert, by its action and its target's block.
    Step(ActionId, BlockId),
    /// An inert step to a state that is not stale.
    Settled,
    /// An inert step to a stale state with this key.
    Inert(u32),
}

/// The signatures of one round. A signature's *key* is its number in order of first appearance, so
/// it mentions only smaller keys.
#[derive(Default)]
struct Signatures {
    table: Interner<Entry>,
    entries: Vec<Entry>,
}

impl Signatures {
    /// The key of a stale state. `known` gives those of its stale silent successors.
    fn key(
        &mut self,
        graph: &Graph,
        blocks: &RefinablePartition,
        state: StateId,
        known: impl Fn(StateId) -> Option<u32>,
    ) -> u32 {
        self.entries.clear();
        self.entries.extend(graph.steps(state).iter().map(|step| {
            let block = blocks.block_of(step.target);
            if step.action == SILENT && block == blocks.block_of(state) {
                known(step.target).map_or(Entry::Settled, Entry::Inert)
            } else {
                Entry::Step(step.action, block)
            }
        }));
        self.entries.sort_unstable();
        self.entries.dedup();
        // Of the inert successors, only the one with the greatest key can mention all the others.
        if let Some((&Entry::Inert(latest), rest)) = self.entries.split_last() {
            let theirs = self.table.lists().get(latest as usize);
            if rest.iter().all(|entry| theirs.binary_search(entry).is_ok()) {
                return latest;
            }
        }
        self.table.intern(&self.entries) as u32
    }
}

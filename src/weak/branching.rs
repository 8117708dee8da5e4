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
//! still become stale again and again. This pass only saves work for the closure, so after
//! O(m log n) work it gives up and merges nothing.

use super::system::{SILENT, System, visible_and_silent};
use crate::model::{ActionId, BlockId, Graph, Interner, StateId};
use crate::partition::RefinablePartition;

/// Each state's image in the quotient by a branching bisimulation.
pub(super) fn blocks(system: &System) -> Vec<StateId> {
    let size = system.graph.state_count() + system.graph.transition_count();
    refine(system, size.saturating_mul(16 * (size.ilog2() as usize + 1)))
        .unwrap_or_else(|| system.graph.states().collect())
}

fn refine(system: &System, mut budget: usize) -> Option<Vec<StateId>> {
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
            let cost = 1 + graph.steps(state).len() + visible_and_silent(&reversed, state).1.len();
            budget = budget.checked_sub(cost)?;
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
    Some(graph.states().map(|state| StateId::new(blocks.block_of(state).index())).collect())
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Step;
    use crate::testing::random;
    use crate::weak::cycles;

    /// The greatest branching bisimulation, from its definition.
    fn naive(System { graph, sets }: &System) -> Vec<Vec<bool>> {
        let mut same: Vec<Vec<bool>> =
            sets.iter().map(|a| sets.iter().map(|b| a == b).collect()).collect();
        let answers = |same: &[Vec<bool>], s: StateId, step: &Step, t: StateId| {
            let related = |a: StateId, b: StateId| same[a.index()][b.index()];
            let (mut todo, mut found) = (vec![t], step.action == SILENT && related(step.target, t));
            while let Some(u) = todo.pop() {
                let mut replies = graph.steps_by(u, step.action).iter();
                found |= related(s, u) && replies.any(|reply| related(step.target, reply.target));
                todo.extend(graph.steps_by(u, SILENT).iter().map(|step| step.target));
            }
            found
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (s, t) in graph.states().flat_map(|s| graph.states().map(move |t| (s, t))) {
                if same[s.index()][t.index()]
                    && !graph.steps(s).iter().all(|step| answers(&same, s, step, t))
                {
                    (same[s.index()][t.index()], same[t.index()][s.index()]) = (false, false);
                    changed = true;
                }
            }
        }
        same
    }

    #[test]
    fn blocks_are_those_of_the_definition() {
        random::for_models(4000, 12, |model, _| {
            let Some(internal) = model.find_action(b"tau") else { return };
            let system = System::new(&model, internal);
            let system = system.merge(&cycles::components(&system));
            let found = blocks(&system);
            let same: Vec<Vec<bool>> =
                found.iter().map(|a| found.iter().map(|b| a == b).collect()).collect();
            assert_eq!(same, naive(&system));
            assert_eq!(refine(&system, 0), None);
        });
    }
}

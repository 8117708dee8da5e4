//! A lower bound on the size of the final tables, so that a hopeless run is refused at its start.
//!
//! Equivalent states have longest paths of one length, and are equally far from any set that is
//! closed upwards under simulation. Such lengths are hashed into a key per state. States with
//! different keys end in different blocks; a collision only weakens the bound. The keys decide
//! nothing but the refusal: ESim does not start from them.
//!
//! It takes a bounded number of searches and sorts, and none if even one block per state would fit.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::memory::Budget;
use super::pair::Matrix;
use super::rem::CELL_BYTES;
use crate::error::Result;
use crate::model::{Graph, StateId, Step};
use crate::partition::Partition;

const ROUNDS: usize = 8;
const SEARCHES_PER_ROUND: usize = 12;
const INFINITE: u32 = u32::MAX;

/// Fails if the tables are sure to outgrow `budget`.
pub(super) fn check(
    graph: &Graph,
    reversed: &Graph,
    labels: &Partition,
    budget: &Budget,
) -> Result<()> {
    let discrete: Vec<u64> = (0..graph.state_count() as u64).collect();
    if budget.admit(table_bytes(graph, reversed, &discrete)).is_ok() {
        return Ok(());
    }
    budget.admit(lower_bound(graph, reversed, labels))
}

/// Bytes that the tables will take at least, when ESim starts from `labels`.
pub(super) fn lower_bound(graph: &Graph, reversed: &Graph, labels: &Partition) -> u64 {
    let start = labels.split_by_enabled_actions(graph);
    let mut keys: Vec<u64> = start.classes().iter().map(|class| u64::from(class.0)).collect();
    mix(&mut keys, &longest_paths(graph, reversed));
    let mut bound = table_bytes(graph, reversed, &keys);
    let mut distances = vec![0; graph.state_count()];
    for round in 0..ROUNDS {
        for search in 0..SEARCHES_PER_ROUND {
            let goals = goals(graph, labels, &distances, (round, search));
            distances = distances_to(reversed, goals);
            mix(&mut keys, &distances);
        }
        let before = bound;
        bound = bound.max(table_bytes(graph, reversed, &keys));
        if bound - before <= before / 16 {
            break;
        }
    }
    bound
}

fn mix(keys: &mut [u64], lengths: &[u32]) {
    for (key, length) in keys.iter_mut().zip(lengths) {
        *key = FxBuildHasher.hash_one((*key, length));
    }
}

/// The size of the tables if the states with one key were one block.
fn table_bytes(graph: &Graph, reversed: &Graph, keys: &[u64]) -> u64 {
    let mut states: Vec<StateId> = graph.states().collect();
    states.sort_unstable_by_key(|state| keys[state.index()]);
    let blocks = || states.chunk_by(|s, t| keys[s.index()] == keys[t.index()]);
    let [rows, columns] = [graph, reversed].map(|graph| {
        // By action: the number of blocks that have it, and the last of them.
        let mut seen = vec![(0u64, usize::MAX); graph.action_bound()];
        for (block, states) in blocks().enumerate() {
            for step in states.iter().flat_map(|&state| graph.steps(state)) {
                let (count, last) = &mut seen[step.action.index()];
                *count += u64::from(std::mem::replace(last, block) != block);
            }
        }
        seen
    });
    let cells = rows.iter().zip(&columns).map(|(rows, columns)| rows.0 * columns.0);
    let cells = cells.fold(0, u64::saturating_add);
    cells.saturating_mul(CELL_BYTES).saturating_add(Matrix::bytes(blocks().count()))
}

/// The length of each state's longest path.
fn longest_paths(graph: &Graph, reversed: &Graph) -> Vec<u32> {
    let mut open: Vec<u32> = graph.states().map(|state| graph.steps(state).len() as u32).collect();
    let deadlocks = graph.states().filter(|state| open[state.index()] == 0).collect();
    search_backwards(reversed, deadlocks, |source| {
        open[source.index()] -= 1;
        open[source.index()] == 0
    })
}

/// The length of each state's shortest path to one of `goals`.
fn distances_to(reversed: &Graph, goals: Vec<StateId>) -> Vec<u32> {
    search_backwards(reversed, goals, |_| true)
}

/// Breadth-first levels from `queue`. A state joins by the first transition that `admit` accepts.
fn search_backwards(
    reversed: &Graph,
    mut queue: Vec<StateId>,
    mut admit: impl FnMut(StateId) -> bool,
) -> Vec<u32> {
    let mut levels = vec![INFINITE; reversed.state_count()];
    queue.iter().for_each(|state| levels[state.index()] = 0);
    let mut next = 0;
    while let Some(&state) = queue.get(next) {
        next += 1;
        for source in reversed.steps(state).iter().map(|back| back.target) {
            if levels[source.index()] == INFINITE && admit(source) {
                levels[source.index()] = levels[state.index()] + 1;
                queue.push(source);
            }
        }
    }
    levels
}

/// A set that is closed upwards: the states that have the label of an arbitrary sample state, can
/// take each of its actions, and get as near to the last goals by it.
fn goals(
    graph: &Graph,
    labels: &Partition,
    distances: &[u32],
    seed: (usize, usize),
) -> Vec<StateId> {
    let sample = FxBuildHasher.hash_one(seed) % graph.state_count() as u64;
    let sample = StateId(sample as u32);
    let nearest = |steps: &[Step]| steps.iter().map(|step| distances[step.target.index()]).min();
    let feats: Vec<_> =
        graph.branches(sample).map(|branch| (branch[0].action, nearest(branch))).collect();
    let matches = |&state: &StateId| {
        labels.class_of(state) == labels.class_of(sample)
            && feats.iter().all(|&(action, distance)| {
                let own = nearest(graph.steps_by(state, action));
                own.is_some() && own <= distance
            })
    };
    graph.states().filter(matches).collect()
}

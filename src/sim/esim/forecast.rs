//! A lower bound on the size of the final tables, so that a hopeless run is refused early.
//!
//! Each state gets a key that equivalent states are sure to share, so states with different keys
//! end in different blocks. Three facts go into the key, by a hash whose collisions only weaken the
//! bound. Equivalent states have longest paths of one length; they are equally far from any set
//! that is closed upwards; and by each action they have successors that are equivalent in turn.
//! The keys decide nothing but the refusal: ESim's blocks never come from them.
//!
//! It takes a bounded number of searches and sorts, and none if even one block per state would fit.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Esim;
use super::pair::Matrix;
use super::rem::cell_bytes;
use crate::error::Result;
use crate::model::{Graph, StateId, Step};
use crate::partition::Partition;

const ROUNDS: usize = 8;
const SEARCHES_PER_ROUND: usize = 6;
const INFINITE: u32 = u32::MAX;

impl Esim<'_> {
    /// Fails if the tables are sure to outgrow the limit. It looks before they are made, and again
    /// from the finer blocks at hand when they reach a sixteenth and a quarter of the limit.
    #[inline]
    pub(super) fn forecast(&mut self) -> Result<()> {
        if self.budget.used() < self.next_forecast {
            return Ok(());
        }
        self.next_forecast = (self.budget.limit() / 16).max(4 * self.budget.used());
        let states: Vec<StateId> = self.graph.states().collect();
        if table_bytes(self.graph, &self.reversed, states.chunks(1)) <= self.budget.limit() {
            self.next_forecast = u64::MAX;
            return Ok(());
        }
        self.budget.admit(lower_bound(self, self.budget.limit()))
    }
}

/// Bytes that the tables will take at least. It gives up early if it is not heading for `limit`.
pub(super) fn lower_bound(esim: &Esim<'_>, limit: u64) -> u64 {
    let (graph, reversed, labels) = (esim.graph, &esim.reversed, &esim.labels);
    let mut keys = Keys {
        key_of: graph.states().map(|state| u64::from(esim.blocks.of(state).0)).collect(),
        states: graph.states().collect(),
    };
    keys.mix(&longest_paths(graph, reversed));
    let mut bound = table_bytes(graph, reversed, keys.groups());
    let mut distances = vec![0; graph.state_count()];
    for round in 0..ROUNDS {
        for search in 0..SEARCHES_PER_ROUND {
            keys.mix(&successor_components(graph, &keys, &distances));
            // A sample from each group alike, so that rare kinds of state get their turn.
            let nth = FxBuildHasher.hash_one((round, search)) as usize % keys.groups().count();
            let sample = keys.groups().nth(nth).map_or(StateId(0), |group| group[0]);
            distances =
                search_backwards(reversed, goals(graph, labels, &distances, sample), |_| true);
            keys.mix(&distances);
        }
        let before = bound;
        bound = bound.max(table_bytes(graph, reversed, keys.groups()));
        let growth = bound as f64 / before as f64;
        let outlook = bound as f64 * growth.powi((ROUNDS - 1 - round) as i32);
        if growth < 1.05 || outlook < limit as f64 {
            break;
        }
    }
    bound
}

/// A key for each state, and the states sorted by it.
struct Keys {
    key_of: Vec<u64>,
    states: Vec<StateId>,
}

impl Keys {
    /// Adds a number per state on which equivalent states agree.
    fn mix<T: Hash>(&mut self, facts: &[T]) {
        for (key, fact) in self.key_of.iter_mut().zip(facts) {
            *key = FxBuildHasher.hash_one((*key, fact));
        }
        self.states.sort_unstable_by_key(|state| self.key_of[state.index()]);
    }

    fn groups(&self) -> impl Iterator<Item = &[StateId]> + Clone {
        self.states.chunk_by(|s, t| self.key_of[s.index()] == self.key_of[t.index()])
    }
}

/// Equivalent states have equivalent successors among their nearest ones by each action. So within
/// a group, join the keys of a state's nearest successors, and tell states apart by the components.
fn successor_components(graph: &Graph, keys: &Keys, distances: &[u32]) -> Vec<u64> {
    let mut facts = vec![0; graph.state_count()];
    let (mut parents, mut firsts) = (Vec::new(), Vec::new());
    for group in keys.groups().filter(|group| group.len() > 1) {
        let mut nodes = FxHashMap::default();
        parents.clear();
        for &state in group {
            for branch in graph.branches(state) {
                let least = nearest(branch, distances);
                let mut first = None;
                for step in branch.iter().filter(|s| Some(distances[s.target.index()]) == least) {
                    let key = (step.action, keys.key_of[step.target.index()]);
                    let node = *nodes.entry(key).or_insert(parents.len());
                    parents.extend((node == parents.len()).then_some(node));
                    let (node, first) = (root(&mut parents, node), *first.get_or_insert(node));
                    parents[node] = root(&mut parents, first);
                }
                firsts.extend(first.map(|node| (state, node)));
            }
        }
        for (state, node) in firsts.drain(..) {
            let fact = &mut facts[state.index()];
            *fact = FxBuildHasher.hash_one((*fact, 1 + root(&mut parents, node)));
        }
    }
    facts
}

/// The root of `node` in a union-find forest, whose paths it halves.
fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}

fn nearest(steps: &[Step], distances: &[u32]) -> Option<u32> {
    steps.iter().map(|step| distances[step.target.index()]).min()
}

/// The size of the tables for these blocks.
fn table_bytes<'a>(
    graph: &Graph,
    reversed: &Graph,
    blocks: impl Iterator<Item = &'a [StateId]> + Clone,
) -> u64 {
    let [rows, columns] = [graph, reversed].map(|graph| {
        // By action: the number of blocks that have it, and the last of them.
        let mut seen = vec![(0u64, usize::MAX); graph.action_bound()];
        for (block, states) in blocks.clone().enumerate() {
            for step in states.iter().flat_map(|&state| graph.steps(state)) {
                let (count, last) = &mut seen[step.action.index()];
                *count += u64::from(std::mem::replace(last, block) != block);
            }
        }
        seen
    });
    let cells = rows.iter().zip(&columns).map(|(rows, columns)| rows.0 * columns.0);
    let cells = cells.fold(0, u64::saturating_add);
    cells
        .saturating_mul(cell_bytes(graph.state_count()))
        .saturating_add(Matrix::bytes(blocks.count()))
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

/// A set that is closed upwards: the states that have the label of `sample`, can take each of its
/// actions, and get as near to the last goals by it.
fn goals(graph: &Graph, labels: &Partition, distances: &[u32], sample: StateId) -> Vec<StateId> {
    let branches = graph.branches(sample);
    let feats: Vec<_> =
        branches.map(|steps| (steps[0].action, nearest(steps, distances))).collect();
    let matches = |&state: &StateId| {
        labels.class_of(state) == labels.class_of(sample)
            && feats.iter().all(|&(action, distance)| {
                let own = nearest(graph.steps_by(state, action), distances);
                own.is_some() && own <= distance
            })
    };
    graph.states().filter(matches).collect()
}

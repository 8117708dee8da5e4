//! The paper's preE: for each block, the blocks that have a step into it.
//!
//! Once the partition is stable, all states of a block can step into the same rows, so only the
//! steps of its representative are listed. A dominated step (see [`super::incoming`]) can be left
//! out too: a row that holds its target also holds its witness. On abstracted models this
//! leaves a small part of the transitions.
//!
//! Laws, for a block C that is not pending:
//! - Each edge `(a, B)` in C's list has B ⊆ pre_a(μ(C)).
//! - Each undominated `a`-step from B's representative into C has the edge `(a, B)` there.
//!
//! After a split only the smaller half's list is built anew. The larger half keeps the old list,
//! with *strays*: edges that now lead to the other half. They keep the first law while the halves
//! have the same row, and [`super::update`] removes those that come to break it.

use super::incoming::{Dominance, Incoming, PREFETCH_BATCH, PREFETCH_PER_TASK, Source};
use super::pair::Pair;
use crate::model::{ActionId, BlockId, Graph};

/// A list of up to this many edges is copied as if it had exactly this many. The fixed length
/// spares a call and a mispredicted branch for most lists.
const STRIDE: usize = 8;

/// An action, and the position of the representative that takes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub(super) action: ActionId,
    pub(super) source: u32,
}

/// Which steps of representatives a block's list has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Contents {
    /// It must be built before it is used.
    Outdated,
    /// Those that were not dominated under the row that the block last had as a refiner.
    Undominated,
    All,
}

/// What is known about one block's list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) contents: Contents,
    /// Whether the block was split since its list was built.
    pub(super) has_strays: bool,
    /// An upper bound on the work that cuts by loss have spent on the list since it was built.
    pub(super) spent: u32,
    /// Bit `a % 32` is set if the action `a` enters the block.
    pub(super) entering: u32,
}

/// A list is `pool[start..start + len]`, and has room up to the next power of two.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
struct List {
    start: usize,
    len: u32,
}

#[derive(Debug)]
pub(super) struct BlockGraph {
    pub(super) nodes: Vec<Node>,
    /// By the position of the block's representative, so that a row leads straight to them.
    lists: Vec<List>,
    /// It ends with [`STRIDE`] unused edges. With a vector for each list in its place, dense
    /// abstractions took up to a tenth longer.
    pool: Vec<Edge>,
    /// The starts of the free rooms of each size, by its logarithm.
    free: Vec<Vec<usize>>,
}

/// The bit of `action` in [`Node::entering`].
#[inline(always)]
pub(super) fn action_bit(action: ActionId) -> u32 {
    1 << (action.0 % 32)
}

impl BlockGraph {
    pub(super) fn new(states: usize, blocks: usize) -> BlockGraph {
        let node = Node { contents: Contents::Outdated, has_strays: false, spent: 0, entering: !0 };
        BlockGraph {
            nodes: vec![node; blocks],
            lists: vec![List::default(); states],
            pool: vec![Edge::default(); STRIDE],
            free: vec![Vec::new(); 33],
        }
    }

    /// The edges into the block that starts at `position`.
    #[inline(always)]
    pub(super) fn edges_to(&self, position: u32) -> &[Edge] {
        let List { start, len } = self.lists[position as usize];
        &self.pool[start..start + len as usize]
    }

    /// Copies [`Self::edges_to`] to `out[at..]`, which grows as needed, and returns how many they
    /// are. What comes after them in `out` is overwritten.
    #[inline(always)]
    pub(super) fn copy_edges_to(&self, position: u32, out: &mut Vec<Edge>, at: usize) -> usize {
        let List { start, len } = self.lists[position as usize];
        let len = len as usize;
        if out.len() < at + len + STRIDE {
            out.resize(at + len + 64 * STRIDE, Edge::default());
        }
        if len <= STRIDE {
            out[at..at + STRIDE].copy_from_slice(&self.pool[start..start + STRIDE]);
        } else {
            out[at..at + len].copy_from_slice(&self.pool[start..start + len]);
        }
        len
    }

    /// Adds a new block with an outdated list. New blocks must be added in the order of their ids.
    #[inline]
    pub(super) fn add_half(&mut self, pair: &Pair, half: BlockId) {
        let parent = pair.partition.parent(half);
        let [from, to] = [half, parent].map(|block| pair.start(block) as usize);
        // If the new half took the parent's first position, the list must follow the parent.
        if from < to {
            self.lists.swap(from, to);
        }
        self.nodes[parent.index()].has_strays = true;
        self.nodes.push(Node { contents: Contents::Outdated, ..self.nodes[parent.index()] });
    }

    /// Adds the steps of a new representative to the lists that are in use. Returns their number.
    #[inline]
    pub(super) fn add_steps_from(&mut self, graph: &Graph, pair: &Pair, source: u32) -> usize {
        let steps = graph.steps(pair.partition.state_at(source));
        for step in steps {
            let target = pair.partition.block_of(step.target);
            let (position, edge) = (pair.start(target), Edge { action: step.action, source });
            if self.nodes[target.index()].contents != Contents::Outdated
                && self.edges_to(position).last() != Some(&edge)
            {
                let end = self.edges_to(position).len();
                self.resize(position, end + 1)[end] = edge;
            }
        }
        steps.len()
    }

    /// Gives `block` the list that [`collect_edges`] has made.
    #[inline]
    pub(super) fn set(&mut self, pair: &Pair, block: BlockId, node: Node, edges: &[Edge]) {
        self.resize(pair.start(block), edges.len()).copy_from_slice(edges);
        self.nodes[block.index()] = node;
    }

    /// Drops from the list at `position` the edges that are not `wanted`.
    pub(super) fn retain(&mut self, position: u32, wanted: impl Fn(&Edge) -> bool) {
        let List { start, len } = self.lists[position as usize];
        let mut kept = 0;
        for index in start..start + len as usize {
            self.pool[start + kept] = self.pool[index];
            kept += usize::from(wanted(&self.pool[index]));
        }
        self.resize(position, kept);
    }

    /// Sets the length of a list, and keeps its first edges.
    #[inline]
    fn resize(&mut self, position: u32, len: usize) -> &mut [Edge] {
        let List { start: old, len: old_len } = self.lists[position as usize];
        let (mut start, old_room, new_room) = (old, room(old_len as usize), room(len));
        if new_room != old_room {
            start = new_room.checked_ilog2().map_or(0, |class| {
                self.free[class as usize].pop().unwrap_or_else(|| {
                    self.pool.resize(self.pool.len() + new_room, Edge::default());
                    self.pool.len() - STRIDE - new_room
                })
            });
            self.pool.copy_within(old..old + len.min(old_len as usize), start);
            if let Some(class) = old_room.checked_ilog2() {
                self.free[class as usize].push(old);
            }
        }
        self.lists[position as usize] = List { start, len: len as u32 };
        &mut self.pool[start..start + len]
    }
}

/// The edges that a list of this length has room for.
#[inline]
fn room(len: usize) -> usize {
    if len == 0 { 0 } else { len.next_power_of_two() }
}

/// Appends to `out` a new list for `block`. Returns the block's new node, and the work done.
#[inline(always)]
pub(super) fn collect_edges(
    incoming: &Incoming,
    pair: &Pair,
    block: BlockId,
    contents: Contents,
    out: &mut Vec<Edge>,
) -> (Node, usize) {
    let (states, from) = (pair.partition.states(block), out.len());
    let (mut entering, mut work) = (0, states.len());
    for (index, &target) in states.iter().enumerate() {
        if index % PREFETCH_BATCH == PREFETCH_PER_TASK {
            incoming.prefetch(&states[index..states.len().min(index + PREFETCH_BATCH)]);
        }
        let arrivals = incoming.to(target);
        work += arrivals.len();
        for arrival in arrivals {
            let Source { action, state } = arrival.source;
            entering |= action_bit(action);
            let is_dominated = matches!(arrival.dominance(), Dominance::Dominated(_));
            let is_wanted = (contents == Contents::All) | !is_dominated;
            if is_wanted & pair.represents(state) {
                out.push(Edge { action, source: pair.partition.position(state) });
            }
        }
    }
    if states.len() > 1 {
        out[from..]
            .sort_unstable_by_key(|edge| u64::from(edge.action.0) << 32 | u64::from(edge.source));
        let mut kept = from;
        for index in from..out.len() {
            out[kept] = out[index];
            kept += usize::from(kept == from || out[kept - 1] != out[index]);
        }
        out.truncate(kept);
    }
    (Node { contents, has_strays: false, spent: 0, entering }, work)
}

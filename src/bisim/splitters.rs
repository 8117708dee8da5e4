//! Exact refinement, after Paige and Tarjan's three-way split.
//!
//! Blocks are grouped into *regions*, and the partition is stable under every region: states of one
//! block reach the same regions by the same actions. Each region has one block that is not
//! waiting. Taking a waiting block out of its region, as a region of its own, costs its incoming
//! transitions; a counter per source, action and region tells who still reaches the rest. Only the
//! smaller part of a split waits, so a transition is visited O(log n) times.

use crate::model::{ActionId, BlockId, Graph, Interner, Lists, StateId, Step, starts_from_counts};
use crate::partition::{Partition, RefinablePartition};

const NONE: u32 = u32::MAX;

/// The coarsest strong bisimulation that refines `regions`.
pub(super) fn finish(graph: &Graph, regions: Partition) -> Partition {
    if regions.class_count() == graph.state_count() {
        return regions;
    }
    let sizes = regions.class_sizes();
    let stable = split_once(graph, &regions, &sizes);
    if stable.class_count() == regions.class_count() {
        return stable;
    }

    let mut blocks = RefinablePartition::new(&regions);
    let parts = RefinablePartition::new(&stable);
    for part in parts.blocks_from(0) {
        parts.states(part).iter().for_each(|&state| blocks.mark(state));
        blocks.split_marked();
    }
    drop(parts);

    let mut arrivals = Arrivals::new(graph, &regions, &sizes);
    // Newest first, which follows one change to its end while its states are in the cache.
    let mut waiting = Vec::from_iter(blocks.blocks_from(regions.class_count()));
    while let Some(splitter) = waiting.pop() {
        let known = blocks.block_count();
        arrivals.split_by(splitter, &mut blocks);
        waiting.extend(blocks.blocks_from(known));
    }
    blocks.to_partition()
}

/// The coarsest refinement of `regions` that is stable under each of them.
fn split_once(graph: &Graph, regions: &Partition, sizes: &[u32]) -> Partition {
    let lifted = |state: StateId| graph.steps(state).iter().map(|&step| regions.lift(step).key());
    let sign = |state: StateId, signature: &mut Vec<u64>| {
        signature.clear();
        signature.extend(lifted(state));
        signature.sort_unstable();
        signature.dedup();
    };
    // Most states are like the least one of their region, so only the others are hashed.
    let mut usual = Lists::default();
    let mut signature = Vec::new();
    for (&leader, &size) in regions.leaders().iter().zip(sizes) {
        signature.clear();
        if size > 1 {
            sign(leader, &mut signature);
        }
        usual.push(&signature);
    }
    let mut signatures = Interner::default();
    let keys = graph.states().map(|state| {
        let region = regions.class_of(state);
        let usual = usual.get(region.index());
        if regions.leaders()[region.index()] == state || lifted(state).eq(usual.iter().copied()) {
            return region.index();
        }
        sign(state, &mut signature);
        if signature.iter().eq(usual) {
            return region.index();
        }
        signature.push(region.0.into());
        sizes.len() + signatures.intern(&signature)
    });
    Partition::from_keys(keys, sizes.len() + graph.state_count())
}

/// A transition, seen from its target.
#[derive(Clone, Copy, Default)]
struct Arrival {
    source: StateId,
    action: ActionId,
    /// Its counter, or `NONE` if it is the only transition of its source, action and region.
    counter: u32,
}

#[derive(Clone, Copy)]
struct Counter {
    transitions: u32,
    /// While a splitter is being taken out: the counter for the transitions into it.
    heir: u32,
}

/// The transitions that can still split something, by target.
struct Arrivals {
    offsets: Vec<u32>,
    arrivals: Vec<Arrival>,
    counters: Vec<Counter>,
    free_counters: Vec<u32>,
    /// The transitions into the splitter as (arrival, next link), in a linked list per action.
    links: Vec<(u32, u32)>,
    first_link: Vec<u32>,
    actions: Vec<ActionId>,
    /// The sources that reach the splitter by one action, with their old counters.
    sources: Vec<(StateId, u32)>,
}

impl Arrivals {
    fn new(graph: &Graph, regions: &Partition, sizes: &[u32]) -> Arrivals {
        let shared = |state: StateId| sizes[regions.class_of(state).index()] > 1;
        let sources = graph.states().filter(|&state| shared(state));
        let mut offsets = vec![0u32; graph.state_count() + 1];
        for step in sources.clone().flat_map(|state| graph.steps(state)) {
            offsets[step.target.index() + 1] += u32::from(shared(step.target));
        }
        let total = starts_from_counts(&mut offsets);

        let mut arrivals = vec![Arrival::default(); total as usize];
        let (mut counters, mut steps) = (Vec::new(), Vec::<(Step, StateId)>::new());
        for source in sources {
            steps.clear();
            let live = graph.steps(source).iter().filter(|step| shared(step.target));
            steps.extend(live.map(|&step| (regions.lift(step), step.target)));
            steps.sort_unstable_by_key(|(lifted, _)| lifted.key());
            for group in steps.chunk_by(|a, b| a.0 == b.0) {
                let mut counter = NONE;
                if group.len() > 1 {
                    counter = counters.len() as u32;
                    counters.push(Counter { transitions: group.len() as u32, heir: NONE });
                }
                for &(Step { action, .. }, target) in group {
                    let next = &mut offsets[target.index() + 1];
                    arrivals[*next as usize] = Arrival { source, action, counter };
                    *next += 1;
                }
            }
        }
        Arrivals {
            offsets,
            arrivals,
            counters,
            free_counters: Vec::new(),
            links: Vec::new(),
            first_link: vec![NONE; graph.action_bound()],
            actions: Vec::new(),
            sources: Vec::new(),
        }
    }

    /// Makes `splitter` a region of its own, and `blocks` stable again.
    fn split_by(&mut self, splitter: BlockId, blocks: &mut RefinablePartition) {
        self.links.clear();
        for state in blocks.states(splitter) {
            for arrival in self.offsets[state.index()]..self.offsets[state.index() + 1] {
                let action = self.arrivals[arrival as usize].action;
                let next = std::mem::replace(
                    &mut self.first_link[action.index()],
                    self.links.len() as u32,
                );
                self.links.push((arrival, next));
                if next == NONE {
                    self.actions.push(action);
                }
            }
        }
        while let Some(action) = self.actions.pop() {
            let mut link = std::mem::replace(&mut self.first_link[action.index()], NONE);
            while let Some(&(arrival, next)) = self.links.get(link as usize) {
                self.recount(arrival as usize);
                link = next;
            }
            self.sources.iter().for_each(|&(source, _)| blocks.mark(source));
            blocks.split_marked();
            for (source, old) in self.sources.drain(..).filter(|&(_, old)| old != NONE) {
                let counter = &mut self.counters[old as usize];
                counter.heir = NONE;
                if counter.transitions == 0 {
                    self.free_counters.push(old);
                } else {
                    blocks.mark(source);
                }
            }
            blocks.split_marked();
        }
    }

    /// Moves one transition into the splitter from its old counter to the new one.
    #[inline]
    fn recount(&mut self, arrival: usize) {
        let Arrival { source, counter: old, .. } = self.arrivals[arrival];
        if old == NONE {
            return self.sources.push((source, NONE));
        }
        if self.counters[old as usize].heir == NONE {
            self.sources.push((source, old));
            self.counters[old as usize].heir = self.free_counters.pop().unwrap_or_else(|| {
                self.counters.push(Counter { transitions: 0, heir: NONE });
                self.counters.len() as u32 - 1
            });
        }
        let heir = self.counters[old as usize].heir;
        self.counters[old as usize].transitions -= 1;
        self.counters[heir as usize].transitions += 1;
        self.arrivals[arrival].counter = heir;
    }
}

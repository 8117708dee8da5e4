//! Exact refinement, after Paige and Tarjan's three-way split.
//!
//! Blocks are grouped into *compound blocks*, and the partition is stable under each compound:
//! states of one block reach the same compounds by the same actions. In each compound, all blocks
//! but one wait to be a splitter. A splitter leaves its compound, which costs its incoming
//! transitions; a counter per source, action and compound tells who still reaches the rest. Only
//! the smaller part of a split waits, so a transition is visited O(log n) times.

use std::ops::Range;

use crate::error::Result;
use crate::model::{ActionId, ByState, Graph, Interner, Lists, StateId, Step};
use crate::monitor::{Monitor, Phase, REPORT_EVERY};
use crate::partition::{Partition, RefinablePartition};

const NONE: u32 = u32::MAX;

/// The coarsest strong bisimulation that refines `compounds`.
pub(super) fn finish(
    graph: &Graph,
    compounds: Partition,
    monitor: Monitor<'_>,
) -> Result<Partition> {
    if compounds.class_count() == graph.state_count() {
        return Ok(compounds);
    }
    let sizes = compounds.class_sizes();
    let stable = split_once(graph, &compounds, &sizes);
    if stable.class_count() == compounds.class_count() {
        return Ok(stable);
    }

    let mut blocks = RefinablePartition::new(&compounds);
    let parts = RefinablePartition::new(&stable);
    for part in parts.blocks_from(0) {
        parts.states(part).iter().for_each(|&state| blocks.mark(state));
        blocks.split_marked();
    }
    drop(parts);

    let mut arrivals = Arrivals::new(graph, &compounds, &sizes);
    // Newest first, which follows one change to its end while its states are in the cache.
    let mut waiting = Vec::from_iter(blocks.blocks_from(compounds.class_count()));
    while let Some(splitter) = waiting.pop() {
        let known = blocks.block_count();
        if splitter.index().is_multiple_of(REPORT_EVERY) {
            monitor.report(Phase::Bisimulation, known, graph.state_count())?;
        }
        arrivals.split_by(blocks.span(splitter), &mut blocks);
        waiting.extend(blocks.blocks_from(known));
    }
    Ok(blocks.to_partition())
}

/// The coarsest refinement of `compounds` that is stable under each of them.
fn split_once(graph: &Graph, compounds: &Partition, sizes: &[u32]) -> Partition {
    let lifted = |state: StateId| graph.steps(state).iter().map(|&step| compounds.lift(step).key());
    let sign = |state: StateId, signature: &mut Vec<u64>| {
        signature.clear();
        signature.extend(lifted(state));
        signature.sort_unstable();
        signature.dedup();
    };
    // Most states are like the least one of their compound, so only the others are hashed.
    let mut of_leader = Lists::default();
    let mut signature = Vec::new();
    for (&leader, &size) in compounds.leaders().iter().zip(sizes) {
        signature.clear();
        if size > 1 {
            sign(leader, &mut signature);
        }
        of_leader.push(&signature);
    }
    let mut signatures = Interner::default();
    let keys = graph.states().map(|state| {
        let compound = compounds.class_of(state);
        let of_leader = of_leader.get(compound.index());
        if compounds.leaders()[compound.index()] == state
            || lifted(state).eq(of_leader.iter().copied())
        {
            return compound.index();
        }
        sign(state, &mut signature);
        if signature.iter().eq(of_leader) {
            return compound.index();
        }
        signature.push(compound.0.into());
        sizes.len() + signatures.intern(&signature)
    });
    Partition::from_keys(keys, sizes.len() + graph.state_count())
}

/// A transition, seen from its target.
#[derive(Clone, Copy, Default)]
struct Arrival {
    source: StateId,
    action: ActionId,
    /// Its counter, or `NONE` if it is the only transition of its source, action and compound.
    counter: u32,
}

#[derive(Clone, Copy)]
struct Counter {
    transitions: u32,
    /// While a splitter is being taken out: the counter for the transitions into it.
    moved_to: u32,
}

/// The transitions that can still split something, by target.
#[derive(Default)]
pub(crate) struct Arrivals {
    arrivals: ByState<Arrival>,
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
    pub(crate) fn new(graph: &Graph, compounds: &Partition, sizes: &[u32]) -> Arrivals {
        let shared = |state: StateId| sizes[compounds.class_of(state).index()] > 1;
        let sources = graph.states().filter(|&state| shared(state));
        let targets = sources.clone().flat_map(|state| graph.steps(state)).map(|step| step.target);
        let mut arrivals = ByState::with_room(graph.state_count(), targets.filter(|&t| shared(t)));
        let (mut counters, mut steps) = (Vec::new(), Vec::<(Step, StateId)>::new());
        for source in sources {
            steps.clear();
            let live = graph.steps(source).iter().filter(|step| shared(step.target));
            steps.extend(live.map(|&step| (compounds.lift(step), step.target)));
            steps.sort_unstable_by_key(|(lifted, _)| lifted.key());
            for group in steps.chunk_by(|a, b| a.0 == b.0) {
                let mut counter = NONE;
                if group.len() > 1 {
                    counter = counters.len() as u32;
                    counters.push(Counter { transitions: group.len() as u32, moved_to: NONE });
                }
                for &(Step { action, .. }, target) in group {
                    arrivals.push(target, Arrival { source, action, counter });
                }
            }
        }
        let first_link = vec![NONE; graph.action_bound()];
        Arrivals { arrivals, counters, first_link, ..Arrivals::default() }
    }

    /// Makes the states at these positions a compound of their own, and `blocks` stable again.
    pub(crate) fn split_by(&mut self, splitter: Range<u32>, blocks: &mut RefinablePartition) {
        self.links.clear();
        for &state in blocks.states_at(splitter) {
            for arrival in self.arrivals.span(state) {
                let action = self.arrivals.items[arrival].action;
                let first = &mut self.first_link[action.index()];
                let next = std::mem::replace(first, self.links.len() as u32);
                self.links.push((arrival as u32, next));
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
                counter.moved_to = NONE;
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
        let Arrival { source, counter: old, .. } = self.arrivals.items[arrival];
        if old == NONE {
            return self.sources.push((source, NONE));
        }
        if self.counters[old as usize].moved_to == NONE {
            self.sources.push((source, old));
            self.counters[old as usize].moved_to = self.free_counters.pop().unwrap_or_else(|| {
                self.counters.push(Counter { transitions: 0, moved_to: NONE });
                self.counters.len() as u32 - 1
            });
        }
        let moved_to = self.counters[old as usize].moved_to;
        self.counters[old as usize].transitions -= 1;
        self.counters[moved_to as usize].transitions += 1;
        self.arrivals.items[arrival].counter = moved_to;
    }
}

//! The transitions into each state, and which of them are known to be dominated.
//!
//! A step `s -a-> x` is *dominated* if `s` has another, `s -a-> y`, where y's block is strictly
//! above x's. The state `y` is its *witness*. Remembering it makes the next look at the step cost
//! one lookup, which is how this engine does without the paper's test `Count(B, C) = 1`.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::model::{ActionId, ByState, Graph, StateId, Step};

/// How a step `s -a-> x` stood to the other `a`-steps of `s` when it was last looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dominance {
    /// With its witness.
    Dominated(StateId),
    /// No other leads into the row of `x`. Rows only shrink, so that stays true.
    Maximal,
    /// None is known to lead strictly above `x`. One may, once x's block is split.
    Tied,
}

/// The transitions into a block are prefetched for this many of its states at a time.
pub(super) const PREFETCH_BATCH: usize = 64;
/// A task starts by prefetching them for this many states of each of its blocks.
pub(super) const PREFETCH_PER_TASK: usize = 4;

const MAXIMAL: u32 = u32::MAX;
const TIED: u32 = u32::MAX - 1;

/// A state, with an action that it takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Source {
    pub(super) action: ActionId,
    pub(super) state: StateId,
}

impl Source {
    /// A number that orders sources by action and then by state.
    #[inline(always)]
    pub(super) fn key(self) -> u64 {
        u64::from(self.action.0) << 32 | u64::from(self.state.0)
    }
}

/// A transition, seen from its target.
#[derive(Debug, Default)]
pub(super) struct Arrival {
    pub(super) source: Source,
    /// Where the graph has the source's steps by this action.
    branch: Range<u32>,
    /// Only the thread that has the target's block writes to it.
    dominance: AtomicU32,
}

impl Arrival {
    /// All steps of the source by this action.
    #[inline(always)]
    pub(super) fn branch<'a>(&self, graph: &'a Graph) -> &'a [Step] {
        &graph.all_steps()[self.branch.start as usize..self.branch.end as usize]
    }

    #[inline(always)]
    pub(super) fn dominance(&self) -> Dominance {
        match self.dominance.load(Relaxed) {
            MAXIMAL => Dominance::Maximal,
            TIED => Dominance::Tied,
            witness => Dominance::Dominated(StateId(witness)),
        }
    }

    #[inline(always)]
    pub(super) fn set_dominance(&self, dominance: Dominance) {
        let code = match dominance {
            Dominance::Maximal => MAXIMAL,
            Dominance::Tied => TIED,
            Dominance::Dominated(witness) => witness.0,
        };
        self.dominance.store(code, Relaxed);
    }
}

#[derive(Debug)]
pub(super) struct Incoming(ByState<Arrival>);

impl Incoming {
    pub(super) fn new(graph: &Graph) -> Incoming {
        let targets = graph.all_steps().iter().map(|step| step.target);
        let mut arrivals = ByState::with_room(graph.state_count(), targets);
        for state in graph.states() {
            let mut start = graph.span(state).start as u32;
            for steps in graph.branches(state) {
                let end = start + steps.len() as u32;
                let code = if steps.len() == 1 { MAXIMAL } else { TIED };
                for &Step { action, target } in steps {
                    let (source, dominance) = (Source { action, state }, code.into());
                    arrivals.push(target, Arrival { source, branch: start..end, dominance });
                }
                start = end;
            }
        }
        Incoming(arrivals)
    }

    /// Loads the transitions into `targets` into the cache. In a loop that only loads, the
    /// misses overlap.
    #[inline(always)]
    pub(super) fn prefetch(&self, targets: &[StateId]) {
        let mut sum = 0;
        for &target in targets {
            let Range { start, end } = self.0.span(target);
            for at in [start, start.midpoint(end), end.saturating_sub(1)] {
                sum ^= self.0.items.get(at).map_or(0, |arrival| arrival.source.state.0);
            }
        }
        std::hint::black_box(sum);
    }

    /// The transitions into `target`.
    #[inline(always)]
    pub(super) fn to(&self, target: StateId) -> &[Arrival] {
        &self.0.items[self.0.span(target)]
    }
}

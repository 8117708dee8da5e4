//! The transitions into each state, and which of them are known to be dominated.
//!
//! A step `s -a-> x` is *dominated* if `s` has another, `s -a-> y`, where y's block is strictly
//! above x's. The state `y` is its *witness*. Remembering it makes the next look at the step cost
//! one lookup, which is how this engine does without the paper's test `Count(B, C) = 1`.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::model::{ActionId, Graph, StateId, Step, starts_from_counts};

/// How a step `s -a-> x` stood to the other `a`-steps of `s` when it was last looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Dominated(StateId),
    /// No other leads into the row of `x`. Rows only shrink, so that stays true.
    Maximal,
    /// None is known to lead strictly above `x`. One may, once x's block is split.
    Tied,
}

/// The transitions into so many states of a block are loaded ahead together.
pub(super) const AHEAD: usize = 64;
/// For so many states of each block, that is done for all blocks of a task at once.
pub(super) const AHEAD_BY_TASK: usize = 4;

const MAXIMAL: u32 = u32::MAX;
const TIED: u32 = u32::MAX - 1;

/// A transition, seen from its target.
#[derive(Debug, Default)]
pub(super) struct Arrival {
    pub(super) source: StateId,
    pub(super) action: ActionId,
    /// Where the graph has the source's steps by this action.
    branch: Range<u32>,
    /// Only the thread that has the target's block writes to it.
    standing: AtomicU32,
}

impl Arrival {
    /// All steps of the source by this action.
    #[inline(always)]
    pub(super) fn branch<'a>(&self, graph: &'a Graph) -> &'a [Step] {
        &graph.all_steps()[self.branch.start as usize..self.branch.end as usize]
    }

    #[inline(always)]
    pub(super) fn standing(&self) -> Standing {
        match self.standing.load(Relaxed) {
            MAXIMAL => Standing::Maximal,
            TIED => Standing::Tied,
            witness => Standing::Dominated(StateId(witness)),
        }
    }

    #[inline(always)]
    pub(super) fn set_standing(&self, standing: Standing) {
        let code = match standing {
            Standing::Maximal => MAXIMAL,
            Standing::Tied => TIED,
            Standing::Dominated(witness) => witness.0,
        };
        self.standing.store(code, Relaxed);
    }
}

#[derive(Debug)]
pub(super) struct Incoming {
    /// State `s` has `arrivals[ends[s]..ends[s + 1]]`.
    ends: Vec<u32>,
    arrivals: Vec<Arrival>,
}

impl Incoming {
    pub(super) fn new(graph: &Graph) -> Incoming {
        let mut ends = vec![0u32; graph.state_count() + 1];
        graph.all_steps().iter().for_each(|step| ends[step.target.index() + 1] += 1);
        starts_from_counts(&mut ends);
        let mut arrivals = Vec::from_iter(graph.all_steps().iter().map(|_| Arrival::default()));
        for source in graph.states() {
            let mut start = graph.span(source).start as u32;
            for steps in graph.branches(source) {
                let branch = start..start + steps.len() as u32;
                let standing = if steps.len() == 1 { MAXIMAL } else { TIED };
                for &Step { action, target } in steps {
                    let (end, branch) = (&mut ends[target.index() + 1], branch.clone());
                    arrivals[*end as usize] =
                        Arrival { source, action, branch, standing: standing.into() };
                    *end += 1;
                }
                start = branch.end;
            }
        }
        Incoming { ends, arrivals }
    }

    /// Loads the transitions into `targets` into the cache. In a loop that only loads, the
    /// misses overlap.
    #[inline(always)]
    pub(super) fn load_ahead(&self, targets: &[StateId]) {
        let mut sum = 0;
        for &target in targets {
            let [start, end] = [0, 1].map(|next| self.ends[target.index() + next] as usize);
            for at in [start, start.midpoint(end), end.saturating_sub(1)] {
                sum ^= self.arrivals.get(at).map_or(0, |arrival| arrival.source.0);
            }
        }
        std::hint::black_box(sum);
    }

    /// The transitions into `target`.
    #[inline(always)]
    pub(super) fn to(&self, target: StateId) -> &[Arrival] {
        &self.arrivals[self.ends[target.index()] as usize..self.ends[target.index() + 1] as usize]
    }
}

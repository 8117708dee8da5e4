//! The search on its own, before ESim is set up.
//!
//! *Siblings* are the targets of one state and action. Where most siblings differ in their short
//! traces, a reduction needs far fewer pairs than ESim would find. The attempt has a linear budget,
//! which it earns pair by pair, so it gives up early on the other models.

use super::budget::Budget;
use super::fixpoint::{Arena, Fixpoint};
use crate::model::{ClassId, Graph, StateId, Step};
use crate::sim::start::Start;
use crate::sim::traces::ShortTraces;

/// The attempt is made with at most this many pairs of siblings per state and transition.
const MOST_PAIRS: u64 = 4;
/// A pair of siblings is *open* if the filter does not refute it. The attempt needs at least this
/// many states and transitions per open pair. With more open pairs, ESim is faster on most real
/// models.
const SIZE_PER_OPEN_PAIR: usize = if cfg!(test) { 0 } else { 3 };

struct Direct<'a> {
    graph: &'a Graph,
    start: &'a Start,
    traces: ShortTraces,
}

impl Arena for Direct<'_> {
    #[inline]
    fn steps(&self, state: StateId) -> &[Step] {
        self.graph.steps(state)
    }

    #[inline]
    fn allows(&self, lower: StateId, upper: StateId) -> bool {
        self.traces.allow(lower, upper) && self.start.allows(lower, upper)
    }

    #[inline]
    fn weight(&self, state: StateId) -> i64 {
        self.traces.weight(state)
    }
}

/// The steps of each state and action that has several.
fn choices(graph: &Graph) -> impl Iterator<Item = &[Step]> {
    graph.states().flat_map(|state| graph.branches(state)).filter(|branch| branch.len() > 1)
}

/// `graph` without its dominated steps, unless finding them is too much work.
pub(super) fn prune(graph: &Graph, start: &Start, budget: Budget) -> Option<Graph> {
    let pairs = choices(graph).map(|branch| (branch.len() as u64).pow(2)).sum::<u64>();
    if budget.per_open_pair == 0 || pairs > MOST_PAIRS * graph.size() as u64 {
        return None;
    }
    // Where one label is below another, an upper state need not meet the same labels.
    let label = |class: &ClassId| if start.is_equivalence() { class.0 } else { 0 };
    let labels = start.classes.classes().iter().map(label);
    let traces = ShortTraces::new(labels, |state| graph.steps(state).iter().copied());
    let arena = Direct { graph, start, traces };

    let mut open = 0;
    for branch in choices(graph) {
        for lower in branch {
            open += branch.iter().filter(|s| arena.allows(lower.target, s.target)).count() - 1;
        }
        if open * SIZE_PER_OPEN_PAIR > graph.size() {
            return None;
        }
    }

    // The first questions cost the most, since later ones find their answers known.
    let mut fixpoint = Fixpoint::new(open * budget.per_open_pair / 8);
    let mut pruned = Graph::with_capacity(graph.state_count(), graph.transition_count());
    let mut kept: Vec<Step> = Vec::new();
    for state in graph.states() {
        for branch in graph.branches(state) {
            let first = kept.len();
            'steps: for (index, &step) in branch.iter().enumerate() {
                for sibling in kept[first..].iter().chain(&branch[index + 1..]) {
                    if arena.allows(step.target, sibling.target) {
                        fixpoint.grant(budget.per_open_pair);
                        if fixpoint.decide(&arena, step.target, sibling.target).ok()? {
                            continue 'steps;
                        }
                    }
                }
                kept.push(step);
            }
        }
        pruned.push_state(kept.drain(..));
    }
    Some(pruned)
}

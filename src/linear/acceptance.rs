//! The goals of a search for a finite word that only the lower side accepts.
//!
//! An accepting state has a step by [`ACCEPTS`] into a state without steps. The words of an automaton
//! are then its traces that end so. Whatever keeps the traces keeps the words, and simulation orders
//! acceptance as it does any other step.

use super::automaton::Automaton;
use super::faults::Fault;
use super::problem::Problem;
use super::search::Goal;
use super::subsets::SetId;
use crate::model::paths::INFINITE;
use crate::model::{ActionId, ByState, StateId, Step};

/// The action of the question's model that stands for acceptance.
pub(crate) const ACCEPTS: ActionId = ActionId(0);

/// Which word to look for.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    /// Any. The search ends as soon as a state is nearer to acceptance than all of its set.
    Any,
    /// A shortest one, if that has fewer letters than this.
    Below(usize),
}

#[derive(Clone)]
pub(super) struct Acceptance {
    wanted: Wanted,
    /// For each state, the length of the shortest word that it accepts, and the first step for that.
    distance: Vec<u32>,
    onward: Vec<Step>,
    /// The least distance in each set, once it is known.
    nearest: Vec<Option<u32>>,
}

impl Acceptance {
    pub(super) fn new(automaton: &Automaton, wanted: Wanted) -> Acceptance {
        let graph = &automaton.graph;
        let mut distance = vec![INFINITE; graph.state_count()];
        let mut onward = vec![Step::default(); graph.state_count()];
        let is_end = |step: &&Step| automaton.letters[step.action.index()].action == ACCEPTS;
        let mut level = Vec::from_iter(
            graph.states().filter_map(|s| Some((s, *graph.steps(s).first().filter(is_end)?))),
        );
        let turned =
            graph.transitions().map(|edge| (edge.step.target, (edge.source, edge.step.action)));
        let into = ByState::new(graph.state_count(), turned);
        let (mut length, mut next) = (0, Vec::new());
        while !level.is_empty() {
            while let Some((target, step)) = level.pop() {
                if distance[target.index()] != INFINITE {
                    continue;
                }
                (distance[target.index()], onward[target.index()]) = (length, step);
                for &(source, action) in &into.items[into.span(target)] {
                    if distance[source.index()] == INFINITE {
                        let is_silent = Some(action) == automaton.silent;
                        let queue = if is_silent { &mut level } else { &mut next };
                        queue.push((source, Step { action, target }));
                    }
                }
            }
            std::mem::swap(&mut level, &mut next);
            length += 1;
        }
        Acceptance { wanted, distance, onward, nearest: Vec::new() }
    }
}

impl Goal for Acceptance {
    type Fault = Fault;

    fn is_too_deep(&self, depth: usize, state: StateId) -> bool {
        match (self.distance[state.index()], self.wanted) {
            (INFINITE, _) => true,
            (_, Wanted::Any) => false,
            (distance, Wanted::Below(length)) => depth + distance as usize >= length,
        }
    }

    fn fault(
        &mut self,
        _: &Problem,
        state: StateId,
        set: SetId,
        states: &[StateId],
    ) -> Option<Fault> {
        let own = self.distance[state.index()];
        // A fault further from acceptance may have a longer word than one that comes later.
        if own > 0 && matches!(self.wanted, Wanted::Below(_)) {
            return None;
        }
        if self.nearest.len() <= set.index() {
            self.nearest.resize(set.index() + 1, None);
        }
        let nearest = *self.nearest[set.index()].get_or_insert_with(|| {
            states.iter().map(|state| self.distance[state.index()]).min().unwrap_or(INFINITE)
        });
        (own < nearest).then_some(Fault::Trace)
    }

    fn complete(&self, problem: &Problem, run: &mut Vec<Step>) {
        let mut state = run[run.len() - 1].target;
        while self.distance[state.index()] != INFINITE {
            let step = self.onward[state.index()];
            run.extend((Some(step.action) != problem.automaton.silent).then_some(step));
            state = step.target;
        }
    }
}

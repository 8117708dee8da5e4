//! A filter that finds, for one state, the few that may simulate it.
//!
//! A *witness* is a shortest trace from the state into a top class of the start, such as a word that
//! it accepts. Whatever simulates the state has that trace too, and reading it backward finds those.

use super::graph::Bundles;
use super::groups::Groups;
use crate::model::paths::{INFINITE, Paths};
use crate::model::{Graph, StateId};
use crate::sim::start::Start;

pub(super) struct Witnesses<'a> {
    bundles: &'a Bundles,
    start: &'a Start,
    incoming: Groups<'a>,
    tops: Vec<StateId>,
    distances: Vec<u32>,
    is_listed: Vec<bool>,
}

impl<'a> Witnesses<'a> {
    pub(super) fn new(bundles: &'a Bundles, reversed: &'a Graph, start: &'a Start) -> Self {
        let is_top = |state| start.above(start.classes.class_of(state)).is_empty();
        Witnesses {
            bundles,
            start,
            incoming: Groups::new(bundles, reversed),
            tops: reversed.states().filter(|&state| is_top(state)).collect(),
            distances: Paths::new(&bundles.graph).shortest(None, is_top),
            is_listed: vec![false; reversed.state_count()],
        }
    }

    /// The states that have the witness of `state`, if it has a non-empty one. Adds to `work`.
    pub(super) fn sharers(&mut self, mut state: StateId, work: &mut usize) -> Option<Vec<StateId>> {
        let distance = |state: StateId| self.distances[state.index()];
        if [0, INFINITE].contains(&distance(state)) {
            return None;
        }
        // Each action is a word of a set, and a bit in that.
        let mut trace = Vec::new();
        while distance(state) > 0 {
            let steps = self.bundles.graph.steps(state);
            let step = steps.iter().find(|step| distance(step.target) < distance(state))?;
            let mut words = self.bundles.set(step.action).iter().enumerate();
            trace.extend(
                words.find(|word| *word.1 != 0).map(|(at, word)| (at, word.trailing_zeros())),
            );
            *work += steps.len();
            state = step.target;
        }
        *work += self.tops.len();
        let mut states = self.tops.clone();
        states.retain(|&top| self.start.allows(state, top));
        let mut sources = Vec::new();
        for &(at, bit) in trace.iter().rev() {
            for state in states.drain(..) {
                *work += 1 + self.incoming.of(state).len();
                for (_, steps) in
                    self.incoming.of(state).filter(|group| group.0[at] >> bit & 1 == 1)
                {
                    let is_new =
                        |s: &StateId| !std::mem::replace(&mut self.is_listed[s.index()], true);
                    sources.extend(steps.iter().map(|step| step.target).filter(is_new));
                    *work += steps.len();
                }
            }
            sources.iter().for_each(|source| self.is_listed[source.index()] = false);
            std::mem::swap(&mut states, &mut sources);
        }
        Some(states)
    }
}

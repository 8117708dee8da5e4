//! Drops the states that no accepting run passes.

use super::automaton::Automaton;
use super::marks::Marks;
use crate::model::automaton::Words;
use crate::model::paths::can_reach;
use crate::model::{Graph, StateId, Step, components};

impl Automaton {
    /// The useful part, and the state that it has for each of this automaton's, unless nothing
    /// changes. Its first initial state is state 0. The empty language ends as one state without marks or edges. Under a condition other
    /// than generalized Büchi, every reachable state counts as useful.
    pub(crate) fn useful(&self) -> Option<(Automaton, Vec<Option<StateId>>)> {
        let graph = &self.graph;
        let is_live = match self.acceptance.words {
            Words::Finite => can_reach(graph, |state| self.marks[state.index()] != 0),
            Words::Infinite if self.acceptance.is_generalized_buchi => {
                let component = self.accepting_components();
                can_reach(graph, |state| component[state.index()].is_some())
            }
            Words::Infinite => vec![true; graph.state_count()],
        };
        let is_reached = graph.reachable(&self.initial);
        let is_useful = |state: &StateId| is_live[state.index()] && is_reached[state.index()];
        let first = self.initial.iter().copied().find(is_useful);
        let others = graph.states().filter(|&state| Some(state) != first).filter(is_useful);
        let kept = Vec::from_iter(first.into_iter().chain(others));
        let mut map = vec![None; graph.state_count()];
        kept.iter().enumerate().for_each(|(new, old)| map[old.index()] = Some(StateId::new(new)));
        let is_the_empty_one = graph.size() == 1 && self.marks[0] == 0;
        if kept.iter().copied().eq(graph.states()) || is_the_empty_one {
            return None;
        }

        let mut part = Graph::with_capacity(kept.len(), graph.transition_count());
        let moved = |step: &Step| Some(Step { target: map[step.target.index()]?, ..*step });
        kept.iter().for_each(|&state| part.push_state(graph.steps(state).iter().filter_map(moved)));
        let mut marks = Vec::from_iter(kept.iter().map(|state| self.marks[state.index()]));
        let mut initial =
            Vec::from_iter(self.initial.iter().filter_map(|state| map[state.index()]));
        if kept.is_empty() {
            part.push_state([]);
            (marks, initial) = (vec![0], vec![StateId(0)]);
        }
        let labels = self.labels.clone();
        let part = Automaton { acceptance: self.acceptance, graph: part, labels, marks, initial };
        Some((if self.has_edge_marks() { part.tidy() } else { part }, map))
    }

    /// Each state's strongly connected component, if that has a cycle with all the marks.
    pub(super) fn accepting_components(&self) -> Vec<Option<StateId>> {
        let graph = &self.graph;
        let component = components(graph.state_count(), |state| graph.steps(state), |_, _| true);
        let mut seen: Vec<Option<Marks>> = vec![None; graph.state_count()];
        for edge in graph.transitions() {
            let own = component[edge.source.index()];
            if own == component[edge.step.target.index()] {
                let marks = self.marks[edge.source.index()] | self.label(edge.step).marks;
                *seen[own.index()].get_or_insert(0) |= marks;
            }
        }
        let accepts = |own: &StateId| seen[own.index()] == Some(self.acceptance.wanted);
        component.into_iter().map(|own| Some(own).filter(accepts)).collect()
    }
}

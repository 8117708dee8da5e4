//! Moves the marks that decide no run, under generalized Büchi acceptance.
//!
//! What a run meets infinitely often is a cycle. So marks are free to change as long as the same
//! cycles have them all. Direct simulation sees every mark, and may merge more after such a change.

use super::automaton::{Automaton, Label, Labels};
use super::marks::{self, Marks};
use crate::model::{Graph, Interner, Lists, StateId, Step, components};

/// A choice of marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marking {
    /// A state on no cycle has those of a *twin*, which has the same edges but for their marks.
    /// Components that reject have none.
    Borrowed,
    /// None on what lies on no accepting cycle.
    Fewer,
    /// Each mark on all that lies on no cycle without it.
    More,
}

impl Marking {
    pub(crate) const ALL: [Marking; 3] = [Marking::Borrowed, Marking::Fewer, Marking::More];
}

impl Automaton {
    /// The same states and edges with other marks. Edges get none unless some have them already.
    pub(crate) fn remarked(&self, marking: Marking) -> Automaton {
        let (mut of_states, mut of_edges) = (self.marks.clone(), Vec::new());
        if self.has_edge_marks() {
            of_edges.extend(self.graph.all_steps().iter().map(|&step| self.label(step).marks));
        }
        match marking {
            Marking::Borrowed => self.borrow_marks(&mut of_states, &mut of_edges),
            Marking::Fewer => self.remove_marks(&mut of_states, &mut of_edges),
            Marking::More => marks::places(self.acceptance.wanted)
                .for_each(|place| self.add_mark(1 << place, &mut of_states, &mut of_edges)),
        }
        if !self.has_edge_marks() {
            return Automaton { marks: of_states, ..self.clone() };
        }
        let mut labels = Labels::default();
        let mut graph = Graph::with_capacity(of_states.len(), of_edges.len());
        for state in self.graph.states() {
            let edges = self.graph.steps(state).iter().zip(&of_edges[self.graph.span(state)]);
            graph.push_state(edges.map(|(&step, &marks)| Step {
                action: labels.action(Label { marks, ..self.label(step) }),
                ..step
            }));
        }
        let (acceptance, initial) = (self.acceptance, self.initial.clone());
        Automaton { acceptance, graph, labels: labels.list, marks: of_states, initial }.tidy()
    }

    /// Successors go first, and a state counts as its twin from then on. So a loop that was
    /// unrolled any number of times gets its marks at once.
    fn borrow_marks(&self, of_states: &mut [Marks], of_edges: &mut [Marks]) {
        let (graph, accepting) = (&self.graph, self.accepting_components());
        let component = components(graph.state_count(), |state| graph.steps(state), |_, _| true);
        let mut order = Vec::from_iter(graph.states());
        order.sort_by_key(|state| component[state.index()]);
        let mut twin_of = Vec::from_iter(graph.states());
        // The first state with each list of letters and targets, and the places of those edges.
        let (mut shapes, mut firsts, mut places) =
            (Interner::default(), Vec::new(), Lists::default());
        for state in order {
            let (steps, span) = (graph.steps(state), graph.span(state));
            let unmarked = |step: &Step| Step {
                action: self.label(*step).letter,
                target: twin_of[step.target.index()],
            };
            let mut edges = Vec::from_iter(steps.iter().map(unmarked).zip(span.clone()));
            edges.sort_unstable();
            let (shape, own): (Vec<Step>, Vec<usize>) = edges.into_iter().unzip();
            let number = shapes.intern(&shape);
            if number == firsts.len() {
                firsts.push(state);
                places.push(&own);
            }

            let stays = |step: &Step| component[step.target.index()] == component[state.index()];
            if !steps.iter().any(stays) {
                twin_of[state.index()] = firsts[number];
                of_states[state.index()] = of_states[firsts[number].index()];
                if !of_edges.is_empty() {
                    let pairs = own.iter().zip(places.get(number));
                    pairs.for_each(|(&own, &twins)| of_edges[own] = of_edges[twins]);
                }
            } else if accepting[state.index()].is_none() {
                of_states[state.index()] = 0;
                of_edges.get_mut(span).unwrap_or_default().fill(0);
            }
        }
    }

    fn remove_marks(&self, of_states: &mut [Marks], of_edges: &mut [Marks]) {
        let component = self.accepting_components();
        let outside = of_states.iter_mut().zip(&component).filter(|(_, own)| own.is_none());
        outside.for_each(|(marks, _)| *marks = 0);
        for (marks, edge) in of_edges.iter_mut().zip(self.graph.transitions()) {
            let own = component[edge.source.index()];
            if own.is_none() || own != component[edge.step.target.index()] {
                *marks = 0;
            }
        }
    }

    /// Adds `mark` to edges if there are `of_edges`, and else to states.
    fn add_mark(&self, mark: Marks, of_states: &mut [Marks], of_edges: &mut [Marks]) {
        let graph = &self.graph;
        let lacks = |s: StateId, step| (self.marks[s.index()] | self.label(step).marks) & mark == 0;
        let component = components(graph.state_count(), |state| graph.steps(state), lacks);
        let avoids = |state: StateId, step: Step| {
            lacks(state, step) && component[state.index()] == component[step.target.index()]
        };
        for (marks, edge) in of_edges.iter_mut().zip(graph.transitions()) {
            *marks |= if avoids(edge.source, edge.step) { 0 } else { mark };
        }
        for state in graph.states().filter(|_| of_edges.is_empty()) {
            if !graph.steps(state).iter().any(|&step| avoids(state, step)) {
                of_states[state.index()] |= mark;
            }
        }
    }
}

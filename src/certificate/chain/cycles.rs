//! The checker's own searches: reachability, and Kosaraju's strongly connected components.

use crate::certificate::{Automaton, Edge};
use crate::model::{Graph, StateId, Step, Transition};

/// The edges of `automaton` that are `wanted`, without their labels.
pub(super) fn graph(automaton: &Automaton, wanted: impl Fn(StateId, Edge) -> bool) -> Graph {
    let edges = automaton.all_edges().filter(|&(source, edge)| wanted(source, edge));
    let plain = |(source, edge): (_, Edge)| Transition {
        source,
        step: Step { target: edge.target, ..Step::default() },
    };
    Graph::from_transitions(automaton.state_count(), edges.map(plain))
}

/// For each state, the first of `roots` from which a path leads to it.
pub(super) fn flood(graph: &Graph, roots: impl Iterator<Item = StateId>) -> Vec<Option<StateId>> {
    let (mut origin, mut stack) = (vec![None; graph.state_count()], Vec::new());
    for root in roots {
        stack.push(root);
        while let Some(state) = stack.pop() {
            if origin[state.index()].is_none() {
                origin[state.index()] = Some(root);
                stack.extend(graph.steps(state).iter().map(|step| step.target));
            }
        }
    }
    origin
}

/// For each state, the one that stands for its strongly connected component.
pub(super) fn components(graph: &Graph) -> Vec<StateId> {
    let (mut seen, mut finished) = (vec![false; graph.state_count()], Vec::new());
    let mut path = Vec::new();
    for root in graph.states() {
        if !std::mem::replace(&mut seen[root.index()], true) {
            path.push((root, graph.steps(root).iter()));
        }
        while let Some((state, steps)) = path.last_mut() {
            if let Some(step) = steps.find(|step| !seen[step.target.index()]) {
                seen[step.target.index()] = true;
                path.push((step.target, graph.steps(step.target).iter()));
            } else {
                finished.push(*state);
                path.pop();
            }
        }
    }
    flood(&graph.reversed(), finished.into_iter().rev()).into_iter().flatten().collect()
}

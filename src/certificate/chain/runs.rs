//! The steps `trim` and `marks`, which change nothing that an accepting run depends on.

use super::acceptance::Acceptance;
use super::cycles::{components, flood, graph};
use crate::certificate::automaton::Marks;
use crate::certificate::{Automaton, Edge};
use crate::model::StateId;
use crate::model::automaton::Words;

/// The part of `automaton` with the states `kept`. Fails if an accepting run may pass another.
pub(super) fn trim(
    automaton: &Automaton,
    kept: &[StateId],
    acceptance: &Acceptance,
) -> Result<Automaton, String> {
    let mut numbers = vec![None; automaton.state_count()];
    for (new, old) in kept.iter().enumerate() {
        let missing = || format!("there is no input state {}", old.index());
        if numbers.get_mut(old.index()).ok_or_else(missing)?.replace(StateId::new(new)).is_some() {
            return Err(format!("input state {} is listed twice", old.index()));
        }
    }

    let is_goal = match acceptance.words {
        Words::Finite => automaton.marks.iter().map(|&marks| marks != 0).collect(),
        Words::Infinite if acceptance.is_generalized_buchi => {
            accepting_components(automaton, acceptance).iter().map(Option::is_some).collect()
        }
        Words::Infinite => vec![true; automaton.state_count()],
    };
    let (graph, states) = (graph(automaton, |_, _| true), automaton.states());
    let reached = flood(&graph, states.clone().filter(|state| automaton.is_initial[state.index()]));
    let live = flood(&graph.reversed(), states.filter(|state| is_goal[state.index()]));
    let is_lost = |&s: &usize| numbers[s].is_none() && reached[s].is_some() && live[s].is_some();
    if let Some(state) = (0..numbers.len()).find(is_lost) {
        return Err(format!("input state {state} is dropped, but an accepting run may pass it"));
    }

    let (mut part, mut edges) = (Automaton::default(), Vec::new());
    for state in kept.iter().map(|state| state.index()) {
        let moved = |edge: &Edge| Some(Edge { target: numbers[edge.target.index()]?, ..*edge });
        edges.extend(automaton.edges.get(state).iter().filter_map(moved));
        part.push_state(automaton.is_initial[state], automaton.marks[state], &mut edges);
    }
    if kept.is_empty() {
        part.push_state(true, 0, &mut edges);
    }
    Ok(part)
}

/// Checks that the two have the same runs, and that the same ones accept.
pub(super) fn check_marks(
    before: &Automaton,
    after: &Automaton,
    acceptance: &Acceptance,
) -> Result<(), String> {
    if !acceptance.is_generalized_buchi {
        return Err("marks can move only under generalized Büchi acceptance".into());
    } else if before.is_initial != after.is_initial {
        return Err("the states or the initial states differ".into());
    }
    for (name, lower, upper) in [("input", before, after), ("output", after, before)] {
        if let Some((source, edge)) = unmatched_edge(lower, upper, acceptance) {
            return Err(format!(
                "the edge with letter {} from {name} state {} to state {} has no match with its marks",
                edge.letter,
                source.index(),
                edge.target.index()
            ));
        }
    }
    Ok(())
}

/// If there is none, `upper` accepts each run that `lower` does. Such a run ends up in an accepting
/// component, so only the marks within those need a match.
fn unmatched_edge(
    lower: &Automaton,
    upper: &Automaton,
    acceptance: &Acceptance,
) -> Option<(StateId, Edge)> {
    let (component, upper) =
        (accepting_components(lower, acceptance), saturated(upper, acceptance));
    lower.all_edges().find(|&(source, edge)| {
        let own = component[source.index()];
        let counts = own.is_some() && own == component[edge.target.index()];
        let needed = if counts { lower.marks_on(source, edge) } else { 0 };
        let edges = upper.edges.get(source.index());
        let from = |marks| edges.partition_point(|&other| other < Edge { marks, ..edge });
        // A superset is no smaller as a number.
        let parallel = edges[from(needed)..].iter();
        let mut parallel =
            parallel.take_while(|e| (e.letter, e.target) == (edge.letter, edge.target));
        !parallel.any(|other| needed & !other.marks == 0)
    })
}

/// `automaton` with each mark on each edge that lies on no cycle without it. A run that avoids a
/// mark from some time on ends up on such cycles, so the same runs accept.
fn saturated(automaton: &Automaton, acceptance: &Acceptance) -> Automaton {
    let mut marks = Vec::from_iter(automaton.all_edges().map(|(s, e)| automaton.marks_on(s, e)));
    for mark in (0..acceptance.numbers.len()).map(|bit| 1 << bit) {
        let component = components(&graph(automaton, |s, e| automaton.marks_on(s, e) & mark == 0));
        for (marks, (source, edge)) in marks.iter_mut().zip(automaton.all_edges()) {
            if component[source.index()] != component[edge.target.index()] {
                *marks |= mark;
            }
        }
    }
    let (mut result, mut marks, mut edges) = (Automaton::default(), marks.into_iter(), Vec::new());
    for (own, &is_initial) in automaton.edges.iter().zip(&automaton.is_initial) {
        edges.extend(own.iter().zip(&mut marks).map(|(&edge, marks)| Edge { marks, ..edge }));
        result.push_state(is_initial, 0, &mut edges);
    }
    result
}

/// Each state's strongly connected component, if the edges within that have all the marks.
fn accepting_components(automaton: &Automaton, acceptance: &Acceptance) -> Vec<Option<StateId>> {
    let component = components(&graph(automaton, |_, _| true));
    let mut within: Vec<Option<Marks>> = vec![None; component.len()];
    for (source, edge) in automaton.all_edges() {
        let own = component[source.index()];
        if own == component[edge.target.index()] {
            let marks = within[own.index()].unwrap_or(0) | automaton.marks_on(source, edge);
            within[own.index()] = Some(marks);
        }
    }
    let accepts = |own: StateId| (within[own.index()] == Some(acceptance.all())).then_some(own);
    component.into_iter().map(accepts).collect()
}

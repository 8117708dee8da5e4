//! The initial state of a diagram that marks none. Linear in states and transitions.

use super::names::split_number;
use crate::error::show;
use crate::model::{Graph, Model, StateId};
use crate::warning::{Warning, WarningKind};

/// What settles a doubt about the initial states.
pub(in crate::format) const NAME_INITIAL: &str = "name the initial state with --initial STATE";

/// What people write on or at a start arrow.
pub(in crate::format) const START_WORDS: &[&str] = &["", "start", "init", "initial"];

/// Whether `name` is one that AutomataLib and AALpy give to the tail of a start arrow.
pub(in crate::format) fn is_helper_name(name: &[u8]) -> bool {
    split_number(name).0 == b"__start"
}

/// The first state from which every state can be reached.
pub(in crate::format) fn first_root(graph: &Graph) -> Option<StateId> {
    // Search from each state that is still unseen. If any state is a root, the last of these is.
    let (mut seen, mut stack, mut last) = (vec![false; graph.state_count()], Vec::new(), None);
    for start in graph.states() {
        if !seen[start.index()] {
            last = Some(start);
            stack.push(start);
        }
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut seen[state.index()], true) {
                stack.extend(graph.steps(state).iter().map(|step| step.target));
            }
        }
    }
    let root = last.filter(|&state| !graph.reachable(&[state]).contains(&false))?;
    let roots = graph.reversed().reachable(&[root]);
    graph.states().find(|state| roots[state.index()])
}

/// Sets the initial state, and tells which it is and what speaks against it.
///
/// It is the first one, unless that is accepting and another is a root: textbooks list the
/// accepting states first, to give them their shape.
pub(super) fn guess(model: &mut Model, first_accepts: bool) -> Warning {
    let first = StateId::new(0);
    let states = model.state_count();
    let reached = model.graph.reachable(&[first]).into_iter().filter(|&seen| seen).count();
    let root = (reached < states).then(|| first_root(&model.graph)).flatten();
    let name = |state| show(&model.state_name(state));

    let mut doubts = Vec::from_iter(first_accepts.then(|| "is an accepting state".to_owned()));
    match reached {
        _ if reached == states => {}
        1 => doubts.push("reaches nothing else".into()),
        _ => doubts.push(format!("reaches only {reached} of the {states} states")),
    }
    let doubts = doubts.join(" and ");
    let taken = format!("so the first node, {}, is taken", name(first));
    let choice = match root {
        Some(root) if first_accepts => format!(
            "and the first node, {}, {doubts}, so {} is taken, which reaches all",
            name(first),
            name(root)
        ),
        Some(root) => format!("{taken}, though it {doubts}, while {} reaches all", name(root)),
        None if doubts.is_empty() => taken,
        None => format!("{taken}, though it {doubts}"),
    };
    model.initial = vec![root.filter(|_| first_accepts).unwrap_or(first)];
    Warning::new(WarningKind::InitialState, format!("no initial state is marked, {choice}"))
        .with_advice("choose another with --initial STATE")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ModelBuilder;

    #[test]
    fn the_first_root_is_the_first_state_that_reaches_all() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let states = rng.usize(1..8);
            let mut builder = ModelBuilder::with_states(states);
            builder.add_initial(StateId::new(0));
            for _ in 0..rng.usize(..12) {
                let [source, target] = [(); 2].map(|()| StateId::new(rng.usize(..states)));
                builder.add_transition(source, "", target);
            }
            let graph = builder.build().unwrap().graph;
            let naive = graph.states().find(|&state| !graph.reachable(&[state]).contains(&false));
            assert_eq!(first_root(&graph), naive);
        }
    }
}

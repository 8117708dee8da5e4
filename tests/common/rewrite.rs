//! Seeded changes to a model: those that a relation cannot see, and those that it may.

use fastrand::Rng;
use simq::{Model, ModelBuilder, Relation, StateId};

use super::bisimilar::{is_weak, keeps_divergence};

/// `model` with one transition, proposition or initial state added, dropped or changed.
pub fn altered(model: &Model, rng: &mut Rng) -> Model {
    let steps = |s| model.successors(s).map(move |(action, t)| (s, action, t));
    let mut transitions: Vec<_> = model.states().flat_map(steps).collect();
    let mut holds: Vec<_> =
        model.states().flat_map(|s| model.propositions(s).map(move |p| (s, p))).collect();
    let mut initial = model.initial_states().to_vec();
    let [s, t] = [(); 2].map(|()| StateId::new(rng.usize(..model.state_count())));
    let action = rng.choice(["a", "b", "tau", "new"]).unwrap().as_bytes();
    let place = rng.usize(..transitions.len().max(1));
    match (rng.u8(..8), transitions.get_mut(place)) {
        (0, Some(_)) => _ = transitions.remove(place),
        (1, Some(transition)) => transition.1 = action,
        (2, Some(transition)) => transition.2 = t,
        (3, _) => holds.push((s, rng.choice(["p", "q", "new"]).unwrap().as_bytes())),
        (4, _) if !holds.is_empty() => _ = holds.remove(rng.usize(..holds.len())),
        (5, _) => initial.push(s),
        (6, _) => initial[0] = s,
        _ => transitions.push((s, action, t)),
    }
    let mut builder = ModelBuilder::with_states(model.state_count());
    transitions.into_iter().for_each(|(s, action, t)| builder.add_transition(s, action, t));
    holds.into_iter().for_each(|(s, p)| builder.add_proposition(s, p));
    initial.into_iter().for_each(|s| builder.add_initial(s));
    builder.build().unwrap()
}

/// A model that is equivalent to `model` under one of the bisimulations with silent steps. Each
/// state has two copies, which are numbered at random and differ in what `relation` cannot see.
pub fn disguised(model: &Model, relation: Relation, rng: &mut Rng) -> Model {
    let mut copies = Vec::from_iter((0..2 * model.state_count()).map(StateId::new));
    rng.shuffle(&mut copies);
    let copy = |state: StateId, second: bool| copies[2 * state.index() + usize::from(second)];
    let mut builder = ModelBuilder::with_states(copies.len());
    model.initial_states().iter().for_each(|&state| builder.add_initial(copy(state, rng.bool())));
    for state in model.states() {
        let (first, second) = (copy(state, false), copy(state, true));
        for proposition in model.propositions(state) {
            builder.add_proposition(first, proposition);
            builder.add_proposition(second, proposition);
        }
        // The second copy may leave some of its steps to the first.
        let waits = rng.bool();
        if waits {
            builder.add_transition(second, "tau", first);
            if !keeps_divergence(relation) && rng.bool() {
                builder.add_transition(first, "tau", second);
            }
        }
        let mut steps = Vec::from_iter(model.successors(state).map(|step| (first, step)));
        steps.extend(model.successors(state).filter(|_| !waits || rng.bool()).map(|s| (second, s)));
        if is_weak(relation) {
            steps.extend(shortcuts(model, state).filter(|_| rng.bool()).map(|step| (second, step)));
        }
        for (source, (action, target)) in steps {
            let is_renamed = relation == Relation::Stuttering && rng.bool();
            let action: &[u8] = if is_renamed { b"other" } else { action };
            builder.add_transition(source, action, copy(target, rng.bool()));
        }
    }
    builder.build().unwrap()
}

/// A step for each path of two steps from `state`, one of which is silent.
fn shortcuts(model: &Model, state: StateId) -> impl Iterator<Item = (&[u8], StateId)> {
    let is_silent = |source, action: &[u8], target| {
        action == b"tau" && model.propositions(source).eq(model.propositions(target))
    };
    model.successors(state).flat_map(move |(first, middle)| {
        model.successors(middle).filter_map(move |(second, end)| {
            let after_silence = is_silent(state, first, middle).then_some((second, end));
            after_silence.or(is_silent(middle, second, end).then_some((first, end)))
        })
    })
}

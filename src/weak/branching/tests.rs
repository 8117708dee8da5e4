//! Each stage against the definition, and the exact one against its bound.

use std::collections::BTreeSet;

use super::*;
use crate::model::{Model, ModelBuilder, StateId, Step};
use crate::testing::random;
use crate::weak::system::SILENT;

fn system(model: &Model, keeps_divergence: bool) -> Option<System> {
    Some(System::new(model, model.find_action(b"tau")?, keeps_divergence))
}

/// Splits by whole signatures, as sets, until nothing changes.
fn naive(system: &System) -> Partition {
    let (graph, mut classes) = (&system.graph, system.labels());
    loop {
        let mut signatures: Vec<(StateId, BTreeSet<Step>)> = Vec::new();
        for state in graph.states() {
            let (block, mut set) = (classes.image(state), BTreeSet::new());
            for &step in graph.steps(state) {
                if classes.lift(step) == (Step { action: SILENT, target: block }) {
                    set.extend(&signatures[step.target.index()].1);
                } else {
                    set.insert(classes.lift(step));
                }
            }
            signatures.push((block, set));
        }
        let first = |own| signatures.iter().position(|other| other == own).unwrap();
        let finer = Partition::from_keys(signatures.iter().map(first), graph.state_count());
        if std::mem::replace(&mut classes, finer) == classes {
            return classes;
        }
    }
}

fn assert_stages_agree(system: &System) {
    let (expected, labels) = (naive(system), system.labels());
    assert_eq!(classes(system, Monitor::NONE).unwrap(), expected);
    assert_eq!(Refinement::new(&system.graph, &labels).finish(Monitor::NONE).unwrap(), expected);
    assert!(signatures::is_stable(&system.graph, &expected));
    assert_eq!(signatures::is_stable(&system.graph, &labels), labels == expected);
}

#[test]
fn each_stage_agrees_with_whole_signatures() {
    random::for_models(2000, 16, |model, seed| {
        system(&model, seed % 2 == 0).iter().for_each(assert_stages_agree)
    });
}

fn build(states: usize, steps: impl Iterator<Item = (usize, String, usize)>) -> System {
    let mut builder = ModelBuilder::with_states(states);
    builder.add_initial(StateId(0));
    builder.add_transition(StateId(0), "tau", StateId(0));
    steps.for_each(|(s, action, t)| {
        builder.add_transition(StateId::new(s), action, StateId::new(t))
    });
    system(&builder.build().unwrap(), false).unwrap()
}

/// Long silent paths, on which splits make new bottom states again and again.
#[test]
fn each_stage_agrees_where_most_steps_are_silent() {
    for seed in 0..1500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (states, reach, actions) = (rng.usize(2..70), rng.usize(1..12), rng.usize(1..4));
        let visible = rng.usize(1..6);
        let steps = (0..rng.usize(states..4 * states)).map(|_| {
            let source = rng.usize(1..states);
            match rng.usize(..10) < visible {
                true => (source, rng.usize(..actions).to_string(), rng.usize(..states)),
                false => (source, "tau".into(), rng.usize(source.saturating_sub(reach)..source)),
            }
        });
        assert_stages_agree(&build(states, steps));
    }
}

#[test]
fn the_searches_stay_within_m_log_n() {
    const N: usize = 2048;
    let steps = |action: &'static str, ends: fn(usize) -> (usize, usize)| {
        (1..N).map(move |at| (ends(at).0, action.to_string(), ends(at).1))
    };
    let (path, chain) = (steps("tau", |at| (at, at - 1)), steps("a", |at| (N + at, N + at - 1)));
    let both = || path.clone().chain(chain.clone());
    let hub = steps("b", |at| (2 * N, N + at)).chain(steps("tau", |at| (at, 2 * N)));
    let families: [(&str, Vec<_>); 6] = [
        ("own actions", path.clone().chain((0..N).map(|at| (at, at.to_string(), N))).collect()),
        ("rising exits", both().chain(steps("b", |at| (at, N + at))).collect()),
        ("falling exits", both().chain(steps("b", |at| (at, 2 * N - at))).collect()),
        ("scattered exits", both().chain(steps("b", |at| (at, N + at * 761 % N))).collect()),
        ("silent exits", both().chain(steps("tau", |at| (at, N + at))).collect()),
        ("hub", both().chain(hub).chain(steps("b", |at| (at, N + at))).collect()),
    ];
    for (name, steps) in families {
        let system = build(2 * N + 1, steps.into_iter());
        let mut refinement = Refinement::new(&system.graph, &system.labels());
        assert!(refinement.finish(Monitor::NONE).unwrap().class_count() >= N, "{name}");
        let bound = 2 * system.graph.transition_count() * N.ilog2() as usize;
        assert!(refinement.work() <= bound, "{name}: {} is over {bound}", refinement.work());
    }
}

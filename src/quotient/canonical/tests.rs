//! Equivalent models must give the same bytes, and other models different ones.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::ranks::ranks;
use crate::model::Step;
use crate::testing::{naive, random};
use crate::{
    Error, Format, Model, ModelBuilder, ReduceOptions, Reduction, Relation, StateId, Verdict,
    WriteOptions, reduce, verify,
};

fn canonical(model: &Model, relation: Relation) -> Reduction {
    reduce(model, ReduceOptions { canonical: true, certify: true, ..relation.into() }).unwrap()
}

/// The canonical model in each format that can hold it.
fn bytes(model: &Model, relation: Relation) -> Vec<Option<Vec<u8>>> {
    let reduced = canonical(model, relation).model;
    let written = Format::ALL.iter().map(|&format| {
        let mut text = Vec::new();
        crate::write(&reduced, format, &mut text, &WriteOptions::default()).ok().map(|_| text)
    });
    let mut written: Vec<_> = written.collect();
    written.push(Some(format!("{reduced:?}").into_bytes()));
    written
}

/// An equivalent model: states renumbered and duplicated, lines shuffled, an unreachable state with
/// labels of its own, and what else `relation` cannot see.
fn disguise(model: &Model, relation: Relation, rng: &mut Rng) -> Model {
    // Each state has three copies. The first two are whole; the third is below them.
    let count = model.state_count();
    let mut ids: Vec<StateId> = (0..=3 * count).map(StateId::new).collect();
    rng.shuffle(&mut ids);
    let copy = |state: StateId, nth: usize| ids[3 * state.index() + nth];
    let weak = relation.has_silent_steps();
    let internal: &[u8] = if weak && rng.bool() { b"i" } else { b"tau" };

    let mut builder = ModelBuilder::with_states(ids.len());
    builder.add_proposition(ids[3 * count], "a proposition of its own");
    let mut lines = vec![(ids[3 * count], &b"an action of its own"[..], ids[0])];
    for (state, nth) in model.states().flat_map(|state| (0..3).map(move |nth| (state, nth))) {
        let source = copy(state, nth);
        model.propositions(state).for_each(|text| builder.add_proposition(source, text));
        if weak && nth == 1 && rng.bool() {
            lines.push((source, internal, copy(state, 0)));
            continue;
        }
        let mut last = None;
        for (action, target) in model.successors(state) {
            let action = if action == b"tau" { internal } else { action };
            let first_of_action = last.replace(action) != Some(action);
            if nth < 2 || (relation == Relation::ReadySim && first_of_action) || rng.bool() {
                lines.push((source, action, copy(target, rng.usize(..2))));
                if !relation.is_symmetric() && rng.bool() {
                    lines.push((source, action, copy(target, 2)));
                }
            }
        }
    }
    rng.shuffle(&mut lines);
    lines.into_iter().for_each(|(from, action, to)| builder.add_transition(from, action, to));

    let copies = if relation.is_symmetric() { 2 } else { 3 };
    let mut initial: Vec<StateId> = (model.initial_states().iter())
        .flat_map(|&state| [copy(state, rng.usize(..2)), copy(state, rng.usize(..copies))])
        .collect();
    rng.shuffle(&mut initial);
    initial.into_iter().for_each(|state| builder.add_initial(state));
    builder.build().unwrap()
}

#[test]
fn equivalent_models_give_the_same_bytes() {
    random::for_models(160, 30, |model, seed| {
        for &relation in Relation::ALL {
            let other = disguise(&model, relation, &mut Rng::with_seed(seed));
            assert_eq!(bytes(&model, relation), bytes(&other, relation), "{relation}");
        }
    });
}

#[test]
fn the_bytes_decide_equivalence() {
    let models: Vec<Model> = (0..70).map(|seed| random::model(seed, 3)).collect();
    for &relation in Relation::ALL {
        let written: Vec<_> = models.iter().map(|model| bytes(model, relation)).collect();
        let mut equivalent_pairs = 0;
        for (a, b) in (0..models.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let equivalent = naive::equivalent(&models[a], &models[b], relation);
            equivalent_pairs += usize::from(equivalent);
            for pair in written[a].iter().zip(&written[b]) {
                if let (Some(first), Some(second)) = pair {
                    assert_eq!(first == second, equivalent, "seeds {a} and {b}, {relation}");
                }
            }
        }
        assert!(equivalent_pairs > 10);
    }
}

#[test]
fn the_map_and_the_certificate_follow_the_new_numbers() {
    random::for_models(100, 10, |model, seed| {
        for &relation in Relation::ALL {
            let reduction = canonical(&model, relation);
            let output = &reduction.model;
            assert!(output.initial_states().iter().enumerate().all(|(i, s)| s.index() == i));
            let up = naive::between(&model, output, relation);
            let down = naive::between(output, &model, relation);
            for (state, image) in reduction.map.iter().enumerate() {
                let equivalent = |t: &StateId| up[state][t.index()] && down[t.index()][state];
                assert_eq!(*image, output.states().find(equivalent), "{relation}");
            }

            let input = disguise(&model, relation, &mut Rng::with_seed(seed));
            let Reduction { model: output, certificate, .. } = canonical(&input, relation);
            let verdict = verify(&input, &output, &certificate.unwrap()).unwrap();
            assert!(matches!(verdict, Verdict::Proved), "{relation}: {verdict:?}");
        }
    });
}

#[test]
fn ranks_tell_apart_all_states_that_are_not_bisimilar() {
    for seed in 0..200 {
        let options = ReduceOptions { keep_unreachable: true, ..Relation::Bisim.into() };
        let model = reduce(&random::model(seed, 150), options).unwrap().model;
        let distinct: BTreeSet<u32> = ranks(&model.graph, &model.set_of).into_iter().collect();
        assert_eq!(distinct.len(), model.state_count(), "seed {seed}");
    }
}

#[test]
fn ranks_do_not_depend_on_the_numbers_of_states() {
    for seed in 0..200 {
        let Model { graph, set_of, .. } = random::model(seed, 150);
        let mut moved: Vec<StateId> = graph.states().collect();
        Rng::with_seed(seed).shuffle(&mut moved);
        let mut origins: Vec<StateId> = graph.states().collect();
        origins.sort_by_key(|state| moved[state.index()]);
        let renumber = |step: Step| Step { target: moved[step.target.index()], ..step };
        let shuffled = graph.select(&origins, renumber);
        let follow = |values: &[u32]| -> Vec<u32> {
            origins.iter().map(|origin| values[origin.index()]).collect()
        };
        let expected = follow(&ranks(&graph, &set_of));
        assert_eq!(ranks(&shuffled, &follow(&set_of)), expected, "seed {seed}");
    }
}

#[test]
fn only_an_unnamed_internal_action_is_respelled() {
    let first_action = |internal: Option<&str>, relation| {
        let mut builder = ModelBuilder::with_states(2);
        builder.add_initial(StateId(0));
        builder.add_proposition(StateId(1), "p");
        builder.add_transition(StateId(0), "i", StateId(1));
        let mut model = builder.build().unwrap();
        internal.into_iter().for_each(|text| model.set_internal_action(text));
        canonical(&model, relation).model.successors(StateId(0)).next().unwrap().0.to_vec()
    };
    assert_eq!(first_action(None, Relation::WeakSim), b"tau");
    assert_eq!(first_action(Some("i"), Relation::WeakSim), b"i");
    assert_eq!(first_action(Some("tau"), Relation::WeakSim), b"i");
    assert_eq!(first_action(None, Relation::Sim), b"i");
}

#[test]
fn keeping_more_than_the_smallest_model_is_refused() {
    let options = ReduceOptions { canonical: true, ..ReduceOptions::default() };
    for options in [
        ReduceOptions { keep_dominated: true, ..options },
        ReduceOptions { keep_unreachable: true, ..options },
    ] {
        assert!(matches!(reduce(&random::model(0, 3), options), Err(Error::Invalid(_))));
    }
}

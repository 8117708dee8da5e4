//! Version 2 on small models, which get version 1 otherwise, and the maker given a wrong order.

use super::extension::linear_extension;
use super::{ImageMaker, Maker, Middles, certify};
use crate::certificate::{Certificate, Proof};
use crate::monitor::Monitor;
use crate::relation::Solved;
use crate::sim::{Need, Order};
use crate::testing::automata::{PAIRINGS, for_automata};
use crate::testing::{families, naive, random};
use crate::{ReduceOptions, Relation, Verdict, reduce, verify};

#[test]
fn every_reduction_has_a_proof_of_version_2() {
    let mut derived = 0;
    random::for_models(1500, 14, |model, seed| {
        for relation in [Relation::Sim, Relation::ReadySim, Relation::WeakSim] {
            let mut options = ReduceOptions { certify: true, ..relation.into() };
            (options.keep_dominated, options.keep_unreachable) = (seed % 4 == 0, seed % 3 == 0);
            let mut reduction = reduce(&model, options).unwrap();
            let solved = Solved::new(
                &model,
                options.method,
                Need::Classes,
                options.keep_dominated,
                Monitor::NONE,
            )
            .unwrap();
            let silent = model.find_action(b"tau").filter(|_| relation == Relation::WeakSim);
            let maker = Maker::new(&model, &solved, &reduction, silent, Monitor::NONE);
            let images = ImageMaker::new(&maker, options.keep_dominated).unwrap();
            let middles = if seed % 5 == 0 { Middles::Evident } else { Middles::Guessed };
            let mut draft = images.draft(middles).unwrap();
            // Small budgets show that the search can be resumed.
            let proof = (1..100).find_map(|mut left| images.finish(&mut draft, &mut left)).unwrap();
            derived += proof.derived.len();
            reduction.certificate.as_mut().unwrap().proof = Proof::Images(proof);
            if !options.keep_dominated && !options.keep_unreachable {
                crate::quotient::canonical::apply(&mut reduction, relation);
            }
            let mut text = Vec::new();
            reduction.certificate.unwrap().write(&mut text).unwrap();
            let verdict = verify(&model, &reduction.model, &Certificate::read(&text[..]).unwrap());
            assert_eq!(verdict.unwrap(), Verdict::Proved, "{relation}");
        }
    });
    assert!(derived > 300, "{derived}");
}

/// The budget of version 1 is tiny here.
#[test]
fn steps_between_automata_have_proofs_of_version_2() {
    let mut texts = String::new();
    for (kind, relation) in PAIRINGS {
        for_automata(kind, 60, 12, |automaton, _| {
            let (model, mut text) = (automaton.model(), Vec::new());
            let reduction =
                reduce(&model, ReduceOptions::from(relation).with_certify(true)).unwrap();
            reduction.certificate.unwrap().write(&mut text).unwrap();
            let verdict = verify(&model, &reduction.model, &Certificate::read(&text[..]).unwrap());
            assert_eq!(verdict.unwrap(), Verdict::Proved, "{relation}");
            texts += str::from_utf8(&text).unwrap();
        });
    }
    for word in ["forward 2", "backward 2", "extra", "step"] {
        assert!(texts.matches(word).count() > 10, "{word}");
    }
}

#[test]
fn deterministic_states_come_before_those_that_strictly_simulate_them() {
    for seed in 0..500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.usize(1..20);
        let slots = (0..count).flat_map(|state| [(state, "a"), (state, "b")]);
        let step = |(state, action)| (rng.u8(..4) > 0).then(|| (state, action, rng.usize(..count)));
        let model = families::lts(slots.filter_map(step));
        let below = naive::between(&model, &model, Relation::Sim);
        let states = linear_extension(&model.graph, &model.set_of);
        for (place, later) in states.iter().map(|state| state.index()).enumerate() {
            for earlier in states[..place].iter().map(|state| state.index()) {
                assert!(!below[later][earlier] || below[earlier][later], "seed {seed}");
            }
        }
    }
}

#[test]
fn a_wrong_order_gives_no_proof() {
    let mut tried = 0;
    random::for_models(300, 8, |model, seed| {
        let options = ReduceOptions::default();
        let mut solved =
            Solved::new(&model, options.method, Need::Whole, false, Monitor::NONE).unwrap();
        let other = random::model(seed + 1000, 8);
        let mut reduction = reduce(&model, options).unwrap();
        if other.state_count() != reduction.model.state_count()
            || naive::equivalent(&model, &other, Relation::Sim)
        {
            return;
        }
        // Every class is said to be below all later ones, and the output is another model's.
        solved.order = Order::linear(solved.order.classes.clone());
        reduction.model = other;
        if let Ok(certificate) = certify(&model, &solved, &reduction, options, Monitor::NONE) {
            let verdict = verify(&model, &reduction.model, &certificate).unwrap();
            assert_ne!(verdict, Verdict::Proved);
        }
        tried += 1;
    });
    assert!(tried > 10);
}

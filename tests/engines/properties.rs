//! Both engines against the definitions.

use simq::{ClassId, Engine, Model, ModelBuilder, Relation, StateId, reduce};

use crate::common::{naive, random};
use crate::{method, options, text};

const ENGINES: [Engine; 2] = [Engine::Auto, Engine::Esim];

fn check_preorder(model: &Model, relation: Relation, seed: u64) {
    let expected = naive::between(model, model, relation);
    for engine in ENGINES {
        let preorder = simq::preorder(model, method(relation, engine)).unwrap();
        let row = |s| Vec::from_iter(model.states().map(|t| preorder.le(s, t)));
        assert_eq!(
            Vec::from_iter(model.states().map(row)),
            expected,
            "seed {seed}, {relation}, {engine:?}"
        );
    }
}

#[test]
fn preorders_are_right_on_every_kripke_structure_of_three_states() {
    for states in 1..=3 {
        for code in 0..1u64 << (states * states + states) {
            let mut builder = ModelBuilder::with_states(states);
            builder.add_initial(StateId::new(0));
            for bit in (0..states * states + states).filter(|bit| code >> bit & 1 == 1) {
                match (bit / states, StateId::new(bit % states)) {
                    (0, state) => builder.add_proposition(state, "p"),
                    (source, target) => {
                        builder.add_transition(StateId::new(source - 1), "", target)
                    }
                }
            }
            check_preorder(&builder.build().unwrap(), Relation::Sim, code);
        }
    }
}

#[test]
fn preorders_are_right_on_random_models() {
    for seed in 0..3000 {
        let relation = if seed < 2000 { Relation::Sim } else { Relation::ALL[seed as usize % 4] };
        check_preorder(&random::model(seed, 10), relation, seed);
    }
}

#[test]
fn classes_pairs_and_covers_describe_the_same_order() {
    for seed in 0..300 {
        let model = random::model(seed, 14);
        let le = naive::between(&model, &model, Relation::Sim);
        let preorder = simq::preorder(&model, Relation::Sim).unwrap();
        let classes = || (0..preorder.class_count()).map(ClassId::new);
        let member =
            |class| model.states().find(|&s| preorder.class_of(s) == class).unwrap().index();
        let below = |c, d| c != d && le[member(c)][member(d)];
        let mut pairs = 0;
        for c in classes() {
            let above = Vec::from_iter(classes().filter(|&d| below(c, d)));
            let covers = above.iter().copied().filter(|&d| !above.iter().any(|&e| below(e, d)));
            assert_eq!(preorder.covers(c), Vec::from_iter(covers), "seed {seed}");
            assert_eq!(preorder.above(c), above, "seed {seed}");
            pairs += 1 + above.len() as u64;
        }
        assert_eq!(preorder.pair_count(), pairs, "seed {seed}");
    }
}

#[test]
fn a_reduction_is_equivalent_smallest_and_final() {
    for seed in 0..2400 {
        let model = random::model(seed, 10);
        let relation = if seed < 1600 { Relation::Sim } else { Relation::ALL[seed as usize % 4] };
        let small = reduce(&model, relation).unwrap().model;
        assert!(naive::equivalent(&model, &small, relation), "seed {seed}");
        let sizes = (small.state_count(), small.transition_count(), small.initial_states().len());
        assert_eq!(sizes, naive::smallest(&model, relation), "seed {seed}");
        assert_eq!(small.initial_states()[0].index(), 0, "seed {seed}");
        assert_eq!(text(&reduce(&small, relation).unwrap().model), text(&small), "seed {seed}");
    }
}

#[test]
fn every_flag_gives_one_text_with_both_engines_and_a_true_map() {
    for seed in 0..1600 {
        let model = random::model(seed, 10);
        let relation = Relation::ALL[seed as usize / 4 % 4];
        let (dominated, unreachable) = (seed & 1 == 1, seed & 2 == 2);
        let [auto, esim] = ENGINES
            .map(|e| reduce(&model, options(method(relation, e), dominated, unreachable)).unwrap());
        assert_eq!((text(&auto.model), &auto.map), (text(&esim.model), &esim.map), "seed {seed}");
        assert!(naive::equivalent(&model, &auto.model, relation), "seed {seed}");

        let up = naive::between(&model, &auto.model, relation);
        let down = naive::between(&auto.model, &model, relation);
        for (state, image) in auto.map.iter().enumerate() {
            let equivalent =
                auto.model.states().filter(|o| up[state][o.index()] && down[o.index()][state]);
            assert_eq!(Vec::from_iter(equivalent), Vec::from_iter(*image), "seed {seed}");
        }
        if unreachable {
            assert_eq!(auto.model.state_count(), auto.classes, "seed {seed}");
        }
    }
}

/// Unit tests shrink the engine's thresholds. These models are large enough for the real ones.
#[test]
fn the_engines_agree_on_larger_models() {
    for seed in 0..30 {
        let model = random::model(seed, 700);
        let [auto, esim] = ENGINES.map(|engine| {
            text(
                &reduce(&model, options(method(Relation::Sim, engine), false, true)).unwrap().model,
            )
        });
        assert!(auto == esim, "seed {seed}");
    }
}

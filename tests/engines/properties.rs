//! Both engines against the definitions.

use simq::{ClassId, Engine, Model, ModelBuilder, Relation, StateId, reduce};

use crate::common::{naive, random};
use crate::{method, options, text};

const ENGINES: [Engine; 2] = [Engine::Auto, Engine::Esim];

fn mostly_sim(seed: u64) -> Relation {
    // The relations after the first four have more cases of their own in `silent`.
    let others = [&Relation::ALL[..4], &Relation::ALL[..4], Relation::ALL].concat();
    others.get(seed as usize % (2 * others.len())).copied().unwrap_or(Relation::Sim)
}

fn check_preorder(model: &Model, relation: Relation) {
    let expected = naive::between(model, model, relation);
    for engine in ENGINES {
        let preorder = simq::preorder(model, method(relation, engine)).unwrap();
        let row = |s| Vec::from_iter(model.states().map(|t| preorder.le(s, t)));
        assert_eq!(
            Vec::from_iter(model.states().map(row)),
            expected,
            "{relation}, {engine}, {}",
            text(model)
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
            check_preorder(&builder.build().unwrap(), Relation::Sim);
        }
    }
}

#[test]
fn preorders_are_right_on_random_models() {
    random::for_models(3000, 10, |model, seed| check_preorder(&model, mostly_sim(seed)));
}

#[test]
fn classes_pairs_and_covers_describe_the_same_order() {
    random::for_models(300, 14, |model, _| {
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
            assert_eq!(preorder.covers(c), Vec::from_iter(covers));
            assert_eq!(preorder.above(c), above);
            pairs += 1 + above.len() as u64;
        }
        assert_eq!(preorder.pair_count(), pairs);
    });
}

#[test]
fn a_reduction_is_equivalent_smallest_and_final() {
    random::for_models(2400, 10, |model, seed| {
        let relation = mostly_sim(seed);
        let small = reduce(&model, relation).unwrap().model;
        assert!(naive::equivalent(&model, &small, relation));
        let sizes = (small.state_count(), small.transition_count(), small.initial_states().len());
        assert_eq!(sizes, naive::smallest(&model, relation));
        assert_eq!(small.initial_states()[0].index(), 0);
        assert_eq!(text(&reduce(&small, relation).unwrap().model), text(&small));
    });
}

#[test]
fn every_flag_gives_one_text_with_both_engines_and_a_true_map() {
    random::for_models(1600, 10, |model, seed| {
        let relation = Relation::ALL[seed as usize / 4 % Relation::ALL.len()];
        let (dominated, unreachable) = (seed & 1 == 1, seed & 2 == 2);
        let [auto, esim] = ENGINES
            .map(|e| reduce(&model, options(method(relation, e), dominated, unreachable)).unwrap());
        assert_eq!((text(&auto.model), &auto.map), (text(&esim.model), &esim.map));
        assert!(naive::equivalent(&model, &auto.model, relation));

        let up = naive::between(&model, &auto.model, relation);
        let down = naive::between(&auto.model, &model, relation);
        for (state, image) in auto.map.iter().enumerate() {
            let equivalent =
                auto.model.states().filter(|o| up[state][o.index()] && down[o.index()][state]);
            assert_eq!(Vec::from_iter(equivalent), Vec::from_iter(*image));
        }
        if unreachable {
            assert_eq!(auto.model.state_count(), auto.classes);
        }
    });
}

/// Unit tests shrink the engine's thresholds. These models are large enough for the real ones.
#[test]
fn the_engines_agree_on_larger_models() {
    random::for_models(30, 700, |model, _| {
        let [auto, esim] = ENGINES.map(|engine| {
            text(
                &reduce(&model, options(method(Relation::Sim, engine), false, true)).unwrap().model,
            )
        });
        assert!(auto == esim);
    });
}

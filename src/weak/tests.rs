//! The closure with its search forced on: it keeps the relation, and stays small.

use super::{Forest, saturate};
use crate::Relation;
use crate::model::{Model, StateId};
use crate::monitor::Monitor;
use crate::testing::{chains, naive, random};

fn assert_keeps_the_relation(model: &Model, name: &str) {
    let closed = saturate(model, false, Monitor::NONE).unwrap();
    let [up, down] = [(model, &closed.model), (&closed.model, model)]
        .map(|(lower, upper)| naive::between(lower, upper, Relation::WeakSim));
    for (state, image) in closed.image.iter().map(|image| image.index()).enumerate() {
        assert!(up[state][image] && down[image][state], "{name}, state {state}");
    }
}

#[test]
fn each_state_is_equivalent_to_its_image() {
    random::for_models(3000, 14, |model, _| assert_keeps_the_relation(&model, "a random model"));
    for (name, model) in chains::lossy(16) {
        assert_keeps_the_relation(&model, name);
    }
}

#[test]
fn lossy_models_have_small_closures() {
    for (name, model) in chains::lossy(2048) {
        let closed = saturate(&model, false, Monitor::NONE).unwrap().model.transition_count();
        assert!(closed <= 3 * model.transition_count(), "{name}: {closed} transitions");
    }
}

#[test]
fn a_forest_knows_its_ancestors() {
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.usize(1..20);
        let states = (0..count).map(StateId::new);
        let parent = |at| Some(rng.usize(at + 1..=count)).filter(|&p| p < count).map(StateId::new);
        let parents = Vec::from_iter((0..count).map(parent));
        let forest = Forest::new(&parents, states.clone());
        for (state, root) in states.clone().flat_map(|s| states.clone().map(move |r| (s, r))) {
            let mut path = std::iter::successors(Some(state), |state| parents[state.index()]);
            assert_eq!(forest.is_under(state, root), path.any(|s| s == root), "seed {seed}");
        }
    }
}

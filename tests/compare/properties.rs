//! Seeded random models against the naive definitions.

use fastrand::Rng;
use simq::{Engine, Explanation, Method, Model, Relation, StateId};

use crate::common::{families, naive, random};
use crate::{evaluator, explained, explained_within, lts, stories, without};

/// The least k at which `lower` is not below `upper` for k steps, by naive approximation.
fn least_depth(lower: &Model, upper: &Model, relation: Relation) -> Option<usize> {
    let steps = |model| Model::states(model).map(|s| naive::steps(model, s, relation)).collect();
    let (left, right): (Vec<_>, Vec<_>) = (steps(lower), steps(upper));
    let same = |s, t| lower.propositions(s).eq(upper.propositions(t));
    let mut table: naive::Table =
        lower.states().map(|s| upper.states().map(|t| same(s, t)).collect()).collect();
    for depth in 0.. {
        let matched =
            |s: &StateId| upper.initial_states().iter().any(|t| table[s.index()][t.index()]);
        if !lower.initial_states().iter().all(matched) {
            return Some(depth);
        }
        let lasts = |s: usize, t: usize| {
            let answer = |x: &(&[u8], usize), y: &(&[u8], usize)| x.0 == y.0 && table[x.1][y.1];
            let back = |y| match relation {
                Relation::Bisim => left[s].iter().any(|x| answer(x, y)),
                Relation::ReadySim => left[s].iter().any(|x| x.0 == y.0),
                _ => true,
            };
            table[s][t]
                && left[s].iter().all(|x| right[t].iter().any(|y| answer(x, y)))
                && right[t].iter().all(back)
        };
        let next =
            (0..left.len()).map(|s| (0..right.len()).map(|t| lasts(s, t)).collect()).collect();
        if next == table {
            break;
        }
        table = next;
    }
    None
}

/// A ring with chords, so that differences lie deep and behind cycles.
fn ring(rng: &mut Rng) -> Model {
    let states = rng.usize(4..16);
    let mut transitions = vec![(rng.usize(..states), "c", 0)];
    for state in 0..states {
        transitions.push((state, "a", (state + 1) % states));
        for _ in 0..rng.usize(..3) {
            let near = (state + states + rng.usize(..4) - 2) % states;
            transitions.push((state, ["a", "a", "b", "tau"][rng.usize(..4)], near));
        }
    }
    lts(transitions)
}

/// `model` with a transition dropped, added, or both; sometimes with a new action everywhere,
/// which leaves bisimulation nothing to say about the depth.
fn mutant(model: &Model, rng: &mut Rng) -> Model {
    let dropped = rng.usize(..=model.transition_count() * 4 / 3);
    let mut builder = without(model, |number| number == dropped);
    let mut state = || StateId::new(rng.usize(..model.state_count()));
    let (like, source, target) = (state(), state(), state());
    if let Some((action, _)) = model.successors(like).next().filter(|_| rng.bool()) {
        builder.add_transition(source, action, target);
    }
    if rng.u8(..3) == 0 {
        model.states().for_each(|state| builder.add_transition(state, "x", state));
    }
    builder.build().unwrap()
}

fn is_acyclic(model: &Model) -> bool {
    let mut ends = vec![false; model.state_count()];
    for _ in model.states() {
        for state in model.states() {
            ends[state.index()] = model.successors(state).all(|(_, target)| ends[target.index()]);
        }
    }
    !ends.contains(&false)
}

/// Checks one comparison in every respect, and returns the depth of its explanation.
fn check(models: [&Model; 2], relation: Relation, preorder: bool, seed: u64) -> Option<usize> {
    let context = format!("seed {seed}, {relation}, preorder {preorder}");
    let [first, second] = models;
    let found = explained(first, second, relation, preorder);
    let forth = least_depth(first, second, relation);
    let back = (!preorder).then(|| least_depth(second, first, relation));
    assert_eq!(found.first_below_second, naive::below(first, second, relation), "{context}");
    assert_eq!(found.second_below_first, back.map(|depth| depth.is_none()), "{context}");
    let least = forth.into_iter().chain(back.flatten()).min();
    assert_eq!(found.holds, least.is_none(), "{context}");
    assert_eq!(found.explanation.as_ref().map(|e| e.depth()), least, "{context}");
    if !preorder {
        let bare = simq::compare(first, second, relation).unwrap();
        assert!(bare.holds == found.holds && bare.explanation.is_none(), "{context}");
    }

    let explanation = found.explanation?;
    assert_eq!(explanation.holds_in_first(), forth == least, "{context}");
    assert!(explanation.has_least_depth(), "{context}");
    check_witness(&explanation, models, relation, &context);

    // The second budget runs out somewhere in the middle of the search or the translation.
    for budget in [0, Rng::with_seed(seed).usize(..40 * first.state_count())] {
        let context = format!("{context}, budget {budget}");
        let [hasty, by_esim] = [Engine::Auto, Engine::Esim].map(|engine| {
            let mut method = Method::from(relation);
            method.engine = engine;
            explained_within(Some(budget), models, method, preorder).explanation.unwrap()
        });
        assert_eq!(hasty.to_string(), by_esim.to_string(), "{context}");
        assert!(hasty.holds_in_first() || !preorder, "{context}");
        assert!(Some(hasty.depth()) == least || !hasty.has_least_depth(), "{context}");
        check_witness(&hasty, models, relation, &context);
    }
    least
}

/// Checks that the formula, the story and the counterexample each tell the models apart.
fn check_witness(
    explanation: &Explanation,
    models: [&Model; 2],
    relation: Relation,
    context: &str,
) {
    evaluator::check(explanation, models, relation, context);
    stories::check(explanation, models, relation, context);
    let counterexample = explanation.counterexample();
    assert_eq!(counterexample.is_some(), matches!(relation, Relation::Sim | Relation::WeakSim));
    if let Some(counterexample) = counterexample {
        assert!(is_acyclic(&counterexample), "{context}");
        let below = models.map(|model| naive::below(&counterexample, model, relation));
        let first = explanation.holds_in_first();
        assert_eq!(below, [first, !first], "{context}");
    }
}

#[test]
fn formulas_found_without_a_budget_are_right_on_counters_and_their_mutants() {
    let mut deeper = 0;
    for seed in 0..150 {
        let first = families::counter_net(8, seed);
        let second = match seed % 3 {
            0 => families::counter_net(10, seed),
            _ => mutant(&first, &mut Rng::with_seed(seed.into())),
        };
        for &relation in crate::STEPWISE {
            let (models, context) = ([&first, &second], format!("seed {seed}, {relation}"));
            let found = explained_within(Some(0), models, relation.into(), false);
            let Some(hasty) = found.explanation else { continue };
            evaluator::check(&hasty, models, relation, &context);
            stories::check(&hasty, models, relation, &context);
            let least = explained(&first, &second, relation, false).explanation.unwrap().depth();
            assert!(hasty.depth() == least || !hasty.has_least_depth(), "{context}");
            assert!(hasty.has_least_depth() || relation != Relation::Bisim, "{context}");
            deeper += usize::from(hasty.depth() > least);
        }
    }
    assert!(deeper > 10, "the models are too easy: {deeper} formulas are deeper than need be");
}

#[test]
fn verdicts_formulas_and_counterexamples_are_right() {
    let (mut yes, mut deep) = (0, 0);
    for seed in 0..900 {
        let mut rng = Rng::with_seed(seed);
        let first = if seed % 3 == 0 { ring(&mut rng) } else { random::model(seed, 8) };
        let second = if seed % 6 == 1 { random::model(!seed, 8) } else { mutant(&first, &mut rng) };
        for &relation in crate::STEPWISE {
            let depth = check([&first, &second], relation, rng.bool(), seed);
            yes += usize::from(depth.is_none());
            deep += usize::from(depth > Some(4));
        }
    }
    assert!(yes > 500 && deep > 50, "the models are too easy: {yes} yes, {deep} deep");
}

#[test]
fn weak_and_ready_preorders_and_sizes_are_those_of_the_definitions() {
    for seed in 0..1200 {
        let model =
            if seed % 4 == 0 { ring(&mut Rng::with_seed(seed)) } else { random::model(seed, 10) };
        for relation in [Relation::WeakSim, Relation::ReadySim] {
            let context = format!("seed {seed}, {relation}");
            let preorder = simq::preorder(&model, relation).unwrap();
            let table: naive::Table = model
                .states()
                .map(|s| model.states().map(|t| preorder.le(s, t)).collect())
                .collect();
            assert_eq!(table, naive::between(&model, &model, relation), "{context}");

            let small = simq::reduce(&model, relation).unwrap().model;
            let sizes =
                (small.state_count(), small.transition_count(), small.initial_states().len());
            assert_eq!(sizes, naive::smallest(&model, relation), "{context}");
            assert!(naive::equivalent(&model, &small, relation), "{context}");
            assert!(simq::compare(&model, &small, relation).unwrap().holds, "{context}");
        }
    }
}

#[test]
fn keeping_everything_keeps_every_weak_step_between_classes() {
    let mut options = simq::ReduceOptions::from(Relation::WeakSim);
    (options.keep_dominated, options.keep_unreachable) = (true, true);
    random::for_models(1000, 10, |model, _| {
        let reduction = simq::reduce(&model, options).unwrap();
        let mut expected = std::collections::BTreeSet::new();
        for state in model.states() {
            let steps = naive::steps(&model, state, Relation::WeakSim).into_iter();
            expected
                .extend(steps.map(|(a, t)| (reduction.map[state.index()], a, reduction.map[t])));
        }
        assert_eq!(reduction.model.transition_count(), expected.len());
    });
}

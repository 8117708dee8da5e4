//! The maker must cope with the least that an engine may say about the order.

use std::collections::BTreeSet;

use super::certify;
use crate::model::{ClassId, StateId};
use crate::relation::Solved;
use crate::sim::Order;
use crate::testing::random;
use crate::{ReduceOptions, Relation, Verdict, reduce, verify};

/// The order among rivals, and one random answer for each step of each pair.
fn thinned(solved: &Solved<'_>, seed: u64) -> Order {
    let (graph, order) = (&solved.model.graph, &solved.order);
    let mut rng = fastrand::Rng::with_seed(seed);
    let class = |state: StateId| order.classes.class_of(state);
    let targets = |row: &[crate::model::Step]| Vec::from_iter(row.iter().map(|step| step.target));
    let branches = graph.states().flat_map(|state| graph.branches(state)).map(targets);
    let mut todo = Vec::from_iter(graph.states().map(|state| (class(state), class(state))));
    for rivals in branches.chain([solved.model.initial.clone()]) {
        for &lower in &rivals {
            let above = rivals.iter().filter(|&&upper| order.le(lower, upper));
            todo.extend(above.map(|&upper| (class(lower), class(upper))));
        }
    }
    let mut pairs: BTreeSet<(ClassId, ClassId)> = BTreeSet::new();
    while let Some((lower, upper)) = todo.pop() {
        if !pairs.insert((lower, upper)) {
            continue;
        }
        let members = |of| graph.states().filter(move |&state| class(state) == of);
        for (s, t) in members(lower).flat_map(|s| members(upper).map(move |t| (s, t))) {
            for step in graph.steps(s) {
                let mut answers = targets(graph.steps_by(t, step.action));
                answers.retain(|&answer| order.le(step.target, answer));
                todo.push((class(step.target), class(rng.choice(answers).unwrap())));
            }
        }
    }
    Order::from_rows(order.classes.clone(), |lower, row| {
        row.extend(pairs.iter().filter(|pair| pair.0 == lower).map(|pair| pair.1));
    })
}

#[test]
fn an_order_that_is_not_transitive_is_enough() {
    let mut beyond_the_order = 0;
    for seed in 0..1500 {
        let model = random::model(seed, 24);
        let relation = [Relation::Sim, Relation::ReadySim, Relation::WeakSim][seed as usize % 3];
        let mut solved = Solved::whole(&model, relation.into()).unwrap();
        solved.order = thinned(&solved, seed);
        let options = ReduceOptions { keep_dominated: seed % 5 == 0, ..relation.into() };
        let reduction = reduce(&model, options).unwrap();
        let certificate = certify(&model, &solved, &reduction, options)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let verdict = verify(&model, &reduction.model, &certificate).unwrap();
        assert_eq!(verdict, Verdict::Proved, "seed {seed}");

        let origin = |output| model.states().find(|s| reduction.map[s.index()] == Some(output));
        beyond_the_order += usize::from(certificate.pairs.iter().any(|pair| {
            let (s, t) = (solved.image(pair.input), solved.image(origin(pair.output).unwrap()));
            !solved.order.le(s, t) && !solved.order.le(t, s)
        }));
    }
    assert!(beyond_the_order >= 5, "only {beyond_the_order} models needed a detour");
}

#[test]
fn a_wrong_order_gives_no_proof() {
    let mut caught = 0;
    for seed in 0..300 {
        let model = random::model(seed, 8);
        let options = ReduceOptions::default();
        let mut solved = Solved::whole(&model, options.method).unwrap();
        let other = random::model(seed + 1000, 8);
        let mut reduction = reduce(&model, options).unwrap();
        if other.state_count() != reduction.model.state_count()
            || crate::testing::naive::equivalent(&model, &other, Relation::Sim)
        {
            continue;
        }
        // Every class is said to be below every other, and the output is another model's.
        let count = solved.order.classes.class_count();
        let everything = |_, row: &mut Vec<ClassId>| row.extend((0..count).map(ClassId::new));
        solved.order = Order::from_rows(solved.order.classes.clone(), everything);
        reduction.model = other;
        if let Ok(certificate) = certify(&model, &solved, &reduction, options) {
            let verdict = verify(&model, &reduction.model, &certificate).unwrap();
            assert_ne!(verdict, Verdict::Proved, "seed {seed}");
        }
        caught += 1;
    }
    assert!(caught > 10);
}

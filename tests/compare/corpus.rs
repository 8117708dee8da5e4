//! The real models.

use simq::Relation;

use crate::common::corpus::rows;
use crate::{evaluator, explained_within, stories, without};

#[test]
#[ignore = "needs SIMQ_DATA"]
fn ready_and_weak_sizes_are_the_listed_ones() {
    for (model, row) in rows("relations.tsv") {
        for (relation, listed) in
            [(Relation::ReadySim, &row[2..4]), (Relation::WeakSim, &row[4..6])]
        {
            let small = simq::reduce(&model, relation).unwrap().model;
            let sizes = [small.state_count(), small.transition_count()].map(|n| n.to_string());
            assert_eq!(sizes, listed, "{}, {relation}", row[0]);
            assert!(simq::compare(&model, &small, relation).unwrap().holds, "{}", row[0]);
        }
    }
}

#[test]
#[ignore = "needs SIMQ_DATA"]
fn each_model_equals_its_reduction_and_differs_once_that_loses_a_transition() {
    for (model, row) in rows("expected.tsv") {
        let small = simq::reduce(&model, Relation::Sim).unwrap().model;
        assert!(simq::compare(&model, &small, Relation::Sim).unwrap().holds, "{}", row[0]);

        // The smallest model has no transition to spare.
        let lost = small.transition_count() / 2;
        let mutant = without(&small, |number| number == lost).build().unwrap();
        for budget in [None, Some(0)] {
            let found = explained_within(budget, [&model, &mutant], Relation::Sim.into(), true);
            let explanation = found.explanation.unwrap();
            let counterexample = explanation.counterexample().unwrap();
            evaluator::check(&explanation, [&model, &mutant], Relation::Sim, &row[0]);
            stories::replay(explanation.story(), [&model, &mutant], Relation::Sim, &row[0]);
            assert!(counterexample.transition_count() >= explanation.depth(), "{}", row[0]);
        }
    }
}

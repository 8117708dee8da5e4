//! The real models give the listed sizes.

use simq::{Engine, ReduceOptions, Relation, Verdict, reduce};

use crate::common::bisimilar::RELATIONS;
use crate::common::corpus::rows;
use crate::{method, options, sizes, text};

fn numbers(row: &[String]) -> [usize; 8] {
    std::array::from_fn(|column| row[1 + column].parse().unwrap())
}

#[test]
#[ignore = "needs SIMQ_DATA"]
fn sizes_classes_and_pairs_are_the_listed_ones() {
    for (model, row) in rows("expected.tsv") {
        let size = |relation: Relation, dominated, unreachable| {
            sizes(&reduce(&model, options(relation.into(), dominated, unreachable)).unwrap().model)
        };
        let preorder = simq::preorder(&model, Relation::Sim).unwrap();
        let classes = size(Relation::Sim, true, true)[0];
        assert_eq!(preorder.class_count(), classes, "{}", row[0]);
        let found = [
            sizes(&model),
            size(Relation::Bisim, false, true),
            [classes, preorder.pair_count() as usize],
            size(Relation::Sim, false, false),
        ];
        assert_eq!(found.as_flattened(), numbers(&row), "{}", row[0]);
    }
}

#[test]
#[ignore = "needs SIMQ_DATA"]
fn esim_alone_gives_the_same_bytes() {
    for (model, row) in rows("expected.tsv") {
        let [auto, esim] = [Engine::Auto, Engine::Esim].map(|engine| {
            text(
                &reduce(&model, options(method(Relation::Sim, engine), false, false))
                    .unwrap()
                    .model,
            )
        });
        assert!(auto == esim, "{}", row[0]);
        let pairs =
            simq::preorder(&model, method(Relation::Sim, Engine::Esim)).unwrap().pair_count();
        assert_eq!(pairs as usize, numbers(&row)[5], "{}", row[0]);
    }
}

#[test]
#[ignore = "needs SIMQ_DATA"]
fn the_bisimulations_with_silent_steps_give_the_listed_sizes_and_are_proved() {
    for (model, row) in rows("hidden.tsv") {
        for (column, relation) in (1..).zip(RELATIONS) {
            let reduction =
                reduce(&model, ReduceOptions::from(relation).with_certify(true)).unwrap();
            let verdict = simq::verify(&model, &reduction.model, &reduction.certificate.unwrap());
            assert_eq!(verdict.unwrap(), Verdict::Proved, "{}, {relation}", row[0]);
            // A cell is `states/transitions`, `states` or `-`. The last two relations have none.
            let cell = row.get(column).filter(|cell| *cell != "-");
            for (listed, found) in
                cell.iter().flat_map(|c| c.split('/')).zip(sizes(&reduction.model))
            {
                assert_eq!(found.to_string(), listed, "{}, {relation}", row[0]);
            }
        }
    }
}

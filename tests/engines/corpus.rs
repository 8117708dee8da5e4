//! The real models give the listed sizes.

use simq::{Engine, Relation, reduce};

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

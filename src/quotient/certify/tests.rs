//! The maker does not trust the order so far as to prove what is false.

use super::certify;
use crate::model::ClassId;
use crate::relation::Solved;
use crate::sim::{Need, Order};
use crate::testing::random;
use crate::{ReduceOptions, Relation, Verdict, reduce, verify};

#[test]
fn a_wrong_order_gives_no_proof() {
    let mut tried = 0;
    for seed in 0..300 {
        let model = random::model(seed, 8);
        let options = ReduceOptions::default();
        let mut solved = Solved::new(&model, options.method, Need::Whole).unwrap();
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
        tried += 1;
    }
    assert!(tried > 10);
}

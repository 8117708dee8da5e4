//! The default engine against the naive fixpoint, with each of its paths forced on.

use super::auto::simulation;
use super::{Need, Order, Plan};
use crate::Relation;
use crate::model::{ClassId, Model, StateId};
use crate::partition::Partition;
use crate::testing::{naive, random};

const PLANS: [(Need, Plan); 5] = [
    (Need::Whole, Plan::DEFAULT),
    (Need::Classes, Plan::DEFAULT),
    (Need::Classes, Plan { head_start: 0, bonus: 0, rows_go_on: false }),
    (Need::Classes, Plan { head_start: 0, bonus: 0, rows_go_on: true }),
    (Need::Classes, Plan { head_start: 2, bonus: 0, rows_go_on: false }),
];

fn check(model: &Model, seed: u64) {
    let le = naive::between(model, model, Relation::Sim);
    let leaders = (0..le.len()).map(|s| (0..=s).find(|&t| le[s][t] && le[t][s]).unwrap());
    let classes = Partition::from_keys(leaders, le.len());
    let maximal = |rivals: &[StateId]| {
        let below =
            |s: &StateId, t: &StateId| le[s.index()][t.index()] && !le[t.index()][s.index()];
        let kept = rivals.iter().filter(|s| !rivals.iter().any(|t| below(s, t)));
        let mut kept: Vec<ClassId> = kept.map(|&s| classes.class_of(s)).collect();
        kept.sort();
        kept.dedup();
        kept
    };

    for (number, (need, plan)) in PLANS.into_iter().enumerate() {
        let order: Order = simulation(&model.graph, &Partition::by_propositions(model), need, plan);
        let context = format!("seed {seed}, plan {number}");
        assert_eq!(order.classes, classes, "{context}");

        let pruned = order.pruned(&model.graph);
        for state in model.states() {
            let mut expected = Vec::new();
            for branch in model.graph.branches(state) {
                let rivals = Vec::from_iter(branch.iter().map(|step| step.target));
                expected.extend(maximal(&rivals).iter().map(|class| (branch[0].action, class.0)));
            }
            let steps = pruned.steps(classes.image(state)).iter();
            assert_eq!(
                Vec::from_iter(steps.map(|s| (s.action, s.target.0))),
                expected,
                "{context}"
            );
        }

        let all = Vec::from_iter(model.states());
        assert_eq!(order.maximal(&all), maximal(&all), "{context}");
        let row = |s| {
            Vec::from_iter(
                all.iter().map(|&t| order.class_le(classes.class_of(s), classes.class_of(t))),
            )
        };
        assert_eq!(Vec::from_iter(model.states().map(row)), le, "{context}");
    }
}

#[test]
fn every_plan_agrees_with_the_fixpoint_on_small_models() {
    (0..2000).for_each(|seed| check(&random::model(seed, 12), seed));
}

#[test]
fn every_plan_agrees_with_the_fixpoint_where_rows_span_several_words() {
    (0..10).for_each(|seed| check(&random::model(seed, 260), seed));
}

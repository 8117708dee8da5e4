//! The accelerated engine against the naive fixpoint, with each of its paths forced on.

use fastrand::Rng;

use super::bundles::{self, Bundles};
use super::{Budget, Need, Order, Start, accelerated, alone};
use crate::error::Error;
use crate::model::{ClassId, Model, StateId};
use crate::monitor::Monitor;
use crate::partition::Partition;
use crate::testing::{families, naive, random};

const NOTHING: Budget =
    Budget { per_open_pair: 0, head_start: 0, esim_bonus: 0, search_bonus: 0, esim_share: 0 };
const PLANS: [(Need, Budget); 7] = [
    (Need::Whole, Budget::DEFAULT),
    (Need::Classes, Budget::DEFAULT),
    (Need::Classes, Budget { per_open_pair: 0, ..Budget::DEFAULT }),
    (Need::Classes, Budget { per_open_pair: 1 << 20, ..NOTHING }),
    (Need::Classes, NOTHING),
    (Need::Classes, Budget { esim_share: 1, ..NOTHING }),
    (Need::Classes, Budget { head_start: 2, ..NOTHING }),
];

/// The greatest simulation within `table`, from the definition.
fn greatest_within(model: &Model, mut table: naive::Table) -> naive::Table {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (s, t) in model.states().flat_map(|s| model.states().map(move |t| (s, t))) {
            let is_answered = |step: &crate::model::Step| {
                let mut answers = model.graph.steps_by(t, step.action).iter();
                answers.any(|answer| table[step.target.index()][answer.target.index()])
            };
            if table[s.index()][t.index()] && !model.graph.steps(s).iter().all(is_answered) {
                table[s.index()][t.index()] = false;
                changed = true;
            }
        }
    }
    table
}

/// The labelled partition for even seeds, and for odd ones any classes under any preorder.
fn random_start(model: &Model, seed: u64) -> (Start, naive::Table) {
    let mut rng = Rng::with_seed(seed);
    let mut classes = Partition::by_propositions(model);
    let mut sets = Vec::from_iter((0..classes.class_count()).map(|class| 1u8 << class));
    if seed % 2 == 1 {
        let count = rng.usize(1..7);
        classes = Partition::from_keys(model.states().map(|_| rng.usize(..count)), count);
        sets = (0..classes.class_count()).map(|_| rng.u8(..8)).collect();
    }
    let le = |c: ClassId, d: ClassId| sets[c.index()] & !sets[d.index()] == 0;
    let all = || (0..sets.len()).map(ClassId::new);
    let pairs = all().flat_map(|c| all().map(move |d| (c, d))).filter(|&(c, d)| c != d && le(c, d));
    let row = |&c: &ClassId| classes.classes().iter().map(|&d| le(c, d)).collect();
    let table = classes.classes().iter().map(row).collect();
    (Start::new(classes, &Vec::from_iter(pairs)), table)
}

fn check(model: &Model, seed: u64) {
    let (start, allowed) = random_start(model, seed);
    let le = greatest_within(model, allowed);
    check_order(
        model,
        &alone(&model.graph, &start, u64::MAX, Monitor::NONE).unwrap(),
        &le,
        &format!("seed {seed}"),
    );
    for (need, budget) in PLANS {
        let order = accelerated(&model.graph, &start, need, budget, Monitor::NONE).unwrap();
        check_order(model, &order, &le, &format!("seed {seed}, {need:?}, {budget:?}"));
    }
    for budget in [usize::MAX, 40 * (seed as usize % 16)] {
        let found = bundles::within(&Bundles::new(&model.graph), &start, budget);
        let order = found.map(|(classes, pruned)| Order::of_bundles(classes, pruned, &start));
        assert!(order.is_some() || budget < usize::MAX, "seed {seed}");
        order.inspect(|order| check_order(model, order, &le, &format!("seed {seed}, bundles")));
    }
}

fn check_order(model: &Model, order: &Order, le: &naive::Table, context: &str) {
    let leaders = (0..le.len()).map(|s| (0..=s).find(|&t| le[s][t] && le[t][s]).unwrap());
    let classes = Partition::from_keys(leaders, le.len());
    assert_eq!(order.classes, classes, "{context}");
    let maximal = |states: &[StateId]| {
        let below =
            |s: &StateId, t: &StateId| le[s.index()][t.index()] && !le[t.index()][s.index()];
        let kept = states.iter().filter(|s| !states.iter().any(|t| below(s, t)));
        let mut kept: Vec<ClassId> = kept.map(|&s| classes.class_of(s)).collect();
        kept.sort();
        kept.dedup();
        kept
    };

    let pruned = order.pruned(&model.graph);
    for state in model.states() {
        let mut expected = Vec::new();
        for branch in model.graph.branches(state) {
            let targets = Vec::from_iter(branch.iter().map(|step| step.target));
            expected.extend(maximal(&targets).iter().map(|class| (branch[0].action, class.0)));
        }
        let steps = pruned.steps(classes.image(state)).iter();
        assert_eq!(Vec::from_iter(steps.map(|s| (s.action, s.target.0))), expected, "{context}");
    }

    let all = Vec::from_iter(model.states());
    assert_eq!(order.maximal(&all, Monitor::NONE).unwrap(), maximal(&all), "{context}");
    let row = |s| {
        Vec::from_iter(
            all.iter().map(|&t| order.class_le(classes.class_of(s), classes.class_of(t))),
        )
    };
    assert_eq!(&Vec::from_iter(model.states().map(row)), le, "{context}");
}

#[test]
fn every_plan_agrees_with_the_fixpoint_from_any_start() {
    random::for_models(2000, 12, |model, seed| check(&model, seed));
}

#[test]
fn every_plan_agrees_with_the_fixpoint_where_rows_span_several_words() {
    random::for_models(10, 260, |model, seed| check(&model, seed));
}

#[test]
fn every_plan_agrees_with_the_fixpoint_where_many_actions_share_a_target() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (states, actions) = (rng.usize(2..9), if seed % 10 == 0 { 150 } else { 4 });
        let mut builder = crate::ModelBuilder::with_states(states);
        builder.add_initial(StateId(0));
        for _ in 0..rng.usize(..4 * states) {
            let [source, target] = [(); 2].map(|()| StateId::new(rng.usize(..states)));
            let ends = [rng.usize(..2), rng.usize(2..5)].map(|quarter| quarter * actions / 4);
            let range = if rng.bool() { ends[0]..ends[1] } else { ends[1]..actions };
            range.for_each(|a| builder.add_transition(source, format!("{a:03}"), target));
        }
        check(&builder.build().unwrap(), seed);
    }
}

#[test]
fn covers_are_those_of_the_definition() {
    let randoms = (0..12).map(|seed| random::model(seed, 300));
    let nets = [2, 14, 42].map(|seed| families::counter_net(70, seed));
    for (number, model) in randoms.chain(nets).chain([families::hub(400)]).enumerate() {
        let start = Start::new(Partition::by_propositions(&model), &[]);
        let order = alone(&model.graph, &start, u64::MAX, Monitor::NONE).unwrap();
        for class in (0..order.classes.class_count()).map(ClassId::new) {
            let above = Vec::from_iter(order.above(class));
            let is_cover = |&c: &ClassId| above.iter().all(|&d| c == d || !order.class_le(d, c));
            let mut expected = Vec::from_iter(above.iter().copied().filter(is_cover));
            let mut covers = order.covers(class);
            expected.sort_unstable();
            covers.sort_unstable();
            assert_eq!(covers, expected, "model {number}");
        }
    }
}

#[test]
fn esim_alone_stops_at_its_memory_limit() {
    let model = families::hub(500);
    let start = Start::new(Partition::by_propositions(&model), &[]);
    assert!(alone(&model.graph, &start, 1 << 20, Monitor::NONE).is_ok());
    let Err(Error::TooLarge(message)) = alone(&model.graph, &start, 4096, Monitor::NONE) else {
        panic!()
    };
    assert!(message.contains("limit is 4096"), "{message}");
}

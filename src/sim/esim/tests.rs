//! ESim against the naive fixpoint, its audit, its time bound and its memory limit.

use fastrand::Rng;

use super::audit::After;
use super::counters::Slot;
use super::rem::Cells;
use super::{Budget, Esim, Order, forecast, simulation};
use crate::error::Error;
use crate::model::{ActionId, Graph, Model, ModelBuilder, StateId};
use crate::partition::Partition;
use crate::relation::Relation;
use crate::testing::{naive, random};

/// A model from each state's label and from (source, action, target) triples.
fn model(labels: &[usize], steps: impl IntoIterator<Item = (usize, usize, usize)>) -> Model {
    let mut builder = ModelBuilder::with_states(labels.len());
    for (state, label) in labels.iter().enumerate() {
        builder.add_proposition(StateId::new(state), label.to_string());
    }
    for (source, action, target) in steps {
        builder.add_transition(StateId::new(source), action.to_string(), StateId::new(target));
    }
    builder.add_initial(StateId::new(0));
    builder.build().unwrap()
}

fn kripke(labels: &[usize], successors: &[&[usize]]) -> Model {
    let steps = successors.iter().enumerate();
    model(labels, steps.flat_map(|(s, targets)| targets.iter().map(move |&t| (s, 0, t))))
}

fn start(model: &Model) -> Esim<'_> {
    Esim::new(&model.graph, &Partition::by_propositions(model), None).unwrap()
}

fn finished(model: &Model) -> Esim<'_> {
    let mut esim = start(model);
    esim.run().unwrap();
    esim
}

/// The order on the states of `model`.
fn table(model: &Model, order: &Order) -> naive::Table {
    let classes = || model.states().map(|state| order.classes.class_of(state));
    classes().map(|lower| classes().map(|upper| order.class_le(lower, upper)).collect()).collect()
}

fn preorder(model: &Model) -> naive::Table {
    let order = simulation(&model.graph, &Partition::by_propositions(model), None).unwrap();
    let table = table(model, &order);
    for (s, t) in model.states().flat_map(|s| model.states().map(move |t| (s, t))) {
        let equivalent = table[s.index()][t.index()] && table[t.index()][s.index()];
        assert_eq!(equivalent, order.classes.class_of(s) == order.classes.class_of(t));
    }
    table
}

#[test]
fn agrees_with_the_fixpoint_on_every_small_kripke_structure() {
    for n in 1..=3 {
        for code in 0..1usize << (n * n + n) {
            let labels: Vec<usize> = (0..n).map(|state| code >> (n * n + state) & 1).collect();
            let steps = (0..n * n).filter(|bit| code >> bit & 1 == 1);
            let model = model(&labels, steps.map(|bit| (bit / n, 0, bit % n)));
            let expected = naive::between(&model, &model, Relation::Sim);
            assert_eq!(preorder(&model), expected, "{n} states, code {code}");
        }
    }
}

#[test]
fn agrees_with_the_fixpoint_on_random_models() {
    // The largest have more blocks than a word of the relation has bits.
    for (seeds, states) in [(0..3000, 9), (3000..3200, 30), (3300..3308, 160)] {
        for seed in seeds {
            let model = random::model(seed, states);
            let expected = naive::between(&model, &model, Relation::Sim);
            assert_eq!(preorder(&model), expected, "seed {seed}");
        }
    }
}

#[test]
fn wide_counters_give_the_same_order() {
    for seed in 0..8 {
        let model = random::model(seed, 60);
        // Isolated states add no class but one, and make the model too large for 16-bit counters.
        let padded = Graph::from_transitions(1 << 15, model.graph.transitions());
        let label = |state: usize| model.set_of.get(state).map_or(0, |&set| set as usize);
        let labels = Partition::from_keys((0..1 << 15).map(label), model.proposition_sets.len());
        let order = simulation(&padded, &labels, None).unwrap();
        assert_eq!(table(&model, &order), preorder(&model), "seed {seed}");
    }
}

#[test]
fn narrow_counters_hold_the_highest_count_and_the_last_row() {
    const MOST: u32 = i16::MAX as u32;
    let mut cells = Cells::new(MOST as usize);
    cells.fill(&[MOST; MOST as usize], &mut Budget::new(Some(2 * u64::from(MOST)))).unwrap();
    assert_eq!(cells.count(0), MOST);
    assert_eq!([MOST - 1, 0].map(|row| cells.subtract(row, MOST)), [0, 0]);
    assert_eq!(cells.rem().collect::<Vec<_>>(), [0, MOST - 1]);
}

#[test]
fn avoids_the_five_faults_of_the_printed_pseudo_code() {
    let strict_pairs = |labels: &[usize], successors: &[&[usize]]| -> Vec<(usize, usize)> {
        let (table, n) = (preorder(&kripke(labels, successors)), labels.len());
        (0..n * n).map(|i| (i / n, i % n)).filter(|&(s, t)| s != t && table[s][t]).collect()
    };
    let refiner_count = strict_pairs(&[2, 0, 2, 2], &[&[2, 3], &[], &[1], &[]]);
    assert_eq!(refiner_count, [(3, 0), (3, 2)]);
    let rem_new_half = strict_pairs(&[1, 2, 1, 1], &[&[1], &[], &[], &[2]]);
    assert_eq!(rem_new_half, [(2, 0), (2, 3)]);
    let rem_count_zero = strict_pairs(&[0, 0], &[&[], &[0]]);
    assert_eq!(rem_count_zero, [(0, 1)]);
    let rem_guard = strict_pairs(&[0, 1, 0], &[&[2], &[0, 1], &[0, 1]]);
    assert_eq!(rem_guard, []);
    let early_stop = strict_pairs(&[0, 1, 0], &[&[1, 2], &[], &[0]]);
    assert_eq!(early_stop, []);
}

fn chain(n: usize) -> Model {
    model(&vec![0; n], (1..n).map(|state| (state, 0, state - 1)))
}

#[test]
fn the_audit_notices_corrupted_tables() {
    const FIRST: Slot = Slot { action: ActionId(0), index: 0 };
    let chain = chain(5);
    let verdict = |corrupt: fn(&mut Esim<'_>)| {
        let mut esim = finished(&chain);
        corrupt(&mut esim);
        esim.audit(After::RStabilize)
    };
    assert_eq!(verdict(|_| {}), Ok(()));
    let count = verdict(|esim| esim.counters.column(FIRST).cells.increment(0));
    assert_eq!(count, Err("Count is exact"));
    let edge = verdict(|esim| esim.counters.column(FIRST).edges[0].movers += 1);
    assert_eq!(edge, Err("preE is exact"));
    let shortcut = verdict(|esim| {
        esim.relation.remove(esim.blocks.of(StateId(0)), esim.blocks.of(StateId(4)));
    });
    assert_eq!(shortcut, Err("the relation is transitive"));
    let cycle = verdict(|esim| {
        esim.relation.insert(esim.blocks.of(StateId(1)), esim.blocks.of(StateId(0)));
    });
    assert_eq!(cycle, Err("the relation is antisymmetric"));

    let mut esim = start(&chain);
    assert_eq!(esim.audit(After::RStabilize), Ok(()));
    esim.suspects.drain(..).for_each(|slot| esim.counters.column(slot).suspect = false);
    assert_eq!(esim.audit(After::RStabilize), Err("a refiner is a suspect"));
    assert_eq!(esim.audit(After::PStabilize), Err("the partition is stable"));

    let mut esim = start(&chain);
    esim.pstabilize().unwrap();
    for slot in std::mem::take(&mut esim.pending) {
        let cells = &mut esim.counters.column(slot).cells;
        let mut rem = cells.take_rem();
        while cells.pop(&mut rem).is_some() {}
    }
    assert_eq!(esim.audit(After::PStabilize), Err("Rem holds every removal that is due"));
}

fn sparse_random(n: usize, actions: usize) -> Model {
    let mut rng = Rng::with_seed(n as u64);
    model(&vec![0; n], (0..3 * n).map(|_| (rng.usize(..n), rng.usize(..actions), rng.usize(..n))))
}

#[test]
fn loop_steps_stay_within_the_time_bound() {
    type Family = fn(usize) -> Model;
    let families: [(&str, Family); 9] = [
        ("chain", chain),
        ("ladder", |n| model(&vec![0; n], (2..n).flat_map(|s| [(s, 0, s - 2), (s, s % 2, s - 1)]))),
        ("marked ring", |n| {
            let labels: Vec<usize> = (0..n).map(|state| usize::from(state == 0)).collect();
            model(&labels, (0..n).map(|state| (state, 0, (state + 1) % n)))
        }),
        ("hub over a chain", |n| {
            model(&vec![0; n], (2..n).flat_map(|s| [(s, 0, s - 1), (0, 0, s), (s, 1, 0)]))
        }),
        ("dense order", |n| {
            model(&vec![0; n / 4], (0..n / 4).flat_map(|s| (0..s).map(move |t| (s, 0, t))))
        }),
        // One block sheds a state at a time: cubic, unless only the smaller half is walked.
        ("comb", |n| {
            let labels: Vec<usize> = (0..n).map(|state| state % 2 * state).collect();
            model(&labels, (0..n).step_by(2).map(|state| (state, 0, state + 1)))
        }),
        ("few classes", |n| model(&vec![0; 8 * n], (n..8 * n).map(|s| (s, 0, s - n)))),
        ("random", |n| sparse_random(n, 2)),
        ("large alphabet", |n| sparse_random(n, n)),
    ];
    for (name, family) in families {
        // Steps per unit of p (m + n) log n. A bound that is off by a factor of n would multiply
        // this by about 8 from the first size to the last.
        let ratios = [64, 128, 256, 512].map(|size| {
            let model = family(size);
            let esim = finished(&model);
            let (n, m) = (model.state_count() as f64, model.transition_count() as f64);
            esim.steps as f64 / (esim.blocks.len() as f64 * (m + n) * n.log2())
        });
        assert!(ratios.iter().all(|&ratio| ratio < 1.5), "{name}: {ratios:?}");
        assert!(ratios[3] < 1.25 * ratios[0], "{name}: {ratios:?}");
    }
}

#[test]
fn the_forecast_never_exceeds_the_tables() {
    let mut exact = 0;
    for seed in 0..400 {
        let model = random::model(seed, 40);
        let esim = finished(&model);
        let tables = esim.counters.tables.iter().map(|t| t.rows.len() * t.columns.len());
        let bytes = tables.sum::<usize>() as u64 * super::rem::cell_bytes(model.state_count())
            + super::pair::Matrix::bytes(esim.blocks.len());
        let mut early = start(&model);
        let bound = forecast::lower_bound(&early, 0);
        early.pstabilize().unwrap();
        assert!(forecast::lower_bound(&early, 0) <= bytes, "seed {seed}");
        assert!(bound <= bytes && bytes <= esim.budget.used(), "seed {seed}");
        exact += usize::from(bound == bytes);
    }
    assert!(exact > 100, "the forecast was exact only {exact} times");
}

#[test]
fn a_hopeless_run_is_refused_before_it_starts() {
    let chain = chain(50_000);
    let refused = Esim::new(&chain.graph, &Partition::by_propositions(&chain), Some(1 << 30));
    let Err(Error::TooLarge(message)) = refused else { panic!("not refused") };
    for part in ["at least 9.6 GiB", "limit is 1.0 GiB", "--engine auto"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn the_tables_never_outgrow_the_limit() {
    let model = sparse_random(200, 2);
    let needed = finished(&model).budget.used();
    let run_within = |limit| {
        let mut esim = start(&model);
        let used = esim.budget.used();
        assert_eq!(esim.next_forecast, u64::MAX, "the account alone must refuse");
        esim.budget = Budget::new(Some(limit));
        esim.budget.charge(used).unwrap();
        let result = esim.run();
        assert!(esim.counters.bytes() <= limit);
        result
    };
    assert!(run_within(needed).is_ok());
    assert!(matches!(run_within(needed - 1), Err(Error::TooLarge(_))));
    assert!(matches!(run_within(needed / 4), Err(Error::TooLarge(_))));
}

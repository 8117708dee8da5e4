//! ESim against the naive fixpoint, its audit, and its time bound.

use fastrand::Rng;

use super::audit::audit;
use super::block_graph::Edge;
use super::pair::Role;
use super::{Esim, ROW_BUDGET};
use crate::model::{ActionId, BlockId, Model, ModelBuilder, StateId};
use crate::monitor::Monitor;
use crate::partition::Partition;
use crate::relation::Relation;
use crate::sim::Start;
use crate::sim::sets::{Row, chunks_of};
use crate::testing::{families, naive, random};

/// With no budget for whole rows, every refiner that can goes by its loss.
const BUDGETS: [usize; 2] = [ROW_BUDGET, 0];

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

fn finished(model: &Model, row_budget: usize) -> Esim {
    let mut esim = Esim::new(&model.graph, &Start::new(Partition::by_propositions(model), &[]));
    esim.row_budget = row_budget;
    esim.refine(&model.graph, usize::MAX, Monitor::NONE).unwrap();
    esim
}

fn table(model: &Model, esim: &Esim) -> naive::Table {
    model.states().map(|s| model.states().map(|t| esim.allows(s, t)).collect()).collect()
}

fn check(model: &Model, name: &str) {
    let expected = naive::between(model, model, Relation::Sim);
    let leaders = (0..expected.len()).filter(|&s| (0..s).all(|t| expected[s] != expected[t]));
    let classes = leaders.count();
    for budget in BUDGETS {
        let esim = finished(model, budget);
        assert!(table(model, &esim) == expected, "{name}, budget {budget}");
        assert_eq!(esim.pair.partition.block_count(), classes, "{name}, budget {budget}");
    }
}

#[test]
fn agrees_with_the_fixpoint_on_every_small_kripke_structure() {
    for n in 1..=3 {
        for code in 0..1usize << (n * n + n) {
            let labels: Vec<usize> = (0..n).map(|state| code >> (n * n + state) & 1).collect();
            let steps = (0..n * n).filter(|bit| code >> bit & 1 == 1);
            check(&model(&labels, steps.map(|bit| (bit / n, 0, bit % n))), &format!("code {code}"));
        }
    }
}

#[test]
fn agrees_with_the_fixpoint_on_random_models() {
    for (cases, states) in [(2000, 9), (200, 30), (8, 260)] {
        random::for_models(cases, states, |model, _| check(&model, "a random model"));
    }
}

#[test]
fn agrees_with_the_fixpoint_on_the_families() {
    for (name, family) in FAMILIES {
        check(&family(24), name);
    }
    for seed in 0..30 {
        check(&families::counter_net(12, seed), &format!("counter net {seed}"));
    }
}

/// Many copies of each state make blocks of several words, and states with many steps.
#[test]
fn copies_of_the_states_keep_the_order() {
    random::for_models(60, 14, |small, seed| {
        let mut rng = Rng::with_seed(seed);
        let expected = naive::between(&small, &small, Relation::Sim);
        let (n, copies) = (small.state_count(), rng.usize(2..200));
        let labels = Vec::from_iter((0..n * copies).map(|state| small.set_of[state % n] as usize));
        let mut steps = Vec::new();
        for source in 0..n * copies {
            for step in small.graph.steps(StateId::new(source % n)) {
                for _ in 0..[1, 1, 1, 7][rng.usize(..4)] {
                    let target = step.target.index() + n * rng.usize(..copies);
                    steps.push((source, step.action.index(), target));
                }
            }
        }
        let large = model(&labels, steps);
        for esim in BUDGETS.map(|budget| finished(&large, budget)) {
            for (s, t) in large.states().flat_map(|s| small.states().map(move |t| (s, t))) {
                assert_eq!(esim.allows(s, t), expected[s.index() % n][t.index()]);
                assert_eq!(esim.allows(t, s), expected[t.index()][s.index() % n]);
            }
        }
    });
}

#[test]
fn avoids_the_five_faults_of_the_printed_pseudo_code() {
    let strict_pairs = |labels: &[usize], successors: &[&[usize]]| -> Vec<(usize, usize)> {
        let steps = successors.iter().enumerate();
        let model = model(labels, steps.flat_map(|(s, to)| to.iter().map(move |&t| (s, 0, t))));
        let (table, n) = (table(&model, &finished(&model, ROW_BUDGET)), labels.len());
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

#[test]
fn each_audit_can_fail() {
    // A chain in which each state is above those before it, and state 4 is a copy of state 3.
    let chain = model(&[0; 5], [(1, 0, 0), (2, 0, 1), (3, 0, 2), (4, 0, 2)]);
    let verdict = |corrupt: fn(&mut Esim)| {
        let mut esim = finished(&chain, ROW_BUDGET);
        corrupt(&mut esim);
        audit(&chain.graph, &esim.pair, &esim.block_graph, &esim.queue).err().unwrap_or("none")
    };
    fn block(esim: &Esim, state: u32) -> BlockId {
        esim.pair.partition.block_of(StateId(state))
    }
    fn set_row(esim: &mut Esim, state: u32, row: &[u32]) {
        let mut positions = Vec::from_iter(row.iter().map(|&upper| esim.position(StateId(upper))));
        positions.sort_unstable();
        let entry = esim.pair.entry_mut(block(esim, state));
        entry.row = Row::new(&chunks_of(positions.into_iter().map(|at| at..at + 1)));
        entry.size = row.len() as u32;
    }
    fn set_edges(esim: &mut Esim, state: u32, sources: &[u32]) {
        let edge = |&source| Edge { action: ActionId(0), source: esim.position(StateId(source)) };
        let (edges, block) = (Vec::from_iter(sources.iter().map(edge)), block(esim, state));
        esim.block_graph.set(&esim.pair, block, esim.block_graph.nodes[block.index()], &edges);
    }
    type Corruption = fn(&mut Esim);
    let cases: [(&str, Corruption); 14] = [
        ("none", |_| {}),
        ("no mark is left", |esim| esim.pair.partition.mark(StateId(3))),
        ("the representatives are known", |esim| esim.pair.roles[0] = Role::Member),
        ("each row is a union of blocks", |esim| set_row(esim, 0, &[0, 1, 2, 3])),
        ("the relation is reflexive", |esim| set_row(esim, 0, &[1, 2, 3, 4])),
        ("the relation is antisymmetric", |esim| set_row(esim, 1, &[0, 1, 2, 3, 4])),
        ("the relation is transitive", |esim| set_row(esim, 0, &[0, 1, 2])),
        ("the sizes are right", |esim| esim.pair.entry_mut(BlockId(0)).size += 1),
        ("the relation is stable", |esim| set_row(esim, 0, &[0])),
        ("the queue holds the pending blocks", |esim| esim.queue.push(BlockId(0), 1)),
        ("each edge leads into the row", |esim| set_edges(esim, 1, &[2, 0])),
        ("each undominated step of a representative has an edge", |esim| set_edges(esim, 1, &[])),
        ("the entering actions are known", |esim| {
            esim.block_graph.nodes.iter_mut().for_each(|node| node.entering = 0);
        }),
        ("the partition is stable", |esim| {
            let model = model(&[0; 5], []);
            *esim = finished(&model, ROW_BUDGET);
        }),
    ];
    for (invariant, corrupt) in cases {
        assert_eq!(verdict(corrupt), invariant);
    }
}

fn chain(n: usize) -> Model {
    model(&vec![0; n], (1..n).map(|state| (state, 0, state - 1)))
}

fn random_steps(n: usize, actions: usize, degree: usize) -> Model {
    let mut rng = Rng::with_seed(n as u64);
    let step = |_| (rng.usize(..n), rng.usize(..actions), rng.usize(..n));
    model(&vec![0; n], (0..degree * n).map(step))
}

type Family = fn(usize) -> Model;
const FAMILIES: [(&str, Family); 18] = [
    ("chain", chain),
    ("chain with its top at the end", |n| {
        model(&vec![0; n], (1..n).flat_map(|s| [(s, 0, s - 1), (0, 0, 0), (0, 1, 0)]))
    }),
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
    // Quadratic, if each step of a hub is compared with each other one.
    ("hubs over few classes", |n| {
        model(&vec![0; 8 * n], (n..8 * n).flat_map(|s| [(s, 0, s - n), (s % 2, 1, s)]))
    }),
    ("random", |n| random_steps(n, 2, 3)),
    ("random, nearly universal", |n| random_steps(n, 2, 6)),
    ("large alphabet", |n| random_steps(n, n, 3)),
    ("counter net 24", |n| families::counter_net(n / 4, 24)),
    ("counter net 10", |n| families::counter_net(n / 4, 10)),
    ("counter net 56", |n| families::counter_net(n / 4, 56)),
    ("timer", families::timer),
    ("lossy word", |n| families::lossy_word(n, 1)),
    ("hub", families::hub),
];

#[test]
fn the_work_stays_within_the_time_bound() {
    for (name, family) in FAMILIES {
        for budget in BUDGETS {
            // Work per unit of p (m + n) log n. A bound that is off by a factor of n would
            // multiply this by about 8 from the first size to the last.
            let ratios = [64, 128, 256, 512].map(|size| {
                let model = family(size);
                let esim = finished(&model, budget);
                let (n, m) = (model.state_count() as f64, model.transition_count() as f64);
                let classes = esim.pair.partition.block_count() as f64;
                esim.work as f64 / (classes * (m + n) * n.log2())
            });
            assert!(ratios.iter().all(|&ratio| ratio < 1.5), "{name}, {budget}: {ratios:?}");
            assert!(ratios[3] < 1.25 * ratios[0], "{name}, {budget}: {ratios:?}");
        }
    }
}

#[test]
fn a_chain_takes_linear_work_and_memory() {
    for (name, family) in FAMILIES.into_iter().filter(|(name, _)| ["chain", "hub"].contains(name)) {
        let [small, large] = [1000, 4000].map(|size| finished(&family(size), ROW_BUDGET));
        assert!(large.work < 6 * small.work, "{name}: {} and {}", small.work, large.work);
        assert!(
            large.bytes() < 5 * small.bytes(),
            "{name}: {} and {}",
            small.bytes(),
            large.bytes()
        );
    }
}

/// The search pauses ESim by its work, and certificates follow the rows that it leaves.
#[test]
fn the_work_and_the_positions_do_not_depend_on_the_threads() {
    let pools =
        [1, 3].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap());
    for (name, family) in FAMILIES {
        let model = family(300);
        let [one, three] = pools.each_ref().map(|pool| {
            let esim = pool.install(|| finished(&model, ROW_BUDGET));
            (
                esim.work,
                esim.work(),
                Vec::from_iter(model.states().map(|state| esim.position(state))),
            )
        });
        assert_eq!(one, three, "{name}");
    }
}

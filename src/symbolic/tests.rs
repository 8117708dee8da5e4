//! Splitting and joining against the enumeration of all valuations.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::*;
use crate::model::automaton::{Alphabet, Signature};
use crate::model::condition::Condition;
use crate::model::{Lists, Model, ModelBuilder, StateId};
use crate::warning::Warning;

const NAMES: [&str; 6] = ["a", "b10", "tau", "b2", "x {0}", "true"];
const STATES: usize = 3;

/// Bit `v` tells the value under the valuation in which `NAMES[i]` is bit `i` of `v`.
type Table = u64;
/// The valuations for each source, marks and target.
type Meaning = BTreeMap<(StateId, Vec<u32>, StateId), Table>;
/// A source, a formula, marks and a target.
type Edge = (StateId, Vec<Symbol>, Vec<u32>, StateId);

/// The table of `symbols`, whose variable `v` is `NAMES[order[v]]`, by recursive descent.
fn table(symbols: &[Symbol], order: &[usize]) -> Table {
    fn sum(rest: &mut std::slice::Iter<Symbol>, order: &[usize], defined: &[Table]) -> Table {
        let (mut total, mut product, mut flip) = (0, Table::MAX, 0);
        loop {
            let operand = match rest.next() {
                None | Some(Symbol::Close) => return total | product,
                Some(Symbol::Open) => sum(rest, order, defined),
                Some(&Symbol::Constant(value)) => Table::MAX * Table::from(value),
                Some(&Symbol::Defined(number)) => defined[number as usize],
                Some(&Symbol::Variable(v)) => {
                    (0..64).map(|w| (w >> order[v as usize] & 1) << w).sum()
                }
                Some(sign) => {
                    flip = if *sign == Symbol::Not { !flip } else { 0 };
                    if *sign == Symbol::Or {
                        (total, product) = (total | product, Table::MAX);
                    }
                    continue;
                }
            };
            product &= operand ^ std::mem::take(&mut flip);
        }
    }
    let mut defined = Vec::new();
    for part in symbols.split(|&symbol| symbol == Symbol::Define) {
        defined.push(sum(&mut part.iter(), order, &defined));
    }
    defined[defined.len() - 1]
}

fn formula(rng: &mut Rng, variables: u32, depth: u32) -> Vec<Symbol> {
    let mut symbols = vec![Symbol::Not; rng.usize(..3)];
    match rng.u8(..if depth == 0 { 10 } else { 50 }) {
        0 => symbols.push(Symbol::Constant(rng.bool())),
        1..10 => symbols.push(Symbol::Variable(rng.u32(..variables))),
        kind => {
            symbols.push(Symbol::Open);
            symbols.extend(formula(rng, variables, depth - 1));
            symbols.push(if kind % 2 == 0 { Symbol::And } else { Symbol::Or });
            symbols.extend(formula(rng, variables, depth - 1));
            symbols.push(Symbol::Close);
        }
    }
    symbols
}

fn build(names: &Lists<u8>, given: &[Edge]) -> (Model, Vec<Warning>) {
    let (mut builder, mut edges) = (ModelBuilder::with_states(STATES), Edges::default());
    builder.add_initial(StateId(0));
    for (source, formula, marks, target) in given {
        let text = format!("{formula:?}").into_bytes();
        let label = edges.find(&text).unwrap_or_else(|| edges.add(Some(&text), formula));
        edges.push(&mut builder, *source, label, marks, *target);
    }
    let (mut model, mut warnings) = (builder.build().unwrap(), Vec::new());
    edges.split(&mut model, names, &mut warnings).unwrap();
    let (condition, alphabet) = (Condition::buchi(), Alphabet::Variables(names.clone()));
    model.signature = Some(Box::new(Signature::new(None, condition, alphabet)));
    (model, warnings)
}

/// Some of the names in a random order, edges over them, and their model.
fn random(rng: &mut Rng) -> (Vec<usize>, Vec<Edge>, Model) {
    let mut order = Vec::from_iter(0..NAMES.len());
    rng.shuffle(&mut order);
    order.truncate(rng.usize(1..=NAMES.len()));
    let (variables, depth) = (order.len() as u32, rng.u32(..7));
    let edges = Vec::from_iter((0..rng.usize(..10)).map(|_| {
        let mut label = Vec::new();
        match depth {
            6 => conjunction((0..variables).map(|v| (v, rng.bool())), &mut label),
            _ => label = formula(rng, variables, depth),
        }
        let [source, target] = [(); 2].map(|()| StateId::new(rng.usize(..STATES)));
        (source, label, Vec::from_iter((0..2).filter(|_| rng.u8(..4) == 0)), target)
    }));
    let model = build(&names_of(order.iter().map(|&index| NAMES[index].into())), &edges).0;
    (order, edges, model)
}

fn names_of(texts: impl Iterator<Item = String>) -> Lists<u8> {
    let mut names = Lists::default();
    texts.for_each(|text| names.push(text.as_bytes()));
    names
}

fn meaning(edges: &[Edge], order: &[usize]) -> Meaning {
    let mut meaning = Meaning::new();
    for (source, formula, marks, target) in edges {
        *meaning.entry((*source, marks.clone(), *target)).or_default() |= table(formula, order);
    }
    meaning.retain(|_, table| *table != 0);
    meaning
}

/// The meaning of `model`, and the table of each of its letters.
fn transitions(model: &Model) -> (Meaning, BTreeMap<Vec<u8>, Table>) {
    let (mut meaning, mut letters) = (Meaning::new(), BTreeMap::new());
    for transition in model.graph.transitions() {
        let (text, marks) = model.letter_and_marks(transition.step.action);
        let symbols = parse(text, |name| NAMES.iter().position(|own| own.as_bytes() == name));
        let table = table(&symbols.unwrap(), &[0, 1, 2, 3, 4, 5]);
        *meaning.entry((transition.source, marks, transition.step.target)).or_default() |= table;
        letters.insert(text.to_vec(), table);
    }
    (meaning, letters)
}

fn joined(model: &Model, sharing: Sharing) -> (Joined, Vec<Edge>) {
    let joined = join(model, sharing).unwrap();
    let edges = Vec::from_iter(model.states().flat_map(|state| {
        let Joined { formulas, marks, edges, .. } = &joined;
        edges.get(state.index()).iter().map(move |edge| {
            let marks = marks.get(edge.marks as usize).to_vec();
            (state, formulas.get(edge.formula).to_vec(), marks, edge.target)
        })
    }));
    (joined, edges)
}

#[test]
fn the_letters_are_the_classes_and_have_one_text_each() {
    let mut text_of_table = BTreeMap::new();
    for seed in 0..250 {
        let (order, edges, model) = random(&mut Rng::with_seed(seed));
        let (found, letters) = transitions(&model);
        assert_eq!(found, meaning(&edges, &order), "seed {seed}");
        let tables = Vec::from_iter(edges.iter().map(|edge| table(&edge.1, &order)));
        let mut classes = BTreeMap::<Vec<bool>, Table>::new();
        for v in (0..64).filter(|v| tables.iter().any(|table| table >> v & 1 == 1)) {
            *classes.entry(tables.iter().map(|t| t >> v & 1 == 1).collect()).or_default() |= 1 << v;
        }
        assert_eq!(
            BTreeSet::from_iter(letters.values()),
            classes.values().collect(),
            "seed {seed}"
        );
        assert_eq!(model.find_action(b"tau"), None);
        for (text, table) in letters {
            assert_eq!(*text_of_table.entry(table).or_insert(text.clone()), text, "seed {seed}");
        }
    }
}

#[test]
fn joining_gives_one_edge_for_each_source_marks_and_target() {
    for seed in 0..250 {
        let (order, given, model) = random(&mut Rng::with_seed(seed));
        let expected = meaning(&given, &order);
        for sharing in [Sharing::Definitions, Sharing::None] {
            let (joined, edges) = joined(&model, sharing);
            assert_eq!((&meaning(&edges, &order), edges.len()), (&expected, expected.len()));
            let from = |s| expected.iter().filter(move |(key, _)| key.0 == s).map(|edge| *edge.1);
            let union = |s| from(s).fold(0, |all, table| all | table);
            let is_disjoint =
                |s| from(s).map(Table::count_ones).sum::<u32>() == union(s).count_ones();
            assert_eq!(joined.is_deterministic, model.states().all(is_disjoint), "seed {seed}");
            assert_eq!(joined.is_complete, model.states().all(|s| union(s) == Table::MAX));
            for (_, formula, ..) in edges.iter().filter(|edge| !edge.1.contains(&Symbol::Open)) {
                let products = Vec::from_iter(formula.split(|&symbol| symbol == Symbol::Or));
                for product in &products {
                    let others = products.iter().filter(|other| *other != product);
                    let rest = others.fold(0, |all, other| all | table(other, &order));
                    assert_ne!(rest, table(formula, &order), "seed {seed}: a redundant product");
                }
            }
        }
    }
}

#[test]
fn aligned_letters_are_equal_or_disjoint() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let models = [(); 2].map(|()| random(&mut rng).2);
        let (aligned, mut letters) = (align(models.each_ref()).unwrap(), BTreeMap::new());
        for (model, aligned) in models.iter().zip(&aligned) {
            let (meaning, own) = transitions(aligned);
            assert_eq!(meaning, transitions(model).0, "seed {seed}");
            assert_eq!(first_difference([model, aligned]).unwrap(), None, "seed {seed}");
            letters.extend(own);
        }
        letters.values().fold(0, |all, table| {
            assert_eq!(all & table, 0, "seed {seed}");
            all | table
        });
    }
}

#[test]
fn the_first_difference_is_one_of_meaning() {
    for seed in 0..250 {
        let mut rng = Rng::with_seed(seed);
        let (order, mut edges, model) = random(&mut rng);
        let before = meaning(&edges, &order);
        if let Some(edge) = rng.choice(edges.clone()) {
            edges.push((edge.0, formula(&mut rng, order.len() as u32, 2), edge.2, edge.3));
            edges.swap_remove(rng.usize(..edges.len()));
        }
        let after = meaning(&edges, &order);
        let differing = before.keys().chain(after.keys()).filter(|k| before.get(k) != after.get(k));
        let other = build(model.variables().unwrap(), &edges).0;
        let expected = differing.map(|key| key.0).min();
        assert_eq!(first_difference([&model, &other]).unwrap(), expected, "seed {seed}");
    }
}

/// A model over `count` variables with a loop for each of `labels`.
fn loops(count: u32, labels: impl Iterator<Item = Vec<Symbol>>) -> (Model, Vec<Warning>) {
    let edges = Vec::from_iter(labels.map(|label| (StateId(0), label, Vec::new(), StateId(0))));
    build(&names_of((0..count).map(|number| format!("a{number}"))), &edges)
}

#[test]
fn too_many_classes_leave_each_label_a_letter() {
    let (model, warnings) = loops(24, (0..24).map(|variable| vec![Symbol::Variable(variable)]));
    assert_eq!((model.transition_count(), warnings.len()), (24, 1));
    let (joined, edges) = joined(&model, Sharing::None);
    assert_eq!((edges.len(), edges[0].1.len(), joined.is_deterministic), (1, 47, false));
}

#[test]
fn many_wide_cubes_beside_another_label_are_split() {
    let mut rng = Rng::with_seed(0);
    let cubes = (0..400).map(|_| {
        let mut label = Vec::new();
        conjunction((0..100).map(|variable| (variable, rng.bool())), &mut label);
        label
    });
    let (model, warnings) = loops(100, cubes.chain([vec![Symbol::Constant(true)]]));
    assert_eq!((model.transition_count(), warnings.len()), (401, 0));
    assert_eq!(joined(&model, Sharing::None).1[0].1, [Symbol::Constant(true)]);
}

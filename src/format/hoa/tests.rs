//! Labels against truth tables, the naive twin of the decision diagram.

use std::collections::HashMap;

use fastrand::Rng;

use crate::{Format, Model, ReadOptions, StateId, WriteOptions};

const NAMES: [&str; 6] = ["a", "b10", "true", "b2", "x = 'é'", ""];

/// Bit `v` tells the value under the valuation in which `NAMES[i]` is bit `i` of `v`.
type Table = u64;

fn table_of(holds: impl Fn(usize) -> bool) -> Table {
    (0..64).filter(|&valuation| holds(valuation)).map(|valuation| 1 << valuation).sum()
}

/// A formula over the file's numbers for the first `order.len()` names, and its table.
fn formula(rng: &mut Rng, order: &[usize], depth: u32) -> (String, Table) {
    let literal = |number: usize, value: bool| {
        let text = format!("{}{number}", if value { "" } else { "!" });
        (text, table_of(|valuation| (valuation >> order[number] & 1 == 1) == value))
    };
    let and = |a: (String, Table), b: (String, Table)| (format!("{}&{}", a.0, b.0), a.1 & b.1);
    match rng.u8(..if depth == 0 { 8 } else { 30 }) {
        0 => [("t".into(), Table::MAX), ("f".into(), 0)][rng.usize(..2)].clone(),
        1..6 => literal(rng.usize(..order.len()), rng.bool()),
        6..8 => {
            let mut numbers: Vec<usize> = (0..order.len()).collect();
            rng.shuffle(&mut numbers);
            numbers.truncate(1 + rng.usize(..2 * order.len()));
            numbers.into_iter().map(|number| literal(number, rng.bool())).reduce(and).unwrap()
        }
        kind => {
            let (a, b) = (formula(rng, order, depth - 1), formula(rng, order, depth - 1));
            match kind % 4 {
                0 => and(a, b),
                1 => (format!("({} | {})", a.0, b.0), a.1 | b.1),
                2 => (format!("!({} /*]*/ |!!{})", a.0, b.0), !(a.1 | b.1)),
                _ => (format!("({0}&!({1}) | !({0})&{1})", a.0, b.0), a.1 ^ b.1),
            }
        }
    }
}

/// A file that declares `count` names in a random order, and the table of each state's label.
fn file(rng: &mut Rng, count: usize) -> (String, Vec<Table>) {
    let mut order: Vec<usize> = (0..count).collect();
    rng.shuffle(&mut order);
    let names: String = order.iter().map(|&index| format!(" \"{}\"", NAMES[index])).collect();
    let (mut text, mut tables) =
        (format!("HOA: v1 Start: 0 AP: {count}{names} Acceptance: 0 t --BODY--\n"), Vec::new());
    for state in 0..12 {
        let depth = rng.u32(..5);
        let (label, table) = formula(rng, &order, depth);
        text += &format!("State: [{label}] {state} 0\n");
        tables.push(table);
    }
    (text + "--END--", tables)
}

fn read(text: &[u8], observe: Option<&[&str]>) -> Model {
    let observe = observe.map(|names| names.iter().map(|&name| name.into()).collect());
    crate::read(text, &ReadOptions { observe, ..ReadOptions::default() }).unwrap().model
}

fn sets(model: &Model) -> Vec<Vec<Vec<u8>>> {
    model.states().map(|state| model.propositions(state).map(<[u8]>::to_vec).collect()).collect()
}

#[test]
fn labels_are_equal_exactly_when_their_tables_are_also_after_observing() {
    for count in 1..=NAMES.len() {
        let (mut set_of_table, mut table_of_set) = (HashMap::new(), HashMap::new());
        for seed in 0..60 {
            let mut rng = Rng::with_seed(seed);
            let declared = if rng.bool() { count } else { rng.usize(count..=NAMES.len()) };
            let (text, tables) = file(&mut rng, declared);
            let model = read(text.as_bytes(), (declared > count).then_some(&NAMES[..count]));
            let observed = (1 << count) - 1;
            for (set, table) in sets(&model).into_iter().zip(tables) {
                let table =
                    table_of(|v| (0..64).any(|w| (v ^ w) & observed == 0 && table >> w & 1 == 1));
                assert_eq!(*set_of_table.entry(table).or_insert(set.clone()), set, "{text}");
                assert_eq!(*table_of_set.entry(set.clone()).or_insert(table), table, "{text}");
                if table.count_ones() == 64 >> count {
                    let holding =
                        (0..count).filter(|index| table.trailing_zeros() >> index & 1 == 1);
                    let mut names: Vec<&[u8]> =
                        holding.map(|index| NAMES[index].as_bytes()).collect();
                    names.sort_unstable();
                    assert_eq!(set, names, "{text}");
                }
            }
        }
    }
}

#[test]
fn every_label_is_written_back_with_its_meaning() {
    for seed in 0..200 {
        let (text, _) = file(&mut Rng::with_seed(seed), 1 + seed as usize % NAMES.len());
        let model = read(text.as_bytes(), None);
        let mut output = Vec::new();
        let written = crate::write(&model, Format::Hoa, &mut output, &WriteOptions::default());
        assert_eq!(written.unwrap().warnings, [""; 0], "{text}");
        assert_eq!(sets(&read(&output, None)), sets(&model), "{text}");
        assert!(!output.windows(5).any(|window| window == b"simq:"), "{text}");
        assert_eq!(model.initial_states(), [StateId::new(0)]);
    }
}

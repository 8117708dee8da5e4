//! Families that are hard for the bisimulations with silent steps, for the tests and the benchmark.
//!
//! A member has about `size` states or a few times that, and a few transitions per state. Most take
//! a round of refinement per state, or have signatures whose lengths add up to a square.

use fastrand::Rng;
use simq::Model;

use super::families::{lossy_word, lts};

/// A name, and the member of a size, which is at least 4.
pub type Family = (&'static str, fn(usize) -> Model);

/// `benches/README.md` describes each.
pub const FAMILIES: &[Family] = &[
    ("chain", |n| lts((0..2 * n).map(|at| (at, ["tau", "a"][at % 2], at + 1)))),
    ("countdown", |n| lts(path(0, "tau", n).chain(path(0, "a", n)))),
    ("lossy_word", |n| lossy_word(n, 1)),
    ("same_action", |n| offers(n, |_| 0)),
    ("two_actions", |n| offers(n, |at| at % 2)),
    ("own_actions", |n| offers(n, |at| at)),
    ("far_repeats", |n| offers(n, |at| at % (n / 2))),
    ("exits_bottom", |n| lts(exits(n, |at| at))),
    ("exits_top", |n| lts(exits(n, |at| n - 1 - at))),
    ("exits_middle", |n| lts(exits(n, |at| n - 1 - (2 * at).abs_diff(n - 1)))),
    ("exits_random", |n| lts(exits(n, shuffled(n)))),
    ("skips", skips),
    ("ladder", ladder),
    ("hub", |n| lts((1..=n).map(|at| (0, "tau", at)).chain(path(1, "a", n)))),
    ("funnel", funnel),
    ("long_cycle", |n| lts(exits(n, |at| at).chain([(n - 1, "tau", 0)]))),
    ("short_cycles", short_cycles),
    ("tree", tree),
    ("grid", grid),
    ("product", product),
    ("random", random),
];

type Edge = (usize, &'static str, usize);

/// A path through `states` states, from `first` on.
fn path(first: usize, action: &'static str, states: usize) -> impl Iterator<Item = Edge> {
    (first..first + states - 1).map(move |at| (at, action, at + 1))
}

/// A permutation of the numbers below `size`.
fn shuffled(size: usize) -> impl Fn(usize) -> usize {
    let mut numbers = Vec::from_iter(0..size);
    Rng::with_seed(1).shuffle(&mut numbers);
    move |at| numbers[at]
}

/// A silent path, each state of which offers one numbered action that leads back to the start.
fn offers(size: usize, action: impl Fn(usize) -> usize) -> Model {
    let silent = path(0, "tau", size).map(|(source, tau, target)| (source, tau.into(), target));
    lts(silent.chain((0..size).map(|at| (at, format!("a{}", action(at)), 0))))
}

/// A silent path, each state of which has an exit to some `place` in a chain. Refinement tells the
/// states of the chain apart from its end, one per round, and so splits the path in that order.
fn exits(size: usize, place: impl Fn(usize) -> usize) -> impl Iterator<Item = Edge> {
    let exits = (0..size).map(move |at| (at, "exit", size + place(at)));
    path(0, "tau", size).chain(exits).chain(path(size, "a", size))
}

/// The same with silent steps that skip far ahead, all of which the path implies.
fn skips(size: usize) -> Model {
    let mut rng = Rng::with_seed(2);
    lts(exits(size, |at| at).chain((1..size).map(|at| (at - 1, "tau", rng.usize(at..size)))))
}

/// Two silent paths with silent rungs and one chain. Each split makes new bottom states.
fn ladder(size: usize) -> Model {
    let rail = |at| 2 * size + at;
    let own = |at| [(rail(at), "tau", at), (rail(at), "exit", 2 * size - 1 - at)];
    let second = path(rail(0), "tau", size).chain((0..size).flat_map(own));
    lts(exits(size, |at| at).chain(second).chain([(0, "up", rail(0))]))
}

/// Many states with a silent step to one hub, which has an exit to each state of a chain. Each has
/// one of those exits too, so it stays in the hub's class while that has a new signature each round.
fn funnel(size: usize) -> Model {
    let hub = 2 * size + 1;
    let spoke =
        |at| [(0, "pick", at), (at, "tau", hub), (at, "exit", size + at), (hub, "exit", size + at)];
    lts((1..=size).flat_map(spoke).chain(path(size + 1, "a", size)))
}

/// A chain in which two of every three places are silent cycles.
fn short_cycles(size: usize) -> Model {
    let place = |at: usize| {
        let back = (at % 3 < 2).then_some((2 * at + 1, "tau", 2 * at));
        [(2 * at, "tau", 2 * at + 1), (2 * at + 1, "a", 2 * at + 2)].into_iter().chain(back)
    };
    lts((0..size).flat_map(place))
}

/// A binary tree of silent choices, whose leaves have exits into a chain.
fn tree(size: usize) -> Model {
    let place = shuffled(size);
    let exits = (size / 2..size).map(|leaf| (leaf, "exit", size + place(leaf)));
    lts((1..size).map(|at| ((at - 1) / 2, "tau", at)).chain(exits).chain(path(size, "a", size)))
}

/// A square of silent steps. Two of its borders have exits into a chain, and each state can reset.
fn grid(size: usize) -> Model {
    let side = size.isqrt();
    let cell = |at: usize| {
        let (row, column) = (at / side, at % side);
        let right = if column + 1 < side { (at, "tau", at + 1) } else { (at, "b", size + row) };
        let down = if row + 1 < side { (at, "tau", at + side) } else { (at, "c", size + column) };
        [right, down, (at, "reset", 0)]
    };
    lts((0..side * side).flat_map(cell).chain(path(size, "a", side)))
}

/// Three interleaved counters, each of which can step by its own action, and at times silently.
fn product(size: usize) -> Model {
    let side = (size as f64).cbrt().round() as usize;
    let counters = [(1, side, "a"), (side, side, "b"), (side * side, size / (side * side), "c")];
    let mut edges = Vec::new();
    for at in 0..side * side * counters[2].1 {
        for (stride, bound, action) in counters {
            let count = at / stride % bound;
            if count + 1 < bound {
                edges.extend((count % 3 != 1).then_some((at, action, at + stride)));
                edges.extend((count % 3 != 0).then_some((at, "tau", at + stride)));
            }
        }
    }
    lts(edges)
}

/// Each state has two silent steps that lead a little ahead, and half have an action to anywhere.
fn random(size: usize) -> Model {
    let (mut rng, mut edges) = (Rng::with_seed(3), Vec::new());
    for at in 0..size {
        edges.extend([(); 2].map(|()| (at, "tau", size.min(at + rng.usize(1..=8)))));
        if rng.bool() {
            edges.push((at, ["a", "b"][rng.usize(..2)], rng.usize(..size)));
        }
    }
    lts(edges)
}

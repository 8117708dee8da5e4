//! Models whose order has long chains: variants of hubs, lossy words and lossy channels. Each has
//! about `size` states or a few times that, and is numbered at random.

use fastrand::Rng;
use simq::{Model, ModelBuilder, StateId};

type Edge = (usize, &'static str, usize);

/// States that choose among the states of chains.
pub fn hubs(size: usize) -> Vec<(&'static str, Model)> {
    let mut rng = Rng::with_seed(1);
    let chain = |first: usize| (first..first + size - 1).map(|at| (at, "step", at + 1));
    let pick = |spoke| (0, "pick", spoke);
    let hub = || chain(1).chain((1..=size).map(pick));
    let far = chain(1).chain((size / 2..size).chain([1]).map(pick));
    let strides = (2..6).flat_map(|stride| {
        let spokes =
            (stride..size).step_by(stride).map(move |spoke| (size + stride, "pick", spoke));
        spokes.chain([(size + stride - 1, "next", size + stride)])
    });
    let several = hub().chain(strides).chain([(0, "next", size + 1)]);
    let rungs = (1..=size).map(|at| (size + at, "rung", at));
    let ladder = hub().chain(chain(size + 1)).chain(rungs);
    let exits = (1..=size).map(|at| (at, "step", size + 1));
    let choices = hub().chain(exits).chain([(size + 1, "exit", size + 1)]);
    let branches = Vec::from_iter((2..=size).map(|at| (at, "step", rng.usize(at.max(5) - 4..at))));
    let tree = branches.into_iter().chain((1..=size).map(pick));
    let periodic =
        chain(1).map(|(at, step, next)| (at, if at % 3 == 0 { "b" } else { step }, next));
    let marks = (1..=size).map(|at| (size + at, "mark", 2 * size));
    let dropped = hub().chain(chain(size + 1)).chain(marks).chain([pick(size + 1)]);
    vec![
        ("hub", shuffled(hub(), [0])),
        ("far spokes", shuffled(far, [0])),
        ("several hubs", shuffled(several, [0])),
        ("ladder", shuffled(ladder.chain((size + 1..=2 * size).map(pick)), [0])),
        ("choices", shuffled(choices, [0])),
        ("tree", shuffled(tree, [0])),
        ("periodic", shuffled(periodic.chain((1..=size).map(pick)), [0])),
        ("dropped chain", shuffled(dropped, [0])),
        ("initial states", shuffled(chain(0), 0..size)),
    ]
}

/// Words and channels that lose letters by silent steps. An action `@p` marks a proposition.
pub fn lossy(size: usize) -> Vec<(&'static str, Model)> {
    let mut rng = Rng::with_seed(2);
    let letters = Vec::from_iter((0..size).map(|_| rng.usize(..6)));
    let letter = |at: usize| ["a", "b"][letters[at] % 2];
    // Place `at` of the word is state 3 * at, and the two states after it are free for it to use.
    let word = |edges: &dyn Fn(usize, usize) -> Vec<Edge>| {
        Vec::from_iter((0..size).flat_map(|at| edges(at, 3 * at)))
    };
    let lose = |s| (s, "tau", s + 3);
    let plain = word(&|at, s| vec![(s, letter(at), s + 3), lose(s)]);
    let six = word(&|at, s| vec![(s, ["a", "b", "c", "d", "e", "f"][letters[at]], s + 3), lose(s)]);
    let rare = word(&|at, s| vec![(s, if at + 1 < size { "a" } else { "b" }, s + 3), lose(s)]);
    let slow = word(&|at, s| {
        vec![(s, letter(at), s + 3), (s, "tau", s + 1), (s + 1, "c", s + 3), (s + 1, "tau", s + 3)]
    });
    let acknowledged = word(&|at, s| vec![(s, letter(at), s + 1), (s + 1, "ack", s + 3), lose(s)]);
    let marked = word(&|at, s| {
        let mark = (s + 1, ["@a", "@b"][letters[at] % 2], s + 1);
        vec![(s, "tau", s + 1), mark, (s + 1, "tau", s + 3), lose(s)]
    });
    let spinning = word(&|at, s| {
        vec![(s + 1, letter(at), s + 3), (s, "tau", s + 1), (s + 1, "tau", s), lose(s)]
    });
    let repeated = plain.iter().copied().chain([(3 * size, "again", 0)]).collect();
    let side = size.isqrt();
    let interleaved = (0..side * side).flat_map(|s| {
        let first = [letter(s / side), "tau"].map(|action| (s, action, s + side));
        let second = [["c", "d"][letters[s % side] / 3], "tau"].map(|action| (s, action, s + 1));
        let first = first.into_iter().filter(move |_| s / side + 1 < side);
        first.chain(second.into_iter().filter(move |_| s % side + 1 < side))
    });
    [
        ("word", plain),
        ("six letters", six),
        ("rare letter", rare),
        ("slow losses", slow),
        ("acknowledged", acknowledged),
        ("propositions", marked),
        ("silent cycles", spinning),
        ("repeated", repeated),
        ("two words", interleaved.collect()),
        ("channel", channel(size)),
    ]
    .map(|(name, edges)| (name, shuffled(edges, [0])))
    .into()
}

/// A queue of bits, any of which may be lost. State `s` holds the bits of `s + 1` after the first.
fn channel(size: usize) -> Vec<Edge> {
    let mut edges = Vec::new();
    for word in 2..1usize << size.ilog2() {
        let without = |bit: u32| (word >> (bit + 1) << bit | word & ((1 << bit) - 1)) - 1;
        let oldest = word.ilog2() - 1;
        edges.push((word / 2 - 1, ["put0", "put1"][word % 2], word - 1));
        edges.push((word - 1, ["get0", "get1"][word >> oldest & 1], without(oldest)));
        edges.extend((0..=oldest).map(|bit| (word - 1, "tau", without(bit))));
    }
    edges
}

fn shuffled(
    edges: impl IntoIterator<Item = Edge>,
    initial: impl IntoIterator<Item = usize>,
) -> Model {
    let edges = Vec::from_iter(edges);
    let count = edges.iter().map(|edge| edge.0.max(edge.2) + 1).max().unwrap();
    let mut states = Vec::from_iter((0..count).map(StateId::new));
    Rng::with_seed(3).shuffle(&mut states);
    let mut builder = ModelBuilder::with_states(count);
    initial.into_iter().for_each(|state| builder.add_initial(states[state]));
    for (source, action, target) in edges {
        match action.strip_prefix('@') {
            Some(proposition) => builder.add_proposition(states[source], proposition),
            None => builder.add_transition(states[source], action, states[target]),
        }
    }
    builder.build().unwrap()
}

//! Families of small models that are hard for simulation, for the tests and the benchmark.
//!
//! The seeded ones draw the numbers that Python's `random.Random(seed)` draws, so that a seed names
//! the same model here and in a script.

use simq::{Model, ModelBuilder, StateId};

/// A random machine with two to four modes and a counter up to `bound`, such as a buffer. Its order
/// is dense, and each row loses a few blocks at a time. Only some seeds are hard; 24 is one.
pub fn counter_net(bound: usize, seed: u32) -> Model {
    let mut below = draws(seed);
    let modes = 2 + below(3);
    let rule = |number| (number / 4, ["a", "b"][below(2)], below(3) as isize - 1, below(modes));
    let rules = Vec::from_iter((0..4 * modes).map(rule));
    lts((0..=bound).flat_map(|count| {
        rules.iter().filter_map(move |&(mode, action, change, next_mode)| {
            let next = count.checked_add_signed(change).filter(|&next| next <= bound)?;
            Some((count * modes + mode, action, next * modes + next_mode))
        })
    }))
}

/// A timer that can be reset, or run fast, until it fires. Only a deep formula tells two apart.
pub fn timer(ticks: usize) -> Model {
    let steps = |at| [(at, "tick", at + 1), (at, "tick", ticks.min(at + 2)), (at, "reset", 0)];
    lts((0..ticks).flat_map(steps).chain([(ticks, "fire", 0)]))
}

/// A random word of which any letter may be lost silently. Its weak closure is a square.
pub fn lossy_word(length: usize, seed: u32) -> Model {
    let mut below = draws(seed);
    lts((0..length).flat_map(|at| [(at, ["a", "b"][below(2)], at + 1), (at, "tau", at + 1)]))
}

/// One state that chooses among all states of a chain. Its order has a square of pairs.
pub fn hub(spokes: usize) -> Model {
    let picks = (1..=spokes).map(|spoke| (0, "pick", spoke));
    lts(picks.chain((1..spokes).map(|spoke| (spoke, "step", spoke + 1))))
}

/// A model from its transitions, with initial state 0.
pub fn lts<L: AsRef<[u8]>>(transitions: impl IntoIterator<Item = (usize, L, usize)>) -> Model {
    let transitions: Vec<_> = transitions.into_iter().collect();
    let states = transitions.iter().map(|t| t.0.max(t.2) + 1).max().unwrap_or(1);
    let mut builder = ModelBuilder::with_states(states);
    builder.add_initial(StateId::new(0));
    for (source, action, target) in transitions {
        builder.add_transition(StateId::new(source), action, StateId::new(target));
    }
    builder.build().unwrap()
}

/// Draws numbers below a bound as Python does: the top bits of a Mersenne Twister, until they fit.
fn draws(seed: u32) -> impl FnMut(usize) -> usize {
    let mut twister = rand_mt::Mt::new_with_key([seed]);
    move |bound| loop {
        let drawn = (twister.next_u32() >> (bound as u32).leading_zeros()) as usize;
        if drawn < bound {
            return drawn;
        }
    }
}

//! Seeded random models. A failing test prints its seed, which replays it.

use fastrand::Rng;
use simq::{Model, ModelBuilder, StateId};

/// A model of 1 to `max_states` states. Across seeds it has deadlocks, self-loops, unreachable
/// states, up to three actions (`tau` among them), propositions and several initial states.
pub fn model(seed: u64, max_states: usize) -> Model {
    let mut rng = Rng::with_seed(seed);
    let states = rng.usize(1..=max_states);
    let alphabets: [&[&str]; 5] = [&[""], &["a"], &["a", "b"], &["a", "tau"], &["a", "b", "tau"]];
    let actions = alphabets[rng.usize(..alphabets.len())];
    let propositions = &["p", "q"][..rng.usize(..4).saturating_sub(1)];
    let mostly_forward = rng.bool();

    let mut builder = ModelBuilder::with_states(states);
    for state in (0..states).map(StateId::new) {
        for proposition in propositions.iter().filter(|_| rng.u8(..4) == 0) {
            builder.add_proposition(state, proposition);
        }
    }
    for _ in 0..rng.usize(..=states * 3) {
        let (mut source, mut target) = (rng.usize(..states), rng.usize(..states));
        if mostly_forward && source > target && rng.u8(..8) > 0 {
            (source, target) = (target, source);
        }
        let action = actions[rng.usize(..actions.len())];
        builder.add_transition(StateId::new(source), action, StateId::new(target));
    }
    for _ in 0..rng.usize(..5).saturating_sub(1).max(1) {
        builder.add_initial(StateId::new(rng.usize(..states)));
    }
    builder.build().unwrap()
}

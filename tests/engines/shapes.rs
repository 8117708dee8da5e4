//! Deep and wide models whose whole order is quadratic, and whose smallest form is known.

use simq::{Model, ModelBuilder, Relation, StateId, reduce};

use crate::sizes;

const N: usize = 20_000;

fn model(states: usize, steps: impl Iterator<Item = (usize, &'static str, usize)>) -> Model {
    let mut builder = ModelBuilder::with_states(states);
    builder.add_initial(StateId::new(0));
    for (source, action, target) in steps.filter(|step| step.2 < states) {
        builder.add_transition(StateId::new(source), action, StateId::new(target));
    }
    builder.build().unwrap()
}

fn reduced(model: &Model) -> [usize; 2] {
    sizes(&reduce(model, Relation::Sim).unwrap().model)
}

#[test]
fn shortcuts_along_a_chain_are_dominated() {
    let steps = (0..N).flat_map(|s| [1, 2, 3].map(|jump| (s, "a", s + jump)));
    assert_eq!(reduced(&model(N, steps)), [N, N - 1]);
}

#[test]
fn so_are_those_of_a_timer_that_can_be_reset() {
    let steps = (0..N).flat_map(|s| [(s, "tick", s + 1), (s, "tick", s + 2), (s, "reset", 0)]);
    assert_eq!(reduced(&model(N, steps)), [N, 2 * N - 1]);
}

#[test]
fn a_choice_of_every_state_of_a_chain_keeps_the_first() {
    let steps = (1..N).flat_map(|s| [(0, "pick", s), (s, "a", s + 1)]);
    assert_eq!(reduced(&model(N, steps)), [N, N - 1]);
}

#[test]
fn on_a_ring_the_best_state_only_needs_to_stay() {
    let steps = (0..N).flat_map(|s| [0, 1, 2].map(|jump| (s, "a", (s + jump) % N)));
    assert_eq!(reduced(&model(N, steps.chain([(0, "b", 0)]))), [1, 2]);
}

#[test]
fn rails_that_differ_only_at_the_bottom_are_told_apart() {
    let rails =
        (0..N - 2).step_by(2).flat_map(|s| [(s, "a", s + 2), (s, "a", s + 3), (s + 1, "a", s + 3)]);
    let ending = |right| [(N - 2, "b", N), (N - 2, "c", N), (N - 1, right, N)];
    assert_eq!(reduced(&model(N + 1, rails.clone().chain(ending("b")))), [N / 2 + 1, N / 2 + 1]);
    assert_eq!(reduced(&model(N + 1, rails.chain(ending("d")))), [N / 2 + 2, N / 2 + 3]);
}

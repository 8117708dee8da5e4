//! Random models, from proptest. Every run draws the same ones, and a model on which a test fails
//! is shrunk and printed.

use std::cell::RefCell;
use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use simq::{Format, Model, ModelBuilder, StateId};

const ALPHABETS: &[&[&str]] = &[&[""], &["a"], &["a", "b"], &["a", "tau"], &["a", "b", "tau"]];
const MOSTLY_SILENT: &[&[&str]] = &[&["a", "tau"], &["a", "tau", "tau"], &["a", "b", "tau", "tau"]];
const PROPOSITIONS: &[&[&str]] = &[&[], &[], &["p"], &["p", "q"]];

/// A model that shows itself in the Kripke format, which `simq` reads.
#[derive(Clone)]
struct Shown(Model);

impl fmt::Debug for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        simq::write(&self.0, Format::Kripke, &mut text, &Default::default()).unwrap();
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

/// Models of 1 to `max_states` states. They have deadlocks, self-loops, unreachable states, up to
/// three actions (`tau` among them), propositions and several initial states.
fn models(max_states: usize, alphabets: &'static [&[&str]]) -> impl Strategy<Value = Shown> {
    let shapes = (1..=max_states, select(alphabets), select(PROPOSITIONS), any::<bool>());
    shapes.prop_flat_map(|(states, actions, propositions, mostly_forward)| {
        let holds = vec(prop::bool::weighted(0.25), states * propositions.len());
        let is_forward = prop::bool::weighted(if mostly_forward { 0.875 } else { 0.0 });
        let steps = vec((0..states, select(actions), 0..states, is_forward), 0..=3 * states);
        let initial = prop_oneof![vec(0..states, 1), vec(0..states, 1..=3)];
        (holds, steps, initial).prop_map(move |(holds, steps, initial)| {
            let mut builder = ModelBuilder::with_states(states);
            for at in (0..holds.len()).filter(|&at| holds[at]) {
                builder.add_proposition(StateId::new(at % states), propositions[at / states]);
            }
            for (a, action, b, is_forward) in steps {
                let (source, target) = if is_forward { (a.min(b), a.max(b)) } else { (a, b) };
                builder.add_transition(StateId::new(source), action, StateId::new(target));
            }
            initial.into_iter().for_each(|state| builder.add_initial(StateId::new(state)));
            Shown(builder.build().unwrap())
        })
    })
}

fn runner(cases: u32, seed: u64) -> TestRunner {
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(seed), None);
    TestRunner::new(Config {
        cases,
        rng_seed,
        failure_persistence,
        max_shrink_iters: 5000,
        ..Config::default()
    })
}

/// Runs `check` on so many models, each with a seed for the test's other choices. If it panics,
/// the smallest model found on which it still does is reported.
#[track_caller]
pub fn for_models(cases: u32, max_states: usize, check: impl FnMut(Model, u64)) {
    run(cases, max_states, ALPHABETS, check);
}

/// The same on models in which at least half of the steps are `tau`, on average.
#[track_caller]
pub fn for_silent_models(cases: u32, max_states: usize, check: impl FnMut(Model, u64)) {
    run(cases, max_states, MOSTLY_SILENT, check);
}

#[track_caller]
fn run(
    cases: u32,
    max_states: usize,
    alphabets: &'static [&[&str]],
    mut check: impl FnMut(Model, u64),
) {
    let strategy = models(max_states, alphabets);
    for_values(strategy, cases, max_states as u64, |Shown(model), seed| check(model, seed));
}

/// The same for the values of any `strategy`, which are drawn from `seed`.
#[track_caller]
pub fn for_values<S: Strategy>(
    strategy: S,
    cases: u32,
    seed: u64,
    check: impl FnMut(S::Value, u64),
) {
    let check = RefCell::new(check);
    let strategy = (strategy, (0..1u64 << 32).no_shrink());
    let result = runner(cases, seed).run(&strategy, |(value, seed)| {
        check.borrow_mut()(value, seed);
        Ok(())
    });
    match result {
        Ok(()) => {}
        Err(TestError::Fail(why, (value, seed))) => panic!("{why}\nwith seed {seed} on\n{value:?}"),
        Err(TestError::Abort(why)) => panic!("{why}"),
    }
}

/// One such model, for a test that needs several at a time.
pub fn model(seed: u64, max_states: usize) -> Model {
    draw(models(max_states, ALPHABETS), seed).0
}

/// One value of `strategy`.
pub fn draw<S: Strategy>(strategy: S, seed: u64) -> S::Value {
    strategy.new_tree(&mut runner(1, seed)).unwrap().current()
}

/// A copy of `model` with a few transitions added or dropped, which often differs only late.
pub fn mutant(model: &Model, seed: u64) -> Model {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut builder = ModelBuilder::with_states(model.state_count());
    model.initial_states().iter().for_each(|&state| builder.add_initial(state));
    let rarity = 1..=model.transition_count().max(1);
    for state in model.states() {
        model.propositions(state).for_each(|name| builder.add_proposition(state, name));
        for (action, target) in model.successors(state) {
            if rng.usize(rarity.clone()) > 1 {
                builder.add_transition(state, action, target);
            }
            if rng.usize(rarity.clone()) == 1 {
                builder.add_transition(
                    state,
                    action,
                    StateId::new(rng.usize(..model.state_count())),
                );
            }
        }
    }
    builder.build().unwrap()
}

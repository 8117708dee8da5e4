//! Long paths: nothing may recurse on them, and quadratic work would not finish.

use simq::{Model, Relation};

use crate::common::families::{counter_net, hub, timer};
use crate::{explained, explained_within, lts, mcrl2};

const LENGTH: usize = 100_000;

/// `length` steps `a`, then `last`. Each state on the way also has the steps that `more` gives.
fn chain(
    length: usize,
    last: &'static str,
    more: impl Fn(usize) -> Vec<(&'static str, usize)>,
) -> Model {
    let steps = |at| more(at).into_iter().chain([("a", at + 1)]).map(move |(a, to)| (at, a, to));
    lts((0..length).flat_map(steps).chain([(length, last, length + 1)]))
}

#[test]
fn a_difference_at_the_end_of_a_chain_is_explained() {
    let [first, second] = ["b", "c"].map(|last| chain(LENGTH, last, |_| Vec::new()));
    let explanation = explained(&first, &second, Relation::Sim, false).explanation.unwrap();
    assert_eq!(explanation.depth(), LENGTH + 1);
    assert!(explanation.to_string() == "<a>".repeat(LENGTH) + "<b>true");
    assert_eq!(mcrl2(&explanation).0.trim_end(), explanation.to_string());
    assert_eq!(explanation.counterexample().unwrap().transition_count(), LENGTH + 1);
}

#[test]
fn a_deep_difference_is_found_behind_cycles_and_shallow_noise() {
    let length = LENGTH / 10;
    let down = |at: usize| ("down", at.saturating_sub(1));
    let first = chain(length, "b", |at| vec![down(at)]);
    let second = chain(length, "c", |at| vec![down(at), ("reset", 0)]);
    let explanation = explained(&first, &second, Relation::Sim, true).explanation.unwrap();
    assert_eq!(explanation.depth(), length + 1);
}

#[test]
fn timers_are_told_apart_without_playing_their_square_of_pairs() {
    let ticks = LENGTH / 5;
    let (short, long) = (timer(ticks), timer(ticks + 3));
    for &relation in crate::STEPWISE {
        let explanation = explained(&long, &short, relation, false).explanation.unwrap();
        assert!(explanation.has_least_depth(), "{relation}");
        assert_eq!(explanation.depth(), ticks / 2 + 1, "{relation}");
        assert!(explanation.to_string().len() < 10 * ticks, "{relation}");
    }
    // Only a run that the short timer cannot keep up shows this direction.
    let explanation = explained(&long, &short, Relation::Sim, true).explanation.unwrap();
    assert!(explanation.to_string() == "<tick>".repeat(ticks + 1) + "true");
    assert_eq!(explanation.counterexample().unwrap().transition_count(), ticks + 1);
}

#[test]
fn steps_with_several_hard_answers_do_not_make_a_square_either() {
    let size = LENGTH / 10;
    for (first, second, relation) in [
        (timer(size + 1), timer(size + 2), Relation::Bisim),
        (counter_net(size / 2, 56), counter_net(size / 2 + 3, 56), Relation::Bisim),
        (hub(2 * size), hub(2 * size + 3), Relation::ReadySim),
        (counter_net(size / 2, 51), counter_net(size / 2 + 3, 51), Relation::ReadySim),
        (counter_net(size / 2, 11), counter_net(size / 2 + 3, 11), Relation::ReadySim),
    ] {
        let found = explained_within(Some(0), [&first, &second], relation.into(), false);
        let length = found.explanation.unwrap().to_string().len();
        assert!(length < 100 * first.transition_count(), "{relation}: {length} bytes");
    }
}

#[test]
fn counters_that_show_their_bound_only_by_a_refusal_get_short_formulas() {
    let bound = LENGTH / 100;
    for (seed, bytes_per_count) in [(6, 5), (11, 5), (13, 5), (30, 30), (56, 5)] {
        let (first, second) = (counter_net(bound, seed), counter_net(bound + 3, seed));
        let found = explained(&first, &second, Relation::ReadySim, false);
        let length = found.explanation.unwrap().to_string().len();
        assert!(length < bytes_per_count * bound, "seed {seed}: {length} bytes");
    }
}

#[test]
fn long_silent_and_visible_chains_are_closed() {
    let length = LENGTH / 2;
    let silent = (0..length).flat_map(|at| [(at, "tau", at + 1), (at, "exit", 2 * length)]);
    let visible =
        (length..2 * length).map(|at| (at, if at % 2 == 0 { "a" } else { "tau" }, at + 1));
    let small = simq::reduce(&lts(silent.chain(visible)), Relation::WeakSim).unwrap().model;
    assert_eq!((small.state_count(), small.transition_count()), (length / 2 + 1, length / 2 + 1));
}

#[test]
fn a_silent_countdown_closes_to_a_chain() {
    // Every state has weak steps `up` to all lower ones, and all but one of them are dominated.
    let length = LENGTH / 5;
    let ups = (0..length).flat_map(|at| [(at, "up", at + 1), (at + 1, "tau", at)]);
    let counter = lts(ups.chain([(length, "top", 0)]));
    let small = simq::reduce(&counter, Relation::WeakSim).unwrap().model;
    assert_eq!((small.state_count(), small.transition_count()), (length + 1, length + 2));
}

#[test]
fn deterministic_models_with_many_pairs_are_compared() {
    // The rings run through all their pairs of states, which is more than a linear walk allows.
    let ring = |states: usize, more: &[(usize, &'static str, usize)]| {
        let turns = (0..states).map(|at| (at, "a", (at + 1) % states));
        lts(turns.chain(more.iter().copied()))
    };
    let everywhere = Vec::from_iter((0..31).map(|at| (at, "b", at)).chain([(0, "c", 0)]));
    let rare = ring(30, &[(29, "b", 29)]);
    let found = explained(&rare, &ring(31, &everywhere), Relation::Sim, false);
    assert_eq!((found.first_below_second, found.second_below_first), (true, Some(false)));
    let found = explained(&rare, &ring(31, &everywhere[1..]), Relation::Sim, true);
    assert_eq!(found.explanation.unwrap().depth(), 29 * 31 + 1);
}

//! Long paths: nothing may recurse on them, and quadratic work would not finish.

use simq::{Model, Relation};

use crate::{explained, lts, mcrl2};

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
fn long_silent_and_visible_chains_are_closed() {
    let length = LENGTH / 2;
    let silent = (0..length).flat_map(|at| [(at, "tau", at + 1), (at, "exit", 2 * length)]);
    let visible =
        (length..2 * length).map(|at| (at, if at % 2 == 0 { "a" } else { "tau" }, at + 1));
    let small = simq::reduce(&lts(silent.chain(visible)), Relation::WeakSim).unwrap().model;
    assert_eq!((small.state_count(), small.transition_count()), (length / 2 + 1, length / 2 + 1));
}

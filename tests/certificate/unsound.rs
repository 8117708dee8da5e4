//! Reductions that look right and change the language, and chains that claim too much.

use simq::{Relation, Verdict};

use crate::chains::{by_simulation, chain, listed};
use crate::common::automata::{Automaton, Condition, Edge, Kind};
use crate::{certified, lts, verdict};

const A: usize = 0;
const B: usize = 1;
const C: usize = 2;

/// An automaton that starts in state 0. It has the states that `edges` name.
fn plain(edges: &[(usize, usize, usize)], accepting: &[usize]) -> Automaton {
    let last = edges.iter().map(|edge| edge.0.max(edge.2)).max().unwrap();
    let edge = |&(source, letter, target)| Edge { source, letter: Some(letter), marks: 0, target };
    Automaton {
        kind: Kind::Plain,
        letters: 3,
        sets: 1,
        condition: Condition::generalized_buchi(1),
        marks: (0..=last).map(|state| accepting.contains(&state).into()).collect(),
        edges: edges.iter().map(edge).collect(),
        initial: vec![0],
    }
}

/// Why the chain of `steps` fails, unless it passes.
fn fault(before: &Automaton, after: &Automaton, relation: Relation, steps: &str) -> Option<String> {
    match verdict(&before.model(), &after.model(), &chain(relation, steps)) {
        Verdict::Proved => None,
        Verdict::Failed(why) => Some(why),
    }
}

/// Checks that the languages differ, and that no step leads from one to the other.
fn assert_no_step(before: &Automaton, after: &Automaton, relation: Relation) {
    assert!(before.difference(after, relation).is_some());
    for step in [
        by_simulation(before, after, "forward", true),
        by_simulation(before, after, "backward", true),
        by_simulation(before, after, "backward", false),
        format!("marks\n{}end", listed(after)),
    ] {
        let why = fault(before, after, relation, &step).expect(&step);
        assert!(why.starts_with("in step 1"), "{why}");
    }
}

#[test]
fn forward_and_backward_pruning_pass_alone_and_not_together() {
    // Both 1 and 2 lie on a path for `aa`. State 1 is below 2 forward, and above it backward.
    let shared = [(0, B, 1), (0, A, 2), (1, A, 3), (2, C, 3), (3, A, 3)];
    let with = |more: &[_]| plain(&[&shared[..], more].concat(), &[3]);
    let (first, second) = ((0, A, 1), (2, A, 3));
    let (whole, neither) = (with(&[first, second]), with(&[]));
    for relation in [Relation::Language, Relation::OmegaLanguage] {
        let infinite = relation == Relation::OmegaLanguage;
        for (direction, pruned) in [("forward", with(&[second])), ("backward", with(&[first]))] {
            let step = by_simulation(&whole, &pruned, direction, infinite);
            assert_eq!(fault(&whole, &pruned, relation, &step), None);
            assert_no_step(&pruned, &neither, relation);
        }
        assert_no_step(&whole, &neither, relation);
    }
}

#[test]
fn backward_simulation_that_ignores_acceptance_keeps_only_finite_words() {
    // States 1 and 2 are reached by the same words, but only one accepts, and only the other goes on.
    let before = plain(&[(0, A, 1), (0, A, 2), (2, A, 1), (2, A, 2)], &[1]);
    let merged = plain(&[(0, A, 1), (1, A, 1)], &[1]);
    let step = by_simulation(&before, &merged, "backward", false);
    assert_eq!(fault(&before, &merged, Relation::Language, &step), None);
    assert_no_step(&before, &merged, Relation::OmegaLanguage);
}

#[test]
fn marks_off_the_cycles_are_free_only_on_infinite_words() {
    let edges = [(0, A, 1), (1, B, 1)];
    let (before, after) = (plain(&edges, &[0, 1]), plain(&edges, &[1]));
    let step = format!("marks\n{}end", listed(&after));
    assert_eq!(fault(&before, &after, Relation::OmegaLanguage, &step), None);
    assert_no_step(&before, &after, Relation::Language);
}

#[test]
fn a_chain_must_fit_both_models() {
    let input = plain(&[(0, A, 1), (0, B, 0)], &[1]);
    let swapped = plain(&[(0, B, 1), (0, A, 0)], &[1]);
    let alike = plain(&[(0, A, 1), (0, B, 1)], &[1]);
    for (output, steps, expected) in [
        (&swapped, "", "differ in the edges at state 0"),
        (&alike, "letter 1 = 0", "listed as the same differ at input state 0"),
        (&swapped, "letter 1 = 0\nletter 0 = 1", "listed as the same differ"),
        (&input, "letter 2 = 0", "there is no letter 2"),
        (&plain(&[(0, A, 1), (0, B, 0)], &[0, 1]), "", "differ in acceptance at state 0"),
        (&Automaton { initial: vec![0, 1], ..input.clone() }, "", "what is initial at state 1"),
        (&plain(&[(0, B, 0)], &[]), "", "there is no output state 1"),
        (&input, "trim\nend", "input state 0 is dropped"),
        (&input, "trim\nkeep 0\nkeep 1\nkeep 1\nend", "listed twice"),
        (&input, "trim\nkeep 2\nend", "there is no input state 2"),
        (&input, "forward 1\nstate 0\nedge 0 1\nend", "there is no output state 1"),
        (&input, "forward 1\nstate 0\nedge 2 0\nend", "there is no letter 2"),
        (&input, "forward 1\nstate 0 {1}\nend", "there is no mark 1"),
    ] {
        let why = fault(&input, output, Relation::Language, steps).expect(steps);
        assert!(why.contains(expected), "{steps}: {why}");
    }
    assert_eq!(fault(&input, &input, Relation::Language, ""), None);
}

#[test]
fn a_new_initial_state_must_be_all_the_old_ones() {
    let input = Automaton { initial: vec![0, 1], ..plain(&[(0, A, 1), (1, B, 1)], &[1]) };
    let rooted = |more: &[_], accepting: &[_]| {
        let edges = [&[(0, A, 1), (1, B, 1), (2, A, 1)], more].concat();
        let output = Automaton { initial: vec![2], ..plain(&edges, accepting) };
        fault(&input, &output, Relation::Language, "")
    };
    assert_eq!(rooted(&[(2, B, 1)], &[1, 2]), None);
    assert!(rooted(&[(2, B, 1)], &[1]).is_some() && rooted(&[], &[1, 2]).is_some());
    assert!(rooted(&[(2, B, 1), (1, A, 2)], &[1, 2]).is_some());
}

#[test]
fn a_chain_is_about_automata_and_their_languages_alone() {
    let (model, failed) =
        (plain(&[(0, A, 0)], &[0]).model(), |why: &str| Verdict::Failed(why.into()));
    let as_sim = chain(Relation::Sim, "");
    assert_eq!(verdict(&model, &model, &as_sim), failed("version 4 does not cover sim"));
    let by_pairs = certified(&model, Relation::Sim).1.replace("relation sim", "relation language");
    assert_eq!(verdict(&model, &model, &by_pairs), failed("version 1 does not cover language"));
    let system = lts([(0, "a", 0)]);
    assert_ne!(verdict(&system, &system, &chain(Relation::Language, "")), Verdict::Proved);
}

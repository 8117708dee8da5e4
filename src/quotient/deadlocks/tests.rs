//! The search for a lost deadlock against a plain subset construction.

use std::collections::BTreeSet;

use super::*;
use crate::quotient::{ReduceOptions, reduce};
use crate::testing::{families, random};

/// The input's deadlocks at the end of a trace from `state` that none of `set` completes.
fn naive(
    [input, output]: [&Model; 2],
    relation: Relation,
    state: StateId,
    set: &[StateId],
) -> BTreeSet<StateId> {
    let is_stuck = |model: &Model, state| model.successors(state).len() == 0;
    let mut todo = vec![(state, BTreeSet::from_iter(set.iter().copied()))];
    let (mut seen, mut lost) = (BTreeSet::new(), BTreeSet::new());
    while let Some((state, mut set)) = todo.pop() {
        set.retain(|&other| output.propositions(other).eq(input.propositions(state)));
        if !seen.insert((state, set.clone())) {
            continue;
        }
        if is_stuck(input, state) && !set.iter().any(|&other| is_stuck(output, other)) {
            lost.insert(state);
        }
        for (action, target) in input.successors(state) {
            let is_silent = relation == Relation::WeakSim
                && action == b"tau"
                && input.propositions(state).eq(input.propositions(target));
            let steps = set.iter().flat_map(|&other| output.successors(other));
            let answers = steps.filter(|step| step.0 == action).map(|step| step.1).collect();
            todo.push((target, if is_silent { set.clone() } else { answers }));
        }
    }
    lost
}

#[test]
fn a_loss_is_found_exactly_when_there_is_one() {
    let mut losses = 0;
    random::for_models(600, 9, |input, seed| {
        let reachable = input.graph.reachable(&input.initial);
        for relation in [Relation::Sim, Relation::ReadySim, Relation::Bisim, Relation::WeakSim] {
            let mut options = ReduceOptions::from(relation);
            (options.keep_dominated, options.keep_unreachable) = (seed % 5 == 0, seed % 7 == 0);
            let reduction = reduce(&input, options).unwrap();
            let output = &reduction.model;
            let kept = input.states().filter(|state| reachable[state.index()]);
            let starts = kept
                .filter_map(|state| Some((state, vec![reduction.map[state.index()]?])))
                .chain(input.initial.iter().map(|&state| (state, output.initial.clone())));
            let expected: BTreeSet<_> = starts
                .flat_map(|(state, set)| naive([&input, output], relation, state, &set))
                .collect();
            match lost(&input, &reduction, relation) {
                Some(Loss::Certain(state)) => assert!(expected.contains(&state)),
                found => assert!(found.is_none() && expected.is_empty(), "{relation}"),
            }
            losses += usize::from(!expected.is_empty());
        }
    });
    assert!(losses > 40, "{losses}");
}

#[test]
fn a_search_without_budget_claims_nothing() {
    // a.b + a.(b + c): the first branch goes, and its completed trace stays.
    let steps = [(0, "a", 1), (0, "a", 2), (1, "b", 3), (2, "b", 3), (2, "c", 3)];
    let input = families::lts(steps);
    let reduction = reduce(&input, Relation::Sim).unwrap();
    let pair = Pair::new(&input, &reduction, Relation::Sim);
    assert_eq!([pair.search(100), pair.search(1)], [Ok(()), Err(Loss::Possible)]);
}

#[test]
fn an_action_for_termination_spares_the_search() {
    let is_announced = |last| {
        let input =
            families::lts([(0, "a", 1), (0, "a", 2), (1, last, 3), (2, last, 3), (2, "b", 0)]);
        let reduction = reduce(&input, Relation::Sim).unwrap();
        Pair::new(&input, &reduction, Relation::Sim).deadlocks_are_announced()
    };
    assert_eq!(["done", "a"].map(is_announced), [true, false]);
}

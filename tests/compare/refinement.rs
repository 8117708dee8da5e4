//! Traces, failures and divergences: verdicts, explanations, and the deterministic model.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use simq::{
    CompareOptions, Difference, Error, Explanation, Format, Method, Model, Move, Phase, Progress,
    ReduceOptions, Relation, StateId, WarningKind,
};

use crate::common::behaviours::{
    Actions, Letter, Observed, States, assert_minimal_deterministic, marked_letters,
    shortest_difference,
};
use crate::common::families::{lossy_word, timer};
use crate::common::{data_dir, random};
use crate::{evaluator, explained, lts};

/// Follows `path`, of which only the last step may be visible, and returns that one's letter.
fn follow(model: Observed, state: &mut StateId, path: &[Move]) -> Option<Letter> {
    let mut letter = None;
    for Move { source, action, target, .. } in path {
        assert!(letter.is_none() && source == state);
        assert!(model.0.successors(*source).any(|step| step == (action, *target)));
        letter = (!model.is_silent(*source, action, *target))
            .then(|| model.letter(Some(action), *target));
        *state = *target;
    }
    letter
}

/// Checks all that the story says against the models, and returns the visible steps of its trace.
fn replay(explanation: &Explanation, models: [&Model; 2], relation: Relation) -> usize {
    let story = explanation.story();
    let sides = [story.attacker, 1 - story.attacker];
    let [lower, upper] = sides.map(|side| Observed(models[side], relation));
    let [mut ours, mut theirs] = sides.map(|side| story.start[side]);
    assert!(story.is_trace && lower.0.initial_states().contains(&ours));
    assert!(upper.0.initial_states().contains(&theirs));
    let mut letters = [lower.letter(None, ours), upper.letter(None, theirs)];
    let mut all = upper.next(None).remove(&letters[0]).unwrap_or_default();
    for round in &story.rounds {
        assert!(letters[0] == letters[1] && !upper.diverges(&all));
        let own = follow(lower, &mut ours, &round.paths[sides[0]]);
        letters = [own, follow(upper, &mut theirs, &round.paths[sides[1]])].map(Option::unwrap);
        all = upper.next(Some(&all)).remove(&letters[0]).unwrap_or_default();
    }
    assert!(!upper.diverges(&all) && letters[0].0 == letters[1].0);
    assert_eq!(all.is_empty(), letters[0] != letters[1]);
    assert_eq!(all.is_empty(), matches!(story.difference, Difference::Propositions { .. }));
    let set = |actions: &[Vec<u8>]| Actions::from_iter(actions.iter().cloned());
    match &story.difference {
        Difference::Action { path, enabled, .. } => {
            let next = upper.next(Some(&all));
            let actions = Actions::from_iter(next.into_keys().filter_map(|letter| letter.0));
            assert!(!actions.contains(&follow(lower, &mut ours, path).unwrap().0.unwrap()));
            assert_eq!(actions, set(enabled));
            return story.rounds.len() + 1;
        }
        Difference::Propositions { only, .. } => {
            let own = |at: usize| {
                letters[at].1.iter().filter(|p| !letters[1 - at].1.contains(p)).eq(&only[sides[at]])
            };
            assert!(own(0) && own(1));
        }
        Difference::Refusal { path, offered, refused, other_offers, .. } => {
            assert_eq!(follow(lower, &mut ours, path), None);
            assert!(lower.offers(&States::from([ours])).into_iter().eq([set(offered)]));
            assert!(set(offered).is_disjoint(&set(refused)));
            let offers = upper.offers(&all);
            assert!(other_offers.iter().all(|offer| offers.contains(&set(offer))));
            for offer in &offers {
                assert!(!offer.is_disjoint(&set(refused)));
                assert!(other_offers.iter().any(|listed| set(listed).is_subset(offer)));
            }
        }
        Difference::Divergence { path, cycle, .. } => {
            assert_eq!(
                (relation, follow(lower, &mut ours, path)),
                (Relation::FailuresDivergence, None)
            );
            let entry = ours;
            assert_eq!(follow(lower, &mut ours, cycle), None);
            assert!(!cycle.is_empty() && ours == entry);
        }
        other => panic!("{other:?}"),
    }
    story.rounds.len()
}

#[test]
fn verdicts_and_explanations_agree_with_the_definitions() {
    let mut endings = std::collections::HashMap::new();
    random::for_models(500, 8, |first, seed| {
        let second =
            if seed % 4 == 0 { random::model(seed, 6) } else { random::mutant(&first, seed) };
        let (models, preorder) = ([&first, &second], seed % 3 == 0);
        for &relation in Relation::LINEAR_TIME {
            let forth = shortest_difference(&first, &second, relation);
            let back = (!preorder).then(|| shortest_difference(&second, &first, relation));
            let found = explained(&first, &second, relation, preorder);
            assert_eq!(found.first_below_second, forth.is_none(), "{relation}");
            assert_eq!(found.second_below_first, back.map(|back| back.is_none()), "{relation}");
            let length = found.explanation.as_ref().map(|why| replay(why, models, relation));
            assert_eq!(length, forth.into_iter().chain(back.flatten()).min(), "{relation}");

            let Some(why) = found.explanation else { continue };
            *endings.entry(std::mem::discriminant(&why.story().difference)).or_insert(0) += 1;
            assert!(!why.story().describe(models, ["A", "B"]).contains("no proof"));
            evaluator::check(&why, models, relation, relation.name());
            assert_eq!(why.counterexample().is_some(), relation.has_counterexamples());
            if let Some(trace) = why.counterexample() {
                let is_below =
                    models.map(|model| shortest_difference(&trace, model, relation).is_none());
                assert_eq!(is_below, [why.holds_in_first(), !why.holds_in_first()], "{relation}");
            }
        }
    });
    assert!(endings.len() == 4 && endings.values().all(|&count| count > 10), "{endings:?}");
}

#[test]
fn finer_relations_imply_coarser_ones() {
    use Relation::*;
    let implications = [
        (Bisim, ReadySim),
        (Bisim, DpBranchingBisim),
        (ReadySim, Sim),
        (Sim, WeakSim),
        (Sim, Trace),
        (DpBranchingBisim, BranchingBisim),
        (DpBranchingBisim, DpWeakBisim),
        (BranchingBisim, WeakBisim),
        (WeakBisim, WeakSim),
        (DpWeakBisim, WeakBisim),
        (DpWeakBisim, WeakFailures),
        (DpWeakBisim, FailuresDivergence),
        (WeakSim, WeakTrace),
        (Trace, WeakTrace),
        (WeakFailures, WeakTrace),
        (DpBranchingBisim, Stuttering),
    ];
    let mut strict = vec![false; implications.len()];
    random::for_models(300, 6, |first, seed| {
        // A model's reductions are near it in just the ways that tell the relations apart.
        let near = [Relation::ALL, &[Trace, WeakTrace]].concat();
        let second = match near.get(seed as usize % 14) {
            Some(&relation) => simq::reduce(&first, relation).unwrap().model,
            None => random::mutant(&first, seed),
        };
        let holds = |relation: Relation| {
            let found = simq::compare(&first, &second, relation).unwrap();
            [found.first_below_second, found.second_below_first.unwrap()]
        };
        let all = Relation::ALL.iter().chain(Relation::LINEAR_TIME);
        let verdicts = std::collections::HashMap::<_, _>::from_iter(all.map(|&r| (r, holds(r))));
        for ((finer, coarser), strict) in implications.iter().zip(&mut strict) {
            for (finer_holds, coarser_holds) in verdicts[finer].into_iter().zip(verdicts[coarser]) {
                assert!(coarser_holds || !finer_holds, "{finer} holds, and {coarser} does not");
                *strict |= coarser_holds && !finer_holds;
            }
        }
    });
    assert!(strict.iter().filter(|&&is| is).count() >= 13, "{strict:?}");
}

fn canonical(model: &Model, relation: Relation) -> Vec<u8> {
    let reduced = simq::reduce(model, ReduceOptions::from(relation).with_canonical(true)).unwrap();
    let mut bytes = Vec::new();
    simq::write(&reduced.model, Format::Kripke, &mut bytes, &Default::default()).unwrap();
    bytes
}

#[test]
fn models_have_one_canonical_form_just_if_they_have_the_same_traces() {
    random::for_models(200, 8, |model, seed| {
        let other = random::mutant(&model, seed);
        for relation in [Relation::Trace, Relation::WeakTrace] {
            assert_minimal_deterministic(
                &model,
                &simq::reduce(&model, relation).unwrap().model,
                relation,
            );
            let is_below = |a, b| shortest_difference(a, b, relation).is_none();
            let is_same = canonical(&model, relation) == canonical(&other, relation);
            assert_eq!(is_same, is_below(&model, &other) && is_below(&other, &model), "{relation}");
        }
    });
}

#[test]
fn a_lost_deadlock_and_growth_are_reported() {
    let kinds = |model: &Model| {
        let reduction = simq::reduce(model, Relation::Trace).unwrap();
        Vec::from_iter(reduction.diagnostics.iter().map(|warning| warning.kind()))
    };
    assert_eq!(kinds(&lts([(0, "a", 1), (0, "a", 2), (2, "b", 1)])), [WarningKind::DeadlockLost]);
    assert_eq!(kinds(&lts([(0, "a", 1), (0, "a", 2), (1, "b", 3), (2, "a", 3)])), []);
    assert_eq!(kinds(&lts(marked_letters(5))), [WarningKind::NoGain]);
}

/// The verdict on `lower` ≤ `upper`, which must take fewer than `reports` reports of progress.
fn is_below_within(reports: usize, lower: &Model, upper: &Model, relation: Relation) -> bool {
    let count = AtomicUsize::new(0);
    let counter = |_| match count.fetch_add(1, Relaxed) < reports {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    };
    let options = CompareOptions::from(relation).with_preorder(true);
    let decision = simq::decide_with(lower, upper, options, counter).unwrap();
    assert_eq!(decision.explain().is_none(), decision.comparison().holds);
    decision.comparison().holds
}

#[test]
fn simulation_ends_a_search_that_would_be_exponential() {
    let steps = marked_letters(40);
    let lower = lts(steps.iter().copied());
    // In the end, the upper model may also choose silently to do something else.
    let choice = [(41, "tau", 100), (41, "tau", 101), (101, "other", 101)];
    let upper = lts(steps.iter().copied().chain(choice));
    for &relation in Relation::LINEAR_TIME {
        assert!(is_below_within(500, &lower, &upper, relation), "{relation}");
    }
    // Simulation proves no inclusion here, but it still prunes the search for the late difference.
    let path = (100..200).map(|at| (at, "b", at + 1)).chain([(0, "b", 100), (200, "late", 0)]);
    let late = lts(steps.iter().copied().chain(path));
    assert!(!is_below_within(500, &late, &upper, Relation::WeakTrace));
}

#[test]
fn deep_models_take_linear_work() {
    let length = 10_000;
    let chain = lts((0..length).map(|at| (at, "a", at + 1)));
    for &relation in Relation::LINEAR_TIME {
        assert!(!is_below_within(2000, &lts([(0, "a", 0)]), &chain, relation), "{relation}");
    }
    let (short, long) = (lossy_word(length, 1), lossy_word(length + 1, 1));
    assert!(is_below_within(2000, &short, &long, Relation::WeakTrace));
    assert!(!is_below_within(2000, &long, &short, Relation::WeakTrace));
}

#[test]
fn an_antichain_that_subsumes_nothing_is_not_searched_in_full() {
    assert!(!is_below_within(1000, &timer(800), &timer(803), Relation::Trace));
}

#[test]
fn an_exponential_job_can_be_cancelled_and_keeps_to_the_memory_limit() {
    let model = lts(marked_letters(40));
    let stop =
        |progress: Progress| match progress.phase == Phase::Determinization && progress.done > 0 {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
    assert!(matches!(simq::reduce_with(&model, Relation::Trace, stop), Err(Error::Cancelled)));
    let method = Method::from(Relation::Trace).with_max_memory(1 << 20);
    let result = simq::reduce(&model, ReduceOptions::default().with_method(method));
    assert!(matches!(result, Err(Error::TooLarge(_))));
}

#[test]
fn what_has_no_meaning_is_refused() {
    let model = lts([(0, "a", 1)]);
    for &relation in Relation::LINEAR_TIME {
        assert_eq!(relation.name().parse::<Relation>().unwrap(), relation);
        assert!(matches!(simq::preorder(&model, relation), Err(Error::Invalid(_))));
        let plain = ReduceOptions::from(relation);
        assert_eq!(simq::reduce(&model, plain).is_ok(), relation.has_counterexamples());
        for options in [
            plain.with_certify(true),
            plain.with_keep_dominated(true),
            plain.with_keep_unreachable(true),
        ] {
            assert!(matches!(simq::reduce(&model, options), Err(Error::Invalid(_))));
        }
    }
    assert_eq!(Relation::from_name("weak-trace-ac"), Some(Relation::WeakTrace));
}

#[test]
#[ignore = "needs SIMQ_DATA"]
fn the_verdicts_on_concurrent_data_structures_are_the_listed_ones() {
    let folder = data_dir().join("refinement");
    let table = std::fs::read_to_string(folder.join("verdicts.tsv")).unwrap();
    let rows = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split('\t'))));
    assert!(rows.len() > 1);
    for row in &rows[1..] {
        let path = |name: &str| folder.join(format!("{name}.aut.zst"));
        let [first, second] =
            [0, 1].map(|at| simq::read_file(path(row[at]), &Default::default()).unwrap().model);
        for (name, verdict) in rows[0].iter().zip(row).skip(2) {
            let relation = name.parse().unwrap();
            let found = explained(&first, &second, relation, true);
            assert_eq!(found.holds, *verdict == "yes", "{}, {relation}", row[0]);
            found.explanation.inspect(|why| _ = replay(why, [&first, &second], relation));
        }
    }
}

//! Explanations under the bisimulations that skip silent steps.

mod examples;
mod replay;

use fastrand::Rng;
use simq::{Challenge, Difference, Explanation, Model, Relation};

use crate::common::bisimilar::RELATIONS;
use crate::common::families::{hub, timer};
use crate::common::rewrite::{altered, disguised};
use crate::common::silent::FAMILIES;
use crate::common::{corpus, naive, random};
use crate::{evaluator, explained, explained_within, without};

/// Checks the formula and the story with no budget, with one that runs out, and with enough.
fn check(models: [&Model; 2], relation: Relation, rng: &mut Rng) -> Option<Explanation> {
    let (preorder, related) = (rng.bool(), naive::between(models[0], models[1], relation));
    let twin = disguised(models[0], relation, rng);
    let to_twin = naive::between(models[0], &twin, relation);
    let [.., short] = [Some(0), Some(rng.usize(..400)), None].map(|budget| {
        let found = explained_within(budget, models, relation.into(), preorder);
        assert_eq!(found.explanation.is_none(), found.holds);
        let why = found.explanation?;
        let context = format!("{relation}, budget {budget:?}, {why}");
        assert!(why.holds_in_first() || !preorder, "{context}");
        evaluator::check(&why, models, relation, &context);
        replay::check(why.story(), models, relation, Some(&related));

        let own = evaluator::in_all_states(&why, models[0], relation);
        // Without an internal action, the step of a Kripke structure is written `true`.
        let has_tau = models.iter().any(|model| model.find_action("").is_none());
        for (other, related) in [(models[1], &related), (&twin, &to_twin)] {
            let theirs = evaluator::in_all_states(&why, other, relation);
            for (value, row) in own.iter().zip(related).filter(|_| has_tau) {
                let mut equivalent = theirs.iter().zip(row).filter(|pair| *pair.1);
                assert!(equivalent.all(|pair| pair.0 == value), "{context}");
            }
        }
        let [own, theirs] = [why.story().attacker, 1 - why.story().attacker].map(|side| {
            let initial = models[side].initial_states().iter();
            Vec::from_iter(initial.map(|&state| Vec::from_iter(models[side].propositions(state))))
        });
        let needs_no_step = own.iter().any(|set| !theirs.contains(set));
        assert_eq!(why.depth() == 0, needs_no_step, "{context}");
        assert_eq!(why.has_least_depth(), why.depth() <= 1, "{context}");
        Some(why)
    });
    short
}

#[test]
fn formulas_and_stories_are_right_on_random_models() {
    let mut seen = [0; 5];
    let mut check = |first: Model, seed| {
        let mut rng = Rng::with_seed(seed);
        let second = altered(&first, &mut rng);
        for relation in RELATIONS {
            let Some(why) = check([&first, &second], relation, &mut rng) else { continue };
            let rounds = &why.story().rounds;
            seen[0] += usize::from(why.depth() > 2);
            seen[1] += usize::from(why.to_string().contains("mu Y"));
            seen[2] += usize::from(matches!(why.story().difference, Difference::Divergence { .. }));
            seen[3] += usize::from(rounds.iter().any(|r| r.challenge == Challenge::Divergence));
            seen[4] +=
                usize::from(rounds.iter().any(|r| matches!(r.challenge, Challenge::Before(_))));
        }
    };
    random::for_models(200, 8, &mut check);
    random::for_silent_models(500, 10, &mut check);
    assert!(seen.iter().all(|&count| count > 2), "the models are too easy: {seen:?}");
}

#[test]
fn formulas_and_stories_are_right_on_small_members_of_the_hard_families() {
    let mut rng = Rng::with_seed(0);
    for (_, member) in FAMILIES {
        let first = member(5);
        for second in [member(6), altered(&first, &mut rng)] {
            RELATIONS.iter().for_each(|&relation| _ = check([&first, &second], relation, &mut rng));
        }
    }
}

#[test]
fn deep_and_wide_models_get_formulas_of_linear_size() {
    let size = 10_000;
    let named = |name| FAMILIES.iter().find(|family| family.0 == name).unwrap().1;
    let (branching, weak) = (Relation::BranchingBisim, Relation::WeakBisim);
    for (member, relation) in [
        (named("chain"), weak),
        (named("countdown"), branching),
        (named("countdown"), weak),
        (named("own_actions"), branching),
        (hub, weak),
        (timer, branching),
    ] {
        let models = [&member(size), &member(size + 1)];
        let why = explained(models[0], models[1], relation, false).explanation.unwrap();
        assert!(why.to_string().len() < 1000 * size, "{relation}");
        assert!(why.story().describe(models, ["A", "B"]).lines().count() < 150, "{relation}");
    }
}

#[test]
#[ignore = "needs SIMQ_DATA"]
fn each_real_model_differs_from_its_reduction_once_that_loses_a_transition() {
    for (model, row) in corpus::rows("hidden.tsv") {
        if model.transition_count() > 50_000 {
            continue;
        }
        for relation in [Relation::DpBranchingBisim, Relation::WeakBisim] {
            let small = simq::reduce(&model, relation).unwrap().model;
            let lost = small.transition_count() / 2;
            let mutant = without(&small, |number| number == lost).build().unwrap();
            let why = explained(&model, &mutant, relation, false).explanation.unwrap();
            replay::check(why.story(), [&model, &mutant], relation, None);
            // The reduction stands in for the model, on which the evaluator would be slow.
            if small.state_count() < 500 {
                evaluator::check(&why, [&small, &mutant], relation, &row[0]);
            }
        }
    }
}

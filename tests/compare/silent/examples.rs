//! Small models whose explanations are known by heart.

use simq::{Model, Relation};

use super::replay;
use crate::common::silent::FAMILIES;
use crate::{evaluator, explained, lts, mcrl2};

/// The checked formula and story for `first` not being equivalent to `second`.
fn told(first: &Model, second: &Model, relation: Relation) -> (String, String) {
    let why = explained(first, second, relation, true).explanation.unwrap();
    evaluator::check(&why, [first, second], relation, relation.name());
    replay::check(why.story(), [first, second], relation, None);
    (why.to_string(), why.story().describe([first, second], ["A", "B"]))
}

fn kripke(text: &str) -> Model {
    simq::read(format!("kripke 1\n{text}\n").as_bytes(), &Default::default()).unwrap().model
}

#[test]
fn a_silent_step_that_gives_up_a_choice_is_answered_by_staying() {
    let (hasty, patient) =
        (lts([(0, "a", 1), (0, "tau", 2), (2, "b", 1)]), lts([(0, "a", 1), (0, "b", 1)]));
    let (formula, story) = told(&hasty, &patient, Relation::WeakBisim);
    assert_eq!(formula, "<tau*>[tau*.a]false");
    assert!(story.contains("1. A  0 -tau-> 2\n     B  stays at 0\n  2. B  0 -a-> 1\n"), "{story}");
}

#[test]
fn branching_bisimulation_looks_at_the_state_before_a_step() {
    let detour = [(0, "a", 1), (0, "i", 2), (2, "b", 1)];
    let (direct, indirect) = (lts(detour.into_iter().chain([(0, "b", 1)])), lts(detour));
    assert!(explained(&direct, &indirect, Relation::WeakBisim, false).holds);
    let (formula, story) = told(&direct, &indirect, Relation::BranchingBisim);
    assert_eq!(formula, "<i*>(<i*.a>true && <b>true)");
    assert!(
        story.contains("A  stays at 0, ready for -b-> 1\n     B  0 -i-> 2, to get ready"),
        "{story}"
    );
    assert_eq!(
        told(&indirect, &direct, Relation::BranchingBisim).0,
        "[i*]([i*.a]false || [b]false)"
    );
}

#[test]
fn a_divergence_is_shown_with_its_cycle_in_either_spelling() {
    let busy = lts([(0, "a", 1), (1, "i", 2), (2, "i", 1), (2, "b", 0)]);
    let calm = lts([(0, "a", 1), (1, "tau", 2), (2, "b", 0)]);
    for relation in [Relation::DpBranchingBisim, Relation::DpWeakBisim] {
        let (formula, story) = told(&busy, &calm, relation);
        assert_eq!(formula, "<(i || tau)*.a>(nu Y1. <(i || tau)>Y1)");
        assert!(story.contains("2. A  1 -i-> 2 -i-> 1  (again and again)\n"), "{story}");
    }
}

#[test]
fn stuttering_has_untils_over_any_action() {
    let direct = kripke("initial a\na: p\nb: p\nc: q\na -> b : x\nb -> c : y");
    let detour = kripke("initial a\na: p\nb: r\nc: q\na -> b c : x\nb -> c");
    let why = explained(&detour, &direct, Relation::Stuttering, true).explanation.unwrap();
    evaluator::check(&why, [&detour, &direct], Relation::Stuttering, "stuttering");
    assert!(mcrl2(&why).0.ends_with(" || (val(p) && <true>Y1))\n"), "{why}");
    let idle = kripke("initial a\na: p\nc: q\na -> a c");
    assert_eq!(told(&idle, &direct, Relation::Stuttering).0, "(nu Y1. p && <true>Y1)");
}

#[test]
fn an_action_that_one_model_never_offers_is_named_at_once() {
    let offers = FAMILIES.iter().find(|family| family.0 == "own_actions").unwrap().1;
    for relation in [Relation::BranchingBisim, Relation::WeakBisim] {
        assert_eq!(told(&offers(51), &offers(50), relation).0, "<tau*.a50>true");
    }
}

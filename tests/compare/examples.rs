//! Small models whose explanations and notes are known by heart.

use simq::{Error, Model, ModelBuilder, Relation, WarningKind};

use crate::{evaluator, explained, explained_within, lts, mcrl2};

fn formula(first: &Model, second: &Model, relation: Relation) -> String {
    explained(first, second, relation, true).explanation.unwrap().to_string()
}

fn holds(first: &Model, second: &Model, relation: Relation) -> bool {
    simq::compare(first, second, relation).unwrap().holds
}

/// One step after the other.
fn trace(actions: &[&str]) -> Model {
    lts(actions.iter().enumerate().map(|(at, action)| (at, action, at + 1)))
}

#[test]
fn a_late_choice_is_not_below_an_early_one() {
    let late = lts([(0, "a", 1), (1, "b", 2), (1, "c", 3)]);
    let early = lts([(0, "a", 1), (0, "a", 2), (1, "b", 3), (2, "c", 4)]);
    assert!(explained(&early, &late, Relation::Sim, true).holds);
    let explanation = explained(&early, &late, Relation::Sim, false).explanation.unwrap();
    assert!(!explanation.holds_in_first());
    assert_eq!(explanation.to_string(), "<a>(<b>true && <c>true)");
    assert_eq!(mcrl2(&explanation), ("<a>(<b>true && <c>true)\n".into(), vec![]));
    let model = explanation.counterexample().unwrap();
    assert_eq!((model.state_count(), model.transition_count()), (3, 3));
}

#[test]
fn ready_simulation_sees_a_deadlock() {
    let (risky, safe) = (lts([(0, "a", 1), (0, "a", 2), (2, "b", 3)]), trace(&["a", "b"]));
    assert!(holds(&risky, &safe, Relation::Sim));
    assert_eq!(formula(&risky, &safe, Relation::ReadySim), "<a>[b]false");
}

#[test]
fn one_operand_serves_all_the_answers_that_it_refutes() {
    let lower = lts([(0, "a", 1), (1, "b", 2), (1, "c", 2), (1, "d", 2)]);
    let upper = lts([(0, "a", 1), (0, "a", 2), (1, "b", 3), (2, "c", 3)]);
    assert!(formula(&lower, &upper, Relation::Sim).matches('<').count() <= 3);
    let upper = lts([(0, "a", 1), (0, "a", 2), (1, "c", 3), (2, "d", 3)]);
    assert_eq!(formula(&lower, &upper, Relation::Sim), "<a><b>true");
}

#[test]
fn internal_actions_match_across_spellings() {
    let (tau, i) = (trace(&["tau", "a"]), trace(&["i", "a"]));
    for &relation in Relation::ALL.iter().filter(|&&relation| relation != Relation::Stuttering) {
        let comparison = simq::compare(&tau, &i, relation).unwrap();
        assert!(comparison.holds);
        assert!(
            comparison.warnings[0].contains("\"tau\" in the first model and \"i\" in the second")
        );
        assert_eq!(comparison.diagnostics[0].kind(), WarningKind::InternalAction);
        assert_eq!(simq::compare(&tau, &tau, relation).unwrap().warnings, [""; 0]);
    }
    assert!(holds(&i, &trace(&["a"]), Relation::WeakSim));
    let other = trace(&["tau", "b"]);
    assert_eq!(formula(&i, &other, Relation::Sim), "<(i || tau)><a>true");
    assert_eq!(formula(&i, &other, Relation::WeakSim), "<(i || tau)*.a>true");
}

#[test]
fn a_model_with_both_spellings_is_matched_by_text() {
    let mut both = lts([(0, "tau", 1), (0, "i", 1)]);
    let tau = trace(&["tau"]);
    assert!(!holds(&trace(&["tau", "i"]), &trace(&["i", "tau"]), Relation::Sim));
    let explanation = explained(&both, &tau, Relation::Sim, false).explanation.unwrap();
    assert_eq!(explanation.to_string(), "<i>true");
    let counterexample = explanation.counterexample().unwrap();
    let below = |upper| explained(&counterexample, upper, Relation::Sim, true).holds;
    assert!(below(&both) && !below(&tau));

    assert!(matches!(simq::compare(&both, &tau, Relation::WeakSim), Err(Error::Invalid(_))));
    both.set_internal_action("tau");
    assert!(!holds(&both, &trace(&["i"]), Relation::WeakSim), "a visible i is not an internal one");
}

#[test]
fn a_poor_overlap_of_labels_is_noted() {
    let notes =
        |a: &[&str], b: &[&str]| explained(&trace(a), &trace(b), Relation::Sim, false).warnings;
    let note = &notes(&["PUT !1", "GET !1"], &["put(1)", "get(1)"])[0];
    assert!(note.contains("hardly overlap") && note.contains("\"get(1)\""), "{note}");
    assert_eq!(notes(&["a", "b", "c"], &["a", "b", "d"]), [""; 0]);
}

#[test]
fn labels_that_mcrl2_cannot_read_are_quoted_with_a_warning() {
    for (label, written) in [
        ("send(1, [d(2)])|ack", None),
        ("x'", None),
        ("G !TRUE", Some(r#""G !TRUE""#)),
        ("true", Some(r#""true""#)),
        ("a(1", Some(r#""a(1""#)),
        ("a|", Some(r#""a|""#)),
        ("\"\n\\", Some(r#""\"\n\\""#)),
    ] {
        let comparison = explained(&trace(&[label]), &trace(&[]), Relation::Sim, true);
        let (text, warnings) = mcrl2(&comparison.explanation.unwrap());
        assert_eq!(text, format!("<{}>true\n", written.unwrap_or(label)));
        assert_eq!(warnings.len(), usize::from(written.is_some()));
    }
}

#[test]
fn propositions_are_tested_by_name() {
    let kripke = |propositions: &[&str]| {
        let mut builder = ModelBuilder::new();
        let (start, end) = (builder.state("start"), builder.state("end"));
        builder.add_initial(start);
        builder.add_transition(start, "", end);
        propositions.iter().for_each(|name| builder.add_proposition(end, name));
        builder.build().unwrap()
    };
    assert_eq!(formula(&kripke(&["p"]), &kripke(&["p", "x=1"]), Relation::Sim), "<true>!\"x=1\"");
    let comparison = explained(&kripke(&["p"]), &kripke(&["q"]), Relation::Sim, true);
    assert!(
        comparison.warnings[0].starts_with("the propositions of the two models hardly overlap")
    );
    assert_eq!(comparison.diagnostics[0].kind(), WarningKind::DifferentLabels);
    let (text, warnings) = mcrl2(&comparison.explanation.unwrap());
    assert_eq!((&*text, warnings.len()), ("<true>val(p)\n", 1));
}

/// Two models of `levels` levels, whose shortest formula doubles with each level as a tree.
///
/// A level has a full state, and two that each have one step that is too weak.
pub fn doubling(levels: usize) -> [Model; 2] {
    let mut transitions = vec![(3 * levels, "end", 3 * levels + 3)];
    for at in (0..levels).map(|level| 3 * level) {
        let (full, weak) = (at + 3, [at + 4, at + 5]);
        transitions.extend([
            (at, "a", full),
            (at, "b", full),
            (at + 1, "a", full),
            (at + 2, "b", full),
        ]);
        transitions.extend(weak.into_iter().flat_map(|to| [(at + 1, "b", to), (at + 2, "a", to)]));
    }
    [&[0][..], &[1, 2]].map(|starts| {
        let rest = transitions.iter().map(|&(from, action, to)| (from + 1, action, to + 1));
        lts(starts.iter().map(|start| (0, "a", start + 1)).chain(rest))
    })
}

#[test]
fn a_formula_that_would_explode_names_its_shared_parts() {
    let [lower, upper] = doubling(70);
    for &relation in crate::STEPWISE {
        let hasty = explained_within(Some(0), [&lower, &upper], relation.into(), true);
        evaluator::check(&hasty.explanation.unwrap(), [&lower, &upper], relation, relation.name());
        let explanation = explained(&lower, &upper, relation, true).explanation.unwrap();
        evaluator::check(&explanation, [&lower, &upper], relation, relation.name());
        assert_eq!(explanation.depth(), 72);
        assert!(explanation.to_string().len() < 10_000 && mcrl2(&explanation).0.len() < 20_000);
        if let Some(model) = explanation.counterexample() {
            assert!(explanation.to_string().contains("where $1 = "));
            assert_eq!(model.state_count(), 73);
        }
    }
}

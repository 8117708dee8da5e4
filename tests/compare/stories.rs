//! Replays stories on the models that they speak of.

use std::collections::BTreeSet;

use simq::{Difference, Explanation, Model, Move, Relation, StateId, Story};

use crate::common::families::timer;
use crate::common::naive;
use crate::{explained, explained_within, lts};

/// Checks that `path` is a step from `state` that `relation` sees, and returns its action and end.
fn follow<'a>(
    model: &Model,
    mut state: StateId,
    path: &'a [Move],
    relation: Relation,
    context: &str,
) -> (&'a [u8], StateId) {
    for (index, step) in path.iter().enumerate() {
        assert_eq!(step.source, state, "{context}");
        assert!(model.successors(state).any(|to| to == (&step.action, step.target)), "{context}");
        assert_eq!(step.is_internal, crate::internal(model) == Some(&step.action), "{context}");
        let keeps = model.propositions(state).eq(model.propositions(step.target));
        let is_silent = relation == Relation::WeakSim && step.is_internal && keeps;
        assert_eq!(is_silent, index + 1 < path.len(), "{context}");
        state = step.target;
    }
    (&path.last().unwrap().action, state)
}

/// Checks that the story is a run of both models, and that the difference at its end is real.
/// Returns each place where the defender chose: the attacker's side and state, and all the choices.
pub fn replay(
    story: &Story,
    models: [&Model; 2],
    relation: Relation,
    context: &str,
) -> Vec<(usize, StateId, Vec<StateId>)> {
    let mut states = story.start;
    assert!((0..2).all(|side| models[side].initial_states().contains(&states[side])), "{context}");
    let first = story.attacker;
    let mut choices = vec![(first, states[first], models[1 - first].initial_states().to_vec())];
    let sets = |states: [StateId; 2]| {
        [0, 1].map(|side| BTreeSet::from_iter(models[side].propositions(states[side])))
    };
    for round in &story.rounds {
        let (attacker, defender) = (round.attacker, 1 - round.attacker);
        assert!(attacker == first || relation == Relation::Bisim, "{context}");
        assert_eq!(sets(states)[0], sets(states)[1], "{context}");
        let ends = [0, 1].map(|s| follow(models[s], states[s], &round.paths[s], relation, context));
        assert_eq!(ends[0].0, ends[1].0, "{context}");
        let steps = naive::steps(models[defender], states[defender], relation).into_iter();
        let answers = steps.filter(|step| step.0 == ends[0].0).map(|step| StateId::new(step.1));
        let answers = Vec::from_iter(answers);
        assert_eq!(round.answers, Some(answers.len()), "{context}");
        states = ends.map(|end| end.1);
        choices.push((attacker, states[attacker], answers));
    }
    assert_eq!(story.end(), states, "{context}");
    let sets = sets(states);
    match &story.difference {
        &Difference::Action { attacker, ref path, ref enabled, .. } => {
            assert!(attacker == first || !relation.has_counterexamples(), "{context}");
            let (action, _) = follow(models[attacker], states[attacker], path, relation, context);
            let steps = naive::steps(models[1 - attacker], states[1 - attacker], relation);
            let actions = BTreeSet::from_iter(steps.into_iter().map(|step| step.0));
            assert!(sets[0] == sets[1] && !actions.contains(action), "{context}");
            assert!(actions.into_iter().eq(enabled), "{context}");
        }
        Difference::Propositions { only, .. } => {
            assert_ne!(sets[0], sets[1], "{context}");
            for side in 0..2 {
                let own = sets[side].difference(&sets[1 - side]).copied();
                assert!(own.eq(&only[side]), "{context}");
            }
        }
        other => panic!("{context}: {other:?}"),
    }
    choices
}

/// Replays the story, and checks its claim that every other choice of the defender fails too.
pub fn check(explanation: &Explanation, models: [&Model; 2], relation: Relation, context: &str) {
    let story = explanation.story();
    let is_action = matches!(story.difference, Difference::Action { .. });
    assert!(story.rounds.len() + usize::from(is_action) <= explanation.depth(), "{context}");
    let lower = usize::from(!explanation.holds_in_first());
    let related = naive::between(models[lower], models[1 - lower], relation);
    let choices = replay(story, models, relation, context);
    for (attacker, state, answers) in &choices {
        for answer in answers {
            let (below, above) = if *attacker == lower { (state, answer) } else { (answer, state) };
            assert!(!related[below.index()][above.index()], "{context}");
        }
    }
    let has_choice = choices.iter().any(|(_, _, answers)| answers.len() > 1);
    assert_eq!(story.describe(models, ["A", "B"]).contains("no proof"), has_choice, "{context}");
}

fn told(first: &Model, second: &Model, relation: Relation) -> String {
    let explanation = explained(first, second, relation, true).explanation.unwrap();
    replay(explanation.story(), [first, second], relation, relation.name());
    explanation.story().describe([first, second], ["A", "B"])
}

/// One step after the other.
fn word<'a>(actions: impl IntoIterator<Item = &'a str>) -> Model {
    lts(actions.into_iter().enumerate().map(|(at, action)| (at, action, at + 1)))
}

#[test]
fn timers_take_a_few_lines_and_the_defender_holds_out_to_the_end() {
    let (short, long) = (timer(200), timer(203));
    for &relation in crate::STEPWISE {
        for models in [[&short, &long], [&long, &short]] {
            for (budget, preorder) in [(None, false), (None, true), (Some(0), true)] {
                let found = explained_within(budget, models, relation.into(), preorder);
                let explanation = found.explanation.unwrap();
                let (story, context) = (explanation.story(), format!("{relation}, {budget:?}"));
                replay(story, models, relation, &context);
                let text = story.describe(models, ["A", "B"]);
                assert!(text.lines().count() <= 12, "{context}: {text}");
                assert_eq!(story.rounds.len() + 1, explanation.depth(), "{context}: {text}");
            }
        }
    }
}

#[test]
fn cycles_of_several_actions_fold_and_so_do_cycles_within_them() {
    let cycle = [vec!["open"], vec!["read"; 50], vec!["close"]].concat().repeat(40);
    let [first, second] = ["ok", "fail"].map(|last| word(cycle.iter().copied().chain([last])));
    let expected = "\
the run starts at 0 in A and 0 in B
     1. A  0 -open-> 1
        B  0 -open-> 1
     2. A  1 -read-> 2
        B  1 -read-> 2
        ... and so on: step 2, 50 times in all, to 51 in A and 51 in B
    52. A  51 -close-> 52
        B  51 -close-> 52
        ... and so on: steps 1 to 52, 40 times in all, to 2080 in A and 2080 in B
  2081. A  2080 -ok-> 2081
the difference: A can do ok, and B cannot; at 2080 it can only do fail
";
    assert_eq!(told(&first, &second, Relation::Sim), expected);
}

#[test]
fn a_long_run_without_repeats_loses_its_middle() {
    let actions = Vec::from_iter((0..5000).map(|number| format!("a{number}")));
    let [first, second] = [5000, 4999].map(|end| word(actions[..end].iter().map(String::as_str)));
    let text = told(&first, &second, Relation::Sim);
    assert!(text.contains("steps 61 to 4989, not shown, to 4989 in A and 4989 in B"), "{text}");
    assert!(text.lines().count() < 150 && text.ends_with("at 4999 it has no step\n"), "{text}");
}

#[test]
fn long_silent_paths_fold() {
    let slow = word([vec!["tau"; 900], vec!["a", "tau", "b"]].concat());
    let text = told(&slow, &word(["a", "tau"]), Relation::WeakSim);
    assert!(text.contains("A  0 -tau-> 1 ... 899 more such steps ... 900 -a-> 901\n"), "{text}");
    assert!(text.contains("A  901 -tau-> 902 -b-> 903\n"), "{text}");
    assert!(text.ends_with("at 1 it has only silent steps\n"), "{text}");
}

#[test]
fn answers_behind_a_square_of_silent_steps_are_not_all_counted() {
    let length = 20_000;
    let countdown = |last| {
        let ups = (0..length).flat_map(|at| [(at, "up", at + 1), (at + 1, "tau", at)]);
        lts(ups.chain([(length, last, 0)]))
    };
    let (first, second) = (countdown("top"), countdown("peak"));
    let explanation = explained(&first, &second, Relation::WeakSim, true).explanation.unwrap();
    let story = explanation.story();
    assert_eq!((story.rounds[100].answers, story.rounds[length - 1].answers), (Some(101), None));
    assert!(story.describe([&first, &second], ["A", "B"]).contains("B may have other answers"));
}

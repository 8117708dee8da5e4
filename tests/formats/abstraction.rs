//! The methods that abstract a model: splitting, renaming and hiding, and the list of its labels.

use std::collections::{BTreeMap, BTreeSet};

use simq::{Model, ModelBuilder, StateId, Tally, Warning, WarningKind};

use crate::checks::same;
use crate::common;

/// A chain with these actions.
fn chain(actions: &[&str]) -> Model {
    let mut builder = ModelBuilder::with_states(actions.len() + 1);
    builder.add_initial(StateId::new(0));
    for (index, action) in actions.iter().enumerate() {
        builder.add_transition(StateId::new(index), action, StateId::new(index + 1));
    }
    builder.build().unwrap()
}

fn actions(model: &Model) -> Vec<String> {
    let steps = model.states().flat_map(|state| model.successors(state));
    steps.map(|(action, _)| String::from_utf8_lossy(action).into()).collect()
}

/// The actions of a chain after a step that must not warn.
#[track_caller]
fn after(before: &[&str], step: impl Fn(&mut Model) -> simq::Result<Vec<Warning>>) -> Vec<String> {
    let mut model = chain(before);
    assert_eq!(step(&mut model).unwrap(), [], "{before:?}");
    actions(&model)
}

#[test]
fn actions_are_split_outside_brackets_and_quotes() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("b, a,b", ",", &["a", "b"]),
        ("put(1,2),[a,b],{c,d}", ",", &["[a,b]", "put(1,2)", "{c,d}"]),
        (r#"say "a,\",b",<<1,2>>,','"#, ",", &["','", "<<1,2>>", r#"say "a,\",b""#]),
        ("x<1,x>2,x'", ",", &["x'", "x<1", "x>2"]),
        ("a,(,b", ",", &["(", "a", "b"]),
        ("a\nb\n", "\n", &["a", "b"]),
        ("a or b,c", " or ", &["a", "b,c"]),
        (",", ",", &[","]),
        (" a ", ",", &[" a "]),
        ("", ",", &[""]),
        ("a,b", "", &["a,b"]),
    ];
    for (action, separator, expected) in cases {
        assert_eq!(after(&[action], |model| model.split_actions(separator)), *expected);
    }
    let warnings = chain(&["a,b"]).split_actions(";").unwrap();
    assert_eq!(warnings[0].to_string(), r#"";" splits no action, and a comma would split "a,b""#);
}

#[test]
fn a_comma_separates_patterns_unless_the_whole_one_matches() {
    let cases: &[(&[&str], &str, &[&str])] = &[
        (&["a", "b(1)", "c"], "a, b,", &["tau", "tau", "c"]),
        (&["put(1,2)", "put(1,3)", "a"], r"put\(1,2\),a", &["tau", "put(1,3)", "tau"]),
        (&["a", "aa", "aaa", "b"], "a{1,2},b", &["tau", "tau", "aaa", "tau"]),
        (&["a", ",", "c", "d"], "[a,b],c", &["tau", "tau", "tau", "d"]),
        (&["a,b", "a"], "a,b", &["tau", "a"]),
        (&["a,b", "a", "b"], r"a\,b", &["tau", "a", "b"]),
        (&["f(1,2)", "f(1)"], ".*,.*", &["tau", "f(1)"]),
        (&["r1", "t|s1", "t"], "r.*,s.*", &["tau", "t", "t"]),
    ];
    for (before, pattern, expected) in cases {
        assert_eq!(after(before, |model| model.hide([pattern])), *expected, "{pattern}");
    }
    assert_eq!(after(&["a", "b", "c"], |model| model.keep(["a,c"])), ["a", "tau", "c"]);
    for pattern in [".*,.*", r"a.*,2\)", r"a\(1,a", "a{2,3}", r"a\,a"] {
        let mut model = chain(&["a"]);
        assert_eq!(model.hide([pattern]).unwrap()[0].kind(), WarningKind::Unmatched);
        assert_eq!(actions(&model), ["a"], "{pattern}");
    }
    let mut model = chain(&["a,b", "a", "b"]);
    assert_eq!(model.hide(["a,b"]).unwrap()[0].kind(), WarningKind::Ambiguous);
    assert_eq!(actions(&model), ["tau", "a", "b"]);
}

#[test]
fn the_first_rule_that_matches_renames_an_action() {
    type Case<'a> = (&'a [&'a str], &'a [(&'a str, &'a str)], &'a [&'a str]);
    let strip = (r"(\w+)\(.*", "$1");
    let cases: &[Case<'_>] = &[
        (&["send(1)", "send", "sender(1)"], &[(r"send\(.*\)", "s")], &["s", "send", "sender(1)"]),
        (&["send(1)", "send !1", "send"], &[("send", "put")], &["put(1)", "put !1", "put"]),
        (&["a", "b"], &[("a", "b"), ("b", "a")], &["b", "a"]),
        (&["a1"], &[("(?<x>.)(.)", r"$2_${x}\1$x$$${2}0\n$")], &[r"1_aaa$10\n$"]),
        (&["b(1)|a(2)", "c|a"], &[strip], &["a|b", "a|c"]),
        (&["a(1)", "c|b"], &[strip], &["a", "c|b"]),
        (&["a|b", "a|c"], &[("a", "z"), (r"a\|b", "sync")], &["sync", "c|z"]),
        (&["a(1)", "a|b", "a|a"], &[("a", "tau")], &["tau", "b", "tau"]),
        (&["a", "tau", "i"], &[(".*", "x_$0")], &["x_a", "tau", "i"]),
        (&["tau", "i"], &[("i", "tau")], &["tau", "tau"]),
        (&["", "a"], &[("", "step")], &["step", "a"]),
    ];
    for (before, rules, expected) in cases {
        assert_eq!(after(before, |model| model.rename(rules.iter().copied())), *expected);
    }
}

#[test]
fn a_named_internal_action_stays_internal_under_the_other_usual_name() {
    for (rule, expected) in [(("i", "tau"), ["tau", "a", "tau"]), (("a", "tau"), ["i", "i", "i"])] {
        let mut model = chain(&["i", "a", "b"]);
        model.set_internal_action("i");
        model.rename([rule]).unwrap();
        model.hide(["b"]).unwrap();
        assert_eq!(actions(&model), expected);
    }
}

#[test]
fn renaming_to_tau_gives_the_internal_action_as_the_model_spells_it() {
    let mut model = chain(&["i", "a(1)"]);
    assert_eq!(model.rename([("a", "tau")]).unwrap()[0].kind(), WarningKind::InternalAction);
    assert_eq!(actions(&model), ["i", "i"]);
    let rules = [("a", "tau"), ("i", "input")];
    assert_eq!(after(&["i", "a"], |model| model.rename(rules)), ["input", "tau"]);
}

#[test]
fn warnings_and_errors_of_the_methods_name_no_flag() {
    let model = || chain(&["send(1)", "i(2)", "tau", "i"]);
    let warnings = [
        (model().hide(["sned"]), r#"did you mean "send"?"#),
        (chain(&["send(1)"]).keep([r"sned\(.*"]), r#"did you mean "send"?"#),
        (model().rename([("SEND", "x")]), r#"did you mean "send"?"#),
        (model().rename([("send", "x"), ("s.*", "y")]), "an earlier rule"),
        (model().rename([(r"(\w+)\(.*", "$1")]), r#""i(2)" becomes "i""#),
        (model().observe(["p"]), "has no propositions"),
    ];
    let errors = [
        (model().hide(["send"]), r#"both "tau" and "i""#),
        (model().keep(["("]), "not a regular expression"),
        (model().rename([("send", "")]), "empty replacement"),
        (model().rename([("(s)end", "$2")]), r#"no group "2""#),
        (model().rename([("send(x?)", "$1")]), r#"nothing of "send(1)""#),
    ];
    let warnings = warnings.map(|(result, fact)| (result.unwrap()[0].to_string(), fact));
    let errors = errors.map(|(result, fact)| (result.unwrap_err().to_string(), fact));
    for (text, fact) in warnings.iter().chain(&errors) {
        assert!(text.contains(fact) && !text.contains("--"), "{text}");
    }
}

/// `model` with each action replaced by those that `new` gives for it.
fn rebuilt(model: &Model, new: impl Fn(&str) -> Vec<String>) -> Model {
    let mut builder = ModelBuilder::with_states(model.state_count());
    model.initial_states().iter().for_each(|&state| builder.add_initial(state));
    for state in model.states() {
        model.propositions(state).for_each(|p| builder.add_proposition(state, p));
        for (action, target) in model.successors(state) {
            let actions = new(str::from_utf8(action).unwrap());
            actions.iter().for_each(|action| builder.add_transition(state, action, target));
        }
    }
    builder.build().unwrap()
}

#[test]
fn the_methods_agree_with_building_the_model_anew() {
    common::random::for_models(200, 8, |plain, _| {
        let mut model = rebuilt(&plain, |action| vec![format!("x{action}(1,2), y{action}, xa(3)")]);
        model.split_actions(",").unwrap();
        let split = model.clone();
        let pieces = |a: &str| vec![format!("x{a}(1,2)"), format!("y{a}"), "xa(3)".into()];
        assert!(same(&split, &rebuilt(&plain, pieces)));

        model.remember_actions();
        model.rename([(r"x(\w*)\(.*", "y$1")]).unwrap();
        model.hide(["ya"]).unwrap();
        let new = |old: &str| match old[1..].split('(').next().unwrap() {
            "a" => "tau".to_owned(),
            name => format!("y{name}"),
        };
        assert!(same(&model, &rebuilt(&split, |old| vec![new(old)])));
        for state in model.states() {
            for (action, target) in model.successors(state) {
                let olds = split.successors(state).filter(|&(old, to)| {
                    to == target && new(str::from_utf8(old).unwrap()).as_bytes() == action
                });
                let olds = Vec::from_iter(olds.map(|(old, _)| old));
                let expected = (!olds.contains(&action)).then_some(olds[0]);
                assert_eq!(model.original_action(state, action, target), expected);
            }
        }
    });
}

#[test]
fn the_inventory_agrees_with_counting_one_by_one() {
    /// For each name, where it occurs and in which labels.
    type Twin = BTreeMap<String, (BTreeSet<usize>, BTreeSet<String>)>;
    for seed in 0..100 {
        let (mut rng, mut builder) = (fastrand::Rng::with_seed(seed), ModelBuilder::with_states(9));
        let mut twins: [Twin; 4] = Default::default();
        let mut note = |table: usize, name: &str, place, label: &str| {
            let entry = twins[table].entry(name.into()).or_default();
            _ = (entry.0.insert(place), entry.1.insert(label.into()));
        };
        builder.add_initial(StateId::new(0));
        for place in 0..rng.usize(..81) {
            let names = Vec::from_iter((0..rng.u8(1..4)).map(|_| ["a", "a1", "b"][rng.usize(..3)]));
            let data = ["", "(1)", "(2|3)"][rng.usize(..3)];
            let action = Vec::from_iter(names.iter().map(|name| format!("{name}{data}"))).join("|");
            builder.add_transition(StateId::new(place / 9), &action, StateId::new(place % 9));
            note(0, &action, place, &action);
            names.iter().for_each(|name| note(1, name, place, &action));

            let (state, value) = (rng.usize(..9), ["", "=1", " = 2", "=x=3"][rng.usize(..4)]);
            let proposition = format!("{}{value}", names[0]);
            builder.add_proposition(StateId::new(state), &proposition);
            note(2, &proposition, state, &proposition);
            if !value.is_empty() {
                note(3, names[0], state, &proposition);
            }
        }
        let model = builder.build().unwrap();
        let all = model.inventory();
        let tables = [all.actions, all.action_names, all.propositions, all.variables];
        for (table, twin) in tables.iter().zip(&twins) {
            let mut found =
                Vec::from_iter(table.iter().map(|t: &Tally<'_>| (t.name, t.count, t.distinct)));
            found.sort_unstable();
            let expected =
                twin.iter().map(|(name, (at, of))| (name.as_bytes(), at.len(), of.len()));
            assert_eq!(found, Vec::from_iter(expected), "seed {seed}");
        }
    }
}

//! `--initial`, `--hide`, `--keep`, `--internal` and `--observe`, and the counts of `info`.

use simq::{Format, Input, Model, ModelBuilder, ReadOptions, StateId};

use crate::checks::{same, text};
use crate::common;
use crate::helpers::read;

fn read_with(text: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> simq::Result<Input> {
    let mut options = ReadOptions::default();
    set(&mut options);
    simq::read(text.as_ref(), &options)
}

fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.into()).collect()
}

/// The actions of a chain in order, and the warnings.
type Chain = (Vec<String>, Vec<String>);

fn hide(actions: &[&str], patterns: &[&str], internal: Option<&str>) -> simq::Result<Chain> {
    chain(actions, |o| (o.hide, o.internal) = (strings(patterns), internal.map(Vec::from)))
}

fn keep(actions: &[&str], kept: &[&str], hidden: &[&str]) -> simq::Result<Chain> {
    chain(actions, |o| (o.keep, o.hide) = (strings(kept), strings(hidden)))
}

/// Reads a chain with these actions.
fn chain(actions: &[&str], set: impl FnOnce(&mut ReadOptions)) -> simq::Result<Chain> {
    let mut aut = format!("des (0,{},{})\n", actions.len(), actions.len() + 1);
    for (state, action) in actions.iter().enumerate() {
        aut += &format!("({state},\"{action}\",{})\n", state + 1);
    }
    let Input { model, warnings, .. } = read_with(aut, set)?;
    let steps = model.states().flat_map(|state| model.successors(state));
    Ok((steps.map(|(action, _)| String::from_utf8_lossy(action).into()).collect(), warnings))
}

#[test]
fn a_pattern_matches_a_whole_action_or_its_name() {
    let cases: &[(&[&str], &[&str], &[&str])] = &[
        (
            &["send", "send(1,2)", "sender", "resend"],
            &["send"],
            &["tau", "tau", "sender", "resend"],
        ),
        (&["SEND !1", "SEND!2", "SEND ?x", "send"], &["SEND"], &["tau", "tau", "tau", "send"]),
        (&["r(1)", "r(2)", "s"], &[r"r\(1\)", "s"], &["tau", "r(2)", "tau"]),
        (&["a", "b", "ab"], &["a|b"], &["tau", "tau", "ab"]),
        (&["é", "ee"], &["."], &["tau", "ee"]),
        (&["a(1)|b(2)", "b|a|c", "a|a(x|y)", "b|c"], &["a"], &["b(2)", "b|c", "tau", "b|c"]),
        (&["a|b", "a|c"], &[r"a\|b"], &["tau", "a|c"]),
        (&["G !a|b", "x || b", "b"], &["b"], &["G !a|b", "x || b", "tau"]),
    ];
    for (actions, patterns, expected) in cases {
        assert_eq!(hide(actions, patterns, None).unwrap(), (strings(expected), vec![]));
    }
}

#[test]
fn keeping_hides_what_no_pattern_matches() {
    let cases: &[[&[&str]; 4]] = &[
        [&["s", "s(1)", "s !1", "st", ""], &["s"], &[], &["s", "s(1)", "s !1", "tau", "tau"]],
        [&["r(1)", "r(2)", "s", "t"], &[r"r\(1\)", "s"], &[], &["r(1)", "tau", "s", "tau"]],
        [&["a", "b", "i"], &["a"], &[], &["a", "i", "i"]],
        [&["a(1)|b", "b|c", "a | a(2)"], &["a"], &[], &["a(1)", "tau", "a | a(2)"]],
        [&["a|b", "a|c", "a"], &[r"a\|b"], &[], &["a|b", "tau", "tau"]],
        [&["r(1)", "r(2)", "s"], &["r"], &[r"r\(1\)", "s"], &["tau", "r(2)", "tau"]],
        [&["a|b", "b"], &[r"a\|b", "b"], &["b"], &["a", "tau"]],
        // Nothing is hidden, so it does not matter which action is internal.
        [&["tau", "i"], &[".*"], &[], &["tau", "i"]],
    ];
    for [actions, kept, hidden, expected] in cases {
        assert_eq!(keep(actions, kept, hidden).unwrap(), (strings(expected), vec![]));
    }
}

#[test]
fn keeping_warns_and_fails_as_hiding_does() {
    let (actions, warnings) = keep(&["get(1)", "put"], &["PUT", "get(1)"], &[]).unwrap();
    assert_eq!(actions, ["tau", "tau"]);
    let hidden = hide(&["get(1)", "put"], &["PUT", "get(1)"], None).unwrap().1;
    assert_eq!(warnings, [0, 1].map(|at| hidden[at].replace("--hide", "--keep")));
    let error = |actions, kept| keep(actions, &[kept], &[]).unwrap_err().to_string();
    assert!(error(&["a"], "a(").starts_with(r#"--keep "a(" is not a regular expression"#));
    assert!(error(&["a", "i", "tau"], "a").contains("--internal"));
}

#[test]
fn a_pattern_matches_bytes_that_are_not_unicode() {
    let input =
        read_with(b"des (0,1,1)\n(0,\"caf\xe9\",0)\n", |o| o.hide = strings(&["caf."])).unwrap();
    assert!(same(&input.model, &read("des (0,1,1)\n(0,tau,0)\n")));
}

#[test]
fn hiding_asks_which_action_is_internal_when_it_cannot_tell() {
    let actions = ["a", "i", "tau"];
    assert!(hide(&actions, &["a"], None).unwrap_err().to_string().contains("--internal"));
    assert_eq!(hide(&actions, &["a"], Some("i")).unwrap().0, ["i", "i", "tau"]);
    assert_eq!(
        hide(&actions, &["a"], Some("skip")).unwrap(),
        (strings(&["skip", "i", "tau"]), vec![])
    );
    assert_eq!(hide(&actions, &[], None).unwrap().0, actions);
}

#[test]
fn hiding_says_so_when_it_takes_i_as_internal() {
    let (actions, warnings) = hide(&["a", "i"], &["a"], None).unwrap();
    assert!(actions == ["i", "i"] && warnings[0].contains("--internal tau"), "{warnings:?}");
    for internal in ["i", "tau"] {
        let expected = (strings(&[internal, "i"]), vec![]);
        assert_eq!(hide(&["a", "i"], &["a"], Some(internal)).unwrap(), expected);
    }
    assert!(hide(&["a", "i"], &[], Some("tau")).unwrap().1.is_empty());
}

#[test]
fn what_matches_nothing_gets_a_warning_with_what_there_is() {
    let warnings = |patterns, internal| hide(&["get(1)", "put"], patterns, internal).unwrap().1;
    assert_eq!(
        warnings(&["PUT", "get"], None),
        [
            r#"--hide "PUT" matches no action; the model's actions are "put", "get"; did you mean "put"?"#
        ]
    );
    assert!(warnings(&["get(1)"], None)[0].ends_with(r"get\(1\)"));
    assert!(warnings(&[], Some("tau"))[0].starts_with(r#"--internal "tau" is not an action"#));
    let input = read_with("kripke 1\ninitial a\na: \"pc=1\" \"pc=2\" up\n", |o| {
        o.observe = Some(strings(&["p", "up"]))
    });
    assert_eq!(
        input.unwrap().warnings,
        [r#"--observe "p" matches no proposition; the model's propositions are "pc", "up""#]
    );
}

#[test]
fn a_bad_pattern_is_an_error() {
    for pattern in ["a(", "a)|(b", "*"] {
        let error = hide(&["a"], &[pattern], None).unwrap_err().to_string();
        assert!(error.contains("not a regular expression") && error.contains(pattern), "{error}");
    }
}

#[test]
fn observing_keeps_a_proposition_and_the_values_of_a_variable() {
    let with = |set: &str| format!("kripke 1\ninitial a\na: {set}\n");
    let all = with(r#"pc "pc=1" "pc = 2" "pc2=1" pcs "x=pc""#);
    let cases: [(&[&str], &str); 3] =
        [(&["pc"], r#"pc "pc=1" "pc = 2""#), (&["pc=1", "x"], r#""pc=1" "x=pc""#), (&[], "")];
    for (names, expected) in cases {
        let input = read_with(&all, |options| options.observe = Some(strings(names))).unwrap();
        assert!(
            same(&input.model, &read(with(expected))) && input.warnings.is_empty(),
            "{names:?}"
        );
    }
}

#[test]
fn models_that_are_abstracted_together_get_what_reading_alone_gives() {
    let text = "kripke 1\ninitial a\na: p q\nb: r\na -> b : \"x;y;z;w\"\n";
    let options = (ReadOptions::default().with_format(Format::Kripke).with_split_actions(";"))
        .with_rename([("x", "v")])
        .with_keep(["v,y,z"])
        .with_hide(["y"])
        .with_observe(["p"])
        .with_internal("h")
        .with_initial(["b"]);
    let expected = read("kripke 1\ninitial b\na: p\nb:\na -> b : v\na -> b : h\na -> b : z\n");
    assert!(same(&simq::read(text.as_bytes(), &options).unwrap().model, &expected));

    let options = options.with_defer_abstraction(true);
    let texts = [text, "kripke 1\ninitial b\nb: q\n"];
    let mut inputs = texts.map(|text| simq::read(text.as_bytes(), &options).unwrap());
    assert_eq!(simq::abstract_together(&mut inputs, &options).unwrap(), []);
    assert!(same(&inputs[0].model, &expected) && inputs[1].model.summary().propositions == 0);
}

/// The naive twin of `--hide a --observe p`.
fn rebuilt(model: &Model) -> Model {
    let mut builder = ModelBuilder::with_states(model.state_count());
    model.initial_states().iter().for_each(|&state| builder.add_initial(state));
    for state in model.states() {
        model
            .propositions(state)
            .filter(|p| p == b"p")
            .for_each(|p| builder.add_proposition(state, p));
        for (action, target) in model.successors(state) {
            builder.add_transition(state, if action == b"a" { b"tau" } else { action }, target);
        }
    }
    builder.build().unwrap()
}

#[test]
fn hiding_and_observing_work_alike_in_every_format() {
    common::random::for_models(60, 8, |original, seed| {
        let expected = rebuilt(&original);
        for written in Format::ALL.iter().filter_map(|&format| text(&original, format).ok()) {
            let input = read_with(written, |o| {
                (o.hide, o.observe) = (strings(&["a"]), Some(strings(&["p"])))
            })
            .unwrap();
            assert!(same(&expected, &input.model), "{}, seed {seed}", input.format);
            let classes = |model| simq::reduce(model, simq::Relation::Bisim).unwrap().classes;
            assert_eq!(classes(&expected), classes(&input.model), "{}, seed {seed}", input.format);
        }
    });
}

#[test]
fn initial_states_can_be_chosen_in_every_format() {
    let original = read("kripke 1\ninitial 0\n0:\n1:\n2:\n0 -> 1\n1 -> 2\n");
    for &format in Format::ALL {
        let written = text(&original, format).unwrap();
        let name = |index| read(&written).state_name(StateId::new(index)).to_vec();
        let input =
            read_with(&written, |options| options.initial = vec![name(2), name(1), name(2)]);
        assert_eq!(input.unwrap().model.initial_states(), [2, 1].map(StateId::new), "{format}");
        let error =
            read_with(&written, |options| options.initial = vec![b"17".into()]).unwrap_err();
        assert!(error.to_string().contains("\"17\""), "{format}: {error}");
    }
}

#[test]
fn labels_that_all_differ_get_a_warning_for_those_who_reduce() {
    let fsm = |rows: &str| format!("x(3) Nat \"0\" \"1\" \"2\"\n---\n{rows}---\n1 2 \"a\"\n");
    let input = read_with(fsm("0\n1\n2\n"), |_| ()).unwrap();
    let typed = input.reduction_diagnostic.unwrap();
    assert!(typed.kind() == simq::WarningKind::NoGain && !typed.to_string().contains("--"));
    assert!(input.reduction_warning.unwrap().contains("--observe") && input.warnings.is_empty());
    assert_eq!(read_with(fsm("0\n1\n2\n1\n"), |_| ()).unwrap().reduction_warning, None);
    let observed = read_with(fsm("0\n1\n2\n"), |options| options.observe = Some(strings(&["x"])));
    assert_eq!(observed.unwrap().reduction_warning, None);
}

#[test]
fn a_summary_counts_each_part() {
    let text = "kripke 1\ninitial a b\na: p\nb: p q r\nc:\nd:\ne:\nf:\na -> b : x\na -> b : x\na -> c\nd -> a : y\n";
    let s = read(text).summary();
    assert_eq!((s.states, s.transitions, s.actions, s.propositions), (6, 3, 2, 3));
    assert_eq!((s.initial, s.deadlocks, s.unreachable, s.deterministic), (2, 4, 3, true));
    assert!(!read(format!("{text}a -> b\n")).summary().deterministic);
}

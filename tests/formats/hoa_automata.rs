//! ω-automata in HOA, and streams of them. Unit tests check the splitting of their labels.

use simq::{Error, Format, Input, Model, ReadOptions, Relation};

use crate::checks::{round_trip, same, text};
use crate::helpers::{read, try_write};

const HEADER: &str = "HOA: v1 Start: 0 AP: 2 \"a\" \"b\"";

fn automaton(condition: &str, body: &str) -> String {
    format!("{HEADER} Acceptance: {condition} --BODY-- {body} --END--\n")
}

fn hoa(model: &Model) -> String {
    String::from_utf8(text(model, Format::Hoa).unwrap()).unwrap()
}

/// The body that is written for `input`, on one line.
fn body(input: &str) -> String {
    let written = hoa(&read(input));
    assert_eq!(hoa(&round_trip(&read(input), Format::Hoa).unwrap()), written);
    written.split("--").nth(2).unwrap().trim().replace('\n', " ")
}

fn each(text: &str) -> Vec<simq::Result<Input>> {
    simq::read_each(text.as_bytes(), &ReadOptions::default()).unwrap().collect()
}

#[test]
fn every_way_to_label_and_mark_an_edge_is_read() {
    let cases = [
        ("1 Inf(0)", "State: 0 {0} [0] 0 [!0 & 1] 0 [f] 1", "State: 0 {0} [0 | 1] 0 State: 1"),
        ("1 Inf(0)", "State: 0 1 0 {0} 1 0 {0}", "State: 0 [0] 0 {0} [!0] 1 State: 1"),
        ("1 Inf(0)", "State: [0|!1] 0 {0} 0 0", "State: 0 {0} [0 | !1] 0"),
        ("3 Fin(!0)", "State: 0 \"s\" {2 2} [t] 0 {1 0}", "State: 0 \"s\" {2} [t] 0 {0 1}"),
        ("0 f", "State: [0] 0 0", "State: 0 [0] 0"),
        ("0 t", "State: 0 {} [0 /* ] */ &1] 0 {}", "State: 0 [0&1] 0"),
        ("0 t", "State: 0 0 0 0 1", "State: 0 [!0 | !1] 0 [0&1] 1 State: 1"),
        ("0 t", "State: 0", "State: 0 [f] 0"),
        (
            "0 t",
            "State: [!0&1] 2 0 State: 3 State: [0] 0 1 2 State: 1 [1] 3",
            "State: 0 [0] 1 [0] 2 State: 1 [1] 3 State: 2 [!0&1] 0 State: 3",
        ),
    ];
    for (condition, given, written) in cases {
        assert_eq!(body(&automaton(condition, given)), written, "{given}");
    }
    let aliased = "HOA: v1 Alias: @x !1 Alias: @y 0&@x Start: 0 AP: 2 \"b\" \"a\" Acceptance: 0 t";
    assert_eq!(
        body(&format!("{aliased} --BODY-- State: 0 [!@y] 0 --END--")),
        "State: 0 [!0 | 1] 0"
    );
}

#[test]
fn a_label_with_shared_parts_survives_on_a_state_and_on_an_edge() {
    let names: String = (0..24).map(|n| format!(" \"p{n}\"")).collect();
    let label = Vec::from_iter((0..12).map(|n| format!("({}|{})", 2 * n, 2 * n + 1))).join("&");
    let file = |first: &str| {
        let header = format!("HOA: v1 Start: 0 AP: 24{names} Alias: @x 3 Acceptance: 0 t");
        read(format!("{header} --BODY-- State: {first} 1 State: 1 [@x] 0 --END--"))
    };
    let (on_state, on_edge) = (file(&format!("[{label}] 0")), file(&format!("0 [{label}]")));
    assert!(same(&on_state, &on_edge) && hoa(&on_edge).contains("Alias:"));
    round_trip(&on_edge, Format::Hoa).unwrap();
}

#[test]
fn a_condition_keeps_its_formula_and_gets_only_a_true_name() {
    let cases = [
        ("0 t", "", "all"),
        ("0 f", "", "none"),
        ("1 Inf(0)", "Rabin 1", "Buchi"),
        ("1 Inf(0)", "parity max even 1", "parity max even 1"),
        ("1 Fin(0)", "", "co-Buchi"),
        ("3 Inf(0) & Inf(1) & Inf(2)", "", "generalized-Buchi 3"),
        ("2 Fin(0) | Fin(1)", "", "generalized-co-Buchi 2"),
        ("4 (Fin(0) & Inf(1)) | (Fin(2) & Inf(3))", "", "Rabin 2"),
        ("4 (Fin(0) | Inf(1)) & (Fin(2) | Inf(3))", "", "Streett 2"),
        ("4 (Fin(0) & Inf(1) & Inf(2)) | Fin(3)", "", "generalized-Rabin 2 2 0"),
        ("3 Inf(0) | (Fin(1) & Inf(2))", "", "parity min even 3"),
        ("4 Fin(0) & (Inf(1) | (Fin(2) & Inf(3)))", "", "parity min odd 4"),
        ("3 Fin(2) & (Inf(1) | Fin(0))", "", "parity max odd 3"),
        ("2 Fin(1) & Inf(0)", "", "parity max even 2"),
        ("2 Inf(1) & Inf(0)", "generalized-Buchi 2", ""),
        ("1 Inf(!0)", "Buchi", ""),
        ("2000000000 Inf(0)", "", ""),
    ];
    for (condition, given, name) in cases {
        let written = hoa(&read(automaton(&format!("{condition} acc-name: {given}"), "")));
        assert!(written.contains(&format!("\nAcceptance: {condition}\n")), "{written}");
        let found = written.lines().find_map(|line| line.strip_prefix("acc-name: "));
        assert_eq!(found.unwrap_or_default(), name, "{condition}");
    }
    let bare =
        read(automaton("3 Fin(0)|(Inf(1)&((Fin(2))&(t&(f|t)))|f)", "")).acceptance_condition();
    assert_eq!(bare.unwrap(), "Fin(0) | (Inf(1) & Fin(2) & t & (f | t)) | f");
}

#[test]
fn the_header_keeps_what_other_tools_need_and_claims_only_what_holds() {
    let given = "2 Inf(0)|Fin(1) name: \"x\\\"\" controllable-AP: 1 properties: state-acc weak";
    let written = hoa(&read(automaton(given, "State: 0 [1] 0 {0} [!1] 0 {1}")));
    let expected = "HOA: v1\nname: \"x\\\"\"\nStates: 1\nStart: 0\nAP: 2 \"a\" \"b\"\n\
        acc-name: parity min even 2\nAcceptance: 2 Inf(0) | Fin(1)\n\
        properties: trans-labels explicit-labels trans-acc colored complete deterministic\n\
        controllable-AP: 1\n--BODY--\n";
    assert!(written.starts_with(expected), "{written}");
    let mixed = hoa(&read(automaton(given, "State: 0 {1} [1] 0 {0} [0] 0")));
    assert!(mixed.contains("properties: trans-labels explicit-labels\n"), "{mixed}");
}

#[test]
fn a_fault_is_reported_at_its_place() {
    // `^` marks the place.
    let cases = [
        ("1 Inf(^1)", "", "below 1"),
        ("1 ^Buchi", "", "an acceptance condition"),
        ("1 ^!Inf(0)", "", "an acceptance condition"),
        ("1 Inf ^0", "", "`(`"),
        ("1 (Inf(0) ^name: \"\"", "", "`)`"),
        ("1 t", "State: 0 {^1}", "below 1"),
        ("1 t", "State: 0 [t] 0 {0 ^[", "`}`"),
        ("1 t", "State: 0 [t] 0 ^0", "every edge"),
        ("1 t", "State: 0 0 ^[t] 0", "every edge"),
        ("1 t", "State: [t] 0 ^[t] 0", "whose state has one"),
        ("1 t", "State: 0 0 0 0 ^State: 1", "2^2 edges"),
        ("1 t", "State: 0 0 0 0 0 ^0", "2^2 edges"),
        ("1 t", "State: 0 [t] ^State: 1", "target"),
        ("1 t", "State: 0 [t] 0^&1", "alternation"),
        ("1 t", "State: 0 State: ^0", "only once"),
        ("1 t States: 1", "State: 0 [t] ^1", "below 1"),
        ("1 t", "State: 0 [t] 1999999999 ^--END--", "have none"),
    ];
    for (condition, body, phrase) in cases {
        let text = automaton(condition, body);
        let result = simq::read(text.replace('^', "").as_bytes(), &ReadOptions::default());
        let Err(Error::Parse(fault)) = result else { panic!("{text}") };
        assert_eq!(fault.column, text.find('^').unwrap() as u64 + 1, "{text}");
        assert!(fault.message.contains(phrase), "{text}: {fault}");
    }
}

#[test]
fn without_a_start_the_language_is_empty() {
    for (rest, states) in
        [("1 Inf(0) --BODY-- State: 0 {0} [t] 0", 2), ("0 t States: 0 --BODY--", 1)]
    {
        let input = each(&format!("HOA: v1 Acceptance: {rest} --END--")).remove(0).unwrap();
        assert!(input.model.state_count() == states && input.warnings[0].contains("empty"));
        let reduced = simq::reduce(&input.model, Relation::OmegaLanguage).unwrap().model;
        let again = round_trip(&reduced, Format::Hoa).unwrap();
        assert_eq!(again.transition_count(), 0);
        assert_eq!(Relation::default_for(&again), Relation::OmegaLanguage);
    }
}

#[test]
fn named_letters_come_back_with_their_names() {
    for count in [1, 3, 20, 1030] {
        let edges: String = (0..count).map(|n| format!("l {n},[0]->[{}]\n", n % 2)).collect();
        let model = read(format!("[0]\n{edges}[0]\n"));
        let (output, written) = try_write(&model, Format::Hoa, None).unwrap();
        assert!(same(&model, &read(output)) && written.warnings.len() == count / 1024);
    }
    let letters = "1 Inf(0) simq-alphabet: letters";
    assert_eq!(body(&automaton(letters, "State: 0 [!0] 0 [0&1] 0")), "State: 0 [!0&1] 0");
    let reduced = simq::reduce(&read("[0]\na,[0]->[0]\nb,[0]->[1]\n[0]"), Relation::OmegaLanguage);
    assert!(hoa(&reduced.unwrap().model).contains("[0&!1] 0"));
}

#[test]
fn what_a_format_cannot_hold_is_refused_or_told() {
    let drawn =
        |states: &str, action: &str| format!("kripke 1\ninitial s\ns: {states}\ns -> s : {action}");
    for (input, phrase) in [
        ("@NFA-explicit\n%Initial q\n%Final q\nq a q".into(), "finite words"),
        (drawn("accepting p", "a"), "\"p\""),
        (drawn("accepting", "\"ε\""), "ε-steps"),
    ] {
        let refusal = text(&read(input), Format::Hoa).unwrap_err().to_string();
        assert!(refusal.contains(phrase), "{refusal}");
    }
    let model = read(automaton("1 Fin(0)", "State: 0 [0] 0 {0}"));
    let warnings = try_write(&model, Format::Json, None).unwrap().1.warnings;
    assert!(matches!(&warnings[..], [only] if only.contains("Fin(0)")), "{warnings:?}");
}

#[test]
fn a_stream_is_read_in_turn_up_to_its_first_fault() {
    let (one, aborted) = (automaton("1 Inf(0)", "State: 0 [0] 0"), "HOA: v1 AP: 1 --ABORT--\n");
    let counts = |text: &str| {
        Vec::from_iter(each(text).into_iter().map(|input| Some(input.ok()?.warnings.len())))
    };
    assert_eq!(counts(&format!("{aborted}{one}{one}{one}{aborted}")), [1, 0, 1].map(Some));
    assert_eq!(counts(&format!("{one}{one}HOA: v2 {one}")), [Some(0), Some(0), None]);
    let alone = format!("{one}{aborted}");
    assert!(!simq::read_each(alone.as_bytes(), &ReadOptions::default()).unwrap().is_stream());
    assert_eq!(simq::read(alone.as_bytes(), &ReadOptions::default()).unwrap().warnings.len(), 1);
}

#[test]
fn an_automaton_with_nothing_but_its_properties_is_one_in_a_stream() {
    let empty =
        "HOA: v1 Start: 0 Acceptance: 0 t properties: trans-labels --BODY-- State: 0 --END--\n";
    let default = |input: simq::Result<Input>| Relation::default_for(&input.unwrap().model);
    assert!(each(empty).into_iter().map(default).eq([Relation::Sim]));
    assert!(each(&empty.repeat(2)).into_iter().map(default).eq([Relation::OmegaLanguage; 2]));
}

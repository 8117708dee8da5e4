//! The text that simq makes of a JSON value, against serde_json's.

use fastrand::Rng;
use serde_json::{Value, json};
use simq::Format::Json;

use crate::helpers::{read, write};

const STRINGS: [&str; 14] = [
    "",
    "a",
    "b",
    "ab",
    "é",
    "1",
    "true",
    "[1]",
    "[]",
    "{}",
    "[\"a\"]",
    "\"a\"",
    "a\\",
    "{\"a\":1}",
];

fn random(rng: &mut Rng, depth: usize) -> Value {
    let string = |rng: &mut Rng| STRINGS[rng.usize(..STRINGS.len())];
    match rng.u8(..if depth == 0 { 4 } else { 8 }) {
        0 => json!(rng.i8(-1..2)),
        1 => [json!(true), json!(null), json!(0.5)][rng.usize(..3)].clone(),
        2 | 3 => json!(string(rng)),
        4 | 5 => (0..rng.usize(..3)).map(|_| random(rng, depth - 1)).collect(),
        _ => {
            (0..rng.usize(..4)).map(|_| (STRINGS[rng.usize(..6)], random(rng, depth - 1))).collect()
        }
    }
}

/// The proposition of a node whose variable `v` has this text as its value.
fn proposition(value: &str) -> String {
    let model = read(format!(r#"{{"nodes": [{{"v": {value}}}], "links": []}}"#));
    let mut propositions = model.propositions(model.initial_states()[0]);
    String::from_utf8(propositions.next().unwrap().to_vec()).unwrap()
}

#[test]
fn values_have_the_same_proposition_just_if_they_are_equal() {
    let mut seen = std::collections::HashMap::new();
    for seed in 0..2000 {
        let mut value = random(&mut Rng::with_seed(seed), seed as usize % 5);
        let text = proposition(&format!("{value:#}"));
        value.sort_all_objects();
        if !value.is_string() {
            assert_eq!(text, format!("v={value}"), "seed {seed}");
        }
        assert_eq!(*seen.entry(text).or_insert(value.clone()), value, "seed {seed}");
    }
}

#[test]
fn nesting_uses_no_stack() {
    let nested =
        |before: &str, after: &str| format!("{}0{}", before.repeat(50_000), after.repeat(50_000));
    let sorted = nested(r#"{"a":1,"b":["#, "]}");
    assert!(proposition(&nested(r#"{"b": ["#, r#"], "a": 1}"#)) == format!("v={sorted}"));
}

#[test]
fn a_token_may_straddle_the_blocks_in_which_input_is_read() {
    let value = r#"["\ud83d\ude00\n", -12.5e3, true]"#;
    for padding in (64 << 10) - 60..(64 << 10) - 15 {
        let text = proposition(&format!("{}{value}", " ".repeat(padding)));
        assert_eq!(text, r#"v=["😀\n",-12.5e3,true]"#);
    }
}

#[test]
fn what_simq_writes_is_json() {
    let model =
        read("kripke 1\ninitial b a\na: \"\\\"\\x01\"\nb:\na -> b : \"x\\\\\\n\"\nb -> a\n");
    let expected = json!({
        "directed": true, "multigraph": true, "graph": {"simq": 1},
        "nodes": [
            {"id": "a", "initial": true, "initial_order": 1, "propositions": ["\"\u{1}"]},
            {"id": "b", "initial": true, "initial_order": 0, "propositions": []},
        ],
        "edges": [{"source": "a", "target": "b", "label": "x\\\n"}, {"source": "b", "target": "a"}],
    });
    assert_eq!(serde_json::from_str::<Value>(&write(&model, Json)).unwrap(), expected);
}

//! State vectors and the habits of the tools that write FSM.

use simq::{Format, ReadOptions, StateId};

use crate::helpers::{facts, first_actions, read, try_read, write};

#[test]
fn vectors_are_propositions_and_are_written_back_as_vectors() {
    let text = "pc(2) Value \"a = b\" \"wait\"\nx'(1) Value \"\"\n---\n1 0\n0 0\n---\n1 2 \"go\"\n";
    let model = read(text);
    assert!(model.propositions(StateId::new(0)).eq([&b"pc=wait"[..], b"x'="]));
    assert_eq!(write(&model, Format::Fsm), text);
}

#[test]
fn columns_of_cardinality_0_count_only_on_request() {
    let text = "node_nr(0)\nx(0) Nat\n---\n 1 7\n 2 8\n---\n1 2 \"a\"\n";
    let input = try_read(text).unwrap();
    assert_eq!(input.model.propositions(StateId::new(1)).len(), 0);
    assert!(input.warnings[0].ends_with(": \"x\""), "{:?}", input.warnings);
    let mut options = ReadOptions::default();
    options.observe = Some(vec!["x".into()]);
    let model = simq::read(text.as_bytes(), &options).unwrap().model;
    assert!(model.propositions(StateId::new(1)).eq([b"x=8"]));
}

#[test]
fn transitions_have_no_one_or_several_labels() {
    let model = read("---\n0\n1\n---\n1 2\n1 2 7\n1 2 \"a\" \"x\"\n1 2 \"a / b\" \"x\"\n");
    assert_eq!(first_actions(&model), ["", "\"a / b\" \"x\"", "7", "a / x"]);
}

#[test]
fn without_state_lines_the_highest_number_counts() {
    let model = read("---\n---\n1 2 \"a\"\n---\n4\n");
    assert_eq!((model.state_count(), model.initial_states()), (4, &[StateId::new(3)][..]));
    assert_eq!(read("---\n---\n").state_count(), 1);
}

#[test]
fn a_parameter_may_be_named_like_the_keyword_of_another_format() {
    for name in ["des", "kripke", "graph", "digraph", "strict", "HOA"] {
        let model = read(format!("kripke 1\ninitial s\ns: {name}=1\n"));
        assert_eq!(facts(&read(write(&model, Format::Fsm))), facts(&model), "{name}");
    }
}

#[test]
fn numbers_without_a_parameter_are_ignored_with_a_warning() {
    let input = try_read("x(2) Bool \"f\" \"t\"\n---\n1 7\n---\n").unwrap();
    assert!(input.model.propositions(StateId::new(0)).eq([b"x=t"]));
    assert!(input.warnings[0].contains("beyond the last parameter"));
}

//! Streams of several automata, and what Spot makes of simq's HOA.

use crate::scratch::{Scratch, installed};

/// Two states that merge.
const AUTOMATON: &str = "HOA: v1 Start: 0 AP: 1 \"a\" Acceptance: 1 Inf(0) --BODY--\n\
    State: 0 {0} [0] 1 State: 1 {0} [0] 0 --END--\n";

fn scratch() -> Scratch {
    let scratch = Scratch::empty();
    scratch.write("one.hoa", AUTOMATON);
    scratch.write("three.hoa", AUTOMATON.repeat(3));
    scratch
}

#[test]
fn each_automaton_is_reduced_converted_and_counted() {
    let scratch = scratch();
    for command in ["reduce --check", "convert"] {
        let expected = scratch.ok(&format!("simq {command} one.hoa")).repeat(3);
        for rest in ["", "--strict", "-o out.hoa && cat out.hoa", "-o out.gz && gzip -dc out.gz"] {
            assert_eq!(scratch.ok(&format!("simq {command} three.hoa {rest}")), expected, "{rest}");
        }
    }
    let batch = scratch.ok("simq reduce one.hoa three.hoa --out-dir out && cat out/*");
    assert_eq!(batch.matches("States: 1\n").count(), 4);
    for script in ["simq info --json three.hoa", "simq reduce three.hoa -o x.hoa --stats=json 2>&1"]
    {
        let number =
            |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["automaton"].as_u64();
        assert!(scratch.ok(script).lines().map(number).eq([1, 2, 3].map(Some)), "{script}");
    }
}

#[test]
fn each_section_of_a_finite_format_is_an_automaton() {
    let scratch = Scratch::empty();
    for (name, kind) in [("mata", "@NFA-explicit"), ("mata", "@NFA-bits"), ("vtf", "@NFA")] {
        let section = format!("# next\n{kind}\n%Initial q0\n%Final q0 q1\nq0 a1 q1\nq1 a1 q0\n");
        scratch.write(&format!("in.{name}"), section.repeat(3));
        let counts = scratch.ok(&format!("simq reduce --strict in.{name} | simq info --json"));
        assert_eq!(counts.matches("\"states\":1,").count(), 3, "{counts}");
    }
}

#[test]
fn an_endless_stream_stops_when_its_reader_has_gone() {
    let first = scratch().ok("yes \"$(cat one.hoa)\" | simq reduce | head -n 1");
    assert_eq!(first, "HOA: v1\n");
}

#[test]
fn what_serves_one_automaton_refuses_a_stream() {
    let scratch = scratch();
    for (command, phrase) in [
        ("reduce three.hoa --map map.tsv", "--map and --certificate"),
        ("reduce three.hoa --certificate proof", "--map and --certificate"),
        ("convert three.hoa --to dot", "dot holds only one"),
        ("compare one.hoa three.hoa -e sim", "three.hoa:3:1: error: this is a second automaton"),
        ("preorder three.hoa", "second automaton"),
    ] {
        let run = scratch.expect(2, &format!("simq {command}"));
        assert!(run.stdout.is_empty() && run.stderr.contains(phrase), "{run:?}");
    }
}

#[test]
fn a_later_fault_names_its_automaton_and_leaves_no_file() {
    let scratch = scratch();
    scratch.write("doubt.hoa", AUTOMATON.to_owned() + &AUTOMATON.replace("Start: 0", ""));
    let run = scratch.expect(2, "simq reduce --strict doubt.hoa");
    assert!(run.stdout.is_empty() && run.stderr.contains("doubt.hoa: automaton 2: no"), "{run:?}");
    let run = scratch.expect(2, "(cat three.hoa; echo HOA: v2) | simq reduce -o out.hoa");
    assert!(run.stderr.contains("<stdin>:7:6"), "{run:?}");
    scratch.ok("test ! -e out.hoa");
}

#[test]
fn spot_confirms_the_language_of_what_is_written() {
    if !installed("randaut") || !installed("autfilt") {
        return;
    }
    let scratch = Scratch::empty();
    let kinds =
        ["-A 'random 3'", "-A 'Rabin 2' -S", "-A 'parity max odd 3' -D --colored -Hi", "-B"];
    for (seed, kind) in kinds.iter().enumerate() {
        scratch.ok(&format!("randaut -Q4 3 --seed {seed} {kind} > in.hoa"));
        for command in ["convert", "reduce"] {
            scratch.ok(&format!("simq {command} --strict in.hoa | autfilt --equivalent-to in.hoa"));
        }
    }
}

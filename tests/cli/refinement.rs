//! Traces and failures on the command line.

use std::fmt::Write as _;

use serde_json::json;

use crate::common::behaviours::marked_letters;
use crate::scratch::{Scratch, json};

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("spins.aut", "des (0,4,4)\n(0,a,1)\n(1,try,2)\n(2,fail,3)\n(3,retry,2)\n");
    scratch
}

#[test]
fn verdicts_speak_of_refinement() {
    let scratch = scratch();
    let said = scratch.ok("simq compare -e trace-ac --preorder late.aut early.aut");
    assert_eq!(said, "yes: late.aut refines early.aut under trace\n");
    let said =
        scratch.expect(1, "simq compare -e weak-failures --no-explain early.aut late.aut").stdout;
    assert!(
        said.ends_with("early.aut does not refine late.aut\nlate.aut refines early.aut\n"),
        "{said}"
    );
    let said = scratch.ok("simq compare -e weak-bisim --preorder late.aut late.aut");
    assert_eq!(said, "yes: late.aut matches each initial state of late.aut under weak-bisim\n");
}

#[test]
fn json_has_the_refusal_and_the_divergence() {
    let scratch = scratch();
    let found =
        json(&scratch.expect(1, "simq compare --json -e weak-failures early.aut late.aut").stdout);
    let difference = &found["difference"];
    assert_eq!((&found["is_trace"], &difference["kind"]), (&json!(true), &json!("refusal")));
    assert_eq!(difference["other_offers"], json!([["b", "c"]]));
    assert_ne!(difference["offered"], difference["refused"]);

    let script =
        "simq compare --json --preorder -e failures-divergence --keep '[abc]' spins.aut late.aut";
    let difference = &json(&scratch.expect(1, script).stdout)["difference"];
    assert_eq!(difference["kind"], "divergence");
    let originals = |key: &str| {
        Vec::from_iter(difference[key].as_array().unwrap().iter().map(|step| &step["original"]))
    };
    assert_eq!([originals("path"), originals("cycle")].concat(), ["try", "fail", "retry"]);
}

#[test]
fn what_has_no_meaning_is_refused_before_the_input_is_read() {
    let scratch = Scratch::empty();
    for (arguments, advice) in [
        ("reduce -e weak-failures", "use -e dpbranching-bisim"),
        ("reduce -e failures-divergence --out-dir out", "use -e dpbranching-bisim"),
        ("reduce -e trace --map map.tsv", "--map needs a relation between states"),
        ("reduce -e trace --keep-dominated", "use -e sim"),
        ("reduce -e weak-trace --keep-unreachable", "use -e weak-sim"),
        ("reduce -e trace --check", "simq compare -e trace"),
        ("reduce -e weak-trace --certificate proof", "simq compare -e weak-trace"),
        ("preorder -e trace", "use -e sim"),
        ("verify -e trace missing missing", "use -e sim"),
        ("compare -e weak-failures --counterexample why.aut missing", "use --formula"),
    ] {
        scratch.refused(&format!("simq {arguments} missing"), advice);
    }
    assert_eq!(scratch.list(""), [""; 0]);
}

#[test]
fn an_exponential_job_stops_at_the_memory_limit_and_leaves_no_file() {
    let scratch = Scratch::empty();
    let steps = marked_letters(40);
    let mut text = format!("des (0,{},83)\n", steps.len());
    steps.iter().for_each(|(from, action, to)| _ = writeln!(text, "({from},{action},{to})"));
    scratch.write("in.aut", text);
    scratch.refused("simq reduce -e trace in.aut -o out.aut --max-memory 8M", "exponential");
    assert_eq!(scratch.list(""), ["in.aut"]);
}

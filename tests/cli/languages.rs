//! The default relation, and automata under `compare`, `preorder` and `info`.

use serde_json::json;

use crate::scratch::{Scratch, json};

fn hoa(condition: &str, variables: &str, edges: &str) -> String {
    format!(
        "HOA: v1\nStart: 0\nAP: {variables}\nAcceptance: {condition}\n--BODY--\nState: 0\n{edges}\n--END--\n"
    )
}

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("star.mata", "@NFA-explicit\n%Initial p\n%Final p\np a p\n");
    scratch.write("plus.vtf", "@NFA\n%Initial p\n%Final q\np a q\nq a q\n");
    scratch.write("plus.ba", "[p]\na,[p]->[p]\na,[p]->[q]\n[q]\n");
    scratch.write("either.mata", "@NFA-bits\n%Initial q0\n%Final q1\nq0 a0 | a1 q1\n");
    scratch.write("other.mata", "@NFA-bits\n%Initial q0\n%Final q1\nq0 a0 | a2 q1\n");
    scratch.write("whole.hoa", hoa("1 Inf(0)", "1 \"a\"", "[t] 0 {0}"));
    scratch.write("split.hoa", hoa("1 Inf(0)", "2 \"b\" \"a\"", "[0] 0 {0}\n[!0] 0 {0}"));
    scratch.write("half.hoa", hoa("1 Inf(0)", "2 \"b\" \"a\"", "[0] 0 {0}\n[!0] 0"));
    scratch.write("dual.hoa", hoa("1 Fin(0)", "1 \"a\"", "[t] 0 {0}"));
    scratch
}

#[test]
fn each_file_of_a_batch_gets_its_own_relation() {
    let script = "simq reduce -q --stats=json --out-dir out late.aut star.mata plus.ba 2>&1";
    let said = scratch().ok(script);
    let relations = Vec::from_iter(said.lines().map(|line| json(line)["relation"].clone()));
    assert_eq!(relations, ["sim", "language", "omega-language"]);
}

#[test]
fn finite_words_win_in_a_comparison() {
    let said = scratch().ok("simq compare plus.ba plus.vtf");
    assert_eq!(said, "yes: plus.ba and plus.vtf are equivalent under language\n");
}

#[test]
fn the_empty_word_is_told_and_written() {
    let scratch = scratch();
    let said =
        scratch.expect(1, "simq compare plus.vtf star.mata --counterexample word.vtf").stdout;
    assert!(said.contains("plus.vtf does not has length 0\nthe word is empty\n"), "{said}");
    scratch.ok("simq compare --strict --preorder word.vtf star.mata");
    let found = json(
        &scratch.expect(1, "simq compare --strict --json --preorder word.vtf plus.vtf").stdout,
    );
    assert_eq!((&found["word"], &found["difference"]["kind"]), (&json!([]), &json!("word")));
}

#[test]
fn a_formula_is_shown_as_a_valuation_of_all_variables() {
    let scratch = scratch();
    let script = "simq compare --json either.mata other.mata --counterexample word.mata";
    assert_eq!(json(&scratch.expect(1, script).stdout)["word"], json!(["!a0 & a1 & !a2"]));
    scratch.ok("simq compare --preorder word.mata either.mata");
    scratch.expect(1, "simq compare --preorder word.mata other.mata");
}

#[test]
fn formulas_match_by_meaning_under_every_relation() {
    let scratch = scratch();
    for relation in ["sim", "bisim", "weak-bisim", "trace"] {
        scratch.ok(&format!("simq compare -e {relation} whole.hoa split.hoa"));
        let said =
            scratch.expect(1, &format!("simq compare -e {relation} whole.hoa half.hoa")).stdout;
        assert!(said.contains("!b {0}"), "{said}");
    }
    scratch.expect(1, "simq compare -e sim whole.hoa half.hoa --counterexample why.hoa");
    scratch.ok("simq compare -e sim --preorder why.hoa whole.hoa");
    scratch.expect(1, "simq compare -e sim --preorder why.hoa half.hoa");
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let scratch = scratch();
    scratch.refused("simq compare -e omega-language missing missing", "autfilt --equivalent-to");
    scratch.refused("simq compare plus.ba plus.ba", "RABIT");
    scratch.refused("simq compare star.mata whole.hoa", "second automaton reads infinite words");
    scratch.refused("simq compare star.mata either.mata", "formulas");
    scratch.refused("simq compare star.mata late.aut", "needs accepting states");
    scratch.refused("simq compare -e sim whole.hoa dual.hoa", "conditions differ");
}

#[test]
fn the_backward_order_is_for_automata() {
    let scratch = scratch();
    assert_eq!(scratch.ok("simq preorder plus.vtf"), "p\tq\n");
    assert_eq!(scratch.ok("simq preorder --backward -e language plus.ba"), "[q]\t[p]\n");
    scratch.refused("simq preorder --backward -e sim missing", "--backward needs");
    scratch.refused("simq preorder --backward late.aut", "no backward order");
}

#[test]
fn info_counts_the_marks() {
    let scratch = scratch();
    assert_eq!(json(&scratch.ok("simq info --json plus.vtf"))["accepting"], 1);
    let info = json(&scratch.ok("simq info --json half.hoa"));
    let counts = ["accepting", "marked_edges", "condition"].map(|key| &info[key]);
    assert_eq!(counts, [&json!(0), &json!(1), &json!("Inf(0)")]);
}

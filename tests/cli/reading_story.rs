//! What `compare` prints after its formula, and with `--json`.

use serde_json::json;

use crate::scratch::{Scratch, json};

const DOORS: &str = "cases/reading/door-opens.kripke cases/reading/door-stuck.kripke";

/// `impl.aut` loses a message behind hidden steps, and `spec.aut` does not.
fn protocol() -> Scratch {
    let scratch = Scratch::empty();
    let steps = "(0,put,1)\n(1,\"send(1)\",2)\n(2,lose,3)\n(3,alarm,0)\n(2,get,0)\n";
    scratch.write("impl.aut", format!("des (0,5,4)\n{steps}"));
    scratch.write("spec.aut", "des (0,2,2)\n(0,put,1)\n(1,get,0)\n");
    scratch
}

#[test]
fn the_story_follows_the_formula_under_every_relation() {
    let scratch = Scratch::new();
    for relation in
        simq::Relation::ALL.iter().filter(|&&relation| relation != simq::Relation::Stuttering)
    {
        for flags in ["", "--preorder"] {
            let script = format!("simq compare -e {relation} {flags} late.aut early.aut");
            let said = scratch.expect(1, &script).stdout;
            let parts = ["no: ", "true in ", "the run starts", "(one of 2 answers)", "cannot;"];
            let places = parts.map(|part| said.find(part));
            // Under bisimulation the side with the choice may move first, which leaves one answer.
            let is_only_answer = !relation.has_counterexamples() && places[3].is_none();
            assert_eq!(said.contains("no proof"), !is_only_answer, "{said}");
            let places = Vec::from_iter(places.into_iter().flatten());
            assert!(
                places.is_sorted() && places.len() == 5 - usize::from(is_only_answer),
                "{said}"
            );
        }
    }
}

#[test]
fn two_long_timers_take_a_few_lines() {
    let scratch = Scratch::empty();
    for ticks in [2000, 2003] {
        let steps = String::from_iter((0..ticks).map(|at| format!("({at},tick,{})\n", at + 1)));
        let size = ticks + 1;
        scratch
            .write(&ticks.to_string(), format!("des (0,{size},{size})\n{steps}({ticks},ring,0)\n"));
    }
    let said = scratch.expect(1, "simq compare 2000 2003").stdout;
    let story = &said[said.find("the run starts").unwrap()..];
    assert!(story.lines().count() == 6 && story.contains("step 1, 2000 times in all"), "{story}");
}

#[test]
fn hidden_steps_are_shown_by_their_original_actions() {
    let script = "simq compare -q --preorder --hide send --hide lose impl.aut spec.aut";
    let weak = protocol().expect(1, &format!("{script} -e weak-sim")).stdout;
    let story = "\
the run starts at 0 in impl.aut and 0 in spec.aut
  1. impl.aut  0 -put-> 1
     spec.aut  0 -put-> 1
  2. impl.aut  1 -send(1) (hidden)-> 2 -lose (hidden)-> 3 -alarm-> 0
the difference: impl.aut can do alarm, and spec.aut cannot; at 1 it can only do get
";
    assert!(weak.ends_with(story), "{weak}");
    let strong = protocol().expect(1, script).stdout;
    assert!(strong.contains("1 -send(1) (hidden)-> 2\n"), "{strong}");
    assert!(strong.contains("impl.aut can take an internal step, and"), "{strong}");
}

#[test]
fn only_the_variables_that_differ_are_shown() {
    let scratch = Scratch::empty();
    for (name, last) in [("a", "door=open lit"), ("b", "door=shut")] {
        let states = format!("down: floor=0 door=shut\n\"going up\": floor=1 {last}\n");
        scratch.write(name, format!("kripke 1\ninitial down\n{states}down -> \"going up\"\n"));
    }
    let said = scratch.expect(1, "simq compare a b").stdout;
    let end = r#"a at "going up" has door=open && lit, but b at "going up" has door=shut && !lit"#;
    assert!(said.contains("a  down -> \"going up\"\n") && said.contains(end), "{said}");
    assert!(!said.contains("floor"), "{said}");
}

#[test]
fn an_internal_step_that_changes_propositions_says_to_what() {
    let script = format!("simq compare -e weak-sim --internal '' {DOORS}");
    let said = Scratch::new().expect(1, &script).stdout;
    assert!(said.contains("can take an internal step to door=open, and"), "{said}");
}

#[test]
fn override_in_label_is_escaped_on_standard_output() {
    let scratch = Scratch::new();
    let script = "simq compare cases/reading/override-in-label.kripke cases/no-transitions.aut";
    let said = scratch.expect(1, script).stdout;
    assert_eq!(said.matches(r#""left\u{202e}right""#).count(), 3, "{said}");
    for flags in ["", "--json", "--formula -"] {
        assert!(scratch.expect(1, &format!("{script} {flags}")).stdout.is_ascii(), "{flags}");
    }
    let report = json(&scratch.expect(1, &format!("{script} --json")).stdout);
    assert_eq!(report["difference"]["action"], "left\u{202e}right");
}

#[test]
fn names_and_propositions_are_escaped_too_and_letters_are_not() {
    let scratch = Scratch::empty();
    for (file, last) in [("a", "p\u{2066}\u{61c}"), ("b", "cafe\u{301}")] {
        let states = format!("\"s\u{1b}[2J\": \"{last}\"\n");
        scratch.write(file, format!("kripke 1\ninitial \"s\u{1b}[2J\"\n{states}"));
    }
    let said = scratch.expect(1, "simq compare a b").stdout;
    assert!(!said.contains(['\u{1b}', '\u{2066}', '\u{61c}']), "{said}");
    assert!(said.contains(r#""s\u{1b}[2J""#) && said.contains("cafe\u{301}"), "{said}");

    scratch.write("legacy.aut", b"des (0,1,1)\n(0,\"caf\xe9\",0)\n");
    scratch.write("none.aut", "des (0,0,1)\n");
    let report = json(&scratch.expect(1, "simq compare --json legacy.aut none.aut").stdout);
    assert_eq!(report["difference"]["action"], r"caf\xe9");
}

#[test]
fn json_has_the_whole_story() {
    let script = "simq compare --json --preorder -e weak-sim --hide 'send|lose' spec.aut impl.aut";
    let scratch = protocol();
    assert_eq!(json(&scratch.ok(script))["holds"], true);
    let mut report = json(&scratch.expect(1, &script.replace("--preorder", "")).stdout);
    assert!(report["warnings"].take().is_array());
    let step = |from, action, to, original: Option<&str>| {
        let internal = action == "tau";
        json!({"from": from, "action": action, "to": to, "internal": internal, "original": original})
    };
    let put = step("0", "put", "1", None);
    let path = [
        step("1", "tau", "2", Some("send(1)")),
        step("2", "tau", "3", Some("lose")),
        step("3", "alarm", "0", None),
    ];
    let expected = json!({
        "holds": false, "relation": "weak-sim", "preorder": false,
        "inputs": ["spec.aut", "impl.aut"], "first_below_second": true, "second_below_first": false,
        "formula": "<tau*.put><tau*.alarm>true", "true_in": 1, "depth": 2, "least_depth": true,
        "is_trace": false,
        "start": ["0", "0"], "run": [{"attacker": 1, "paths": [[put], [put]], "answers": 1}],
        "difference": {
            "states": ["1", "1"], "kind": "action", "attacker": 1, "action": "alarm",
            "path": path, "enabled": ["get"],
        },
        "warnings": null,
    });
    assert_eq!(report, expected);

    let report = json(&Scratch::new().expect(1, &format!("simq compare --json {DOORS}")).stdout);
    let only = [["door=open"], ["door=shut"]];
    let expected = json!({"states": ["b", "a"], "kind": "propositions", "only": only});
    assert_eq!(report["difference"], expected);
}

#[test]
fn json_comes_also_without_an_explanation() {
    let scratch = Scratch::new();
    for (status, flags, back) in [(0, "--preorder", None), (1, "--no-explain", Some(false))] {
        let run =
            scratch.expect(status, &format!("simq compare --json {flags} early.aut late.aut"));
        let expected = json!({
            "holds": status == 0, "relation": "sim", "preorder": back.is_none(),
            "inputs": ["early.aut", "late.aut"], "first_below_second": true,
            "second_below_first": back, "warnings": [],
        });
        assert_eq!(json(&run.stdout), expected);
    }
    scratch.refused("simq compare --json early.aut late.aut --formula -", "--json");
    scratch.refused("simq compare --json early.aut late.aut --formula /dev/full", "/dev/full");
}

#[test]
fn json_lists_the_warnings_even_when_they_are_not_printed() {
    let scratch = Scratch::empty();
    scratch.write("a.dot", "digraph { x -> y [label=\"PUT !1\"]; y -> x [label=\"GET !1\"] }");
    scratch.write("b.aut", "des (0,1,1)\n(0,put,0)\n");
    let script = "simq compare --json --formula why.mcf a.dot b.aut";
    let printed = scratch.expect(1, script).stderr;
    let printed = Vec::from_iter(printed.lines().map(|line| line.replace("simq: warning: ", "")));
    let quiet = scratch.expect(1, &format!("{script} -q"));
    assert!(printed.len() == 3 && quiet.stderr.is_empty(), "{printed:?}");
    assert_eq!(json(&quiet.stdout)["warnings"], json!(printed));
}

//! Choosing what to keep: the lists of `info`, `--rename`, paths, and slips in `compare`.

use serde_json::json;

use crate::scratch::{Scratch, json};

/// A scratch folder with a chain `NAME.aut` for each name and its actions.
fn with_chains(chains: &[(&str, &[&str])]) -> Scratch {
    let scratch = Scratch::new();
    for (name, actions) in chains {
        let line = |(index, action)| format!("({index},\"{action}\",{})\n", index + 1);
        let lines = String::from_iter(actions.iter().enumerate().map(line));
        let header = format!("des (0,{},{})\n", actions.len(), actions.len() + 1);
        scratch.write(&format!("{name}.aut"), header + &lines);
    }
    scratch
}

#[test]
fn a_name_to_observe_that_neither_model_has_is_an_error() {
    let scratch = Scratch::new();
    let compare = "simq compare cases/reading/door-opens.kripke cases/reading/door-stuck.kripke";
    scratch.expect(1, &format!("{compare} --observe door"));
    for names in ["dor", "door,dor", "dor --preorder -q"] {
        scratch.refused(&format!("{compare} --observe {names}"), r#"--observe "dor""#);
        scratch.refused(&format!("{compare} --observe {names}"), r#"did you mean "door"?"#);
    }
    scratch.refused(&format!("{compare} --observe 'door[1]'"), "door[1]");
    scratch.ok("cp cases/reading/door-opens.kripke in; simq reduce in --observe dor -o out --certificate proof");
    scratch.refused("simq verify in out proof --observe dor", r#"--observe "dor""#);
}

#[test]
fn a_name_that_one_model_has_is_no_cause_for_a_warning() {
    let scratch = with_chains(&[("long", &["a", "log", "h"]), ("short", &["a"])]);
    for flags in ["--hide log,h", "--keep a,log --hide log", "--rename log=h --internal h"] {
        for files in ["long.aut short.aut", "short.aut long.aut"] {
            let run = scratch.expect(0, &format!("simq compare -e weak-sim {files} {flags}"));
            assert_eq!(run.stderr, "", "{flags}");
        }
    }
    scratch.write("pq.kripke", "kripke 1\ninitial s\ns: p q\n");
    scratch.write("p.kripke", "kripke 1\ninitial s\ns: p\n");
    assert!(
        !scratch
            .expect(1, "simq compare pq.kripke p.kripke --observe p,q")
            .stderr
            .contains("--observe")
    );
    let run = scratch.expect(0, "simq compare -e weak-sim long.aut short.aut --hide log,h,other");
    assert_eq!(run.stderr.matches(r#"--hide "other""#).count(), 1, "{run:?}");
}

#[test]
fn a_slip_in_keep_cannot_turn_no_into_yes() {
    let scratch = with_chains(&[("a", &["ask", "open(1)"]), ("b", &["ask", "shut"])]);
    let compare = |flags| format!("simq compare a.aut b.aut {flags}");
    scratch.expect(1, &compare("--keep ask,open"));
    scratch.refused(&compare("--keep nothing"), r#"--keep "nothing""#);
    scratch.refused(&compare("--keep ask,opne"), r#"did you mean "open"?"#);
    scratch.refused(&compare("--keep ask --keep 'open(1)'"), r"open\(1\)");
    // Neither is near an action that gets hidden.
    let run = scratch.expect(0, &compare("--keep ask,asks,error"));
    assert!(run.stderr.contains(r#""asks""#) && run.stderr.contains(r#""error""#), "{run:?}");
}

#[test]
fn a_comma_means_the_same_in_both_models() {
    let scratch = with_chains(&[("merged", &["a,b"]), ("single", &["a"])]);
    scratch.expect(1, "simq compare merged.aut single.aut --hide a,b");
}

#[test]
fn the_nearest_name_is_suggested() {
    let scratch = with_chains(&[("m", &["send(1)", "receive"])]);
    for flags in ["--hide recieve", "--keep send,recive", "--rename Receive=x", "--internal receiv"]
    {
        let run = scratch.expect(0, &format!("simq info m.aut {flags}"));
        assert!(run.stderr.ends_with("did you mean \"receive\"?\n"), "{run:?}");
    }
    assert!(!scratch.expect(0, "simq info m.aut --hide other").stderr.contains("did you mean"));
    scratch.refused("simq info cases/reading/merged-edges.dot --initial evne", r#"mean "even"?"#);
}

#[test]
fn observing_reaches_into_the_values_of_a_tlc_dump() {
    let scratch = Scratch::new();
    for (path, pairs) in [("pc[1]", "2\t3\n3\t2\n"), ("can.black", "1\t2\n2\t1\n")] {
        scratch.ok(&format!(
            "simq convert --strict --observe '{path}' cases/reading/tlc-nested-values.dot -o m.kripke"
        ));
        assert_eq!(scratch.ok("grep -v -e '->' m.kripke | simq preorder"), pairs);
    }
    scratch.ok("in=cases/reading/tlc-nested-values.dot; simq reduce $in --observe 'pc[2],can.white' -o out.dot --certificate proof
        simq verify --strict $in out.dot proof --observe 'pc[2],can.white'
        simq compare --strict $in out.dot --observe 'pc[2],can.white'");
}

#[test]
fn merged_edges_can_be_split() {
    let scratch = with_chains(&[("m", &["a;b", "c,d"])]);
    let info = json(
        &scratch.ok("simq info --json --strict --split-actions cases/reading/merged-edges.dot"),
    );
    assert_eq!([&info["states"], &info["transitions"], &info["actions"]], [2, 4, 2]);
    let info = json(&scratch.ok("simq info --json --strict --split-actions=';' --keep a,b m.aut"));
    assert_eq!(info["action_counts"].as_array().unwrap().len(), 3);
    scratch.write("lines.dot", r#"digraph { 0 -> 1 [label="a\nb"] }"#);
    assert_eq!(scratch.size(r"simq convert lines.dot --split-actions='\n'"), (2, 2));
}

#[test]
fn renaming_comes_before_hiding_and_splits_at_the_last_equals_sign() {
    let scratch = with_chains(&[("m", &["set(x=1)", "snd(2)", "log"])]);
    let flags = r"--rename 'set\(x=(.)\)=x\=$1' --rename 'snd\(.*=send' --keep 'x=1,send'";
    let expected = "des (0,3,4)\n(0,\"x=1\",1)\n(1,\"send\",2)\n(2,\"tau\",3)\n";
    assert_eq!(scratch.ok(&format!("simq convert --strict m.aut {flags}")), expected);
    for (rule, reason) in [("log", "= and its"), ("log=", "empty"), ("l(=x", r#"--rename "l(""#)] {
        scratch.refused(&format!("simq convert m.aut --rename '{rule}'"), reason);
    }
}

#[test]
fn a_certificate_holds_under_the_same_renaming_only() {
    let scratch = with_chains(&[("m", &["send(1)", "send(2)", "log"])]);
    let flags = r"--rename '(\w+)\(.*=$1' --rename log=tau";
    for relation in ["sim", "weak-sim"] {
        scratch
            .ok(&format!("simq reduce -e {relation} m.aut {flags} -o out.aut --certificate proof"));
        scratch.ok(&format!("simq verify --strict m.aut out.aut proof {flags}"));
        scratch.expect(1, "simq verify m.aut out.aut proof");
    }
}

#[test]
fn info_lists_the_most_frequent_labels_or_all() {
    let sends = Vec::from_iter((0..30).map(|data| format!("send({data})")));
    let actions = Vec::from_iter(sends.iter().map(String::as_str).chain(["z\u{1b}"; 2]));
    let scratch = with_chains(&[("m", &actions)]);
    let info = |flags| json(&scratch.ok(&format!("simq info --json m.aut {flags}")));
    let names = json!([{"name": "send", "count": 30, "forms": 30}, {"name": "z\u{1b}", "count": 2, "forms": 1}]);
    assert_eq!((&info("")["action_name_counts"], &info("")["actions"]), (&names, &json!(31)));
    assert_eq!(info("")["action_counts"][0], json!({"name": "z\u{1b}", "count": 2}));
    assert_eq!(info("")["action_counts"].as_array().unwrap().len(), 10);
    assert_eq!(info("--all")["action_counts"].as_array().unwrap().len(), 31);
    assert_eq!(info("--hide send")["action_counts"][0], json!({"name": "tau", "count": 30}));

    let (few, all) = (scratch.ok("simq info m.aut"), scratch.ok("simq info m.aut --all"));
    assert!(few.contains("and 21 more") && !few.contains("send(9)") && few.contains(r"2  z\x1b"));
    assert!(all.contains("1  send(9)") && !all.contains("more"));

    let tlc = "simq info --json cases/reading/tlc-nested-values.dot --observe can.black";
    let variables = json!([{"name": "can.black", "count": 3, "values": 2}]);
    assert_eq!(json(&scratch.ok(tlc))["variable_counts"], variables);
}

#[test]
fn an_alternative_that_matches_nothing_counts_as_a_pattern_that_does() {
    let scratch =
        with_chains(&[("a", &["put(1)", "s1", "s2", "error"]), ("b", &["put(1)", "s1", "s2"])]);
    let compare = |flags: &str| format!("simq compare -e weak-sim a.aut b.aut {flags}");
    for pattern in ["put|eror", "^(put|eror)$", "(put|eror).*", "put|err*", "put,err*", "s1|put(1)"]
    {
        scratch.refused(&compare(&format!("--keep '{pattern}'")), "matches no action");
    }
    // One more of a family is no slip.
    for flags in
        ["--keep 'put|s1|s3'", "--keep put,s1,r2", "--hide 'error|s3'", "--rename 'error|s3=tau'"]
    {
        let run = scratch.expect(0, &compare(flags));
        assert_eq!(run.stderr.matches("matches no action").count(), 1, "{run:?}");
    }
    for flags in [r"--keep 'put\(.*|s(1|2)'", "--hide 'error|tau|i'", "--keep '(?i)PUT|S1'"] {
        scratch.ok(&compare(&format!("--strict {flags}")));
    }
}

#[test]
fn a_list_of_expressions_that_also_matches_as_a_whole_is_remarked() {
    let scratch = with_chains(&[("m", &["get(1,put)", "put"])]);
    scratch.refused("simq info --strict m.aut --keep 'get.*,put.*'", "not read as a list");
    scratch.ok(r"simq info --strict m.aut --keep 'get.*\,put.*' --hide 'get.*1,p.*\)'");
}

#[test]
fn a_whole_action_is_suggested_too() {
    let scratch = with_chains(&[("m", &["Door!Open", "Door!Shut"])]);
    let both = "simq compare m.aut m.aut --keep 'Door!Shut,Door!Opne'";
    scratch.refused(both, r#"did you mean "Door!Open"?"#);
}

#[test]
fn naming_the_internal_action_does_not_reveal_tau_unremarked() {
    let scratch = with_chains(&[("tau", &["tau", "a", "h"]), ("i", &["i", "a", "h"])]);
    scratch.refused("simq info --strict tau.aut --internal tua --hide h", r#"did you mean "tau"?"#);
    scratch.ok("simq info --strict tau.aut --internal quiet --hide h");
    let compare = "simq compare --strict -e weak-sim i.aut tau.aut --internal i --hide h";
    scratch.refused(compare, "add --rename tau=i");
    scratch.ok(&format!("{compare} --rename tau=i"));
}

#[test]
fn a_value_to_observe_may_have_commas() {
    let scratch = Scratch::empty();
    let labels = r#""q=<<<<1, 2>>, 3>>" "s=\"a,b\"" a<<1 x>2 y"#;
    scratch.write("m.kripke", format!("kripke 1\ninitial s\ns: {labels}\n"));
    for names in [r#"q=<<<<1, 2>>, 3>>,s="a,b""#, "q[1]=<<1, 2>>,y", "a<<1,x>2"] {
        let info =
            json(&scratch.ok(&format!("simq info --strict --json m.kripke --observe '{names}'")));
        assert_eq!(info["propositions"], 2, "{names}");
    }
}

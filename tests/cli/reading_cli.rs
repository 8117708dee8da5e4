//! The command lines among the reading cases, and `--strict`.

use crate::scratch::{Scratch, json, ring};

#[test]
fn strict_turns_a_warning_into_trouble_in_every_subcommand() {
    let scratch = Scratch::new();
    scratch.ok("simq reduce late.aut -o small.aut --certificate proof; echo old > old.aut");
    let before = scratch.list(".");
    for command in [
        "reduce late.aut",
        "reduce late.aut -o old.aut --map map --certificate new",
        "convert late.aut -o old.aut",
        "info late.aut",
        "preorder late.aut",
        "compare late.aut early.aut --counterexample old.aut",
        "verify late.aut small.aut proof",
    ] {
        scratch.refused(&format!("simq {command} --hide nothing --strict -q"), "nothing");
        assert_eq!((scratch.list("."), scratch.read("old.aut")), (before.clone(), "old\n".into()));
    }
}

#[test]
fn strict_changes_nothing_in_a_clean_run() {
    let scratch = Scratch::new();
    scratch.write("big.aut", ring(40_000));
    for command in [
        "convert big.aut",
        "reduce late.aut --map /dev/stderr",
        "compare late.aut early.aut",
        "compare late.aut early.aut --counterexample -",
    ] {
        let [plain, strict] = ["", "--strict"].map(|flag| {
            let run = scratch.run(&format!("simq {command} {flag}"));
            (run.status, run.stdout, run.stderr)
        });
        assert!(plain == strict && plain.0 != Some(2), "{command}");
    }
}

#[test]
fn strict_holds_streams_back_until_the_last_warning() {
    let scratch = Scratch::new();
    scratch.ok("ln -s /dev/stdout stream.bcg");
    for command in [
        "convert late.aut -o stream.bcg",
        "compare late.aut early.aut --counterexample file.bcg",
        "compare late.aut early.aut --counterexample stream.bcg",
    ] {
        scratch.refused(&format!("simq {command} --strict"), "CADP cannot read");
    }
    assert!(!scratch.path("file.bcg").exists());
}

#[test]
fn strict_fails_only_the_doubtful_file_of_a_batch() {
    let scratch = Scratch::new();
    scratch.write("other.aut", "des (0,1,1)\n(0,z,0)\n");
    let script = "simq reduce late.aut other.aut --hide z --out-dir out --strict -q --stats=json";
    let stderr = scratch.expect(2, script).stderr;
    let first = json(stderr.lines().find(|line| line.starts_with('{')).unwrap());
    assert!(first["error"].as_str().unwrap().contains("matches no action"), "{stderr}");
    assert!(stderr.ends_with("1 of 2 files failed\n"), "{stderr}");
    assert_eq!(scratch.list("out"), ["other.aut"]);
}

/// A scratch folder with the reading cases at its top.
fn cases() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("cp cases/reading/* cases/dominated-deadlock.aut .");
    scratch
}

/// The warnings of a script that succeeds.
#[track_caller]
fn warnings(scratch: &Scratch, script: &str) -> String {
    scratch.expect(0, script).stderr
}

#[test]
fn a_result_that_replaces_its_input_is_remarked_however_it_is_spelled() {
    let scratch = cases();
    scratch.ok("ln -s in.aut link.aut; ln -s . here");
    for arguments in [
        "reduce in.aut --out-dir .",
        "reduce late.aut in.aut --out-dir \"$PWD\"/",
        "reduce in.aut --out-dir here",
        "reduce in.aut --out-dir new/..",
        "reduce here/in.aut --out-dir . --to aut",
        "reduce in.aut -o link.aut",
        "reduce link.aut -o in.aut",
        "reduce -o in.aut < in.aut",
        "reduce in.aut >> in.aut",
        "convert --hide tick /dev/stdin -o in.aut < in.aut",
        "convert --hide tick in.aut -o here/in.aut",
        "preorder in.aut >> in.aut",
    ] {
        scratch.ok("cp two-rounds.aut in.aut");
        scratch.refused(&format!("simq {arguments} --strict"), "same file as the input");
        scratch.ok("cmp in.aut two-rounds.aut");
        assert!(
            warnings(&scratch, &format!("simq {arguments}")).contains("same file as the input")
        );
        scratch.expect(1, "cmp in.aut two-rounds.aut");
    }
    scratch.ok("cp two-rounds.aut in.aut; simq reduce in.aut -o in.aut --strict");
    assert_eq!(scratch.size("cat in.aut"), (2, 2));
}

#[test]
fn what_is_no_model_never_replaces_an_input() {
    let scratch = cases();
    scratch.ok("cp late.aut in; ln -s in link; ln in hard; mkdir sub; ln -s ../in sub/late.aut");
    for arguments in [
        "reduce in --map link",
        "reduce --certificate hard < in",
        "compare early.aut - --formula sub/../in < in",
        "compare link early.aut --counterexample in",
        "preorder in -o in",
        "preorder -o link < in",
        "reduce late.aut in --out-dir new/../sub",
    ] {
        scratch.refused(&format!("simq {arguments}"), "would destroy the input");
        scratch.ok("cmp in late.aut");
    }
}

#[test]
fn a_lost_deadlock_is_named() {
    let scratch = cases();
    let run = scratch.expect(0, "simq reduce dominated-deadlock.aut");
    assert_eq!(run.stdout, "des (0,2,3)\n(0,\"a\",2)\n(2,\"b\",1)\n");
    assert!(run.stderr.contains("drops a deadlock") && run.stderr.contains("state \"1\""));
    scratch.write("silent.aut", "des (0,2,2)\n(0,tau,1)\n(0,a,0)\n");
    scratch.write("initial.kripke", "kripke 1\ninitial a b\na: p\nb: p\nb -> b\n");
    scratch.write("unreachable.aut", "des (0,3,3)\n(0,a,0)\n(1,a,0)\n(1,a,2)\n");
    for arguments in ["-e weak-sim silent.aut", "initial.kripke --canonical"] {
        scratch.refused(&format!("simq reduce --strict {arguments}"), "drops a deadlock");
    }
    for arguments in [
        "dominated-deadlock.aut -e ready-sim",
        "dominated-deadlock.aut -e bisim",
        "dominated-deadlock.aut --keep-dominated",
        "two-rounds.aut",
        "silent.aut",
        "unreachable.aut",
        "late.aut",
    ] {
        scratch.ok(&format!("simq reduce --strict {arguments}"));
    }
}

#[test]
fn weak_simulation_says_that_it_takes_i_as_internal() {
    let scratch = cases();
    scratch.ok("simq convert visible-i.aut -o visible-i.dot");
    scratch.ok("simq reduce -e weak-sim visible-i.aut -o out --certificate proof");
    for arguments in [
        "reduce visible-i.aut",
        "reduce visible-i.dot",
        "preorder visible-i.aut",
        "compare visible-i.aut visible-i.dot",
        "verify visible-i.aut out proof",
    ] {
        let script = format!("simq {arguments} -e weak-sim");
        let said = warnings(&scratch, &script);
        assert_eq!(said.matches("\"i\" is taken as the internal action").count(), 1, "{said}");
        scratch.ok(&format!("{script} --internal i --strict"));
    }
    assert_eq!(scratch.size("simq reduce -e weak-sim visible-i.aut"), (2, 2));
    assert_eq!(scratch.size("simq reduce -e weak-sim visible-i.aut --internal tau"), (3, 3));
    scratch.ok("simq reduce visible-i.aut --strict");
}

#[test]
fn hiding_says_that_it_takes_i_as_internal() {
    let scratch = cases();
    for flags in ["--hide j", "--keep h --keep i", "--aut-dialect mcrl2"] {
        let script = format!("simq convert visible-i.aut --strict {flags}");
        scratch.refused(&script, "--internal i");
        scratch.ok(&format!("{script} --internal i; {script} --internal tau"));
    }
    scratch.ok("simq convert visible-i.aut --strict --keep h");
    scratch.ok("simq reduce visible-i.aut --strict -e weak-sim --internal tau");
}

#[test]
fn cadps_own_i_is_no_cause_for_a_warning() {
    let scratch = cases();
    scratch.write("cadp.aut", "des (0, 3, 3)\n(0, \"h\", 1)\n(1, i, 2)\n(2, \"j\", 0)\n");
    scratch.ok("simq convert cadp.aut -o cadp.bcgt");
    for arguments in
        ["reduce cadp.aut", "preorder cadp.bcgt --hide j", "compare cadp.aut visible-i.aut"]
    {
        scratch.ok(&format!("simq {arguments} -e weak-sim --strict"));
    }
}

#[test]
fn weak_simulation_without_an_internal_action_names_the_flag() {
    let scratch = cases();
    for arguments in ["reduce", "preorder", "compare stuttering.kripke"] {
        let script = format!("simq {arguments} stuttering.kripke -e weak-sim");
        assert!(warnings(&scratch, &script).contains("--internal ''"));
    }
    let settled = "simq reduce -e weak-sim stuttering.kripke --internal '' --strict";
    assert_eq!(scratch.size(settled), (2, 2));
    for action in ["TAU", "τ", "_tau", "tau(1)", "tau_2", "<internal>", "*"] {
        scratch.write("in.aut", format!("des (0,2,2)\n(0,a,1)\n(1,\"{action}\",0)\n"));
        let said = warnings(&scratch, "simq reduce -e weak-sim in.aut");
        assert!(said.contains(&format!("if \"{action}\" is internal")), "{said}");
    }
    scratch.ok("simq reduce -e weak-sim late.aut --strict");
    scratch.ok("simq reduce -e weak-sim two-rounds.aut | simq reduce -e weak-sim --strict");
    // A specification need not have internal steps.
    scratch.write("tick.aut", "des (0,1,1)\n(0,tick,0)\n");
    scratch.ok("simq compare -e weak-sim two-rounds.aut tick.aut --strict");
}

#[test]
fn the_advice_on_two_spellings_of_the_internal_action_keeps_the_verdict() {
    let scratch = cases();
    scratch.ok("sed s/tau/i/ two-rounds.aut > i.aut");
    let compare = "simq compare -e weak-sim i.aut two-rounds.aut";
    let said = warnings(&scratch, compare);
    assert!(said.contains("--rename i=tau") && !said.contains("--internal i"), "{said}");
    scratch.ok(&format!("{compare} --strict --rename i=tau"));
    scratch.refused("simq compare --strict i.aut two-rounds.aut", "--rename i=tau");
    scratch.ok("simq compare --strict i.aut two-rounds.aut --rename i=tau");
}

#[test]
fn a_certificate_about_an_input_that_is_replaced_is_remarked() {
    let scratch = cases();
    let reduce = "simq reduce two-rounds.aut -o two-rounds.aut --strict";
    scratch.refused(&format!("{reduce} --certificate proof"), "nothing to verify");
    scratch.ok(reduce);
}

#[test]
fn a_result_that_grew_is_remarked() {
    let scratch = Scratch::empty();
    let steps =
        (0..9).map(|state| format!("({state},tau,{0})\n({state},a{state},{0})\n", state + 1));
    scratch.write("in.aut", format!("des (0,19,10)\n{}(9,end,9)\n", steps.collect::<String>()));
    let said = warnings(&scratch, "simq reduce -e weak-sim in.aut");
    assert!(said.contains("larger than the input, with 55 transitions for 19"), "{said}");
}

#[test]
fn a_suffix_that_promises_another_format_is_remarked() {
    let scratch = cases();
    for name in ["x.svg", "x.PNG", "x.lts", "x.net", "x.gml.gz", "x.aut.zip"] {
        for command in [
            "reduce late.aut -o",
            "convert late.aut -o",
            "compare late.aut early.aut --counterexample",
        ] {
            scratch.refused(&format!("simq {command} {name} --strict"), "the suffix .");
            assert!(!scratch.path(name).exists());
        }
        scratch.ok(&format!("simq reduce late.aut -o {name} --to aut --strict"));
    }
    assert!(warnings(&scratch, "simq reduce two-rounds.aut -o y.svg").contains(".svg"));
    assert!(scratch.read("y.svg").starts_with("des"));
    for arguments in [
        "reduce late.aut --map x.csv",
        "reduce late.aut --certificate x.json",
        "compare late.aut early.aut --formula x.dot",
        "preorder late.aut -o x.aut",
    ] {
        scratch.refused(&format!("simq {arguments} --strict"), "promises another format");
    }
    scratch.ok("simq reduce late.aut -o x.min --map x.tsv --certificate x.txt --strict");
    scratch.ok("simq reduce x.lts --out-dir out --strict");
}

#[test]
fn verify_demands_the_relation_that_it_is_given() {
    let scratch = cases();
    scratch.ok("simq reduce -e weak-sim two-rounds.aut -o out.aut --certificate proof.txt");
    let verify = "simq verify two-rounds.aut out.aut proof.txt";
    for relation in ["sim", "ready-sim", "bisim"] {
        let answer = scratch.expect(1, &format!("{verify} -e {relation}")).stdout;
        assert!(answer.ends_with(&format!("under {relation}\nit is a certificate for weak-sim\n")));
    }
    assert_eq!(scratch.ok(&format!("{verify} -e weak-sim")), scratch.ok(verify));
}

#[test]
fn preorder_writes_the_style_of_its_outputs_suffix() {
    let scratch = cases();
    for (output, style) in
        [("x", "pairs"), ("x.json", "json"), ("x.gv", "dot"), ("x.dot --format json", "json")]
    {
        let name = output.split(' ').next().unwrap();
        assert_eq!(scratch.ok(&format!("simq preorder late.aut --strict -o {output}")), "");
        assert_eq!(
            scratch.read(name),
            scratch.ok(&format!("simq preorder late.aut --format {style}"))
        );
    }
    scratch.ok("simq preorder late.aut -o x.json.zst");
    let packed = std::fs::File::open(scratch.path("x.json.zst")).unwrap();
    assert_eq!(zstd::decode_all(packed).unwrap(), scratch.read("x.json").as_bytes());
}

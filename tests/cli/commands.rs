//! The results of each subcommand, and the flags that it refuses.

use serde_json::json;

use crate::scratch::{Scratch, json, ring};

/// `stop` is below `once`, which is below two equivalent loops with awkward names.
const TOWER: &str = r#"kripke 1
initial once
stop:
once:
"tab\there":
"line\nand \"quote\\":
once -> stop
"tab\there" -> "line\nand \"quote\\"
"line\nand \"quote\\" -> "tab\there"
"#;

#[test]
fn the_output_format_comes_from_the_flag_the_suffix_or_the_input() {
    let scratch = Scratch::new();
    for (flags, file, format) in
        [("", "x.out", "aut"), ("", "'a b.KRIPKE'", "kripke"), ("--to FSM", "x.kripke", "fsm")]
    {
        let script = format!("simq reduce - {flags} -o {file} < late.aut; simq info --json {file}");
        assert_eq!(json(&scratch.ok(&script))["format"], format);
    }
    assert!(scratch.expect(0, "simq convert late.aut -o x.bcg").stderr.contains("CADP cannot"));
    assert_eq!(scratch.expect(0, "simq convert late.aut -o x.bcgt").stderr, "");
    assert_eq!(scratch.read("x.bcg"), scratch.read("x.bcgt"));
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let scratch = Scratch::empty();
    scratch.write("in.aut", ring(50_000));
    let results = [1, 2, 7].map(|threads| {
        scratch.ok(&format!(
            "simq reduce -j {threads} in.aut --map map --certificate proof; cat map proof"
        ))
    });
    assert!(results[0].lines().count() > 150_000);
    assert!(results[0] == results[1] && results[0] == results[2]);
}

#[test]
fn the_map_uses_the_numbers_of_the_written_file() {
    let scratch = Scratch::new();
    for (format, initial) in [("aut", "0\t0"), ("fsm", "0\t1")] {
        let map = scratch.ok(&format!("simq reduce late.aut --to {format} -o out --map -"));
        assert_eq!(map.lines().next(), Some(initial));
    }
}

#[test]
fn awkward_names_keep_to_their_lines() {
    let scratch = Scratch::empty();
    scratch.write("in.kripke", TOWER);
    let (tab, line) = (r"tab\there", r#"line\nand "quote\\"#);
    let sorted = |script: &str| scratch.ok(&format!("{script} | sort"));
    assert_eq!(
        sorted("simq preorder in.kripke"),
        format!(
            "{line}\t{tab}\nonce\t{line}\nonce\t{tab}\n\
             stop\t{line}\nstop\tonce\nstop\t{tab}\n{tab}\t{line}\n"
        )
    );
    let map = sorted("simq reduce in.kripke -o out --map -");
    assert_eq!(map, format!("{line}\t-\nonce\t0\nstop\t1\n{tab}\t-\n"));
}

#[test]
fn json_has_the_whole_order_and_dot_only_its_covers() {
    let scratch = Scratch::empty();
    scratch.write("in.kripke", TOWER);
    let printed = json(&scratch.ok("simq preorder in.kripke --format json"));
    let first_name =
        |class: &serde_json::Value| &printed["classes"][class.as_u64().unwrap() as usize][0];
    let order = printed["order"].as_array().unwrap().iter();
    let mut order: Vec<_> =
        order.map(|pair| format!("{} {}", first_name(&pair[0]), first_name(&pair[1]))).collect();
    order.sort();
    assert_eq!(order, [r#""once" "tab\there""#, r#""stop" "once""#, r#""stop" "tab\there""#]);
    assert_eq!(printed["classes"][2], json!(["tab\there", "line\nand \"quote\\"]));
    assert_eq!(scratch.size("simq preorder in.kripke --format dot"), (3, 2));
    assert_eq!(
        json(&scratch.ok("simq preorder in.kripke --format json -e bisim"))["order"],
        json!([])
    );

    scratch.write("legacy.kripke", b"kripke 1\ninitial \"caf\xe9\"\n\"caf\xe9\":\n");
    scratch.refused("simq preorder legacy.kripke --format json", r#""caf\xe9" is not UTF-8"#);
}

#[test]
fn info_counts_states_that_only_the_header_mentions() {
    let info = Scratch::empty().ok("printf 'des (0,1,900000000)\n(0,a,1)\n' | simq info --json");
    let expected = json!({
        "format": "aut", "states": 900_000_000, "transitions": 1, "actions": 1, "propositions": 0,
        "initial": 1, "deadlocks": 899_999_999, "unreachable": 899_999_998, "deterministic": true,
        "accepting": 0, "action_names": 1, "variables": 0, "variable_counts": [], "proposition_counts": [],
        "action_name_counts": [{"name": "a", "count": 1, "forms": 1}],
        "action_counts": [{"name": "a", "count": 1}],
    });
    assert_eq!(json(&info), expected);
}

#[test]
fn observe_and_hide_take_lists_and_repeat() {
    let scratch = Scratch::new();
    scratch.write("in.kripke", "kripke 1\ninitial s\ns: p q r \"at(1,2)\"\n");
    for (flags, count) in [("p,q", 2), ("p --observe 'r, at(1,2)'", 3), ("none", 0)] {
        let run = scratch.expect(0, &format!("simq info --json in.kripke --observe {flags}"));
        assert_eq!((&json(&run.stdout)["propositions"], &*run.stderr), (&json!(count), ""));
    }
    assert_eq!(json(&scratch.ok("simq info --json late.aut --hide b --hide c"))["actions"], 2);
}

#[test]
fn every_command_that_reads_takes_keep() {
    let scratch = Scratch::empty();
    scratch.write("in.aut", "des (0,4,4)\n(0,a,1)\n(0,b,2)\n(1,c,3)\n(2,d,3)\n");
    scratch.write("other.aut", "des (0,3,3)\n(0,a,1)\n(0,b,1)\n(1,c,2)\n");
    scratch.ok("simq reduce in.aut --keep 'a|b' -o out.aut --certificate proof");
    let others = ["compare other.aut in.aut", "verify in.aut out.aut proof"];
    let commands = ["reduce in.aut", "convert in.aut", "info in.aut", "preorder in.aut"];
    for command in commands.into_iter().chain(others) {
        let kept = scratch.ok(&format!("simq {command} --keep a --keep b"));
        assert_eq!(kept, scratch.ok(&format!("simq {command} --hide 'c|d'")), "{command}");
        assert_ne!(kept, scratch.run(&format!("simq {command}")).stdout, "{command}");
    }
    let run = scratch.expect(0, "simq info in.aut --keep e");
    assert!(run.stderr.contains("--keep \"e\" matches no action"), "{run:?}");
}

#[test]
fn stats_go_to_standard_error() {
    let scratch = Scratch::new();
    let run = scratch.expect(0, "simq reduce -q --stats=json cases/dominated-deadlock.aut");
    let stats = json(&run.stderr);
    let keys = ["states_in", "transitions_in", "classes", "states_out", "transitions_out"];
    assert_eq!(keys.map(|key| stats[key].as_u64().unwrap()), [4, 3, 3, 3, 2]);
    assert!(stats["phases"]["read"].is_f64() && run.stdout.starts_with("des"));
    assert!(scratch.expect(0, "simq reduce --stats late.aut").stderr.contains("4 -> 3"));
}

#[test]
fn compare_writes_its_files_only_on_a_no() {
    let scratch = Scratch::new();
    let files = "--formula why.mcf --counterexample why.kripke";
    scratch.expect(0, &format!("simq reduce late.aut --to fsm | simq compare late.aut - {files}"));
    assert!(!scratch.path("why.mcf").exists() && !scratch.path("why.kripke").exists());
    scratch.expect(1, &format!("simq compare early.aut late.aut {files}"));
    scratch.expect(0, "simq compare --preorder why.kripke late.aut");
    scratch.expect(1, "simq compare --preorder why.kripke early.aut");
    let piped = scratch.expect(1, "simq compare early.aut late.aut --formula -");
    assert!(piped.stdout == scratch.read("why.mcf") && piped.stderr.starts_with("no: "));
}

#[test]
fn compare_gives_its_verdict_before_it_explains() {
    let scratch = Scratch::new();
    let both = scratch.expect(1, "simq compare -v early.aut late.aut 2>&1").stdout;
    let places = ["no: ", "explanation took", "true in "].map(|text| both.find(text).unwrap());
    assert!(places.is_sorted(), "{both}");

    let bare = scratch.expect(1, "simq compare -v --no-explain early.aut late.aut");
    let full = scratch.expect(1, "simq compare early.aut late.aut").stdout;
    assert_eq!(bare.stdout, full[..full.find("true in ").unwrap()]);
    assert!(!bare.stderr.contains("explanation"), "{bare:?}");
    for flag in ["--formula", "--counterexample"] {
        scratch.refused(&format!("simq compare --no-explain early.aut late.aut {flag} why"), flag);
    }
}

#[test]
fn compare_says_when_its_formula_may_be_deeper_than_need_be() {
    let scratch = Scratch::empty();
    for (name, ticks) in [("long.aut", 3003), ("short.aut", 3000)] {
        let file = std::fs::File::create(scratch.path(name)).unwrap();
        let model = crate::common::families::timer(ticks);
        simq::write(&model, simq::Format::Aut, file, &Default::default()).unwrap();
    }
    let said =
        |flags| scratch.expect(1, &format!("simq compare long.aut short.aut {flags}")).stdout;
    assert!(said("").contains("at depth 1501:\n"));
    assert!(said("--preorder").contains("at depth 3001, which may not be the least:\n"));
}

#[test]
fn certificates_verify_with_the_flags_of_the_reduction() {
    let scratch = Scratch::empty();
    scratch.write("in.aut", "des (0,5,4)\n(0,x,1)\n(1,h,2)\n(2,a,1)\n(1,b,3)\n(1,b,2)\n");
    // Hiding makes no difference to stuttering.
    for relation in simq::Relation::ALL.iter().filter(|&&r| r != simq::Relation::Stuttering) {
        for (reading, writing) in [
            ("--initial 1 --from aut --hide h", "--to kripke"),
            ("--hide h", "--aut-dialect cadp"),
            ("--internal h --hide x", "--aut-dialect mcrl2"),
        ] {
            let reduce = format!("simq reduce in.aut -e {relation} {reading} {writing} --check");
            scratch.ok(&format!("{reduce} -o out.gz --certificate proof.xz"));
            let run = scratch.expect(0, &format!("simq verify in.aut out.gz proof.xz {reading}"));
            assert!(
                run.stdout.contains(&format!("under {relation}")) && run.stderr.is_empty(),
                "{run:?}"
            );
            scratch.expect(1, "simq verify in.aut out.gz proof.xz");
        }
    }
    scratch.refused("simq verify in.aut out.gz in.aut", "in.aut:1:1: ");
}

#[test]
fn verify_does_not_hide_a_fault_of_the_output() {
    let scratch = Scratch::new();
    scratch.ok("simq reduce late.aut --hide b -o out.aut --certificate proof");
    scratch.write("out.aut", scratch.read("out.aut").replace("tau", "b"));
    assert!(
        scratch.expect(1, "simq verify late.aut out.aut proof --hide b").stdout.starts_with("no: ")
    );
}

#[test]
fn flags_that_cannot_work_are_refused() {
    let scratch = Scratch::new();
    scratch.ok("ln -s x link");
    let before = scratch.list("");
    for (arguments, reason) in [
        ("", "Usage"),
        ("reduce early.aut late.aut", "--out-dir"),
        ("reduce late.aut -o x --out-dir d", "cannot be used with"),
        ("reduce late.aut --canonical --keep-dominated", "cannot be used with"),
        ("reduce late.aut -o x --map ./x", "both be written"),
        ("reduce late.aut -o x --certificate link", "both be written"),
        ("reduce late.aut --map /dev/stdout", "both be written"),
        ("reduce late.aut --map early.aut >> early.aut", "both be written"),
        ("reduce late.aut --map late.aut", "destroy the input"),
        ("reduce late.aut -o x.dot --aut-dialect cadp", "--to aut"),
        ("reduce late.aut -o cases", "directory"),
        ("reduce late.aut -o new/", "directory"),
        ("reduce late.aut -o no/such.aut", "no/such.aut"),
        ("reduce late.aut --max-memory lots", "500M"),
        ("reduce missing.aut", "missing.aut"),
        ("convert cases/labels-by-meaning.hoa --aut-dialect cadp", "--to aut"),
        ("convert late.aut -o x.hoa", "x.hoa"),
        ("info late.aut --observe none,p", "none"),
        ("info late.aut --observe ''", "none"),
        ("compare - -", "only once"),
        ("compare late.aut early.aut -e bisim --counterexample x", "--formula"),
        ("compare late.aut early.aut --to dot", "--counterexample"),
        ("compare late.aut early.aut --formula x --counterexample x", "both be written"),
        ("verify late.aut - /dev/stdin", "only once"),
        ("man nothing", "formats"),
    ] {
        scratch.refused(&format!("simq {arguments}"), reason);
    }
    assert_eq!(scratch.list(""), before);
}

#[test]
fn the_last_of_a_repeated_flag_wins() {
    let scratch = Scratch::new();
    let answer = scratch.ok("simq compare -q -q -e sim -e bisim late.aut late.aut");
    assert!(answer.ends_with("under bisim\n"), "{answer}");
    scratch.refused("simq reduce late.aut --stats json", "--stats=json");
}

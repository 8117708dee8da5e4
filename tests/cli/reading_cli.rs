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
        "compare late.aut early.aut --formula old.aut",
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

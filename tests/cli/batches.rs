//! `reduce --out-dir`.

use crate::scratch::{Scratch, json, ring};

#[test]
fn a_batch_goes_on_after_bad_missing_and_oversized_files() {
    let scratch = Scratch::new();
    scratch.write("big.aut", ring(100_000));
    let inputs = ["early.aut", "cases/cut-short.aut", "missing.aut", "big.aut", "late.aut"];
    let script =
        format!("simq reduce {} --out-dir a/b --stats=json --max-memory 1M", inputs.join(" "));
    let stderr = scratch.expect(2, &script).stderr;
    let lines: Vec<_> = stderr.lines().filter(|line| line.starts_with('{')).map(json).collect();
    assert_eq!(lines.iter().map(|line| &line["file"]).collect::<Vec<_>>(), inputs);
    let failed: Vec<_> = lines.iter().map(|line| line["error"].is_string()).collect();
    assert_eq!(failed, [false, true, true, true, false]);
    assert!(stderr.contains("big.aut: out of memory") && stderr.ends_with("3 of 5 files failed\n"));
    assert_eq!(scratch.list("a/b"), ["early.aut", "late.aut"]);
    assert_eq!(scratch.read("a/b/late.aut"), scratch.ok("simq reduce late.aut"));
}

#[test]
fn results_are_named_after_their_inputs() {
    let scratch = Scratch::new();
    scratch.ok("simq convert late.aut -o x.aut.bz2; cp late.aut v1.2; cp late.aut y.AUT");
    scratch.ok("simq reduce x.aut.bz2 v1.2 y.AUT --out-dir same");
    assert_eq!(scratch.list("same"), ["v1.2", "x.aut.bz2", "y.AUT"]);
    scratch.ok("simq reduce x.aut.bz2 v1.2 y.AUT --out-dir other --to bcg");
    assert_eq!(scratch.list("other"), ["v1.2.bcgt", "x.bcgt.bz2", "y.bcgt"]);
    scratch.ok("simq reduce late.aut early.aut --out-dir .");
    assert_eq!(scratch.size("cat late.aut"), (3, 3));
}

#[test]
fn clashes_are_refused_before_any_work() {
    let scratch = Scratch::new();
    scratch.ok("cp late.aut cases/late.aut; cp late.aut late.fsm; ln -s ../early.aut cases/link");
    for (arguments, reason) in [
        ("early.aut late.aut cases/late.aut", "both be written to out/late.aut"),
        ("late.aut late.fsm --to kripke", "both be written to out/late.kripke"),
        ("late.aut early.aut --map map", "several inputs"),
        ("late.aut -", "standard input"),
        ("", "standard input"),
    ] {
        scratch.refused(&format!("simq reduce {arguments} --out-dir out"), reason);
        assert!(!scratch.path("out").exists());
    }
    scratch.refused(
        "cp late.aut link; simq reduce link early.aut --out-dir cases",
        "destroy the input",
    );
}

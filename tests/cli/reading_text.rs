//! The reading cases in `.aut`, `.kripke`, FSM and HOA.

use crate::scratch::{Scratch, installed};

/// What was read from a case, as the lines of `.kripke` after the first, and the warnings.
#[track_caller]
fn read(arguments: &str) -> (String, String) {
    let run =
        Scratch::new().expect(0, &format!("simq convert --to kripke cases/reading/{arguments}"));
    (run.stdout.lines().skip(1).collect::<Vec<_>>().join("; "), run.stderr)
}

#[track_caller]
fn clean(arguments: &str, model: &str) {
    assert_eq!(read(arguments), (model.into(), String::new()));
}

/// The case gives one warning with all these `words`, which `--strict` makes an error.
#[track_caller]
fn warns(file: &str, words: &[&str]) -> String {
    let (model, warning) = read(file);
    // The file's name must not stand in for the cause.
    let text = warning.replace(file, "");
    assert!(words.iter().all(|word| text.contains(word)), "{warning}");
    assert_eq!(warning.lines().count(), 1, "{warning}");
    Scratch::new().refused(&format!("simq info --strict cases/reading/{file}"), words[0]);
    model
}

const THERE_AND_BACK: &str = "initial 0; 0:; 1:; 0 -> 1 : a; 1 -> 0 : b";

#[test]
fn trailing_comment() {
    clean("trailing-comment.aut", THERE_AND_BACK);
}

#[test]
fn comment_line() {
    clean("comment-line.aut", THERE_AND_BACK);
}

#[test]
fn trailing_comma() {
    clean("trailing-comma.aut", THERE_AND_BACK);
}

#[test]
fn zero_padding() {
    clean("zero-padding.aut.gz", "initial 0; 0:; 1:; 0 -> 1 : in; 1 -> 0 : out");
}

#[test]
fn typographic_quotes() {
    clean("typographic-quotes.aut", "initial 0; 0:; 1:; 0 -> 1 : go; 1 -> 0 : go");
}

#[test]
fn single_quotes() {
    warns("single-quotes.aut", &["single quotes", "\"'go'\""]);
}

#[test]
fn multi_action_order() {
    let model = warns("multi-action-order.aut", &["order", "multi-action"]);
    assert!(model.ends_with("0 -> 1 : lock|log; 1 -> 0 : log|lock"), "{model}");
}

#[test]
fn slash_comment() {
    warns("slash-comment.kripke", &["comment", "line 3", "\"//\""]);
}

#[test]
fn comma_list() {
    warns("comma-list.kripke", &["comma", "line 3", "\"p,q\""]);
}

#[test]
fn braces() {
    warns("braces.kripke", &["braces", "line 3", "\"{p\""]);
}

#[test]
fn semicolon() {
    warns("semicolon.kripke", &["semicolon", "line 3", "\"q;\""]);
}

#[test]
fn negative_value() {
    let states = "initial 1; 1: level=0; 2: level=-1; 3: level=1";
    let model = format!("{states}; 1 -> 2 : down; 1 -> 3 : up; 2 -> 1 : up");
    clean("negative-value.fsm --observe level", &model);
    warns("negative-value.fsm", &["--observe", "\"level\""]);
}

#[test]
fn no_parameter_section() {
    for redirection in ["", "<"] {
        let script = format!("simq info {redirection} cases/reading/no-parameter-section.fsm");
        let message = Scratch::new().expect(2, &script).stderr;
        assert!(
            message.contains("parameters is missing") && !message.contains("PRISM"),
            "{message}"
        );
    }
}

#[test]
fn negated_properties() {
    clean("negated-properties.hoa", "initial 0; 0:; 1: lit; 0 -> 0 1; 1 -> 0");
}

#[test]
fn spot_deadlock() {
    warns("spot-deadlock.hoa", &["[f]", "state \"1\" has no successors"]);
    clean("spot-deadlock.hoa --observe none", "initial 0; 0:; 1:; 0 -> 0 1");
}

#[test]
fn deadlock_for_spot() {
    let convert =
        |file| Scratch::new().expect(0, &format!("simq convert --to hoa cases/reading/{file}"));
    let run = convert("deadlock-for-spot.kripke");
    assert!(run.stderr.contains("state \"burnt\" is a deadlock"), "{run:?}");
    assert!(run.stdout.contains("State: [!0&1] 1 \"burnt\""), "{run:?}");
    assert_eq!(convert("door-opens.kripke").stderr, "");
}

#[test]
fn spot_reads_awkward_names_back() {
    if !installed("autfilt") {
        return;
    }
    let scratch = Scratch::empty();
    let names = r#""a\nb" "c\\n" "q\"x" "t\tz" "\x01" "\x7f" é "/* --END--""#;
    scratch.write("in.kripke", format!("kripke 1\ninitial s\ns: {names}\nt:\ns -> t\nt -> s\n"));
    scratch.ok("simq convert --strict in.kripke --to hoa | autfilt -Hk > back.hoa");
    scratch.ok("simq compare -e bisim in.kripke back.hoa");
}

#[test]
fn a_merged_edge_is_split_or_kept_on_request() {
    let scratch = Scratch::empty();
    scratch.write("in.aut", "des (0,3,2)\n(0,\"a,b\",1)\n(1,a,0)\n(1,b,1)\n");
    scratch
        .write("in.kripke", "kripke 1\ninitial s\ns:\nt:\ns -> t : a,b\nt -> s : a\nt -> t : b\n");
    for file in ["in.aut", "in.kripke"] {
        scratch.refused(&format!("simq info --strict {file}"), "--split-actions");
        assert_eq!(scratch.size(&format!("simq convert --strict --split-actions {file}")), (2, 4));
        assert_eq!(scratch.size(&format!("simq convert --strict --split-actions= {file}")), (2, 3));
    }
}

#[test]
fn only_cadps_bare_i_is_internal_without_a_warning() {
    let scratch = Scratch::empty();
    let convert = "simq convert --strict --aut-dialect mcrl2 in.aut";
    for (h, i) in [("\"h\"", "\"i\""), ("h", "i")] {
        scratch.write("in.aut", format!("des (0,2,1)\n(0,{h},0)\n(0,{i},0)\n"));
        scratch.refused(convert, "--internal i");
        assert!(scratch.ok(&format!("{convert} --internal i")).contains("\"tau\""));
    }
    scratch.write("in.aut", "des (0, 2, 1)\n(0, \"h\", 0)\n(0, i, 0)\n");
    assert!(scratch.ok(convert).contains("\"tau\""));
    scratch.ok("simq reduce --strict -e weak-sim in.aut; simq convert --strict --hide h in.aut");
}

//! Malformed input gets its line, its column and what was expected.

use crate::helpers::{first_actions, read, refusal};

#[track_caller]
fn check(start: &str, cases: &[(&str, &str, &str)]) {
    for (rest, position, words) in cases {
        let message = refusal(format!("{start}{rest}"));
        let fits = message.starts_with(&format!("{position}: ")) && message.contains(words);
        assert!(fits, "{rest:?} gives {message}");
    }
}

#[test]
fn aut() {
    check(
        "des",
        &[
            ("      \n(0,a,1)\n", "1:10", "interrupted"),
            (" (0, ?, ?)\n", "1:9", "interrupted"),
            ("(?,?,?)\n", "1:5", "interrupted"),
            (" (0 1/3 1,2,2)\n", "1:8", "probabilistic"),
            (" (0,0,0)\n", "1:10", "at least one state"),
            (" (2,0,2)\n", "1:6", "from 0 to 1"),
            (" (0,0,2000000001)\n", "1:10", "more states than the limit"),
            (" (0,99999999999999999999999,1)\n", "1:8", "more transitions than the limit"),
            (" (0,0,1) x\n", "1:13", "end of the line"),
            (" (0,3999999999,1)\n", "2:1", "cut short"),
        ],
    );
    check(
        "des (0,2,2)\n(0,\"a\",1)\n",
        &[
            ("", "3:1", "announces 2 transitions, but the file has 1"),
            ("\x04\n(0,a,1)\n", "3:1", "cut short"),
            ("(0,\"a\",2)\n\n\n\n\n\n\n\n", "3:8", "from 0 to 1"),
            ("(4294967296,\"a\",1)\n", "3:2", "from 0 to 1"),
            ("(-1,a,1)\n", "3:2", "source state"),
            ("(0,\"a\",0 1/2 1)\n", "3:10", "probabilistic"),
            ("(0,\"a,1)\n", "3:4", "end in `\"`"),
            ("(0,,1)\n", "3:4", "expected a label"),
            ("(0,a)\n", "3:6", "target state"),
            ("(0,a,1", "3:7", "expected `)`"),
            ("0,a,1\n", "3:1", "expected a transition"),
        ],
    );
}

#[test]
fn kripke() {
    check("kripke", &[(" 2\n", "1:8", "version 1"), ("\n", "1:7", "version")]);
    check(
        "kripke 1\na:\n",
        &[
            ("", "3:1", "no initial state"),
            ("initial a\na -> a  b\nb -> c\n", "4:9", "\"b\" is used but not declared"),
            ("initial b\n", "3:9", "\"b\" is used but not declared"),
            (" a: p\n", "3:2", "declared twice"),
            ("a a\n", "3:3", "`:` or `->`"),
            ("a ->\n", "3:5", "a state's name"),
            ("a -> a :\n", "3:9", "an action"),
            ("a -> a : x y\n", "3:12", "end of the line"),
            ("a -> a -> a\n", "3:8", "a state's name"),
            ("b: \"p\n", "3:4", "closing"),
            ("b: \"\\q\"\n", "3:5", "escapes"),
            ("b: x=\"1\"\n", "3:6", "must be quoted"),
        ],
    );
}

#[test]
fn bcg() {
    check(
        "bcg-text 1\n",
        &[
            ("0 states\n", "2:1", "at least 1"),
            ("2 transitions\n", "2:3", "`states`"),
            ("2 states\n", "3:1", "end of the input"),
        ],
    );
    let header =
        "bcg-text 1\n2 states\n1 transition\n2 labels\ninitial state: 0\nlabels:\n1 \"b\"\n";
    check(
        header,
        &[
            ("transitions:\n", "8:1", "announces more labels"),
            ("1 \"c\"\n", "8:1", "defined twice"),
            ("2 \"c\"\n", "8:1", "below 2"),
            ("0 c\n", "8:3", "double quotes"),
            ("0 \"a\"\n2 \"c\"\n", "9:1", "`transitions:`"),
            ("0 \"a\"\ntransitions:\n", "10:1", "cut short"),
            ("0 \"a\"\ntransitions:\n0 2 1\n", "10:3", "below 2"),
            ("0 \"a\"\ntransitions:\n0 1 1 1\n", "10:7", "end of the line"),
        ],
    );
    assert_eq!(first_actions(&read(format!("{header}0 \"a\"\ntransitions:\n0 1 1"))), ["b"]);
}

#[test]
fn fsm() {
    check(
        "x(2) Bool \"f\" \"t\"\n",
        &[
            ("", "2:1", "`---` after the parameters"),
            ("y(2) \"f\"\n", "2:9", "expected 2 values, found 1"),
            ("x(1) \"f\"\n", "2:1", "declared twice"),
            ("---\n0\n", "4:1", "`---` after the states"),
            ("---\n2\n", "3:1", "below 2"),
            ("---\n1 1 \"a\"\n", "3:1", "only numbers"),
            ("---\n0\n---\n0 1 \"a\"\n", "5:1", "from 1 to 1"),
            ("---\n0\n---\n1 2 \"a\"\n", "5:3", "from 1 to 1"),
            ("---\n0\n---\n1 1 \"a\n", "5:5", "double quotes"),
            ("---\n0\n---\n1 1 \"a\"b\"\n", "5:8", "cannot contain"),
            ("---\n0\n---\n1 [1 1/1] \"a\"\n", "5:3", "probabilistic"),
            ("---\n0\n---\n---\n[1 1/1]\n", "6:1", "probabilistic"),
            ("---\n0\n---\n---\n1\n1\n", "7:1", "end of the input"),
        ],
    );
}

#[test]
fn labels_beyond_the_limit() {
    let long = "x".repeat((4 << 20) + 1);
    let bcg = "bcg-text 1\n1 states\n0 transitions\n1 labels\ninitial state: 0\nlabels:\n";
    let words = "longer than the limit";
    check("des (0,1,1)\n", &[(&format!("(0,{long},0)\n"), "2:4", words)]);
    check("kripke 1\n", &[(&format!("s: {long}\n"), "2:4", words)]);
    check(bcg, &[(&format!("0 \"{long}\"\n"), "7:3", words)]);
    check("---\n---\n", &[(&format!("1 1 \"{long}\"\n"), "3:5", words)]);
}

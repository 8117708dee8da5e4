//! Comments, punctuation and quotes from other languages, in the line-based formats and HOA.

use simq::{Format, ModelBuilder, StateId};

use crate::helpers::{facts, first_actions, read, refusal, sketch, try_read, try_write, warned};

const AUT: &str = "des (0,3,2)\n(0,a,1)\n(1,move(1, 2),0)\n(1,\"b # c\",1)\n";
const BCG: &str = "bcg-text 1\n2 states\n1 transition\n1 label\ninitial state: 0\nlabels:\n\
                   0 \"a // b\"\ntransitions:\n0 0 1\n";
const FSM: &str = "x(2) Nat \"0\" \"%\"\n---\n0\n1\n---\n1 2 \"a -- b\"\n2 1 -7\n---\n2\n";
const KRIPKE: &str = "kripke 1\ninitial s\ns: p\nt:\ns -> t : a\n";
const HOA: &str = "HOA: v1\nStart: 0\nAP: 1 \"#\"\nAcceptance: 0 t\n--BODY--\nState: [0\n] 0\n1\n\
                   State: [!0] 1\n0\n--END--\n";

/// `@` stands for the comment's text.
const COMMENTS: [&str; 7] = ["# @", "// @", "% @", "-- @", "/* @ */", "; @", "(* @ *)"];

#[track_caller]
fn assert_same(text: &str, clean: &str) {
    let input = try_read(text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    assert_eq!((sketch(&input.model), input.warnings), (sketch(&read(clean)), vec![]), "{text}");
}

#[test]
fn a_comment_may_have_a_line_of_its_own() {
    for comment in COMMENTS.map(|comment| comment.replace('@', "was (0,\"c\",0)")) {
        for clean in [AUT, BCG, FSM, KRIPKE] {
            assert_same(
                &format!("{comment}\n{}", clean.replace('\n', &format!("\n {comment}\n"))),
                clean,
            );
        }
    }
}

#[test]
fn a_comment_or_punctuation_may_end_a_line() {
    let comments = COMMENTS.map(|comment| format!(" {}", comment.replace('@', "was (0,c,0)")));
    for ending in comments.iter().map(String::as_str).chain([",", ";", ", # a", "; // b"]) {
        for clean in [AUT, BCG, FSM] {
            // The version's line and FSM's separator are no items of a list.
            let is_item = |line: &str| line != "---" && !line.starts_with("bcg");
            let end = |line| format!("{line}{}\n", if is_item(line) { ending } else { " # c" });
            assert_same(&clean.lines().map(end).collect::<String>(), clean);
        }
    }
    assert_same(&KRIPKE.replace(": a", ": a // b"), KRIPKE);
}

#[test]
fn hoa_takes_the_comments_that_cannot_be_anything_else() {
    for comment in &COMMENTS[..5] {
        let comment = comment.replace('@', "State: [1] 7");
        assert_same(&format!("{comment}\n{}", HOA.replace('\n', &format!(" {comment}\n"))), HOA);
    }
    for (from, to, cause) in [("0 t", "0 t;", "semicolon"), ("\n1\n", "\n1, 0\n", "comma")] {
        assert!(refusal(HOA.replace(from, to)).contains(cause), "{to}");
    }
}

#[test]
fn a_comment_may_span_lines_if_it_starts_one() {
    for clean in [AUT, BCG, FSM, KRIPKE] {
        let commented = format!("\n/* old:\n{clean}*/ (* and\n*)\n");
        assert_same(&format!("{commented}{}", clean.replace('\n', &commented)), clean);
        let line = clean.lines().count() + 1;
        let message = refusal(format!("{clean}  /* old:\n{clean}"));
        assert!(message.starts_with(&format!("{line}:3: expected `*/`")), "{message}");
        assert!(refusal(format!("{} /* old:\n*/", clean.trim_end())).contains("comment"));
    }
}

#[test]
fn a_second_statement_is_not_taken_for_a_comment() {
    for (clean, second) in [
        (AUT.replace("\"b # c\"", "b"), "(0,c,0)"),
        (BCG.into(), "1 0 0"),
        ("---\n---\n1 2 \"a\"".into(), "2 1 \"b\""),
        ("x(1) Nat \"0\"".into(), "y(1) Nat \"0\""),
        (KRIPKE.replace(": a", ": \"a\""), "t -> s"),
    ] {
        assert!(
            refusal(format!("{}; {second}", clean.trim_end())).contains("semicolon"),
            "{second}"
        );
    }
}

#[test]
fn a_quoted_label_keeps_what_looks_like_a_comment_with_a_warning() {
    let input = try_read("des (0,1,2)\n(0,\"a\",1) # was (0,\"c\",0)").unwrap();
    assert_eq!(first_actions(&input.model), ["a\",1) # was (0,\"c"]);
    assert_eq!(warned(&input, "comment"), 1);
}

#[test]
fn typographic_quotes_enclose_an_aut_label() {
    for label in ["“a, b”", "„a, b“", "\"a, b”", "“a, b\"", "‘a, b’"] {
        let text = format!("des (0,1,1)\n(0, {label}, 0) # (0,“c”,0)x");
        assert_same(&text, "des (0,1,1)\n(0,\"a, b\",0)");
    }
    for (label, count) in [("'a'", 1), ("\"'a'\"", 0), ("'a", 0), ("a'", 0)] {
        let input = try_read(format!("des (0,1,1)\n(0,{label},0)")).unwrap();
        assert_eq!(input.warnings.len(), count, "{label}");
    }
}

#[test]
fn a_list_of_actions_gets_a_warning() {
    for (labels, count) in [
        (["\"a,b\"", "a", "c"], 1),
        (["a,b", "c", "d"], 1),
        (["a;b", "a", "b"], 1),
        (["\"a,b\"", "c", "d"], 0),
        (["a;b", "a", "c"], 0),
        (["f(a,b)", "G !a,b", "b"], 0),
    ] {
        let lines = labels.map(|label| format!("(0,{label},0)\n")).concat();
        let input = try_read(format!("des (0,3,1)\n{lines}")).unwrap();
        assert_eq!(
            (warned(&input, "--split-actions"), input.warnings.len()),
            (count, count),
            "{lines}"
        );
    }
}

#[test]
fn a_refusal_names_the_habit() {
    for (clean, from, to, cause) in [
        (AUT, "(0,a,1)", "{0,a,1}", "braces"),
        (AUT, "(0,a,1)", "(0;a;1)", "semicolon"),
        (AUT, "(0,a,1)", "(0,\"a\",1,)", "comma"),
        (AUT, "(0,a,1)", "(0,a,-1)", "negative"),
        (AUT, "(0,a,1)", "(0 → 1)", "arrow"),
        (BCG, "0 0 1", "0, 0, 1", "comma"),
        (BCG, "\"a // b\"", "'a'", "single quotes"),
        (FSM, "\"0\" ", "\"0\", ", "comma"),
        (FSM, "\"0\" \"%\"", "“0” “1”", "plain double quotes"),
        (FSM, "\n1\n", "\n-1\n", "negative"),
        (FSM, "1 2 ", "1 -> 2 ", "arrow"),
        (FSM, "\"a -- b\"", "'a'", "single quotes"),
        (KRIPKE, "initial s", "initial s, t", "comma"),
        (KRIPKE, "initial s", "initial s;", "semicolon"),
        (KRIPKE, "t : a", "{s t}", "braces"),
        (KRIPKE, "t : a", "t // back", "comment"),
        (KRIPKE, "t : a", "t % note: go back", "comment"),
        (KRIPKE, "s -> t : a", "s→t", "arrow"),
        (KRIPKE, ": a", ": 'a b'", "quotes"),
    ] {
        let message = refusal(clean.replacen(from, to, 1));
        assert!(message.contains(cause), "{to}: {message}");
    }
}

#[test]
fn a_missing_section_of_an_fsm_is_named() {
    for (text, cause) in [
        ("0 1\n1 -1\n---\n1 2 \"a\"\n", "parameters is missing"),
        (&"0 1 0\n".repeat(20_000), "parameters is missing"),
        ("1 2 \"a\"\n", "parameters and states are missing"),
        ("---\n1 2 \"a\"\n", "`---` is missing"),
        ("x(1) Nat \"0\"\n---\n1 2 \"a\"\n", "`---` is missing"),
        ("x(1) Nat \"0\"\n0\n---\n", "`---` after the parameters"),
        (&"2 2 2\n".repeat(20_000), "PRISM"),
    ] {
        assert!(refusal(text).contains(cause), "{}", refusal(text));
    }
}

#[test]
fn a_typographic_arrow_between_blanks_is_an_arrow() {
    assert_same(&KRIPKE.replace("->", "→"), KRIPKE);
}

#[test]
fn a_doubtful_word_stays_a_name_with_a_warning_that_quotes_settle() {
    for (line, cause) in [
        ("u: p % note", "comment"),
        ("u: p -- note", "comment"),
        ("u: p /* note */", "comment"),
        ("u: p//note", "comment"),
        ("u: p ; note", "semicolon"),
        ("u: x=1,y=2", "comma"),
        ("u: x<1,y=2", "comma"),
        ("u: {p,q}", "braces"),
        ("u: {}", "braces"),
        ("u: [p q]", "brackets"),
        ("u: 'p'", "quotes"),
        ("u: “p q”", "quotes"),
        ("u: p && q", "each word"),
        ("u: p&q", "each word"),
        ("u: p and q", "each word"),
        ("u: x =1", "each word"),
        ("u: p !q", "only what holds"),
        ("u: ∅", "only what holds"),
        ("u: <p q>", "brackets"),
        ("u: p，q", "comma"),
        ("//u: p", "comment"),
        ("s→t : a", "arrow"),
        ("t -> s : b;", "semicolon"),
        ("t -> s : 'a'", "quotes"),
    ] {
        let input = try_read(format!("{KRIPKE}{line}\n")).unwrap();
        assert_eq!((warned(&input, cause), input.warnings.len()), (1, 1), "{line}");
        let again = try_read(try_write(&input.model, Format::Kripke, None).unwrap().0).unwrap();
        assert_eq!((facts(&again.model), warned(&again, "line")), (facts(&input.model), 0));
    }
    let values = "u: x={1,2} y=<<1,2>> z=[0,1) (0,1) a[1]=-1 x' 50% a/b i-- v= w=\nt -> s : 'a\nt -> t : a/x=1;\n";
    assert!(try_read(format!("{KRIPKE}{values}")).unwrap().warnings.is_empty());
}

#[test]
fn names_that_earlier_versions_wrote_bare_stay_names() {
    let text = "kripke 1\ninitial → //\n//: % -- ;\n/*: {p q}\n→:\n// -> /* : (*\n/* -> →\n";
    assert_eq!(sketch(&read(text)), ">//{%;--;;} /*{q};{p} >→ //-(*-/* /*--→");
}

#[test]
fn two_spellings_of_a_label_get_a_warning_in_every_format() {
    for (labels, cause) in [
        (["go", "'go'"], "quotes"),
        (["‘go’", "“go”"], "quotes"),
        (["go", "go "], "blanks"),
        (["go", "go\u{200b}"], "typographic"),
        (["x=-1", "x=−1"], "typographic"),
        (["a(1|2)|b|c", "c | a(1|2) | b"], "multi-action"),
        (["a(1,2)|b", "b|a(1, 2)"], "multi-action"),
        (["put(1,2)", "put(1, 2)"], "blanks"),
        (["go", "go\""], "stray quote"),
        (["go", "go /* first */"], "comment"),
        (["go", "{go}"], "braces"),
        (["go", "go."], "full stop"),
        (["a b", "ab"], ""),
        (["f(a|b)", "f(b|a)"], ""),
        (["f(a|b|c|d)", "f(a|c|b|d)"], ""),
        (["a|a|b", "a|b|b"], ""),
        (["' '", "''"], ""),
        (["a", "a'"], ""),
    ] {
        let mut builder = ModelBuilder::with_states(1);
        let state = StateId::new(0);
        builder.add_initial(state);
        labels.iter().for_each(|label| builder.add_transition(state, label, state));
        let model = builder.build().unwrap();
        for (text, _) in Format::ALL.iter().filter_map(|&f| try_write(&model, f, None).ok()) {
            let input = try_read(text).unwrap();
            let count = usize::from(!cause.is_empty());
            assert_eq!((warned(&input, cause), input.warnings.len()), (count, count), "{labels:?}");
        }
    }
    let input = try_read("x(2) Text \"on\" \"on \"\n---\n0\n1\n---\n").unwrap();
    assert_eq!(warned(&input, "two propositions"), 1);
}

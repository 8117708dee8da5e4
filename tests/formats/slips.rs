//! What people write by hand or paste is read as they mean it, or gets a message that says why not.

use simq::{Error, Format, ReadOptions};

use crate::helpers::{read, read_as, refusal, sketch, try_read, warned, write};

/// Asserts how many of the warnings about each text have `words`.
#[track_caller]
fn check_warnings(words: &str, cases: &[(&str, usize)]) {
    for &(text, count) in cases {
        assert_eq!(warned(&try_read(text).unwrap(), words), count, "{text}");
    }
}

#[test]
fn a_character_that_only_looks_right_is_named() {
    for (text, cause) in [
        ("bcg-text 1\n2\u{a0}states\n", "no-break space (U+00A0)"),
        ("des\u{a0}(0,0,1)\n", "no-break space"),
        ("des (0,1,1)\n(0,\u{a0}\"a\",0)\n", "no-break space"),
        ("des (0,1,1)\n(0,a\u{a0},0)\n", "no-break space"),
        ("kripke 1\ninitial s\ns: p\u{a0}q\n", "no-break space"),
        ("---\n---\n1 2 “a”\n", "typographic quote"),
        ("HOA: v1\nStates:\u{202f}1\n", "U+202F"),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
    assert_eq!(sketch(&read("des (0,1,1)\n(0,\"\u{a0}\",0)")), ">0 0-\u{a0}-0");
    check_warnings("no-break space", &[("digraph { a\u{a0}-> b }", 1), ("digraph { a -> b }", 0)]);
}

#[test]
fn pieces_of_a_list_or_an_assignment_get_a_warning_in_kripke() {
    check_warnings(
        "line 3 has",
        &[
            ("kripke 1\ninitial s\ns: p, q", 1),
            ("kripke 1\ninitial s\ns: x = 1", 1),
            ("kripke 1\ninitial s\ns: \"p,\" \"=\" x=1 f(1,2)", 0),
        ],
    );
}

#[test]
fn an_fsm_that_is_cut_before_a_label_gets_a_warning() {
    check_warnings("cut short", &[("---\n---\n1 2 \"a\"\n2 1", 1), ("---\n---\n1 2\n2 1", 0)]);
}

#[test]
fn probabilities_get_one_warning() {
    check_warnings(
        "probabilities",
        &[
            ("des (0,2,1)\n(0,\"go; prob 0.5\",0)\n(0,stop,0)", 1),
            ("des (0,2,1)\n(0,\"rate 2\",0)\n(0,\"0.5\",0)", 1),
            ("des (0,2,1)\n(0,\"rate it\",0)\n(0,1,0)", 0),
            ("---\n---\n1 2 \"0.5\"\n2 1 \"1\"", 1),
            ("digraph { a -> b [label=\"1/2\"] b -> a [label=1] }", 1),
            ("digraph { a -> b [label=\"0/1\"] b -> a [label=\"1/2\"] }", 0),
        ],
    );
}

#[test]
fn a_probability_may_stand_on_either_side_of_an_action() {
    for (labels, count) in [
        (["0.5:toss", "1:rest"], 1),
        (["1/2 : toss", "1"], 1),
        (["1.0E-4:fail", "1:rest"], 1),
        (["[0.4,0.6]:toss", "[1,1]"], 1),
        (["4.5:serve", "200:arrive"], 1),
        (["toss:50%", "rest:100%"], 1),
        (["0.5:toss", "rest"], 1),
        (["1/2:toss", "rest"], 1),
        (["0:send", "1:wait"], 0),
        (["set:0.5", "rest"], 0),
        (["1.5", "2.5"], 0),
        (["inf", "nan:x"], 0),
    ] {
        let [a, b] = labels;
        let aut = format!("des (0,2,1)\n(0,\"{a}\",0)\n(0,\"{b}\",0)");
        let dot = format!("digraph {{ s -> s [label=\"{a}\"] s -> s [label=\"{b}\"] }}");
        check_warnings("probabilities", &[(&aut, count), (&dot, count)]);
    }
}

#[test]
fn attributes_that_are_neither_read_nor_layout_are_named() {
    check_warnings(
        "not read: \"event\"",
        &[
            ("digraph { a -> b [event=go, penwidth=2] }", 1),
            ("digraph { a [event=go, URL=x] }", 1),
            (
                "<graphml><graph><node id='a' event='go' yfiles.foldertype='group'/></graph></graphml>",
                1,
            ),
            (
                "<graphml><graph><node id='a'/><edge id='e' source='a' target='a' event='go'/></graph></graphml>",
                1,
            ),
        ],
    );
    check_warnings(
        "not read",
        &[
            ("digraph { a [initial=perhaps] }", 1),
            ("digraph { node [fontname=x]; a [URL=x, pos=\"1,2\"]; a -> a [weight=2] }", 0),
        ],
    );
}

#[test]
fn a_state_vector_is_split_in_any_usual_spelling() {
    let state = |label: &str| sketch(&read(format!("digraph {{ s [label=\"{label}\"] }}")));
    for label in ["x=1 y=2", "x = 1; y = 2", "x=1 && y=2", "[x=1, y=2]", "<x=1, y=2>"] {
        assert_eq!(state(label), ">s{x=1;y=2}", "{label}");
    }
    assert_eq!(state("x=a b, y=c & d"), ">s{x=a b;y=c & d}");
    assert_eq!(state("x=1 | y=2"), ">s{x=1 | y=2}");
}

#[test]
fn observing_a_part_of_one_proposition_gets_a_warning() {
    let mut options = ReadOptions::default();
    options.observe = Some(vec!["p".into()]);
    for (label, count) in [("q, p", 1), ("q=1|p=2", 1), ("{q, p}", 0), ("q=r,p", 0), ("pp, q", 0)] {
        let text = format!("digraph {{ s [label=p] t [label=\"{label}\"] }}");
        let input = simq::read(text.as_bytes(), &options).unwrap();
        assert_eq!(warned(&input, "leaves out"), count, "{label}");
    }
}

#[test]
fn a_text_beyond_the_limit_is_refused_at_its_line_in_a_diagram() {
    let longest = "x".repeat(4 << 20);
    let graphml = |body| format!("<graphml><graph>\n{body}</graph></graphml>");
    for template in [
        "digraph {\n@ }".into(),
        "digraph {\na -> b [label=\"@\"] }".into(),
        graphml("<node id='@'/>"),
        graphml("<node id='a'><data key='label'>@</data></node>"),
    ] {
        let error = try_read(template.replace('@', &format!("{longest}x"))).unwrap_err();
        assert!(
            matches!(&error, Error::Parse(e) if e.line == 2 && e.message.contains("limit")),
            "{template}"
        );
    }
    read_as(Format::Dot, format!("digraph {{ a -> b [label=\"{longest}\"] }}"));
}

#[test]
fn a_blank_on_one_side_of_an_equals_sign_gets_a_warning_in_kripke() {
    for (words, count) in [("x= 1", 1), ("x =1", 1), ("x= y=1", 0), ("p x=", 0), ("\"x=\" y", 0)] {
        let text = format!("kripke 1\ninitial s\ns: {words}");
        check_warnings("as one word", &[(&text, count)]);
        let again = try_read(write(&read(&text), Format::Kripke)).unwrap();
        assert_eq!((sketch(&again.model), again.warnings.len()), (sketch(&read(&text)), 0));
    }
}

#[test]
fn graphml_has_helper_nodes_and_marks_that_are_numbers() {
    let text = "<graphml><key id='k' for='node' attr.name='accepting' attr.type='long'/><graph>
        <node id='__start0'/><node id='a'><data key='k'>1</data></node><node id='b'/>
        <edge source='__start0' target='b'/><edge source='b' target='a'/></graph></graphml>";
    let input = try_read(text).unwrap();
    assert_eq!(sketch(&input.model), "a{accepting=1} >b b--a");
    assert_eq!((input.warnings.len(), warned(&input, "no Boolean")), (1, 1));
}

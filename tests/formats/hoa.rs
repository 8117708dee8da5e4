//! HOA's grammar, refusals and large labels. Unit tests check its labels against truth tables.

use simq::{Error, Format, Model, ReadOptions, ReduceOptions, StateId, WriteOptions};

use crate::checks::{round_trip, same, text};
use crate::helpers::{read, try_write};

const HEADER: &str = "HOA: v1 Start: 0 AP: 2 \"a\" \"b\" Acceptance: 0 t";

/// A file with these propositions, and one state for each label.
fn file(names: &[impl AsRef<str>], labels: &[impl AsRef<str>]) -> String {
    let declared: String = names.iter().map(|name| format!(" \"{}\"", name.as_ref())).collect();
    let states =
        labels.iter().enumerate().map(|(n, label)| format!("State: [{}] {n}\n", label.as_ref()));
    let states: String = states.collect();
    format!(
        "HOA: v1 Start: 0 AP: {}{declared} Acceptance: 0 t --BODY--\n{states}--END--",
        names.len()
    )
}

fn label(model: &Model, state: usize) -> String {
    model
        .propositions(StateId::new(state))
        .map(String::from_utf8_lossy)
        .collect::<Vec<_>>()
        .join(",")
}

fn error(text: &str) -> Error {
    simq::read(text.as_bytes(), &ReadOptions::default()).expect_err(text)
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn equal_labels_merge_and_a_partial_one_stays_partial_through_every_format() {
    let states = "State: [!0&!1] 0 1 2 3 State: [0&1] 1 0 State: [1 & (0)] 2 0 State: [0] 3 0";
    let original = read(format!("{HEADER} --BODY-- {states} --END--"));
    assert_eq!(original.summary().propositions, 2);
    for &format in Format::ALL {
        let converted = round_trip(&original, format).unwrap();
        let reduced = simq::reduce(&converted, ReduceOptions::default()).unwrap().model;
        assert_eq!((reduced.state_count(), reduced.transition_count()), (3, 4));
        let written = String::from_utf8(text(&reduced, Format::Hoa).unwrap()).unwrap();
        assert!(
            written.contains("AP: 2 \"a\" \"b\"\n") && written.contains("State: [0] "),
            "{written}"
        );
    }
}

#[test]
fn a_partial_label_stays_partial_when_the_open_proposition_is_lost() {
    for partial in ["0", "t"] {
        let native = round_trip(&read(file(&["a", "b"], &[partial])), Format::Kripke).unwrap();
        assert!(label(&round_trip(&native, Format::Hoa).unwrap(), 0).starts_with("simq:partial"));
    }
}

#[test]
fn a_proposition_named_like_a_stand_in_is_not_taken_for_one() {
    let stand_in = label(&read(file(&["a", "b"], &["0"])), 0);
    let tricky = read(file(&["a", &stand_in], &["0", "!0&1", "0&1"]));
    assert_ne!(label(&tricky, 0), label(&tricky, 1));
    let written = String::from_utf8(text(&tricky, Format::Hoa).unwrap()).unwrap();
    assert!(
        written.contains(&format!("AP: 2 \"a\" \"{stand_in}\"\n"))
            && same(&tricky, &read(&written))
    );
}

#[test]
fn a_thousand_propositions_are_compared_by_meaning() {
    const HALF: usize = 500;
    let names: Vec<String> =
        (0..2 * HALF).map(|n| format!("{}{}", ["x", "y"][n / HALF], n % HALF)).collect();
    let labels = [
        joined(HALF, "|", |n| format!("{n}&{}", n + HALF)),
        format!("!({})", joined(HALF, "&", |n| format!("(!{}|!{n})", n + HALF))),
        joined(HALF, "&", |n| format!("({n}|{})", n + HALF)),
        joined(2 * HALF, "&", |n| format!("{}{n}", if n == 7 { "" } else { "!" })),
        joined(2 * HALF, "&", |n| format!("({}{n})", if n == 7 { "" } else { "!" })),
    ];
    let wide = read(file(&names, &labels));
    assert!(label(&wide, 0) == label(&wide, 1) && label(&wide, 1) != label(&wide, 2));
    assert_eq!([label(&wide, 3), label(&wide, 4)], ["x7", "x7"]);
    assert!(text(&wide, Format::Hoa).unwrap().len() < 100_000);
    round_trip(&wide, Format::Hoa).unwrap();
}

#[test]
fn a_label_whose_diagram_explodes_is_refused() {
    let names: Vec<String> = (0..80).map(|n| format!("p{n}")).collect();
    let hard = joined(40, "|", |n| format!("{n}&{}", n + 40));
    assert!(error(&file(&names, &[hard])).to_string().contains("too complex"));
}

#[test]
fn deep_nesting_needs_no_call_stack() {
    const DEPTH: usize = 100_000;
    let comment = "/*".repeat(DEPTH) + &" */".repeat(DEPTH);
    let deep = format!("{}0{} {comment}", "!(".repeat(DEPTH), ")".repeat(DEPTH));
    assert_eq!(label(&read(file(&["a"], &[deep])), 0), "a");
}

#[test]
fn a_fault_is_reported_at_its_place() {
    // `^` marks the place.
    let cases = [
        ("--BODY-- State: [0&^2] 0 --END--", "a proposition in `AP:`"),
        ("--BODY-- State: [0&^] 0 --END--", "a proposition number"),
        ("--BODY-- State: [(0^] 0 --END--", "`)`"),
        ("--BODY-- State: [0 ^1] 0 --END--", "`]`"),
        ("--BODY-- State: [^@x] 0 --END--", "alias"),
        ("--BODY-- State: [t] 0 State: ^1 --END--", "a label"),
        ("--BODY-- State: [t] 0 ^[0] 0 --END--", "whose state has one"),
        ("--BODY-- State: [t] 0 0^&0 --END--", "alternation"),
        ("Start: 0^&0", "alternation"),
        ("States: ^0", "more than 0 states"),
        ("--BODY-- State: [t] 0 State: [t] ^0 --END--", "only once"),
        ("--BODY-- State: [t] 1 State: [t] 0 State: [t] ^1 --END--", "only once"),
        ("--BODY-- State: [t] 0 1999999999 ^--END--", "for state 1"),
        ("--BODY-- State: [t] 0 ^99999999999999999999999 --END--", "the limit"),
        ("States: 2000000000 --BODY-- State: [t] 0 ^--END--", "for state 1"),
        ("States: 1 --BODY-- State: [t] 0 ^1 --END--", "below 1"),
        ("States: 1 Start: ^1", "a state that exists"),
        ("--BODY-- State: [t] 0 0^", "cut short"),
        ("--BODY-- State: [t] 0 ^\"name --END--", "close the string"),
        ("--BODY-- ^/* /* */ --END--", "close the comment"),
        ("^Alphabet: 1 \"x\" --BODY--", "Alphabet"),
        ("^AP: 0", "only once"),
        ("--BODY-- State: [t] 0 --END-- ^0", "the end of the input"),
        (
            "--BODY-- State: [t] 0 --END-- ^HOA: v1 Acceptance: 0 t --BODY-- State: 0 --END--",
            "second automaton",
        ),
    ];
    for (rest, phrase) in cases {
        let Error::Parse(fault) = error(&format!("{HEADER}\n{}", rest.replace('^', ""))) else {
            panic!("{rest}")
        };
        assert_eq!((fault.line, fault.column), (2, rest.find('^').unwrap() as u64 + 1), "{rest}");
        assert!(fault.message.contains(phrase), "{rest}: {fault}");
    }
    for (text, phrase) in
        [("Alias: @x 1 AP: 1 \"a\"", "in `AP:`"), ("AP: 2 \"a\" \"a\"", "only once")]
    {
        assert!(
            error(&format!("HOA: v1 {text} Acceptance: 0 t --BODY--")).to_string().contains(phrase)
        );
    }
}

#[test]
fn what_is_skipped_or_guessed_gets_a_warning() {
    let cases = [
        (
            format!(
                "{HEADER} --BODY-- State: [0& --ABORT-- {HEADER} --BODY-- State: [t] 0 --END--"
            ),
            "--ABORT--",
        ),
        ("HOA: v1 Acceptance: 0 t --BODY-- State: 0 --END--".into(), "--initial"),
        (format!("{HEADER} --BODY-- State: [t] 0 \"1\" State: [t] 1 --END--"), "their numbers"),
    ];
    for (text, phrase) in cases {
        let warnings = simq::read(text.as_bytes(), &ReadOptions::default()).unwrap().warnings;
        assert!(matches!(&warnings[..], [warning] if warning.contains(phrase)), "{warnings:?}");
    }
}

#[test]
fn strings_have_the_escapes_of_c() {
    let escaped = read(file(&[r#"\"\\\n\t\101\x42\q"#], &["0"]));
    assert_eq!(label(&escaped, 0), "\"\\\n\tABq");
}

#[test]
fn strings_are_written_with_the_escapes_that_spot_knows() {
    let write = |name: &str| {
        let model = read(format!("kripke 1\ninitial s\ns: \"{name}\"\ns -> s"));
        let (output, written) = try_write(&model, Format::Hoa, None).unwrap();
        assert!(same(&model, &read(&output)));
        (String::from_utf8(output).unwrap(), written.warnings)
    };
    let (output, warnings) = write(r#"\n\t\x01\"\\"#);
    assert!(output.contains("AP: 1 \"\n\t\x01\\\"\\\\\"\n") && warnings.is_empty(), "{output}");
    assert!(write(r"\r").1[0].contains("carriage return"));
}

#[test]
fn the_output_has_what_spot_demands() {
    let kripke = read("kripke 1\ninitial up 1\nup: p\n1:\nup -> up 1\n");
    let mut output = Vec::new();
    let written = simq::write(&kripke, Format::Hoa, &mut output, &WriteOptions::default()).unwrap();
    let expected = "HOA: v1\nStates: 2\nStart: 0\nStart: 1\nAP: 1 \"p\"\nacc-name: all\nAcceptance: 0 t\n\
        properties: state-labels explicit-labels state-acc\n--BODY--\nState: [0] 0 \"up\"\n0 1\nState: [!0] 1\n--END--\n";
    assert_eq!(String::from_utf8(output).unwrap(), expected);
    assert!(written.warnings[0].contains("Spot"));
}

#[test]
fn propositions_keep_their_order_unless_the_form_is_canonical() {
    let reduced = |names: [&str; 2], label: &str, canonical| {
        let mut options = ReduceOptions::default();
        options.canonical = canonical;
        let model = simq::reduce(&read(file(&names, &[label])), options).unwrap().model;
        String::from_utf8(text(&model, Format::Hoa).unwrap()).unwrap()
    };
    for label in ["0", "0&!1"] {
        let written = reduced(["req", "ack"], label, false);
        assert!(
            written.contains("AP: 2 \"req\" \"ack\"") && written.contains(&format!("[{label}]"))
        );
    }
    assert_eq!(reduced(["req", "ack"], "0|!1", true), reduced(["ack", "req"], "1|!0", true));
}

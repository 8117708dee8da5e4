//! The text form.

use simq::{Certificate, Error, Verdict};

use crate::{lts, text_of, verdict};

const CLEAN: &str =
    "simq-certificate 1\nrelation weak-sim\ninternal \"a #\"\n0 = 0\n1 < 0\n10 > 2\noutput 2 < 0\n";

#[test]
fn files_as_people_save_them_read_as_the_clean_one() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}# \u{10a}\n{CLEAN}");
    let untidy = "\n SIMQ-Certificate\t1 \n\nRELATION  Weak-Sim # why\nInternal \"a\\x20#\" \n\
                  OUTPUT 2<0\n10>2\n 1 <0\n\n0= 0\n0 = 0";
    let variants: [Vec<u8>; 8] = [
        CLEAN.into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        untidy.into(),
    ];
    for bytes in variants {
        let certificate = Certificate::read(&bytes[..]).unwrap();
        assert_eq!(text_of(&certificate), CLEAN, "{}", bytes.escape_ascii());
    }
}

#[test]
fn text_that_is_no_certificate_is_an_error_with_its_place() {
    let body = |rest: &str| format!("simq-certificate 1\r\nrelation sim\r\n{rest}");
    let second = |rest: &str| format!("simq-certificate 2\nrelation sim\n{rest}");
    let fourth = |rest: &str| format!("simq-certificate 4\nrelation language\n{rest}");
    for (text, line, column, expected) in [
        (String::new(), 1, 1, "simq-certificate 1"),
        ("des (0,0,1)".into(), 1, 1, "simq-certificate 1"),
        ("simq-certificate 12".into(), 1, 18, "version 1"),
        ("simq-certificate 1\n0 = 0".into(), 2, 1, "`relation`"),
        ("simq-certificate 1\nrelation trace".into(), 2, 10, "`weak-sim`"),
        ("simq-certificate 1\nrelation similar".into(), 2, 13, "end of the line"),
        (second("0 < 1"), 3, 3, "`=`"),
        (second("output 0 < 1 via"), 3, 17, "output state"),
        (second("extra 1 0"), 3, 9, "`like`"),
        (second("step 1 \"a\" 0"), 3, 8, "input action"),
        (body("output 0 < 1 via 2"), 3, 14, "end of the line"),
        (body("extra 1 like 0"), 3, 1, "input state"),
        ("simq-certificate 5".into(), 1, 18, "version 1, 2, 3 or 4"),
        (body("0 = 0\nend"), 4, 1, "input state"),
        (fourth("letter 1 0"), 3, 10, "`=`"),
        (fourth("0 = 0"), 3, 1, "`trim`"),
        (fourth("trim\nkeep 0"), 5, 1, "`end`"),
        (fourth("trim\nend\nletter 1 = 0"), 5, 1, "`trim`"),
        (fourth("forward 3"), 3, 9, "1 or 2"),
        (fourth("marks\nend"), 4, 1, "`state 0`"),
        (fourth("marks\nstate 1"), 4, 8, "state 0"),
        (fourth("marks\nstate 0 {64}"), 4, 12, "below 64"),
        (fourth("marks\nstate 0 {0"), 4, 11, "`}`"),
        (fourth("backward 1\nstate 0\nedge a 0"), 5, 6, "letter"),
        ("simq-certificate 3\nrelation stuttering\n0 > 1".into(), 3, 3, "`=`"),
        ("simq-certificate 3\nrelation stuttering\noutput 0 < 1".into(), 3, 1, "input state"),
        (body("relation bisim"), 3, 1, "input state"),
        (body("0 0"), 3, 3, "`<`"),
        (body("output 0 = 1"), 3, 10, "`<`"),
        (body("0 = -1"), 3, 5, "output state"),
        (body("0 = 1 2"), 3, 7, "end of the line"),
        (body("internal tau"), 3, 10, "quotes"),
        (body("internal \"tau"), 3, 14, "closing"),
        (body("internal \"\\xg0\""), 3, 11, "hex"),
    ] {
        let Err(Error::Parse(error)) = Certificate::read(text.as_bytes()) else {
            panic!("{text:?} was accepted");
        };
        assert_eq!((error.line, error.column), (line, column), "{text:?}");
        assert!(error.message.contains(expected), "{text:?}: {error}");
    }
}

#[test]
fn huge_numbers_and_missing_pairs_fail_the_proof() {
    let model = lts([(0, "a", 0)]);
    for pairs in
        ["", "0 < 0", "0 = 0\noutput 0 < 1", "0 = 4294967296", "0 = 0\n18446744073709551616 < 0"]
    {
        let text = format!("simq-certificate 1\nrelation sim\n{pairs}");
        assert_ne!(verdict(&model, &model, &text), Verdict::Proved, "{pairs}");
    }
}

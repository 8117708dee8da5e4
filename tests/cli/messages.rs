//! Errors, warnings and logs.

use crate::scratch::Scratch;

/// The excerpt in the error for this second line of an `.aut` file, from its caret on.
fn under_caret(line: &[u8]) -> (String, String) {
    let scratch = Scratch::empty();
    scratch.write("bad.aut", [b"des (0,1,2)\n", line, b"\n"].concat());
    let stderr = scratch.expect(2, "simq info bad.aut").stderr;
    let [place, excerpt, caret] = stderr.lines().collect::<Vec<_>>()[..] else {
        panic!("{stderr}")
    };
    let column = line.iter().rposition(|&byte| byte == b'x').unwrap() + 1;
    assert!(place.starts_with(&format!("bad.aut:2:{column}: error: expected")), "{place}");
    assert_eq!(caret.trim_start(), "^");
    let mut prefixes = excerpt.char_indices().map(|(index, _)| excerpt.split_at(index));
    let at_caret =
        prefixes.find(|(before, _)| console::measure_text_width(before) == caret.len() - 1);
    (excerpt.into(), at_caret.unwrap().1.into())
}

#[test]
fn the_caret_stays_under_the_fault() {
    assert_eq!(under_caret(b"(0,a,x)").1, "x)");
    assert_eq!(under_caret("(0,\"漢字é\",x)".as_bytes()).1, "x)");
    let (excerpt, rest) = under_caret(b"(0,\t\"\x1b[2J\xff\xc2\x9b\",x)");
    assert_eq!((excerpt.trim(), &*rest), (r#"(0,\t"\x1b[2J\xff\u{9b}",x)"#, "x)"));
}

#[test]
fn a_long_line_is_shortened_on_both_sides() {
    let line = format!("(0,{},x{})", "a".repeat(5000), "y".repeat(5000));
    let (excerpt, rest) = under_caret(line.as_bytes());
    assert!(excerpt.len() <= 80 && excerpt.starts_with("  ...aaa"), "{excerpt}");
    assert!(rest.starts_with("xyyy") && rest.ends_with("y..."), "{rest}");
}

#[test]
fn file_names_are_escaped() {
    Scratch::empty().refused("simq info 'a\x1b[2J\nb'", r"a\x1b[2J\nb");
}

#[test]
fn flags_and_the_environment_choose_how_much_is_said() {
    let scratch = Scratch::new();
    let said = |environment: &str, flags: &str| {
        let script = format!("{environment} simq {flags} reduce late.aut --hide nothing");
        let stderr = scratch.expect(0, &script).stderr;
        assert!(!stderr.contains(['\x1b', '\r']), "{stderr}");
        ["warning: late.aut: ", "INFO", "DEBUG"].map(|word| stderr.contains(word))
    };
    assert_eq!(said("", ""), [true, false, false]);
    assert_eq!(said("", "-v"), [true, true, false]);
    assert_eq!(said("", "-vv"), [true; 3]);
    assert_eq!(said("RUST_LOG=simq=debug", ""), [true; 3]);
    assert_eq!(said("RUST_LOG=other=debug", ""), [true, false, false]);
    assert_eq!(said("RUST_LOG=debug", "-v -q"), [false; 3]);
    scratch.refused("simq -q info cases/cut-short.aut", "error");
}

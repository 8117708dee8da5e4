//! The grammar of `.mata` and `.vtf`, and what their writer spells.

use simq::Format::{Mata, Vtf};
use simq::{ReadOptions, Relation};

use crate::helpers::{
    first_actions, read, read_as, refusal, refusal_as, sketch, try_read, try_write, warned, write,
};

/// The sketch of a text that must be read without a warning, with `*` for accepting.
#[track_caller]
pub fn clean(text: &str) -> String {
    let input = try_read(text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    assert_eq!(input.warnings, [""; 0], "{text}");
    assert_eq!(input.reduction_warning, None, "{text}");
    sketch(&input.model).replace("{accepting}", "*")
}

#[test]
fn one_automaton_reads_the_same_in_many_spellings() {
    for text in [
        "@NFA-explicit\n%Initial q0\n%Final q1 q2\nq0 a q1\nq0 b q1\nq1 a q2\n",
        "# about\n\n @NFA-explicit # type\nq1 a q2#last\n q0\ta  q1 \nq0 b q1\n%Final q2\n%Initial q0\n%Final q1",
        "@DFA-explicit\r\n%Initial \\\r\n q0\r\n%Final q1|q2\r\nq0 (a | b) q1\r\nq1 \\\r\na & q2\r\n",
        "@NFA-explicit\n%States-enum q0 q1 q2\n%Alphabet-enum b a c\n%Initial (q0)\n%Final !q0\n\"q0\" \"a\" q1\nq0 b q1\nq1 a q2\n",
        "@NFA\n%Alphabet x:0 a:1 b:1\n%States q0 q1 q2\n%Initial q0\n%Final q1 q2\n\nq0 a q1\nq0 b q1\nq1 a q2\n",
        "@NFA\n%Name n\n%Initial\n q0\n%Final q1\n q2 # more\n%Transitions\nq0 a q1\nq0 b q1\nq1 a q2\n",
    ] {
        assert_eq!(clean(text), ">q0 q1* q2* q0-a-q1 q0-b-q1 q1-a-q2", "{text}");
    }
}

#[test]
fn a_formula_over_states_stands_for_a_set() {
    let text = |set| format!("@NFA-explicit\n%Initial q0\n%Final {set}\nq0 a q1\nq1 a q2\n");
    for (set, states) in [
        ("", ">q0 q1 q2"),
        ("\\false", ">q0 q1 q2"),
        ("\\true", ">q0* q1* q2*"),
        ("!q0 & !q2", ">q0 q1* q2"),
        ("(!q0)&(\\true & !q1)", ">q0 q1 q2*"),
        ("!(q0 | q1)", ">q0 q1 q2*"),
        ("!(!q0)", ">q0* q1 q2"),
        ("q0 | (q2 | \\false)", ">q0* q1 q2*"),
    ] {
        assert_eq!(clean(&text(set)), format!("{states} q0-a-q1 q1-a-q2"), "{set}");
    }
    for set in ["q1 & q2", "!q1 | !q2", "!q1 !q2", "q1 & !q2", "!(q1) & q2", "!!q1", "| q1", "q1)"]
    {
        assert!(refusal(text(set)).contains("alternating"), "{set}");
    }
    for set in ["q1 |", "(q1", "!", "!q1\n%Final q2", "q2\n%Final !q1", "q1 %Initial q2"] {
        assert!(refusal(text(set)).contains("expected"), "{set}");
    }
}

#[test]
fn states_are_ordered_by_their_list_and_then_by_name() {
    let order = |lines: &str| clean(&format!("@NFA\n%Final\n{lines}"));
    assert_eq!(order("%Initial q10 q9 q010 p q99999999"), ">p >q9 >q10 >q010 >q99999999");
    assert_eq!(order("%Initial 700 3\n"), ">3 >700");
    assert_eq!(order("%Initial q1\n%States q2 q1 q2 q0\n"), "q2 >q1 q0");
    let input = try_read("@NFA\n%States b\n%Initial a\n%Final b\n").unwrap();
    assert_eq!(sketch(&input.model), "b{accepting} >a");
    assert_eq!(warned(&input, "\"a\" is not in the list"), 1);
}

/// A tab keeps a line from the fast path, and changes nothing else.
#[test]
fn the_fast_path_reads_what_the_tokenizer_reads() {
    let mut rng = fastrand::Rng::with_seed(1);
    let states = ["q0", "q1", "q01", "q67108864", "q1234567890", "q", "7", "q1x", "é", "q12345678"];
    let letters =
        ["a", "0", "q1", "12345678", "a_long_letter_of_many_bytes", "\"a b\"", "a#", "()"];
    let formulas = ["a1", "a1 & !a2", "(a1|a2)", "\\true", "a2 &", "a1 # a2"];
    for round in 0..400 {
        let (header, middles) =
            if round % 2 == 0 { ("explicit", &letters[..]) } else { ("bits", &formulas[..]) };
        let middles = &middles[..middles.len() - 2 * usize::from(round % 8 > 1)];
        // A high number takes long to place.
        let states = &states[..states.len() - usize::from(round > 3)];
        let mut text = format!("@NFA-{header}\n%Initial q0\n");
        for _ in 0..20 {
            let [source, target] = [(); 2].map(|()| states[rng.usize(..states.len())]);
            text += &format!("{source} {} {target}\n", middles[rng.usize(..middles.len())]);
        }
        let outcome = |text: &str| match try_read(text) {
            Ok(input) => sketch(&input.model),
            Err(error) => error.to_string(),
        };
        assert_eq!(outcome(&text), outcome(&text.replace('\n', "\t\n")), "{text}");
    }
}

#[test]
fn epsilon_is_the_empty_action() {
    let expected = ">p q* p--q q-a-q";
    assert_eq!(clean("@NFA\n%Initial p\n%Final q\np () q\nq a q\n"), expected);
    let text = "@NFA-explicit\n%Initial p\n%Final q\np e q\np f q\nq a q\n%Epsilon e | f\n";
    assert_eq!(clean(text), expected);
    let model = read("@NFA\n%Initial p\n%Final q\np () q\nq eps q\n");
    assert!(write(&model, Mata).contains("%Epsilon eps_\n"));
    assert_eq!(first_actions(&read(write(&model, Mata))), [""]);
}

#[test]
fn without_an_initial_state_the_language_is_empty() {
    let text = "@NFA-explicit\n%Final \\true\nq0 a q0\n";
    let input = try_read(text).unwrap();
    assert_eq!(sketch(&input.model), "q0{accepting} >qinit q0-a-q0");
    assert_eq!((warned(&input, "language is empty"), input.warnings.len()), (1, 1));
    let input = simq::read(text.as_bytes(), &ReadOptions::default().with_initial(["q0"])).unwrap();
    assert_eq!((sketch(&input.model), input.warnings.len()), (">q0{accepting} q0-a-q0".into(), 0));
    assert_eq!(read("@NFA-bits\n").state_count(), 1);
}

#[test]
fn the_suffix_or_a_key_tells_the_two_formats_apart() {
    let bare = "@NFA\n%Initial p\n%Final q\np a|b q\n";
    let format = |text: &str, suffix| {
        let options = ReadOptions::default().with_fallback_format(suffix);
        simq::read(text.as_bytes(), &options).unwrap().format
    };
    assert_eq!([format(bare, Mata), format(bare, Vtf)], [Mata, Vtf]);
    assert_eq!(format("@NFA-explicit\n%Initial q0\n", Vtf), Mata);
    assert_eq!(try_read(bare).unwrap().format, Mata);
    assert_eq!(try_read(format!("{bare}%States p q\n")).unwrap().format, Vtf);
    assert_eq!(clean(bare), ">p q* p-a|b-q");

    let with_bar = "@NFA\n%Initial p|q\n%Final r\np|q a r\n";
    assert_eq!(sketch(&read_as(Vtf, with_bar).model), "r{accepting} >p|q p|q-a-r");
    assert!(refusal_as(Mata, with_bar).contains("expected quotes"));
}

#[test]
fn what_is_out_of_scope_is_named() {
    for (text, words) in [
        ("@AFA-bits\n%Initial q0\n", "alternating"),
        ("@NTA\n%Root q\n", "tree automaton"),
        ("@NFA\n%Alphabet f:2\n%Initial q\n", "tree automaton"),
        ("@NFT-explicit\n", "transducer"),
        ("@NFA-explicit\n%Tracks-auto\n", "transducer"),
        ("@NFA-intervals\n", "intervals"),
        ("@NFA-BDD\n", "bit pattern"),
        ("@NFA\n%Symbol-Vars 2\n%Initial p\np 0x p\n", "bit pattern"),
        ("@NFA-explicit\n%Alias x y\n", "alias"),
        ("@NFA-bits\n%Initial q0\nq0 a1 & q1 q2\n", "alternating"),
        ("@NFA-bits\n%Initial q0\n%Epsilon a1\n", "%Epsilon"),
    ] {
        assert!(refusal(text).contains(words), "{text}: {}", refusal(text));
    }
}

#[test]
fn a_fault_has_its_place() {
    for (lines, message) in [
        ("explicit\nq0 a", "2:4: expected a transition"),
        ("explicit\nq0 a q1\nq0 a q1\nq0 a q1 q2\n", "4:9: expected the end of the line"),
        ("explicit\nq0 \"a q1", "2:4: expected a closing"),
        ("explicit\nq0 a\"b q1", "2:5: expected a blank"),
        ("explicit\nq0 \"\" q1", "2:4: expected a letter that is not empty"),
        ("explicit\nq0 !a q1", "2:4: expected a letter"),
        ("explicit\nq0 \\true q1", "2:4: expected a letter"),
        ("explicit\n%final q0", "2:1: expected %Initial, %Final"),
        ("bits\nq0 a1 a2 q1", "2:7: expected `&`, `|` or one target"),
        ("bits\nq0 (a1 \\\n q1", "3:2: expected `&`, `|` or `)`"),
    ] {
        let refusal = refusal(format!("@NFA-{lines}"));
        assert!(refusal.starts_with(message), "{lines}: {refusal}");
    }
}

#[test]
fn a_doubt_is_a_warning() {
    for (text, words) in [
        (
            "@NFA-explicit\n%Alphabet-enum a\n%Initial q\n%Final q\nq b q\n",
            "\"b\" is not in the alphabet",
        ),
        (
            "@NFA-bits\n%Alphabet-enum a1\n%Initial q\n%Final q\nq a2 q\n",
            "\"a2\" is not in the alphabet",
        ),
        ("@NFA-explicit\n%Colour red\n%Initial q\n", "\"%Colour\" in line 2"),
        ("@NFA\n%States q\n%Initial q\n", "no %Final"),
        ("@NFA-explicit\n%Initial q\nq a q\n", "no %Final"),
    ] {
        let input = try_read(text).unwrap();
        assert_eq!((warned(&input, words), input.warnings.len()), (1, 1), "{text}");
    }
    // These would look like slips in a transition system.
    clean("@NFA-explicit\n%Initial q\n%Final q\nq a q\nq a, q\nq 'a' q\nq i q\nq tau q\n");
}

#[test]
fn the_declared_alphabet_and_the_name_outlast_a_reduction() {
    let model = read("@NFA\n%Name n\n%Alphabet c b \"a:1\"\n%Initial p\n%Final p\np b p\np c q\n");
    let reduced = simq::reduce(&model, Relation::Language).unwrap().model;
    let body = "c b \"a:1\"\n%Initial q0\n%Final q0\n";
    assert_eq!(
        write(&reduced, Mata),
        format!("@NFA-explicit\n%Name n\n%Alphabet-enum {body}q0 b q0\n")
    );
    assert_eq!(
        write(&reduced, Vtf),
        format!("@NFA\n%Name n\n%Alphabet {body}%Transitions\nq0 b q0\n")
    );
}

#[test]
fn bit_vectors_are_split_into_classes_and_joined_again() {
    let model = read(
        "@NFA-bits\n%Initial q0\n%Final q1\nq0 a1 q1\nq0 !a1&a2 q1\nq1 true & q1\nq1 a1 & !a1 q0\n",
    );
    assert_eq!(first_actions(&model), ["!a1 & a2", "a1"]);
    let lines = "%Initial q0\n%Final q1\nq0 (a1 | a2) q1\nq1 \\true q1\n";
    assert_eq!(write(&model, Mata), format!("@NFA-bits\n{lines}"));
    let declared = format!("@NFA-bits\n%Alphabet-enum a3 a1 a2\n{lines}");
    assert_eq!(write(&read(&declared), Mata), declared);
    assert!(try_write(&model, Vtf, None).unwrap_err().to_string().contains("formulas"));
    let free = "@NFA-bits\n%Alphabet-auto\n%Initial q0\n%Final\nq0 (!\"x y\" & now) q0\n";
    assert_eq!(first_actions(&read(write(&read(free), Mata))), first_actions(&read(free)));
}

#[test]
fn a_mistyped_state_or_operator_is_not_read_in_silence() {
    let read = |text: &str| simq::read(text.as_bytes(), &Default::default());
    for (text, name) in [
        ("[0]\na,[0]->[1]\nb,[1]->[0]\n1\n", "accepting state \"1\""),
        ("0\na,[0]->[1]\nb,[1]->[0]\n[1]\n", "initial state \"0\""),
        ("@NFA-explicit\n%Initial q0\n%Final q1,q2\nq0 a q1\n", "accepting state \"q1,q2\""),
    ] {
        let warnings = read(text).unwrap().warnings;
        assert!(warnings.iter().any(|warning| warning.contains(name)), "{text}{warnings:?}");
    }
    for formula in ["~a1", "a1^a2", "0", "(a1 -> a2)"] {
        let text = format!("@NFA-bits\n%Initial q0\n%Final q1\nq0 {formula} q1\n");
        assert!(matches!(read(&text), Err(simq::Error::Parse(_))), "{formula}");
    }
}

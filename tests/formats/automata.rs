//! Automata across the formats, as drawings, and under the options for reading.

use simq::Format::{Ba, Dot, Hoa, Kripke, Mata, Vtf};
use simq::{Format, Model, ModelBuilder, ReadOptions, Relation, reduce};

use crate::common::automata::{Kind, for_automata};
use crate::common::data_dir;
use crate::helpers::{facts, read, sketch, try_read, try_write, write};

fn texts(warnings: &[simq::Warning]) -> String {
    Vec::from_iter(warnings.iter().map(simq::Warning::to_string)).join("\n")
}

/// An automaton with one initial state, whose names and letters are hard to spell.
fn odd_automaton(rng: &mut fastrand::Rng) -> Model {
    const PIECES: &[&str] = &[
        "q", "q", "a", "0", "1", "1", "10", "[", "]", "[none]", "(", ")", "\"", "\\", " ", "#",
        "%", "@", "&", "|", "!", ",", "->", ":1", "true", "eps", "é", "\t", "\n", "des", "\\true",
    ];
    let pieces = &PIECES[..rng.usize(4..=PIECES.len())];
    let text = |rng: &mut fastrand::Rng| {
        String::from_iter((0..rng.usize(1..3)).map(|_| pieces[rng.usize(..pieces.len())]))
    };
    let mut builder = ModelBuilder::new();
    let states = Vec::from_iter((0..rng.usize(1..5)).map(|_| builder.state(text(rng))));
    let state = |rng: &mut fastrand::Rng| states[rng.usize(..states.len())];
    builder.add_initial(state(rng));
    (0..rng.usize(..3)).for_each(|_| builder.add_proposition(state(rng), "accepting"));
    (0..rng.usize(..4)).for_each(|_| builder.add_transition(state(rng), text(rng), state(rng)));
    builder.build().unwrap()
}

#[test]
fn what_is_written_reads_back_with_the_same_indices_or_is_refused() {
    let (mut rng, mut written) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let model = odd_automaton(&mut rng);
        for &format in Format::AUTOMATA {
            let Ok((text, notes)) = try_write(&model, format, None) else {
                let mut letters = model.actions().map(|action| model.action(action));
                assert!(format == Ba || letters.any(|letter| letter.contains(&b'\n')));
                continue;
            };
            let shown = String::from_utf8_lossy(&text);
            let input = try_read(&text).unwrap_or_else(|error| panic!("{error} in\n{shown}"));
            // A random initial or accepting state may well be on no transition.
            let doubts = input.warnings.iter().filter(|text| !text.contains("language is empty"));
            assert_eq!((input.format, doubts.count()), (format, 0), "{shown}");
            assert_eq!(facts(&input.model), facts(&model), "{shown}");
            let is_renamed =
                model.states().any(|s| model.state_name(s) != input.model.state_name(s));
            assert!(!is_renamed || texts(&notes.diagnostics).contains("numbered"), "{shown}");
            written += 1;
        }
    }
    assert!(written > 3500);
}

#[test]
fn the_language_survives_every_format() {
    for_automata(Kind::Epsilon, 40, 6, |automaton, _| {
        let model = read(automaton.mata());
        for &format in Format::ALL.iter().chain(Format::AUTOMATA).filter(|&&format| format != Hoa) {
            let Ok((text, _)) = try_write(&model, format, None) else {
                assert!(format == Ba && model.find_action("").is_some());
                continue;
            };
            let back = read(write(&read(text), Mata));
            assert_eq!(automaton.differing_word(&automaton.with_model(&back)), None, "{format}");
        }
    });
}

#[test]
fn another_meaning_is_refused_or_warned_of() {
    let refusal =
        |text: &str, format| try_write(&read(text), format, None).unwrap_err().to_string();
    let warning =
        |model: &Model, format| texts(&try_write(model, format, None).unwrap().1.diagnostics);
    for &format in Format::AUTOMATA {
        assert!(refusal("kripke 1\ninitial s\ns: p\ns -> s : a\n", format).contains("\"p\""));
        assert!(warning(&read("des (0,1,1)\n(0,a,0)\n"), format).contains("empty language"));
    }
    let buchi = read("a,[0]->[0]\n");
    assert_eq!(warning(&buchi, Ba), "");
    let reduced = |relation| reduce(&buchi, relation).unwrap().model;
    assert!(warning(&reduced(Relation::Language), Ba).contains("finite words"));
    assert_eq!(warning(&reduced(Relation::Language), Mata), "");
    assert!(try_write(&reduced(Relation::OmegaLanguage), Vtf, None).is_err());
    assert!(warning(&read("@NFA\n%Initial q\n%Final q\nq ε q\n"), Kripke).contains("\"ε\""));
}

const DRAWN: &str = "digraph { start [shape=point]; f [shape=doublecircle]; g [peripheries=2]
    start -> s; s -> f [label=a]; s -> g [label=a]; s -> t [label=\"ε\"]; t -> f [label=b] }";

#[test]
fn an_automaton_is_drawn_with_double_circles_and_reads_back() {
    let reduced = reduce(&read(DRAWN), Relation::Language).unwrap().model;
    let named = read("@NFA\n%Initial p\n%Final q\np () q\nq a p\n");
    let empty = read("@NFA\n%Initial p\n%Final\np a p\n");
    for (model, circles) in [(reduced, 1), (named, 1), (empty, 0)] {
        let text = write(&model, Dot);
        assert_eq!(text.matches("doublecircle").count(), circles, "{text}");
        assert!(!text.contains("accepting"), "{text}");
        let back = read(&text);
        assert_eq!((sketch(&back), write(&back, Dot)), (sketch(&model), text));
        assert_eq!(reduce(&back, Relation::Language).unwrap().diagnostics, []);
    }
    assert!(!write(&reduce(&read(DRAWN), Relation::Sim).unwrap().model, Dot).contains("double"));
}

#[test]
fn a_label_that_may_be_several_letters_gets_one_warning() {
    for label in ["a,b", "a|b", "0+1", "a b", "a-z", "0..9", "[ab]", "if\\nelse", "Σ"] {
        let text = DRAWN.replace("label=b", &format!("label=\"{label}\""));
        for (options, count) in
            [(ReadOptions::default(), 1), (ReadOptions::default().with_split_actions(""), 0)]
        {
            let input = simq::read(text.as_bytes(), &options).unwrap();
            let doubts = Relation::Language.diagnostics(&[&input.model]);
            assert_eq!(input.warnings.len() + doubts.len(), count, "{label}");
            assert_eq!(Relation::Sim.diagnostics(&[&input.model]), []);
        }
    }
}

#[test]
fn a_drawing_of_spots_is_doubted_or_refused() {
    let spot = |caption: &str, state: &str, edge: &str| {
        read(format!(
            "digraph {{ label=\"{caption}\"; I [label=\"\", style=invis, width=0]; I -> 0
             0 [label=\"{state}\", peripheries=2]; 0 -> 0 [label=\"{edge}\"] }}"
        ))
    };
    let reduction = reduce(&spot("[Büchi]", "0", "a & !b"), Relation::OmegaLanguage).unwrap();
    assert!(texts(&reduction.diagnostics).contains("formulas"));
    let again = read(write(&reduction.model, Dot));
    assert!(texts(&Relation::OmegaLanguage.diagnostics(&[&again])).contains("formulas"));
    for model in [
        spot("[co-Büchi]", "0", "a"),
        spot("Fin(0)", "0", "a"),
        spot("", "0", "a\\n{0,1}"),
        spot("", "0", "a\\n⓿"),
        spot("", "0\\n{1}", "a"),
        spot("", "0\\na", ""),
    ] {
        assert!(reduce(&model, Relation::OmegaLanguage).unwrap_err().to_string().contains("HOA"));
        assert!(try_write(&model, Ba, None).is_err() && reduce(&model, Relation::Sim).is_ok());
    }
}

const LETTERS: &str =
    "@NFA\n%Alphabet a i tau z x,y\n%Initial p\n%Final q\np a q\np i q\nq tau q\nq () p\n";

/// The alphabet and the transitions of [`LETTERS`] under `options`, which must give no warning.
fn abstracted(options: ReadOptions) -> String {
    let input = simq::read(LETTERS.as_bytes(), &options).unwrap();
    assert_eq!(input.warnings, [""; 0]);
    let text = write(&input.model, Vtf).replace("%Initial p\n%Final q\n%Transitions\n", "");
    text.trim_start_matches("@NFA\n%Alphabet ").trim_end().replace('\n', "; ")
}

#[test]
fn hidden_letters_become_epsilon_and_renamed_ones_stay_declared() {
    let options = ReadOptions::default;
    assert_eq!(
        abstracted(options().with_hide(["a"])),
        "i tau z x,y; p () q; p i q; q () p; q tau q"
    );
    assert_eq!(abstracted(options().with_keep(["i"])), "i; p () q; p i q; q () p; q () q");
    assert_eq!(abstracted(options().with_rename([(".*", "b")])), "b; p b q; q () p; q b q");
    let renamed = abstracted(options().with_rename([("a", "i"), ("z", "w")]));
    assert_eq!(renamed, "i tau w x,y; p i q; q () p; q tau q");
    assert!(abstracted(options().with_split_actions(",")).starts_with("a i tau z x y;"));
    assert!(abstracted(options().with_observe(["accepting"])).starts_with("a i tau z x,y;"));
}

#[test]
fn an_option_that_would_spoil_an_automaton_is_refused() {
    let refusal =
        |text: &str, options| simq::read(text.as_bytes(), &options).unwrap_err().to_string();
    let (options, bits) = (ReadOptions::default, "@NFA-bits\n%Initial q0\nq0 a1 q0\n");
    assert!(refusal(LETTERS, options().with_observe([""; 0])).contains("accepting states"));
    for (options, flag) in [
        (options().with_hide(["a1"]), "--hide"),
        (options().with_keep(["a1"]), "--keep"),
        (options().with_rename([("a1", "b")]), "--rename"),
        (options().with_split_actions("&"), "--split-actions"),
    ] {
        assert!(refusal(bits, options).starts_with(&format!("{flag} does not apply")));
    }
    let mut drawn = read(DRAWN.replace("start -> s;", "start -> s; t [label=accepting];"));
    drawn.observe(["accepting"]).unwrap();
    assert!(reduce(&drawn, Relation::Language).unwrap_err().to_string().contains("(accepting)"));
}

#[test]
#[ignore = "needs SIMQ_DATA"]
fn real_automata_are_read_without_a_warning_and_written_back() {
    let mut count = 0;
    for entry in data_dir().join("automata").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let Some(format) = Format::from_path(&path).filter(|f| Format::AUTOMATA.contains(f)) else {
            continue;
        };
        let input = try_read(std::fs::read(&path).unwrap()).unwrap();
        assert_eq!((input.format, &input.warnings[..]), (format, &[][..]), "{path:?}");
        let (text, written) = try_write(&input.model, format, None).unwrap();
        assert_eq!(written.diagnostics, [], "{path:?}");
        let back = read(&text);
        if text.starts_with(b"@NFA-bits") {
            // Joined formulas may tell fewer classes apart, and be spelled otherwise the next time.
            let verdict = simq::compare(&input.model, &back, Relation::Language).unwrap();
            assert!(verdict.holds && back.state_count() == input.model.state_count(), "{path:?}");
        } else {
            assert!(crate::checks::same(&input.model, &back), "{path:?}");
            assert!(try_write(&back, format, None).unwrap().0 == text, "{path:?}");
        }
        count += 1;
    }
    assert!(count > 0);
}

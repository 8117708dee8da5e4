//! A model that is written as DOT, GraphML or JSON and read back has the same states, in order.

use fastrand::Rng;
use simq::{Error, Format, Model, ModelBuilder, StateId};

use crate::checks;
use crate::helpers::{options_for, read_as, sketch};

/// Pieces of awkward labels and names, separated by `~`.
const PIECES: &str = "~a~b~0~1~07~-1~.5~ ~\t~\n~\r~\0~\x1b~\"~'~\\~\\N~\\n~\\l~\\x41~,~;~:~|~/~]]>~<b>~&~\
    &amp;~&#10;~%~#~é~状~\u{85}~\u{fffe}~__start0~___start0~init~I~ENTRY~n0~n0_0~node~Graph~accepting~\
    Start~(1,2)~{p}~[]~x = 1~/\\ x = 1~0: {init}~0.5~...~simq";

fn text(rng: &mut Rng, legacy: bool) -> Vec<u8> {
    let pieces: Vec<&str> = PIECES.split('~').collect();
    let mut text = Vec::new();
    for _ in 0..[1, 1, 2, 4][rng.usize(..4)] {
        text.extend(pieces[rng.usize(..pieces.len())].bytes());
        text.extend((legacy && rng.u8(..4) == 0).then(|| rng.u8(128..)));
    }
    if rng.u16(..400) == 0 { text.repeat(rng.usize(..5000)) } else { text }
}

/// With `legacy`, not all texts are UTF-8. With `xml`, the names are ones that XML can hold.
fn model(seed: u64, legacy: bool, xml: bool) -> Model {
    let rng = &mut Rng::with_seed(seed);
    let mut builder = ModelBuilder::new();
    let (numbered, labelled) = (rng.u8(..4) == 0, rng.bool());
    let mut states: Vec<StateId> = Vec::new();
    for index in 0..rng.usize(1..7) {
        let name = text(rng, legacy);
        let unfit = |c| matches!(c, '\0' | '\x1b' | '\u{fffe}');
        let numbered = numbered || xml && String::from_utf8_lossy(&name).contains(unfit);
        let state = builder.state(if numbered { index.to_string().into_bytes() } else { name });
        let count = if rng.u8(..50) == 0 { 70 } else { rng.usize(..3) };
        (0..count)
            .filter(|_| labelled)
            .for_each(|_| builder.add_proposition(state, text(rng, legacy)));
        states.push(state);
    }
    let pick = |rng: &mut Rng| states[rng.usize(..states.len())];
    (0..rng.usize(1..4)).for_each(|_| builder.add_initial(pick(rng)));
    (0..rng.usize(..8))
        .for_each(|_| builder.add_transition(pick(rng), text(rng, legacy), pick(rng)));
    builder.build().unwrap()
}

#[test]
fn any_model_comes_back_as_it_was() {
    for (format, legacy) in [
        (Format::Dot, false),
        (Format::Dot, true),
        (Format::GraphMl, false),
        (Format::Json, false),
        (Format::Json, true),
    ] {
        for seed in 0..300 {
            let before = model(seed, legacy, format == Format::GraphMl);
            let input =
                simq::read(&checks::text(&before, format).unwrap()[..], &Default::default())
                    .unwrap();
            let (after, case) = (&input.model, format!("{format}, legacy {legacy}, seed {seed}"));
            assert_eq!(
                (input.format, after.state_count()),
                (format, before.state_count()),
                "{case}"
            );
            assert_eq!(after.initial_states(), before.initial_states(), "{case}");
            for state in before.states() {
                assert_eq!(after.state_name(state), before.state_name(state), "{case}");
                assert!(after.propositions(state).eq(before.propositions(state)), "{case}");
                assert!(after.successors(state).eq(before.successors(state)), "{case}");
            }
            let is_due = |text: &String| text.contains("own label") || text.contains("differ only");
            assert!(input.warnings.iter().all(is_due), "{case}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for format in [Format::Dot, Format::GraphMl, Format::Json] {
        let text = checks::text(
            &read_as(Format::Dot, "digraph { a [label=p] a -> b [label=\"x & y\"] }").model,
            format,
        )
        .unwrap();
        for length in 0..text.trim_ascii_end().len() {
            assert!(
                simq::read(&text[..length], &options_for(format)).is_err(),
                "{format}, {length} bytes"
            );
        }
    }
}

#[test]
fn graphml_refuses_labels_that_are_not_unicode_before_it_writes() {
    for body in [&b"a [label=\"caf\xe9\"]"[..], b"a -> a [label=\"caf\xe9\"]"] {
        let model = read_as(Format::Dot, [b"digraph {", body, b"}"].concat()).model;
        let mut text = Vec::new();
        let error =
            simq::write(&model, Format::GraphMl, &mut text, &Default::default()).unwrap_err();
        assert!(
            matches!(&error, Error::Unwritable(m) if m.contains(r"caf\xe9") && m.contains("UTF-8"))
        );
        assert!(text.is_empty());
    }
}

#[test]
fn graphml_numbers_states_whose_names_it_cannot_hold() {
    let model = read_as(Format::Dot, b"digraph { a -> \"caf\xe9\" }").model;
    let mut text = Vec::new();
    let notes = simq::write(&model, Format::GraphMl, &mut text, &Default::default()).unwrap();
    assert!(notes.warnings[0].contains("numbered"));
    assert_eq!(sketch(&read_as(Format::GraphMl, text).model), ">0 1 0--1");
}

//! Every model comes back as it was, also when its labels look like markers.

use fastrand::Rng;
use simq::{Format, Model, ModelBuilder, StateId};

use crate::helpers::{facts, first_actions, read, try_read, try_write, write};

const FORMATS: [Format; 4] = [Format::Aut, Format::Bcg, Format::Fsm, Format::Kripke];

const MARKERS: [&[u8]; 7] = [
    b"simq_state()",
    b"simq_state(p)",
    b"simq_step",
    b"simq_initial",
    b"simq_plain",
    b"simq_action(a)",
    b"simq_action(simq_step)",
];

const AWKWARD: [&[u8]; 16] = [
    b"", b"a", b"x=1", b"x=2", b"y=\"", b" a, b ", b"\"", b"\\", b"a|b)", b"%", b"%41", b"\xe9\0",
    b"-> #:", b"initial", b"a-", b"a\r\nb",
];

/// A tiny model whose first initial state is 0, and which often all but fits the markers' pattern.
fn model(rng: &mut Rng) -> Model {
    let states = rng.usize(1..5);
    let mut builder = ModelBuilder::with_states(states);
    let label = |rng: &mut Rng| match rng.bool() {
        true => MARKERS[rng.usize(..MARKERS.len())],
        false => AWKWARD[rng.usize(..AWKWARD.len())],
    };
    builder.add_initial(StateId::new(0));
    let kind = rng.u8(..4);
    for state in (0..states).map(StateId::new) {
        match kind {
            0 => builder.add_transition(state, MARKERS[[0, 0, 1, 4][rng.usize(..4)]], state),
            1 => builder.add_proposition(state, AWKWARD[rng.usize(2..4)]),
            2 => (0..rng.u8(..3)).for_each(|_| builder.add_proposition(state, label(rng))),
            _ => {}
        }
        if rng.u8(..6) == 0 {
            builder.add_initial(state);
        }
    }
    for _ in 0..rng.usize(..4) {
        let [source, target] = [(); 2].map(|()| StateId::new(rng.usize(..states)));
        builder.add_transition(source, label(rng), target);
    }
    builder.build().unwrap()
}

#[test]
fn writing_and_reading_keeps_the_model_and_its_numbering() {
    for seed in 0..1200 {
        let model = model(&mut Rng::with_seed(seed));
        for format in FORMATS {
            match try_write(&model, format, None) {
                Ok((text, written)) => {
                    let back = read(&text);
                    assert_eq!(facts(&back), facts(&model), "seed {seed}, {format}");
                    let first = written.first_state_number.to_string();
                    assert_eq!(back.state_name(StateId::new(0)), first.as_bytes(), "seed {seed}");
                }
                Err(error) => {
                    assert_eq!(format, Format::Aut);
                    assert!(error.to_string().contains(r#""a\r\nb" has a line break"#));
                }
            }
        }
    }
}

#[test]
fn kripke_keeps_names_and_the_order_of_declarations() {
    for name in AWKWARD {
        let mut builder = ModelBuilder::new();
        let states = [builder.state("z"), builder.state(name)];
        states.iter().rev().for_each(|&state| builder.add_initial(state));
        builder.add_transition(states[1], name, states[1]);
        let model = builder.build().unwrap();
        let back = read(try_write(&model, Format::Kripke, None).unwrap().0);
        assert_eq!((facts(&back), back.initial_states()), (facts(&model), model.initial_states()));
        assert_eq!(back.state_name(states[1]), name);
    }
}

#[test]
fn a_state_has_one_loop_for_its_whole_set() {
    let model = read("kripke 1\ninitial a b\na:\nb: q \"p|é\"\na -> b\n");
    let expected = "des (0,5,3)\n(0,\"simq_initial\",1)\n(0,\"simq_initial\",2)\n\
                    (1,\"simq_state()\",1)\n(1,\"simq_step\",2)\n(2,\"simq_state(p%7C%C3%A9,q)\",2)\n";
    assert_eq!(write(&model, Format::Aut), expected);
}

#[test]
fn an_lts_that_fits_the_pattern_keeps_its_labels_and_gets_a_guard() {
    let model = read("kripke 1\ninitial s\ns:\ns -> s : simq_state(p)\n");
    let expected = "des (0,2,2)\n(0,\"simq_state(p)\",0)\n(1,\"simq_plain\",1)\n";
    assert_eq!(write(&model, Format::Aut), expected);
}

#[test]
fn markers_count_only_if_every_state_fits() {
    for rest in [
        "",
        "(1,simq_state(),0)",
        "(1,simq_state(),1)\n(1,simq_state(q),1)",
        "(1,simq_state(),1)\n(1,simq_initial,0)",
        "(1,simq_state(%zz),1)",
        "(1,simq_state(),1)\n(1,a,1)\n(1,simq_action(a),1)",
    ] {
        let input = try_read(format!("des (0,2,2)\n(0,simq_state(p),0)\n(0,simq_step,1)\n{rest}"));
        let input = input.unwrap();
        assert_eq!(first_actions(&input.model), ["simq_state(p)", "simq_step"], "{rest}");
        assert!(input.warnings.iter().any(|warning| warning.contains("not every state fits")));
    }
}

#[test]
fn another_tool_may_renumber_the_root() {
    let model = read("des (1,3,3)\n(1,simq_initial,2)\n(0,simq_state(),0)\n(2,simq_state(p),2)\n");
    assert_eq!(write(&model, Format::Kripke), "kripke 1\ninitial 2\n0:\n2: p\n");
}

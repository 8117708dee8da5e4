//! Inputs that are large, or only claim to be.

use std::io::Read;

use simq::{Format, ModelBuilder, ReadOptions, StateId};

use crate::helpers::{read, refusal, try_read, write};

#[test]
fn states_that_no_line_mentions_take_no_memory() {
    let bcg = "bcg-text 1\n1999999999 states\n1 transitions\n1 labels\ninitial state: 1\nlabels:\n\
               0 \"a\"\ntransitions:\n1 0 1999999998\n";
    for (text, names) in [
        ("des (1,1,1999999999)\n(1,a,1999999998)\n", ["0", "1", "1999999998"]),
        (bcg, ["0", "1", "1999999998"]),
        ("---\n---\n1 1999999999 \"a\"\n", ["1", "2", "1999999999"]),
    ] {
        let simq::Input { model, omitted_states, warnings, .. } = try_read(text).unwrap();
        assert!(model.states().map(|state| model.state_name(state)).eq(names.map(str::as_bytes)));
        let steps: Vec<_> = model.successors(model.initial_states()[0]).collect();
        assert_eq!(steps, [(&b"a"[..], StateId::new(2))]);
        assert_eq!((omitted_states, warnings.len()), (1_999_999_996, 1));
    }
    assert_eq!(read("des (0,0,100000)").state_count(), 100_000);
}

#[test]
fn a_state_that_no_line_mentions_can_be_made_initial() {
    let mut options = ReadOptions::default();
    options.initial = vec![b"77".into()];
    let model = simq::read(&b"des (0,0,1999999999)"[..], &options).unwrap().model;
    assert_eq!(model.state_name(model.initial_states()[0]), &b"77"[..]);
}

#[test]
fn an_endless_line_is_refused() {
    let endless = b"des (0,2,1)\n(0,a,0)\n(0,".chain(std::io::repeat(b'a'));
    let message = simq::read(endless, &ReadOptions::default()).unwrap_err().to_string();
    assert!(message.starts_with("3:1: a line or token is longer"), "{message}");
}

/// Enough text for threads, with more labels than a block's cache keeps, and one long row.
#[test]
fn bytes_and_errors_are_the_same_for_any_number_of_threads() {
    const STATES: usize = 20_000;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut builder = ModelBuilder::with_states(STATES);
    builder.add_initial(StateId::new(0));
    for index in 0..40_000 {
        let source = if index % 4 == 0 { 7 } else { rng.usize(..STATES) };
        let label = format!("{:-^60}", rng.u32(..30_000));
        builder.add_transition(StateId::new(source), label, StateId::new(rng.usize(..STATES)));
    }
    let model = builder.build().unwrap();
    let mut expected = format!("des (0,{},{STATES})\n", model.transition_count());
    for state in model.states() {
        for (action, to) in model.successors(state) {
            let action = str::from_utf8(action).unwrap();
            expected += &format!("({},\"{action}\",{})\n", state.index(), to.index());
        }
    }
    let broken =
        expected.replace("(19000,", "(x,").replace("(19001,", "(x,").replace("(1999", "(x");
    let line = 1 + broken.lines().position(|line| line.starts_with("(x,")).unwrap();
    for threads in [1, 4] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            assert!(write(&read(&expected), Format::Aut) == expected);
            assert!(refusal(&broken).starts_with(&format!("{line}:2: ")));
        });
    }
}

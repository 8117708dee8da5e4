//! The property tests' own driver and twins.

use crate::common::automata::{Automaton, Kind, automaton, for_automata, lassos};
use crate::common::random;

#[test]
fn a_failing_model_is_shrunk_and_printed() {
    let check = || random::for_models(100, 12, |model, _| assert!(model.summary().deterministic));
    let report = *std::panic::catch_unwind(check).unwrap_err().downcast::<String>().unwrap();
    let text = report.split_once(" on\n").unwrap().1;
    let model = simq::read(text.as_bytes(), &Default::default()).unwrap().model;
    assert!(!model.summary().deterministic && model.transition_count() == 2, "{report}");
}

#[test]
fn the_naive_languages_follow_the_definitions() {
    let like = automaton(Kind::Buchi, 0, 1);
    let with = |condition: &str| {
        let header = format!("States: 2\nStart: 0\nAP: 1 \"a0\"\nAcceptance: 1 {condition}\n");
        let body = "State: 0\n[t] 0\n[0] 1\nState: 1 {0}\n[0] 1\n";
        Automaton { letters: 2, ..like.with_hoa(&(header + body)) }
    };
    let (buchi, always) = (with("Inf(0)"), with("Inf(!0)"));
    for (stem, cycle) in lassos(2, 4) {
        assert_eq!(buchi.accepts_lasso(&stem, &cycle), !cycle.contains(&0));
        assert_eq!(buchi.accepts(&stem), stem.last() == Some(&1));
        assert!(always.accepts_lasso(&stem, &cycle));
    }
    assert_eq!(buchi.differing_lasso(&with("Fin(!0)"), 4), None);
    assert_eq!(buchi.differing_lasso(&with("Fin(0)"), 4), Some((vec![], vec![0])));
    assert_eq!(buchi.forward_simulation(), [[true, false], [false, true]]);
    assert_eq!(buchi.backward_simulation(false), [[true, false], [true, true]]);
    for_automata(Kind::AnyCondition, 50, 6, |drawn, _| {
        let mut read = drawn.with_hoa(&drawn.hoa());
        read.edges.sort_unstable();
        assert_eq!(read, drawn);
    });
    for_automata(Kind::Epsilon, 50, 6, |drawn, _| {
        assert_eq!(drawn.with_model(&drawn.model()), drawn);
    });
}

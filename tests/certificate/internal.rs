//! A certificate cannot choose which action is internal.

use simq::{Model, ReduceOptions, Relation, Verdict, reduce};

use crate::{certified, lts, text_of, verdict};

fn failure(input: &Model, output: &Model, text: &str) -> String {
    match verdict(input, output, &format!("simq-certificate 1\n{text}")) {
        Verdict::Failed(why) => why,
        Verdict::Proved => panic!("this passed:\n{text}"),
    }
}

#[test]
fn a_visible_action_cannot_be_declared_internal() {
    let (mut input, output) = (lts([(0, "x\"\u{e9}", 1), (1, "a", 2)]), lts([(0, "a", 1)]));
    let claim = "relation weak-sim\ninternal \"x\\x22\\xc3\\xa9\"\n0 = 0\n2 = 1\n";
    assert!(failure(&input, &output, claim).contains("--internal"));
    assert!(
        failure(&input, &output, "relation weak-sim\n0 = 0\n2 = 1").contains("no listed answer")
    );

    input.set_internal_action("x\"\u{e9}");
    let (reduced, text) = certified(&input, Relation::WeakSim);
    assert_eq!(text, format!("simq-certificate 1\n{claim}"));
    assert_eq!(verdict(&input, &reduced, &text), Verdict::Proved);
}

#[test]
fn a_model_with_tau_and_i_needs_the_users_word() {
    let (mut input, output) = (lts([(0, "i", 1), (1, "tau", 2)]), lts([(0, "tau", 1)]));
    let claim = "relation weak-sim\ninternal \"i\"\n0 = 0\n2 = 1";
    assert!(failure(&input, &output, claim).contains("--internal"));
    input.set_internal_action("tau");
    assert!(failure(&input, &output, claim).contains("--internal"));
    input.set_internal_action("i");
    assert_eq!(verdict(&input, &output, &format!("simq-certificate 1\n{claim}")), Verdict::Proved);
}

#[test]
fn a_respelled_output_passes_only_if_that_is_recorded() {
    let (input, output) = (lts([(0, "tau", 1), (1, "j", 0)]), lts([(0, "i", 1), (1, "j", 0)]));
    let mut options = ReduceOptions::default();
    options.certify = true;
    let mut certificate = reduce(&input, options).unwrap().certificate.unwrap();
    assert_ne!(verdict(&input, &output, &text_of(&certificate)), Verdict::Proved);
    certificate.rename_output_internal(b"tau");
    assert_eq!(certificate.output_internal(), None);
    certificate.rename_output_internal(b"i");
    assert_eq!(verdict(&input, &output, &text_of(&certificate)), Verdict::Proved);
}

#[test]
fn a_respelling_cannot_rename_a_visible_action() {
    let claim = |spelling| format!("relation sim\noutput-internal \"{spelling}\"\n0 = 0\n1 = 1");
    let step = |action| lts([(0, action, 1)]);
    assert!(failure(&step("tau"), &step("a"), &claim("a")).contains("cannot stand for"));
    assert!(failure(&step("a"), &step("i"), &claim("i")).contains("cannot stand for"));

    let mut both = lts([(0, "tau", 1), (0, "i", 1)]);
    both.set_internal_action("tau");
    assert!(failure(&both, &step("i"), &claim("i")).contains("no listed answer"));
    assert!(failure(&step("tau"), &both, &claim("i")).contains("no listed answer"));
}

#[test]
fn a_respelling_may_be_an_action_that_the_input_never_reaches() {
    for (internal, spelling) in [("tau", "i"), ("i", "tau"), ("x", "tau")] {
        for named in [true, false].into_iter().filter(|&named| named || internal != "x") {
            let mut input = lts([(0, internal, 1), (2, spelling, 0)]);
            if named {
                input.set_internal_action(internal);
            }
            let mut options = ReduceOptions::default();
            options.certify = true;
            let mut certificate = reduce(&input, options).unwrap().certificate.unwrap();
            certificate.rename_output_internal(spelling.as_bytes());
            let (output, text) = (lts([(0, spelling, 1)]), text_of(&certificate));
            assert_eq!(verdict(&input, &output, &text), Verdict::Proved, "{text}");

            // Once it is reached, the output's internal action is no answer to it.
            let mut input = lts([(0, internal, 1), (0, spelling, 1)]);
            if named {
                input.set_internal_action(internal);
            }
            assert_ne!(verdict(&input, &output, &text), Verdict::Proved, "{text}");
        }
    }
}

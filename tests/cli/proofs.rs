//! Certificates of the bisimulations with silent steps, through files and flags.

use crate::common::bisimilar::RELATIONS;
use crate::scratch::Scratch;

/// Two initial states, a cycle and an implied step once `think` is hidden, and a hidden step that
/// changes the propositions.
const MODEL: &str = "kripke 1\ninitial s t\ns:\nt:\nu:\nv:\nw: p\nx: p\nlost:\n\
    s -> t u : a\nt -> u : think\nt -> s : b\nu -> v : think\nv -> u w : think\n\
    w -> x : think\nx -> s : a\nlost -> lost : c\n";

#[test]
fn a_certificate_fits_the_output_under_every_flag_and_format() {
    let scratch = Scratch::empty();
    scratch.write("in.kripke", MODEL);
    let formats = ["aut", "bcg", "dot", "kripke", "fsm", "graphml", "json"];
    let flags = [
        ("--hide think", "--canonical"),
        ("--rename think=i", "--canonical"),
        ("--rename think=i", "--canonical --aut-dialect cadp"),
        ("--hide think", "--aut-dialect cadp"),
        ("--internal think", "--aut-dialect mcrl2"),
        ("--internal think", "--keep-dominated --keep-unreachable"),
        ("--hide '.*' --internal ''", "--keep-unreachable"),
    ];
    for (relation, shift) in RELATIONS.into_iter().zip(0..) {
        for (at, (reading, writing)) in flags.into_iter().enumerate() {
            let format = formats[if writing.contains("dialect") { 0 } else { (at + shift) % 7 }];
            let said = scratch.ok(&format!(
                "simq reduce -e {relation} {reading} {writing} in.kripke --to {format} --check \
                 --certificate proof > out; simq verify -e {relation} {reading} in.kripke out proof"
            ));
            assert!(said.starts_with("yes: "), "{relation} {reading} {writing} {format}: {said}");
        }
    }
}

#[test]
fn a_certificate_proves_no_finer_relation_and_no_other_abstraction() {
    let scratch = Scratch::empty();
    scratch.write("in.kripke", MODEL);
    scratch
        .ok("simq reduce -e weak-bisim --hide think in.kripke -o out.kripke --certificate proof");
    scratch.expect(1, "simq verify in.kripke out.kripke proof");
    for relation in ["branching-bisim", "dpweak-bisim", "bisim", "weak-sim"] {
        let claim = format!("sed s/weak-bisim/{relation}/ proof");
        let run = scratch
            .expect(1, &format!("{claim} | simq verify --hide think in.kripke out.kripke -"));
        assert!(run.stdout.starts_with("no: ") && run.stdout.lines().count() == 2, "{run:?}");
    }
}

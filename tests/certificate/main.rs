//! Certificates: that the maker's pass, and that the checker passes proofs and nothing else.

mod bisimulation;
mod chains;
#[path = "../common/mod.rs"]
mod common;
mod growth;
mod internal;
mod large;
mod mutations;
mod released;
mod text;
mod transitive;
mod unsound;

use common::families::lts;
use simq::{Certificate, Model, ReduceOptions, Relation, Verdict, reduce, verify};

/// The reduced model, and the text of its certificate.
fn certified(model: &Model, options: impl Into<ReduceOptions>) -> (Model, String) {
    let mut options = options.into();
    options.certify = true;
    let reduction = reduce(model, options).unwrap();
    (reduction.model, text_of(&reduction.certificate.unwrap()))
}

fn text_of(certificate: &Certificate) -> String {
    let mut text = Vec::new();
    certificate.write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn verdict(input: &Model, output: &Model, text: &str) -> Verdict {
    verify(input, output, &Certificate::read(text.as_bytes()).unwrap()).unwrap()
}

#[test]
fn every_reduction_is_proved() {
    common::random::for_models(300, 12, |model, _| {
        for &relation in Relation::ALL {
            for flags in 0..5 {
                let mut options = ReduceOptions::from(relation);
                options.keep_dominated = flags & 1 != 0;
                options.keep_unreachable = flags & 2 != 0;
                options.canonical = flags == 4;
                let (output, text) = certified(&model, options);
                assert!(text.contains(&format!("relation {relation}\n")));
                let found = verdict(&model, &output, &text);
                assert_eq!(found, Verdict::Proved, "{options:?}");
            }
        }
    });
}

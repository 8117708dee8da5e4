//! The files in `released/` were written by the first release to cover their relation, and keep
//! their meaning.

use simq::{ReadOptions, Relation, Verdict};

use crate::{certified, verdict};

#[test]
fn released_certificates_still_verify_and_are_still_written() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/certificate/released");
    let text = |name: String| std::fs::read_to_string(format!("{folder}/{name}")).unwrap();
    let model = |name| simq::read(text(name).as_bytes(), &ReadOptions::default()).unwrap().model;
    for (name, relation) in [
        ("hub", Relation::Sim),
        ("hub", Relation::Bisim),
        ("word", Relation::ReadySim),
        ("word", Relation::WeakSim),
        ("retry", Relation::BranchingBisim),
        ("retry", Relation::DpBranchingBisim),
        ("retry", Relation::WeakBisim),
        ("retry", Relation::DpWeakBisim),
        ("retry", Relation::Stuttering),
    ] {
        let (input, output) =
            (model(format!("{name}.aut")), model(format!("{name}.{relation}.aut")));
        let proof = text(format!("{name}.{relation}.cert"));
        assert_eq!(verdict(&input, &output, &proof), Verdict::Proved, "{name}, {relation}");
        assert!(certified(&input, relation).1.lines().eq(proof.lines()), "{name}, {relation}");
    }
}

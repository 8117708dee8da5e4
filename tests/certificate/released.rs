//! The files in `released/` were written by the first release to cover their relation, and keep
//! their meaning.

use simq::{ReadOptions, Relation, Verdict};

use crate::{certified, verdict};

#[test]
fn released_certificates_still_verify_and_are_still_written() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/certificate/released");
    let text = |name: String| std::fs::read_to_string(format!("{folder}/{name}")).unwrap();
    let model = |name| simq::read(text(name).as_bytes(), &ReadOptions::default()).unwrap().model;
    for (file, relation) in [
        ("hub.aut", Relation::Sim),
        ("hub.aut", Relation::Bisim),
        ("word.aut", Relation::ReadySim),
        ("word.aut", Relation::WeakSim),
        ("retry.aut", Relation::BranchingBisim),
        ("retry.aut", Relation::DpBranchingBisim),
        ("retry.aut", Relation::WeakBisim),
        ("retry.aut", Relation::DpWeakBisim),
        ("retry.aut", Relation::Stuttering),
        ("union.mata", Relation::Language),
        ("fair.hoa", Relation::OmegaLanguage),
    ] {
        let (name, suffix) = file.split_once('.').unwrap();
        let (input, output) = (model(file.into()), model(format!("{name}.{relation}.{suffix}")));
        let proof = text(format!("{name}.{relation}.cert"));
        assert_eq!(verdict(&input, &output, &proof), Verdict::Proved, "{name}, {relation}");
        // A chain follows the passes of its reduction, whose order is not fixed.
        if !Relation::AUTOMATA.contains(&relation) {
            assert!(certified(&input, relation).1.lines().eq(proof.lines()), "{name}, {relation}");
        }
    }
}

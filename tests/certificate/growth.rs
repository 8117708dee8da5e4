//! Certificates stay near-linear where version 1 would list a square.

use simq::{Model, ReduceOptions, Relation, Verdict};

use crate::common::chains;
use crate::{certified, verdict};

/// The lines of a valid certificate, for each state and transition of the two models.
fn lines_per_item(model: &Model, options: ReduceOptions, name: &str) -> f64 {
    let (output, text) = certified(model, options);
    assert_eq!(verdict(model, &output, &text), Verdict::Proved, "{name}, {options:?}");
    let size = |model: &Model| model.state_count() + model.transition_count();
    text.lines().count() as f64 / (size(model) + size(&output)) as f64
}

#[test]
fn hubs_have_small_certificates() {
    for (name, model) in chains::hubs(1000) {
        for flags in 0..5 {
            let relation = if flags == 4 { Relation::ReadySim } else { Relation::Sim };
            let mut options = ReduceOptions::from(relation);
            options.keep_dominated = flags == 1;
            options.keep_unreachable = flags == 2;
            options.canonical = flags == 3;
            let lines = lines_per_item(&model, options, name);
            assert!(lines < 4.0, "{name}, {options:?}: {lines}");
        }
    }
}

#[test]
fn lossy_models_have_small_certificates() {
    for (name, model) in chains::lossy(2048) {
        let lines = lines_per_item(&model, Relation::WeakSim.into(), name);
        assert!(lines < 2.0, "{name}: {lines}");
    }
}

#[test]
fn version_2_is_written_only_where_version_1_grows() {
    for (size, version) in [(20, "simq-certificate 1\n"), (1000, "simq-certificate 2\n")] {
        let (_, text) = certified(&crate::common::families::hub(size), Relation::Sim);
        assert!(text.starts_with(version), "{size}");
    }
}

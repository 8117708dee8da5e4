//! The property tests' own driver.

use crate::common::random;

#[test]
fn a_failing_model_is_shrunk_and_printed() {
    let check = || random::for_models(100, 12, |model, _| assert!(model.summary().deterministic));
    let report = *std::panic::catch_unwind(check).unwrap_err().downcast::<String>().unwrap();
    let text = report.split_once(" on\n").unwrap().1;
    let model = simq::read(text.as_bytes(), &Default::default()).unwrap().model;
    assert!(!model.summary().deterministic && model.transition_count() == 2, "{report}");
}

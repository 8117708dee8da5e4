//! The line-based formats, their markers, and the decoding and recognition of all input.

mod aut;
mod decoding;
mod faults;
mod fsm;
mod large;
mod markers;

use std::collections::BTreeSet;

use simq::{AutDialect, Format, Input, Model, ReadOptions, WriteOptions, Written};

fn try_read(text: impl AsRef<[u8]>) -> simq::Result<Input> {
    simq::read(text.as_ref(), &ReadOptions::default())
}

#[track_caller]
fn read(text: impl AsRef<[u8]>) -> Model {
    try_read(text).unwrap().model
}

#[track_caller]
fn refusal(text: impl AsRef<[u8]>) -> String {
    try_read(text).unwrap_err().to_string()
}

fn try_write(
    model: &Model,
    format: Format,
    dialect: Option<AutDialect>,
) -> simq::Result<(Vec<u8>, Written)> {
    let (mut text, mut options) = (Vec::new(), WriteOptions::default());
    options.aut_dialect = dialect;
    let written = simq::write(model, format, &mut text, &options);
    assert!(written.is_ok() || text.is_empty(), "a refusal comes before the first byte");
    Ok((text, written?))
}

#[track_caller]
fn write(model: &Model, format: Format) -> String {
    String::from_utf8(try_write(model, format, None).unwrap().0).unwrap()
}

/// All that a model says, with its states by index.
fn facts(model: &Model) -> BTreeSet<String> {
    let mut facts = BTreeSet::from([format!("{} states", model.state_count())]);
    facts.extend(model.initial_states().iter().map(|state| format!("initial {}", state.index())));
    for state in model.states() {
        let index = state.index();
        facts.extend(model.propositions(state).map(|p| format!("{index}: {}", p.escape_ascii())));
        for (action, target) in model.successors(state) {
            facts.insert(format!("{index} -> {} : {}", target.index(), action.escape_ascii()));
        }
    }
    facts
}

/// The actions of the first state, in byte order.
fn first_actions(model: &Model) -> Vec<String> {
    let steps = model.successors(simq::StateId::new(0));
    steps.map(|(action, _)| String::from_utf8_lossy(action).into()).collect()
}

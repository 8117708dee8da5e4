//! Writes a model as an ω-automaton if it is one, and else as a Kripke structure.

mod automaton;
mod kripke;
mod syntax;

use crate::error::Result;
use crate::format::{Sink, WriteOptions, Written};
use crate::model::Model;

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, _: &WriteOptions) -> Result<Written> {
    // Without actions, `accepting` is a proposition like any other.
    let is_drawn = model.has_acceptance() && model.actions.iter().any(|action| !action.is_empty());
    match model.signature.is_some() || model.words().is_some() || is_drawn {
        true => automaton::write(model, sink),
        false => kripke::write(model, sink),
    }
}

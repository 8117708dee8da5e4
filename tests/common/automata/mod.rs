//! Automata as plain lists, with their languages and simulations written from the definitions.
//!
//! [`for_automata`] draws them. [`Automaton::model`] gives one to simq, and
//! [`Automaton::with_model`] takes a result back.

mod condition;
mod languages;
mod parse;
mod plain;
mod random;
mod simulation;

#[allow(unused_imports, reason = "each test crate uses a part")]
pub use self::{
    condition::Condition,
    languages::{lassos, words},
    plain::{Automaton, Edge, Kind, PAIRINGS},
    random::{automaton, for_automata},
};

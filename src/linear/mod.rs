//! The linear-time relations: traces, failures and divergences. Both deciding them and making a
//! model deterministic can take exponential time and memory.
//!
//! A model becomes an `automaton`, which bisimulation shrinks into a `problem`. On that, `inclusion`
//! runs a `search` for one of the `faults`, with the plain `product` beside it, and `determinize`
//! builds all `subsets`. Whenever either has used its `budget`, `simulation` gets a turn. It may prove
//! the inclusion, and else it shrinks the automaton and its sets and prunes the `antichain`, as in
//! Abdulla, Chen, Holík, Mayr and Vojnar, "When simulation meets antichains" (2010). A "no" ends in a
//! `counterexample`. With `acceptance` in place of the faults, the same search compares the finite
//! words of two automata.

mod acceptance;
mod antichain;
mod automaton;
mod budget;
mod counterexample;
mod determinize;
mod faults;
mod inclusion;
mod problem;
mod product;
mod search;
mod simulation;
mod subsets;
#[cfg(test)]
mod tests;

pub(crate) use acceptance::{ACCEPTS, Wanted};
pub(crate) use automaton::Letter;
pub(crate) use counterexample::{Counterexample, Runs};
pub(crate) use determinize::determinize;
pub(crate) use faults::Fault;
pub(crate) use inclusion::{along, counterexamples, words};
pub(crate) use problem::Question;

//! Each format's grammar and producers, what holds across all formats, and the options that act on a
//! model after it is read.

#[path = "../common/mod.rs"]
mod common;

mod abstraction;
mod aut;
mod automata;
mod ba;
mod checks;
mod decoding;
mod diagram_round_trips;
mod dot_doubts;
mod dot_grammar;
mod dot_looks;
mod dot_producers;
mod examples;
mod faults;
mod fsm;
mod graphml;
mod habits;
mod helpers;
mod hoa;
mod hoa_automata;
mod json;
mod json_values;
mod kept_inputs;
mod large;
mod markers;
mod mata;
mod options;
mod paths;
mod real_files;
mod round_trips;
mod saved_files;
mod shortcuts;
mod slips;

//! Tells a "no" as a run of both models.
//!
//! `play` follows the distinguishing formula through the classes, and `lift` finds the states and
//! transitions of the inputs for that play, each by a shortest `path`. The result is the [`Story`] of
//! `run`. `text` writes it for people, from `phrases` and with the repeats that `fold` finds. `trace`
//! makes the story of a counterexample to a linear-time relation, and `word` that of a word.

mod fold;
mod lift;
mod path;
mod phrases;
mod play;
mod run;
mod text;
mod trace;
mod word;

pub(super) use lift::lift;
pub(super) use path::shortest_path;
pub(super) use play::play;
pub use run::{Challenge, Difference, Move, Round, Story};
pub(super) use trace::of_trace;
pub(super) use word::of_word;

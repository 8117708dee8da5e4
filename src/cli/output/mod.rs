//! Writing results: whole or not at all, and all files of one job together.
//!
//! An [`Output`] is opened before the work starts, so that a bad path fails at once. A regular
//! file is written aside, and takes its place only in [`commit`]. Anything else is a stream,
//! which is written at once; under `--strict` it too waits for [`commit`], since a warning may yet
//! end the job.

mod answer;
mod file;
mod place;
mod replace;
mod staged;
mod stream;
mod suffix;

pub use answer::Answer;
pub use file::{Output, commit, print};
pub use place::Place;

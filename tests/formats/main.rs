//! What holds across all formats, and the options that act on a model after it is read.

#[path = "../common/mod.rs"]
mod common;

mod checks;
mod examples;
mod hoa;
mod kept_inputs;
mod options;
mod real_files;
mod round_trips;
mod saved_files;

use std::path::{Path, PathBuf};

use simq::{Model, ReadOptions};

/// The model in a text that must be readable.
fn model(text: impl AsRef<[u8]>) -> Model {
    let text = text.as_ref();
    let input = simq::read(text, &ReadOptions::default());
    input.unwrap_or_else(|error| panic!("{error} in\n{}", String::from_utf8_lossy(text))).model
}

/// The files in a folder of this package, sorted.
fn files(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let entries = folder.read_dir().unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

//! From a file to the model that the user means: reading, then `--initial`, `--hide`, `--observe`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::Result;
use crate::format::{self, Format, Notes, ReadOptions};
use crate::model::Model;

/// A model that was read, and what was found on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The model.
    pub model: Model,
    /// The format it was in.
    pub format: Format,
    /// What the user should be told, one sentence each.
    pub warnings: Vec<String>,
    /// Isolated states that the model does not store. When a header announces millions of states
    /// that no line mentions, one state stands for all of them, with a warning.
    pub omitted_states: usize,
}

/// Reads a model, which may be compressed. The reader need not be buffered.
pub fn read(mut reader: impl Read, options: &ReadOptions) -> Result<Input> {
    let _phase = tracing::info_span!("read").entered();
    let mut notes = Notes::default();
    let (mut model, format) = format::parse(&mut reader, options, &mut notes)?;
    model.internal.clone_from(&options.internal);
    Ok(Input { model, format, warnings: notes.warnings, omitted_states: notes.omitted_states })
}

/// Reads a model from a file, whose suffix gives the format if the content does not.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    let fallback_format = options.fallback_format.or(Format::from_path(&path));
    read(File::open(path)?, &ReadOptions { fallback_format, ..options.clone() })
}

//! What a format's module provides, and what its reader and writer are given.

use std::io::{BufWriter, Write};

use super::options::{ReadOptions, WriteOptions, Written};
use super::source::Source;
use crate::error::Result;
use crate::model::Model;
use crate::warning::Warning;

/// All that the rest of simq knows about a format.
pub(super) struct Codec {
    /// The name on the command line.
    pub(super) name: &'static str,
    /// Lower-case file suffixes, the usual one first.
    pub(super) suffixes: &'static [&'static str],
    /// Whether the start of a text, 64 KiB or all there is, looks like this format.
    pub(super) recognise: fn(&[u8]) -> bool,
    pub(super) read: fn(&mut Source<'_>, &ReadOptions, &mut Notes) -> Result<Model>,
    /// Refuses a model before it writes the first byte. The output is buffered.
    pub(super) write: fn(&Model, &mut Sink<'_>, &WriteOptions) -> Result<Written>,
}

/// Where a writer puts its text.
pub(super) type Sink<'a> = BufWriter<&'a mut dyn Write>;

/// What a reader has to say beside the model.
#[derive(Debug, Default)]
pub(crate) struct Notes {
    pub(crate) warnings: Vec<Warning>,
    /// Isolated states that the header announces and the model does not store.
    pub(crate) omitted_states: usize,
    /// Set by the caller, if this is not the first model of a stream.
    pub(super) is_later: bool,
    /// Whether the reader has stopped at the start of another model, and is to be called again.
    pub(super) is_followed: bool,
    /// Whether its error only says that the rest of the text has no model.
    pub(super) has_no_model: bool,
}

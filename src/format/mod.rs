//! File formats. Each is a module that exports a [`Codec`], and has an entry in `kind` and `table`.

mod codec;
mod decode;
mod kind;
mod look_alikes;
mod markers;
mod mcrl2;
mod numbered;
mod options;
mod probabilities;
mod recognise;
pub(crate) mod source;
mod spellings;
mod table;
mod text;

use std::io::{self, BufWriter, Read, Write};

pub(crate) use codec::Notes;
use codec::{Codec, Sink};
pub use decode::decompress;
pub(crate) use hoa::Labels;
pub use kind::Format;
pub use options::{AutDialect, ReadOptions, WriteOptions, Written};
use source::Source;

use crate::error::Result;
use crate::model::Model;
use crate::warning::command_line_texts;

mod attributed;
mod aut;
mod automata;
mod ba;
mod bcg;
mod diagram;
mod dot;
mod fsm;
mod graphml;
mod hoa;
mod json;
mod kripke;
mod mata;

/// Decodes the input, finds its format and runs that format's reader.
pub(crate) fn parse(
    reader: &mut dyn Read,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Model, Format)> {
    let (text, is_unicode) =
        decode::to_utf8(decode::decompress_within(reader, options.max_memory)?)?;
    let mut source = Source::new(text);
    source.is_unicode = is_unicode;
    if source.peek(1)?.trim_ascii().is_empty() && !source.extend()? {
        return Err(source.error(0, "the input is empty; expected a model"));
    }
    let format = recognise::choose(source.window(), options)?;
    let model = (format.codec().read)(&mut source, options, notes).map_err(look_alikes::explain)?;
    // A compressed stream has its checksum at the end, which a reader may not have needed.
    io::copy(&mut source, &mut io::sink())?;
    // An automaton's letters are often single characters, which differ in nothing but their looks.
    if model.signature.is_none() {
        spellings::check(&model, &mut notes.warnings);
    }
    Ok((model, format))
}

/// Writes `model` in `format`. The writer need not be buffered.
///
/// # Errors
///
/// [`Error::Unwritable`](crate::Error::Unwritable) if the format cannot hold the model, in which case nothing was written.
pub fn write(
    model: &Model,
    format: Format,
    mut writer: impl Write,
    options: &WriteOptions,
) -> Result<Written> {
    let _phase = tracing::info_span!("write").entered();
    let mut sink: Sink<'_> = BufWriter::with_capacity(64 << 10, &mut writer);
    let mut written = (format.codec().write)(model, &mut sink, options)?;
    sink.flush()?;
    written.warnings = command_line_texts(&written.diagnostics);
    Ok(written)
}

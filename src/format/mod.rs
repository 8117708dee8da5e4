//! File formats. Each is a module that exports a [`Codec`], and has one line in the table below.

mod decode;
mod look_alikes;
mod markers;
mod mcrl2;
mod options;
mod probabilities;
mod recognise;
pub(crate) mod source;
mod spellings;
mod text;

use std::fmt;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

pub use decode::decompress;
pub(crate) use hoa::Labels;
pub use options::{AutDialect, ReadOptions, WriteOptions, Written};
use source::Source;

use crate::error::Result;
use crate::model::Model;
use crate::warning::{Warning, command_line_texts};

mod attributed;
mod aut;
mod bcg;
mod diagram;
mod dot;
mod fsm;
mod graphml;
mod hoa;
mod json;
mod kripke;

macro_rules! formats {
    ($($variant:ident => $module:ident, $doc:literal;)*) => {
        /// A file format that simq reads and writes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = $doc] $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Format] = &[$(Format::$variant),*];

            fn codec(self) -> &'static Codec {
                match self {
                    $(Format::$variant => &$module::CODEC,)*
                }
            }
        }
    };
}

formats! {
    Aut => aut, "Aldebaran, as CADP, mCRL2 and LTSmin use it.";
    Bcg => bcg, "simq's BCG-like text, which CADP does not read.";
    Dot => dot, "Graphviz's DOT.";
    Kripke => kripke, "simq's native format.";
    Fsm => fsm, "mCRL2's FSM.";
    GraphMl => graphml, "GraphML.";
    Hoa => hoa, "Kripke structures in the Hanoi Omega-Automata format.";
    Json => json, "JSON in the node-link form of NetworkX and D3.";
}

/// All that the rest of simq knows about a format.
struct Codec {
    /// The name on the command line.
    name: &'static str,
    /// Lower-case file suffixes, the usual one first.
    suffixes: &'static [&'static str],
    /// Whether the start of a text, 64 KiB or all there is, looks like this format.
    recognise: fn(&[u8]) -> bool,
    read: fn(&mut Source<'_>, &ReadOptions, &mut Notes) -> Result<Model>,
    /// Refuses a model before it writes the first byte. The output is buffered.
    write: fn(&Model, &mut Sink<'_>, &WriteOptions) -> Result<Written>,
}

/// Where a writer puts its text.
type Sink<'a> = BufWriter<&'a mut dyn Write>;

/// What a reader has to say beside the model.
#[derive(Debug, Default)]
pub(crate) struct Notes {
    pub(crate) warnings: Vec<Warning>,
    /// Isolated states that the header announces and the model does not store.
    pub(crate) omitted_states: usize,
}

impl Format {
    /// The name on the command line, such as `aut`.
    pub fn name(self) -> &'static str {
        self.codec().name
    }

    /// The usual file suffix, without the dot.
    pub fn suffix(self) -> &'static str {
        self.codec().suffixes[0]
    }

    /// The format with this [name](Format::name), in any letter case.
    pub fn from_name(name: &str) -> Option<Format> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format that a file's suffix stands for, in any letter case. A last suffix `.gz`, `.zst`,
    /// `.bz2` or `.xz` is passed over.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Format> {
        let suffix_of = |path: &Path| Some(path.extension()?.to_str()?.to_ascii_lowercase());
        let mut suffix = suffix_of(path.as_ref())?;
        if decode::SUFFIXES.contains(&suffix.as_str()) {
            suffix = suffix_of(path.as_ref().file_stem()?.as_ref())?;
        }
        Self::ALL.iter().copied().find(|format| format.codec().suffixes.contains(&suffix.as_str()))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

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
    spellings::check(&model, &mut notes.warnings);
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

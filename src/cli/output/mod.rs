//! Writing results: whole or not at all, and all files of one job together.
//!
//! An [`Output`] is opened before the work starts, so that a bad path fails at once. A regular
//! file is written aside, and takes its place only in [`commit`]. Anything else is a stream,
//! which is written at once; under `--strict` it too waits for [`commit`], since a warning may yet
//! end the job.

mod answer;
mod compress;
mod place;
mod staged;

use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

pub use answer::Answer;
use anyhow::{Context, Result, bail, ensure};
pub use compress::Compression;
pub use place::Place;
use simq::{Format, Model, WriteOptions, Written};
use staged::Staged;
use tempfile::SpooledTempFile;

use crate::args::Writing;
use crate::input::Source;
use crate::{progress, report};

/// Beyond this many bytes, what is held back from a stream waits in a temporary file.
const HELD_IN_MEMORY: usize = 256 << 10;

/// Somewhere to write one result.
pub struct Output {
    /// As the user gave it; `None` is standard output.
    path: Option<PathBuf>,
    place: Place,
    staged: Option<Staged>,
    /// A FIFO whose reader was there first. However the process ends, that reader sees it.
    greeting: Option<File>,
    /// What a stream will get in [`commit`].
    held: Option<SpooledTempFile>,
    written: bool,
}

impl Output {
    /// No path, or `-`, means standard output.
    pub fn open(path: Option<&Path>) -> Result<Output> {
        let path = path.filter(|path| path.as_os_str() != "-");
        let open = || -> io::Result<Output> {
            let place = path.map_or(Ok(Place::STDOUT), Place::of)?;
            let (mut staged, mut greeting) = (None, None);
            match &place {
                Place::File(target) => staged = Some(Staged::beside(target)?),
                Place::Descriptor(_) => drop(place.open_stream()?),
                Place::Fifo(path) => greeting = open_if_awaited(path),
                Place::Device(_) => {}
            }
            Ok(Output {
                path: path.map(Path::to_path_buf),
                place,
                staged,
                greeting,
                held: None,
                written: false,
            })
        };
        open().with_context(|| format!("cannot write {}", name(path)))
    }

    /// Opens the file that an option names, if it was given. It may not replace an input.
    pub fn open_extra(path: Option<&Path>, inputs: &[Source<'_>]) -> Result<Option<Output>> {
        let Some(path) = path else { return Ok(None) };
        let output = Output::open(Some(path))?;
        for input in inputs {
            let same = input.metadata().is_ok_and(|file| output.place.is_file(&file));
            ensure!(!same, "writing {output} would destroy the input {input}");
        }
        Ok(Some(output))
    }

    /// Refuses two outputs that go to one place. Each comes with the words for it.
    pub fn ensure_distinct(outputs: &[(&str, Option<&Output>)]) -> Result<()> {
        let given: Vec<_> = outputs.iter().filter_map(|&(role, to)| Some((role, to?))).collect();
        for (index, (second, output)) in given.iter().enumerate() {
            let collides =
                |earlier: &&(&str, &Output)| earlier.1.place.collides_with(&output.place);
            if let Some((first, _)) = given[..index].iter().find(collides) {
                bail!("{first} and {second} would both be written to {output}");
            }
        }
        Ok(())
    }

    /// Whether this goes where standard output goes.
    pub fn is_stdout(&self) -> bool {
        self.place.collides_with(&Place::STDOUT)
    }

    /// The format that the flags or the suffix ask for, if they do.
    pub fn format(&self, writing: &Writing) -> Result<Option<Format>> {
        let format = writing.to.or_else(|| Format::from_path(self.path.as_ref()?));
        format.map(|format| writing.ensure_fits(format).map(|()| format)).transpose()
    }

    /// Writes a model and prints the writer's warnings.
    pub fn write_model(&mut self, model: &Model, format: Format, how: &Writing) -> Result<Written> {
        how.ensure_fits(format)?;
        let mut options = WriteOptions::default();
        options.aut_dialect = how.aut_dialect;
        let written = self.write(|sink| simq::write(model, format, sink, &options))?;
        report::warn(&self, &written.warnings)?;
        let plain = self.path.as_deref().map(|path| Compression::split(path).0);
        let suffix = plain.as_deref().and_then(Path::extension);
        if format == Format::Bcg && suffix.is_some_and(|suffix| suffix.eq_ignore_ascii_case("bcg"))
        {
            let warning = "this is simq's BCG-like text, which CADP cannot read; for CADP, write \
                           .aut with --aut-dialect cadp and convert it with bcg_io";
            report::warn(&self, [warning])?;
        }
        Ok(written)
    }

    /// Writes the whole content, compressed as the suffix asks. If the reader of a pipe has gone,
    /// the rest is discarded, so that the job's other files and its exit status do not change.
    pub fn write<T>(&mut self, fill: impl FnOnce(&mut dyn Write) -> simq::Result<T>) -> Result<T> {
        tracing::debug!("{self} is {:?}", self.place);
        let compression = self.path.as_deref().and_then(|path| Compression::split(path).1);
        if self.staged.is_none() && report::is_strict() {
            let held = self.held.insert(SpooledTempFile::new(HELD_IN_MEMORY));
            return compress::write(compression, held, fill)
                .with_context(|| format!("cannot hold {self} back, as --strict asks"));
        }
        self.send(|sink| compress::write(compression, sink, fill))
    }

    /// Runs `fill` on the staged file, or on the stream itself.
    fn send<T>(&mut self, fill: impl FnOnce(&mut dyn Write) -> simq::Result<T>) -> Result<T> {
        self.written = true;
        let write = || -> simq::Result<T> {
            let stream;
            let file = match &self.staged {
                Some(staged) => staged.file(),
                None => {
                    stream = self.place.open_stream()?;
                    &stream
                }
            };
            let _pause = self.staged.is_none().then(|| progress::Pause::while_writing(file));
            fill(&mut Discarding(Some(file)))
        };
        let result = write();
        self.greeting = None;
        result.with_context(|| format!("cannot write {self}"))
    }
}

impl Drop for Output {
    /// Gives an end of file to a reader that waits at a FIFO for a result that never came.
    fn drop(&mut self) {
        if let (Place::Fifo(path), false) = (&self.place, self.written) {
            open_if_awaited(path);
        }
    }
}

/// Opens a FIFO, if it has a reader.
fn open_if_awaited(fifo: &Path) -> Option<File> {
    File::options().write(true).custom_flags(libc::O_NONBLOCK).open(fifo).ok()
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        name(self.path.as_deref()).fmt(f)
    }
}

fn name(path: Option<&Path>) -> std::path::Display<'_> {
    path.unwrap_or(Path::new("<stdout>")).display()
}

impl Writing {
    /// Refuses flags that mean nothing for `format`.
    pub fn ensure_fits(&self, format: Format) -> Result<()> {
        ensure!(
            self.aut_dialect.is_none() || format == Format::Aut,
            "--aut-dialect applies to .aut output, but this would be {format}; add --to aut"
        );
        Ok(())
    }
}

/// Puts every file that was written in its place, or none of them.
pub fn commit(outputs: impl IntoIterator<Item = Output>) -> Result<()> {
    let mut outputs = Vec::from_iter(outputs);
    for output in &mut outputs {
        if let Some(mut held) = output.held.take() {
            output.send(|sink| Ok(held.rewind().and_then(|()| io::copy(&mut held, sink))?))?;
        }
    }
    let written = outputs.into_iter().filter(|output| output.written);
    staged::commit(written.filter_map(|mut output| output.staged.take()).collect())
}

/// Streams text to standard output. A closed pipe stops `fill`, and is no error.
pub fn print(fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<()> {
    let print = || {
        let mut sink = BufWriter::with_capacity(64 << 10, Place::STDOUT.open_stream()?);
        let _pause = progress::Pause::while_writing(sink.get_ref());
        fill(&mut sink)?;
        sink.flush()
    };
    match print() {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write <stdout>"),
    }
}

/// A file that takes and forgets all bytes once it has proved to be a closed pipe.
struct Discarding<'a>(Option<&'a File>);

impl Write for Discarding<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.map(|mut file| file.write(bytes)) {
            Some(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => self.0 = None,
            Some(result) => return result,
            None => {}
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

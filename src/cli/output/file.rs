//! One output of a job: opened and checked before the work, written after it.

use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use simq::{Format, Model, WriteOptions, Written};
use tempfile::SpooledTempFile;

use super::place::Place;
use super::staged::{self, Staged};
use super::stream::{self, Discarding};
use super::suffix;
use crate::args::Writing;
use crate::compression::{self, Compression};
use crate::input::{Part, Source};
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
    /// The results so far, if there are several and they must go out in one piece.
    parts: Option<SpooledTempFile>,
    /// The automaton that is being written, if there are several.
    number: Option<usize>,
    written: bool,
    is_closed: bool,
}

impl Output {
    /// No path, or `-`, means standard output.
    pub fn open(path: Option<&Path>) -> Result<Output> {
        let path = path.filter(|path| path.as_os_str() != "-");
        let open = || -> io::Result<Output> {
            let place = path.map_or(Ok(Place::STDOUT), Place::of)?;
            let staged = match &place {
                Place::File(target) => Some(Staged::beside(target)?),
                stream => stream.ensure_writable().map(|()| None)?,
            };
            let greeting =
                if let Place::Fifo(path) = &place { open_if_awaited(path) } else { None };
            let path = path.map(Path::to_path_buf);
            Ok(Output {
                path,
                place,
                staged,
                greeting,
                held: None,
                parts: None,
                number: None,
                written: false,
                is_closed: false,
            })
        };
        let output = open().with_context(|| format!("cannot write {}", name(path)))?;
        if let Some(lost) = output.staged.as_ref().map(Staged::lost).filter(|lost| !lost.is_empty())
        {
            let warning = format!(
                "the file that replaces it cannot be given its {}; to keep all, write into it \
                 with >, or else remove it first",
                lost.join(" and ")
            );
            report::warn(&output, [warning])?;
        }
        Ok(output)
    }

    /// Opens the file that an option names, if it was given. It may not replace an input.
    pub fn open_extra(path: Option<&Path>, inputs: &[Source<'_>]) -> Result<Option<Output>> {
        let Some(path) = path else { return Ok(None) };
        let output = Output::open(Some(path))?;
        if let Some(input) = inputs.iter().find(|&&input| output.is(input)) {
            bail!("writing {output} would destroy the input {input}");
        }
        Ok(Some(output))
    }

    /// Whether this is the file that `input` is read from.
    pub fn is(&self, input: Source<'_>) -> bool {
        input.metadata().is_ok_and(|file| self.place.is_file(&file))
    }

    /// Warns if this is the file that the model comes from. To `-o` with the very name that the
    /// input was given, that is no news.
    pub fn warn_of_input(&self, input: Source<'_>, named_by_user: bool) -> Result<()> {
        let names = [self.path.as_deref(), input.path()].map(|path| path.map(Path::as_os_str));
        let is_meant = named_by_user && names[0].is_some() && names[0] == names[1];
        let warning = (!is_meant && self.is(input)).then(|| {
            let fate = match self.staged {
                Some(_) => "replaces it; if that is meant, give the input and -o the same name",
                None => "is written into it",
            };
            format!("this is the same file as the input {input}, and the result {fate}")
        });
        report::warn(self, warning)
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

    /// The suffix in lower case, if it stands for a format.
    pub fn promise(&self) -> Option<String> {
        suffix::promise(self.path.as_ref()?)
    }

    /// For an output that is no model: warns of a suffix that stands for a format, unless it is
    /// one of those `fitting` the `content`.
    pub fn warn_of_suffix(&self, content: &str, fitting: &[&str]) -> Result<()> {
        let broken = self.promise().filter(|suffix| !fitting.contains(&suffix.as_str()));
        let warning = |suffix| {
            format!(
                "the suffix .{suffix} promises another format than {content}; choose another name"
            )
        };
        report::warn(self, broken.map(warning))
    }

    /// The format that the flags or the suffix ask for, if they do. It warns of a suffix that asks
    /// for one that simq does not have.
    pub fn format(&self, writing: &Writing) -> Result<Option<Format>> {
        let format = writing.to.or_else(|| Format::from_path(self.path.as_ref()?));
        match format {
            Some(format) => writing.ensure_fits(format)?,
            None => report::warn(self, self.promise().as_deref().map(suffix::of_foreign_format))?,
        }
        Ok(format)
    }

    /// Gets ready for the result for `part`, which in a stream follows the earlier ones.
    pub fn turn_to(&mut self, part: Part<'_>) {
        // Compression starts afresh at each write, and a FIFO ends with it.
        let is_direct = self.compression().is_none()
            && (self.staged.is_some() || self.path.is_none() && !report::is_strict());
        if part.number == Some(1) && !is_direct {
            self.parts = Some(SpooledTempFile::new(HELD_IN_MEMORY));
        }
        self.number = part.number;
    }

    /// Whether this is a pipe whose reader has gone.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Writes a model and prints the writer's warnings.
    pub fn write_model(&mut self, model: &Model, format: Format, how: &Writing) -> Result<Written> {
        how.ensure_fits(format)?;
        ensure!(
            self.number.is_none() || format.has_streams(),
            "the input is a stream of several automata, and {format} holds only one"
        );
        let mut options = WriteOptions::default();
        options.aut_dialect = how.aut_dialect;
        let written = self.write(|sink| simq::write(model, format, sink, &options))?;
        report::warn(&self, &written.warnings)?;
        if format == Format::Bcg && self.promise().is_some_and(|suffix| suffix == "bcg") {
            report::warn(&self, [suffix::NOT_BINARY_BCG])?;
        }
        Ok(written)
    }

    /// Writes the whole content, compressed as the suffix asks. If the reader of a pipe has gone,
    /// the rest is discarded, so that the job's other files and its exit status do not change.
    pub fn write<T>(&mut self, fill: impl FnOnce(&mut dyn Write) -> simq::Result<T>) -> Result<T> {
        let compression = self.compression();
        if let Some(parts) = &mut self.parts {
            return fill(parts).with_context(|| format!("cannot write {self}"));
        }
        if self.staged.is_none() && report::is_strict() {
            let held = self.held.insert(SpooledTempFile::new(HELD_IN_MEMORY));
            return compression::write(compression, held, fill)
                .with_context(|| format!("cannot hold {self} back, as --strict asks"));
        }
        let (value, is_closed) = self.send(|sink| {
            let mut sink = Discarding(Some(sink));
            Ok((compression::write(compression, &mut sink, fill)?, sink.0.is_none()))
        })?;
        self.is_closed = is_closed;
        Ok(value)
    }

    /// Writes and commits the only result of a job that has no warning left to give. A closed pipe
    /// stops `fill`, and is no error.
    pub fn write_alone(
        mut self,
        fill: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>,
    ) -> Result<()> {
        let compression = self.compression();
        let buffered = |sink: &mut dyn Write| {
            let mut sink = BufWriter::with_capacity(64 << 10, sink as &mut dyn Write);
            Ok(fill(&mut sink).and_then(|()| sink.flush())?)
        };
        self.send(|sink| match compression::write(compression, sink, buffered) {
            Err(simq::Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result,
        })?;
        commit([self])
    }

    fn compression(&self) -> Option<Compression> {
        Compression::split(self.path.as_ref()?).1
    }

    /// Runs `fill` on the staged file, or on the stream itself.
    fn send<T>(&mut self, fill: impl FnOnce(&mut dyn Write) -> simq::Result<T>) -> Result<T> {
        tracing::debug!("{self} is {:?}", self.place);
        self.written = true;
        let write = || match &self.staged {
            Some(staged) => fill(&mut staged.file()),
            None => {
                let file = self.place.open_stream()?;
                let _pause = progress::Pause::while_writing(&file);
                stream::escaped_on_terminal(&file, fill)
            }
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
        name(self.path.as_deref()).fmt(f)?;
        self.number.map_or(Ok(()), |number| write!(f, ": automaton {number}"))
    }
}

fn name(path: Option<&Path>) -> std::path::Display<'_> {
    path.unwrap_or(Path::new("<stdout>")).display()
}

/// Sends what was held back, and then puts every file that was written in its place, or none.
pub fn commit(outputs: impl IntoIterator<Item = Output>) -> Result<()> {
    let mut outputs = Vec::from_iter(outputs);
    for output in &mut outputs {
        output.number = None;
        if let Some(mut parts) = output.parts.take() {
            output.write(|sink| {
                parts.rewind()?;
                Ok(io::copy(&mut parts, sink)?)
            })?;
        }
        if let Some(mut held) = output.held.take() {
            output.send(|sink| {
                held.rewind()?;
                Ok(io::copy(&mut held, &mut Discarding(Some(sink)))?)
            })?;
        }
    }
    let written = outputs.into_iter().filter(|output| output.written);
    staged::commit(written.filter_map(|mut output| output.staged.take()).collect())
}

/// Streams text to standard output, as [`Output::write_alone`] does.
pub fn print(fill: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>) -> Result<()> {
    Output::open(None)?.write_alone(fill)
}

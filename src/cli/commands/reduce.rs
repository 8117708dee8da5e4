//! `simq reduce`, on one file.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use simq::{Model, ReadOptions, ReduceOptions, StateId};

use crate::args::Reduce;
use crate::input::Source;
use crate::output::{self, Output};
use crate::{Status, names, report};

pub fn run(args: &Reduce) -> Result<Status> {
    let reading = args.reading.options()?;
    ensure!(args.inputs.len() <= 1, "several inputs need --out-dir DIR");
    let source = Source::new(args.inputs.first().map(|path| path.as_path()));
    reduce_file(args, &reading, source, args.output.as_deref())?;
    Ok(Status::Yes)
}

fn reduce_file(
    args: &Reduce,
    reading: &ReadOptions,
    source: Source<'_>,
    target: Option<&Path>,
) -> Result<()> {
    let mut output = Output::open(target)?;
    let mut map = Output::open_extra(args.map.as_deref(), &[source])?;
    let input = source.read(reading)?;
    let format = output.format(&args.writing).unwrap_or(input.format);
    let mut options = ReduceOptions::default();
    options.method = args.solving.method(&[&input.model]);
    options.keep_dominated = args.keep_dominated;
    options.keep_unreachable = args.keep_unreachable;
    options.canonical = args.canonical;
    let reduction =
        simq::reduce(&input.model, options).map_err(|error| report::about(source, error))?;
    let written = output.write_model(&reduction.model, format, &args.writing)?;
    if let Some(map) = &mut map {
        map.write(|sink| {
            Ok(write_map(sink, &input.model, &reduction.map, written.first_state_number)?)
        })?;
    }
    output::commit([output].into_iter().chain(map))?;
    super::abandon((input, reduction));
    Ok(())
}

/// Writes a line per input state. The output file numbers its states from `first`.
fn write_map(
    sink: &mut dyn Write,
    input: &Model,
    map: &[Option<StateId>],
    first: usize,
) -> io::Result<()> {
    let (mut line, mut digits) = (Vec::new(), itoa::Buffer::new());
    for (state, image) in input.states().zip(map) {
        line.clear();
        names::push_field(&mut line, input, state);
        line.push(b'\t');
        line.extend(image.map_or("-", |image| digits.format(first + image.index())).as_bytes());
        line.push(b'\n');
        sink.write_all(&line)?;
    }
    Ok(())
}

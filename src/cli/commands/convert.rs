//! `simq convert`.

use anyhow::Result;

use crate::Status;
use crate::args::Convert;
use crate::input::Source;
use crate::output::{self, Output};

pub fn run(args: &Convert) -> Result<Status> {
    let options = args.reading.options()?;
    let mut output = Output::open(args.output.as_deref())?;
    let format = output.format(&args.writing)?;
    let input = Source::new(args.input.as_deref()).read(&options)?;
    output.write_model(&input.model, format.unwrap_or(input.format), &args.writing)?;
    output::commit([output])?;
    super::abandon(input);
    Ok(Status::Yes)
}

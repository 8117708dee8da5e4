//! `simq convert`.

use anyhow::Result;

use crate::args::Convert;
use crate::input::Source;
use crate::output::{self, Output};
use crate::status::Status;
use crate::system::memory;

pub fn run(args: &Convert) -> Result<Status> {
    let options = args.reading.options()?;
    let mut output = Output::open(args.output.as_deref())?;
    let source = Source::new(args.input.as_deref());
    output.warn_of_input(source, true)?;
    let format = output.format(&args.writing)?;
    for item in source.read_each(&options)? {
        let (part, input) = item?;
        output.turn_to(part);
        output.write_model(&input.model, format.unwrap_or(input.format), &args.writing)?;
        if part.number.is_none() || output.is_closed() {
            memory::abandon(input);
            break;
        }
    }
    output::commit([output])?;
    Ok(Status::Yes)
}

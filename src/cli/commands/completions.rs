//! `simq completions`.

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;

use crate::args::{Cli, Completions};
use crate::output;
use crate::status::Status;

pub fn run(args: &Completions) -> Result<Status> {
    // The generator panics if a write fails, so it gets a writer that cannot.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "simq", &mut script);
    output::print(|sink| sink.write_all(&script))?;
    Ok(Status::Yes)
}

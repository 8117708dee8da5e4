//! The `simq` command: parses the arguments, sets the process up, and turns the result of a
//! subcommand into an exit status.

mod args;
mod commands;
mod input;
mod names;
mod output;
mod report;
mod size;
mod system;

use std::process::ExitCode;

use clap::Parser;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Yes = 0,
    No = 1,
    Trouble = 2,
}

fn main() -> ExitCode {
    let cli = args::Cli::parse();
    if cli.running.quiet {
        report::be_quiet();
    }
    let status = commands::run(&cli.command).unwrap_or_else(|error| {
        report::error(&error);
        Status::Trouble
    });
    ExitCode::from(status as u8)
}

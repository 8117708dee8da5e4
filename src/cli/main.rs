//! The `simq` command: parses the arguments, sets the process up, and turns the result of a
//! subcommand into an exit status.

mod args;
mod commands;
mod compression;
mod input;
mod names;
mod observer;
mod output;
mod progress;
mod report;
mod size;
mod status;
mod system;
mod together;

use std::io::ErrorKind;

use anyhow::anyhow;
use clap::{CommandFactory, FromArgMatches};

use crate::args::{Cli, Command};
use crate::status::Status;

fn main() {
    let mut definition = Cli::command();
    let parsed = definition.try_get_matches_from_mut(std::env::args_os());
    let matches = parsed.unwrap_or_else(|error| end_early(&error));
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| end_early(&error));
    set_up(&cli);
    let status = commands::run(&cli.command).unwrap_or_else(|error| {
        if error.is::<input::NoInput>()
            && let Some(name) = matches.subcommand_name()
            && let Some(subcommand) = definition.find_subcommand_mut(name)
        {
            report::print(format!("{}\n", subcommand.render_help()).as_bytes());
        }
        report::error(&error);
        Status::Trouble
    });
    system::exit::now(status as u8)
}

/// Prints a usage error, the help or the version, and ends the process.
fn end_early(message: &clap::Error) -> ! {
    let status = match message.print() {
        _ if message.use_stderr() => Status::Trouble,
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            report::error(&anyhow!(error).context("cannot write <stdout>"));
            Status::Trouble
        }
        _ => Status::Yes,
    };
    system::exit::now(status as u8)
}

fn set_up(Cli { command, running }: &Cli) {
    std::panic::set_hook(Box::new(|panic| system::exit::after_panic(panic)));
    system::exit::survive_file_size_limit();
    if running.quiet {
        report::be_quiet();
    }
    if running.strict {
        report::be_strict();
    }
    if let Some(count) = running.threads {
        system::threads::set_count(count.into());
    }
    observer::install(running, matches!(command, Command::Reduce(args) if args.stats.is_some()));
    system::memory::set_up(running.max_memory);
}

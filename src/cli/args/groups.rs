//! The flags that several subcommands share, beside those for reading.

use anyhow::{Result, ensure};
use clap::{ArgAction, Args};
use simq::{AutDialect, Engine, Format, Relation};

use super::values::{format, one_of, relation};
use crate::size::Size;

#[derive(Debug, Args)]
pub struct Solving {
    /// The relation; by default sim, and for an automaton language or omega-language
    #[arg(short = 'e', long = "equivalence", value_name = "REL", value_parser = relation())]
    pub relation: Option<Relation>,
    /// The simulation algorithm, which never changes the result; esim runs ESim alone
    #[arg(long, default_value = "auto")]
    #[arg(value_parser = one_of(Engine::ALL.iter().map(|&engine| (engine.name(), engine))))]
    pub engine: Engine,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Writing")]
pub struct Writing {
    /// The output's format; by default that of its suffix, else that of the input
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format())]
    pub to: Option<Format>,
    /// Write .aut as this tool expects it, with tau or i as the internal action
    #[arg(long, value_name = "TOOL", ignore_case = true)]
    #[arg(value_parser = one_of(AutDialect::ALL.iter().map(|&dialect| (dialect.name(), dialect))))]
    pub aut_dialect: Option<AutDialect>,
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

#[derive(Debug, Args)]
#[command(next_help_heading = "Running")]
pub struct Running {
    /// Show no warnings, logs or progress
    #[arg(short, long, global = true, overrides_with = "verbose")]
    pub quiet: bool,
    /// Treat every warning as an error: write nothing, say why even with -q, and exit with 2
    #[arg(long, global = true)]
    pub strict: bool,
    /// Log each phase with its time; give it twice for more detail
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
    /// Use at most N threads; 0, the default, means one per processor
    #[arg(short = 'j', long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    pub threads: Option<u16>,
    /// Give up beyond this much memory, such as 500M or 8G; by default what the machine, the
    /// cgroup and ulimit allow
    #[arg(long, global = true, value_name = "SIZE")]
    pub max_memory: Option<Size>,
}

//! The benchmark command. `benches/README.md` describes its use.

mod corpus;
mod families;
mod measure;
mod plot;
mod readers;
mod report;
mod scaling;
mod targets;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use measure::{Command, Limits};

/// Measures simq and its peers as whole processes, file to file.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench bench --")]
struct Arguments {
    #[command(subcommand)]
    task: Option<Task>,
    #[command(flatten)]
    setup: Setup,
}

#[derive(Subcommand)]
enum Task {
    /// Reduce a folder of models with simq and its peers, check the sizes, and plot the times
    Corpus(corpus::Options),
    /// Write the generated families to a folder
    Generate {
        folder: PathBuf,
        #[command(flatten)]
        selection: scaling::Selection,
    },
    /// Reduce the generated families at growing sizes
    Scaling(scaling::Options),
    /// Read large .aut files beside `wc -l`
    Read {
        /// The files; without any, two of the generated families at their largest
        files: Vec<PathBuf>,
    },
    /// Read the same models in every format, on one thread
    Formats {
        /// Transitions in the largest model
        #[arg(long, default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(1000..))]
        transitions: u32,
    },
    /// Read a model with the library, and do nothing else
    #[command(hide = true)]
    Load { threads: usize, file: PathBuf },
}

/// What all tasks share.
#[derive(clap::Args)]
struct Setup {
    /// The simq binary
    #[arg(long, global = true, default_value = env!("CARGO_BIN_EXE_simq"), hide_default_value = true)]
    simq: PathBuf,
    /// The folder for tables, raw results, plots and scratch files
    #[arg(long, global = true, value_name = "DIR", default_value = "target/bench")]
    out: PathBuf,
    /// Threads for simq; 0 leaves its default
    #[arg(short = 'j', long, global = true, default_value_t = 0)]
    threads: usize,
    #[command(flatten)]
    limits: Limits,
}

impl Setup {
    /// The command `simq WORDS... FILE`.
    fn simq(&self, words: &str, file: &Path) -> Command {
        let command = Command::new(&self.simq).words(words).with(file);
        match self.threads {
            0 => command,
            threads => command.words(&format!("-j {threads}")),
        }
    }

    /// A folder that is removed when the value is dropped.
    fn scratch(&self) -> Result<tempfile::TempDir> {
        std::fs::create_dir_all(&self.out)?;
        Ok(tempfile::tempdir_in(&self.out)?)
    }

    /// The size of a model, by `simq info`.
    fn counts(&self, file: &Path) -> Result<Size> {
        let text = self.simq("info --json", file).output()?;
        let info: serde_json::Value = serde_json::from_str(&text)?;
        let count = |key| serde_json::from_value(info[key].clone());
        Ok(Size { states: count("states")?, transitions: count("transitions")? })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Size {
    states: u64,
    transitions: u64,
}

fn main() -> Result<ExitCode> {
    let mut words: Vec<_> = std::env::args_os().collect();
    if words.get(1).is_some_and(|word| word == measure::LAUNCH) {
        measure::launch(&words[2..])?;
        return Ok(ExitCode::SUCCESS);
    }
    // `cargo bench` adds this flag. `cargo test --all-targets` does not, and gets no benchmark.
    if words.pop_if(|word| word == "--bench").is_none() {
        return Ok(ExitCode::SUCCESS);
    }
    let Arguments { task, setup } = Arguments::parse_from(words);
    let report = match task {
        Some(Task::Corpus(options)) => Some(corpus::run(&setup, &options)?),
        Some(Task::Scaling(options)) => Some(scaling::run(&setup, &options)?),
        Some(Task::Read { files }) => Some(readers::against_wc(&setup, files)?),
        Some(Task::Formats { transitions }) => Some(readers::all_formats(&setup, transitions)?),
        Some(Task::Generate { folder, selection }) => selection.generate(&folder).map(|()| None)?,
        Some(Task::Load { threads, file }) => readers::load(threads, &file).map(|()| None)?,
        None => Arguments::command().print_help().map(|()| None)?,
    };
    report.map_or(Ok(ExitCode::SUCCESS), |report| report.finish(&setup))
}

//! How time and memory grow on the generated families.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::PossibleValuesParser;

use crate::Setup;
use crate::families::{FAMILIES, Family};
use crate::measure::Cost;
use crate::report::{Report, count, judged, megabytes, number, pass_or_miss, seconds};

/// Transitions at scale 1. With this, every family passes 10 million at scale 100.
pub const BASE: u32 = 105_000;
pub const SEED: u64 = 1;

/// Which generated models to make.
#[derive(clap::Args)]
pub struct Selection {
    /// Only these families
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(FAMILIES.iter().map(|family| family.name)))]
    only: Vec<String>,
    /// Multiples of the base size
    #[arg(long, value_delimiter = ',', default_value = "1,10,100")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1000))]
    scales: Vec<u32>,
    /// Transitions at scale 1
    #[arg(long, default_value_t = BASE, value_parser = clap::value_parser!(u32).range(10..=1_000_000))]
    base: u32,
    /// The generators' seed
    #[arg(long, default_value_t = SEED)]
    seed: u64,
}

impl Selection {
    fn families(&self) -> impl Iterator<Item = &'static Family> {
        let chosen = |name| self.only.is_empty() || self.only.iter().any(|only| only == name);
        FAMILIES.iter().filter(move |family| chosen(family.name))
    }

    fn write(&self, family: &Family, scale: u32, folder: &Path) -> Result<PathBuf> {
        Ok(family.write(self.base * scale, self.seed, folder, scale)?)
    }

    pub fn generate(&self, folder: &Path) -> Result<()> {
        std::fs::create_dir_all(folder)?;
        for family in self.families() {
            for &scale in &self.scales {
                println!("{}", self.write(family, scale, folder)?.display());
            }
        }
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    selection: Selection,
    /// Further options for `simq reduce`, such as "-e bisim"
    #[arg(long, value_name = "OPTIONS", default_value = "", allow_hyphen_values = true)]
    with: String,
}

/// The growth of time and memory from one size to the next, which may be twice that of the size.
#[derive(Default)]
pub struct Growth {
    last: Option<(u32, Cost)>,
    pub missed: bool,
}

impl Growth {
    /// The cells for time and memory at the next size.
    pub fn step(&mut self, size: u32, cost: Option<Cost>) -> [String; 2] {
        self.missed |= cost.is_none();
        let last = std::mem::replace(&mut self.last, cost.map(|cost| (size, cost)));
        let Some(((last_size, last), cost)) = last.zip(cost) else {
            return ["-".into(), "-".into()];
        };
        [cost.wall / last.wall, cost.memory / last.memory].map(|ratio| {
            let passes = ratio <= 2.0 * f64::from(size) / f64::from(last_size);
            self.missed |= !passes;
            judged(ratio, passes)
        })
    }
}

pub fn run(setup: &Setup, options: &Options) -> Result<Report> {
    let (mut report, mut rows, mut missed) = (Report::new("scaling"), Vec::new(), false);
    let words = format!("reduce {}", options.with);
    let tool = format!("simq {}", words.trim());
    for family in options.selection.families() {
        let mut growth = Growth::default();
        for &scale in &options.selection.scales {
            let scratch = setup.scratch()?;
            let input = options.selection.write(family, scale, scratch.path())?;
            let output = input.with_file_name("out").with_extension(family.suffix);
            let (name, size) =
                (format!("{}_{scale}", family.name), setup.counts(&input)?.transitions);
            let command = setup.simq(&words, &input).with("-o").with(&output);
            let run = report.measure(setup, (&name, size), &tool, &command)?;

            let mut cells = vec![name, count(size)];
            cells.extend(match run.finished() {
                Some(cost) => [
                    count(setup.counts(&output)?.transitions),
                    seconds(cost.wall),
                    seconds(cost.cpu),
                    megabytes(cost.memory),
                    number(cost.memory / size as f64),
                ],
                None => ["-", run.ending.name(), "-", "-", "-"].map(String::from),
            });
            cells.extend(growth.step(scale, run.finished()));
            rows.push(cells);
        }
        missed |= growth.missed;
    }
    let head =
        "Model|Transitions|Left|Wall|CPU|Peak|Bytes per transition|Time growth|Memory growth";
    report.table(&format!("`{tool}` on generated models"), &Vec::from_iter(head.split('|')), &rows);
    let result = pass_or_miss(!missed);
    report.paragraph(&format!(
        "10 times the size costs at most 20 times the time and memory: {result}."
    ));
    Ok(report)
}

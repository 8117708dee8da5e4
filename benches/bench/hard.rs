//! How time and memory grow per doubling on the families that are hard for simulation.

use std::path::{Path, PathBuf};

use anyhow::Result;
use simq::{Format, Model};

use crate::common::families;
use crate::measure::Cost;
use crate::report::{Report, number};
use crate::targets::Bound::{AtLeast, AtMost};
use crate::targets::{Ratio, all, judge};
use crate::trial::{self, BASELINE, BISIM, Row, SIM, Trial};
use crate::{Only, Seeds, Setup};

const VERDICT: &str = "simq --no-explain";

/// The bound at which `counter_net` is held against the baseline, and tried with other seeds.
const COUNTER_BOUND: usize = 1400;

/// A family, and what simq does with it.
struct Case {
    name: &'static str,
    make: fn(usize) -> Model,
    work: Work,
    /// The first of four sizes, each twice the one before.
    first_size: usize,
    /// The most that a doubling may multiply the time and the memory by.
    growth: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Work {
    /// Plain `reduce`, beside the baseline.
    Race,
    /// `reduce` with these flags.
    Reduce(&'static str),
    Certify,
    DrawOrder,
    /// `compare` with the member that is three larger.
    Compare,
}

const CASES: &[Case] = &[
    Case {
        name: "counter_net",
        make: |bound| families::counter_net(bound, 24),
        work: Work::Race,
        first_size: COUNTER_BOUND / 4,
        growth: 5.0,
    },
    Case::linear("hub_check", families::hub, Work::Reduce("--check"), 25_000),
    Case::linear("hub_certificate", families::hub, Work::Certify, 25_000),
    Case::linear("hub_hasse", families::hub, Work::DrawOrder, 25_000),
    Case::linear("lossy_word", |n| families::lossy_word(n, 1), Work::Reduce("-e weak-sim"), 5000),
    Case::linear("timer", families::timer, Work::Compare, 25_000),
];

#[derive(clap::Args, Default)]
pub struct Options {
    #[command(flatten)]
    only: Only,
    #[command(flatten)]
    seeds: Seeds,
    /// Halve every size this many times, for a quick look
    #[arg(long, default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=8))]
    halvings: u32,
}

impl Case {
    const fn linear(name: &'static str, make: fn(usize) -> Model, work: Work, size: usize) -> Case {
        Case { name, make, work, first_size: size, growth: 3.0 }
    }

    fn measure(&self, setup: &Setup, report: &mut Report, size: usize, races: bool) -> Result<Row> {
        let scratch = setup.scratch()?;
        let file = |name| scratch.path().join(name);
        let input = write(&(self.make)(size), file("first.aut"))?;
        let mut trial = trial(setup, report, format!("{} {size}", self.name), &input)?;
        let reduce = setup.simq("reduce", &input);
        match self.work {
            Work::Race => trial.reduce(SIM, reduce)?,
            Work::Reduce(flags) => trial.reduce(SIM, reduce.words(flags))?,
            Work::Certify => trial.reduce(SIM, reduce.with("--certificate").with(file("proof")))?,
            Work::DrawOrder => trial.measure(SIM, setup.simq("preorder --format dot", &input))?,
            Work::Compare => {
                let second = write(&(self.make)(size + 3), file("second.aut"))?;
                let compare = setup.simq("compare", &input).with(second).ending_with(1);
                trial.measure(VERDICT, compare.clone().with("--no-explain"))?;
                let compare = compare.with("--formula").with(file("why.mcf"));
                trial.measure(SIM, compare.with("--counterexample").with(file("why.aut")))?
            }
        };
        if races {
            trial.baseline(&input)?;
        }
        Ok(trial.row)
    }

    fn run(&self, setup: &Setup, report: &mut Report, halvings: u32) -> Result<()> {
        let mut rows: Vec<Row> = Vec::new();
        for size in [1, 2, 4, 8].map(|factor| self.first_size * factor) {
            let races = self.work == Work::Race && size <= COUNTER_BOUND;
            rows.push(self.measure(setup, report, size >> halvings, races)?);
            if rows.last().is_some_and(|row| row.cost(SIM).is_none()) {
                break;
            }
        }
        let rows = &rows[..];
        let growth = |name, figure: fn(Cost) -> f64| {
            let value = |row: &Row| {
                let before = rows.iter().take_while(|other| other.name != row.name).last();
                let now = figure(row.own(SIM)?);
                // A first size that does not finish must miss the target too.
                let first = now.is_infinite().then_some(now);
                before.map_or(first, |before| Some(now / figure(before.cost(SIM)?)))
            };
            Ratio::new(name, rows, value).each(AtMost(self.growth), self.name, all)
        };
        let mut ratios = vec![
            growth("time per doubling", |cost| cost.wall),
            growth("memory per doubling", |cost| cost.memory),
            Ratio::new("simq / --no-explain", rows, |row| row.price(SIM, VERDICT)),
        ];
        if self.work == Work::Race {
            let scope = format!("{} {COUNTER_BOUND}", self.name);
            let lead = Ratio::new("baseline / simq", rows, |row| row.lead(BASELINE, SIM));
            ratios.push(lead.each(AtLeast(8.0), &scope, |row| row.name == scope));
        }
        trial::costs(report, self.name, rows, &[SIM, VERDICT, BASELINE]);
        judge(report, &format!("{}: ratios", self.name), rows, ratios);
        Ok(())
    }
}

pub fn run(setup: &Setup, report: &mut Report, options: &Options) -> Result<()> {
    for case in options.only.pick(CASES.iter().collect(), |case| case.name.into())? {
        case.run(setup, report, options.halvings)?;
        if case.work == Work::Race {
            other_seeds(setup, report, &options.seeds, COUNTER_BOUND >> options.halvings)?;
        }
    }
    Ok(())
}

/// Lists `counter_net` by seed, the slowest first, since only some seeds are hard.
fn other_seeds(setup: &Setup, report: &mut Report, seeds: &Seeds, bound: usize) -> Result<()> {
    const HALF: &str = "simq at half the bound";
    let mut rows = Vec::new();
    for seed in seeds.range(32) {
        let scratch = setup.scratch()?;
        let write =
            |bound, name| write(&families::counter_net(bound, seed), scratch.path().join(name));
        let (half, input) = (write(bound / 2, "half.aut")?, write(bound, "whole.aut")?);
        let mut trial = trial(setup, report, format!("counter_net {bound} {seed}"), &input)?;
        trial.reduce(HALF, setup.simq("reduce", &half))?;
        trial.reduce(SIM, setup.simq("reduce", &input))?;
        trial.reduce(BISIM, setup.simq("reduce -e bisim", &input))?;
        rows.push(trial.row);
    }
    rows.sort_by(|a, b| b.runs[SIM].cost.wall.total_cmp(&a.runs[SIM].cost.wall));
    let line = |row: &Row| {
        let ratio = |base| row.price(SIM, base).map_or("-".into(), number);
        let sizes = [BISIM, SIM].map(|tool| row.size_cell(tool));
        [&[row.name.clone(), row.cost_cell(SIM), ratio(HALF), ratio(BISIM)], &sizes[..]].concat()
    };
    let head = ["Model", SIM, "Time per doubling", "simq / -e bisim", "Left by bisim", "Left"];
    report.table("counter_net by seed", &head, &Vec::from_iter(rows.iter().map(line)));
    Ok(())
}

fn trial<'a>(
    setup: &'a Setup,
    report: &'a mut Report,
    name: String,
    input: &Path,
) -> Result<Trial<'a>> {
    Trial::new(setup, report, (name, setup.counts(input)?), Format::Aut)
}

fn write(model: &Model, path: PathBuf) -> Result<PathBuf> {
    crate::write_aut(model, &path).map(|()| path)
}

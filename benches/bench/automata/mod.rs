//! Reduces and compares automata beside mata and Spot, and has those confirm the results.

mod peers;
mod rules;

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use simq::Format;

use crate::report::{Report, count, seconds};
use crate::scaling::SEED;
use crate::targets::Bound::{Above, AtLeast, AtMost, Below};
use crate::targets::{Ratio, all, judge};
use crate::trial::{self, BISIM, Row, SIM, Trial};
use crate::{Only, Setup, Size};
use peers::Peer;

const MATA: &str = "mata";
/// Spot's two ways to simulate in both directions.
const SPOT: [&str; 2] = ["reduce_iterated", "iterated_simulations"];
const REDUCERS: [&str; 3] = [MATA, SPOT[0], SPOT[1]];
const CONFIRMATION: &str = "confirmation";
const UNION: &str = "union";

#[derive(clap::Args)]
pub struct Options {
    /// The folder with automata/
    data: PathBuf,
    #[command(flatten)]
    only: Only,
    /// Transitions in the generated union of regular expressions, whose name is union
    #[arg(long, value_name = "N", default_value_t = 10_000_000)]
    transitions: usize,
}

struct Bench<'a> {
    setup: &'a Setup,
    folder: PathBuf,
    scratch: tempfile::TempDir,
    mata: Peer,
    spot: Peer,
}

pub fn run(setup: &Setup, report: &mut Report, options: &Options) -> Result<()> {
    let (folder, scratch) = (options.data.join("automata"), setup.scratch()?);
    let bench = Bench { setup, folder, scratch, mata: Peer::mata(), spot: Peer::spot() };
    let listed = bench.table("expected.tsv")?.into_iter().map(|mut cells| cells.swap_remove(0));
    let mut names = options.only.pick(listed.chain([UNION.into()]).collect(), String::clone)?;
    let has_union = names.pop_if(|name| name == UNION).is_some();
    bench.reductions(report, &names)?;
    bench.inclusions(report, &names)?;
    if has_union { bench.union(report, options.transitions) } else { Ok(()) }
}

impl Bench<'_> {
    /// The cells of each line but the first.
    fn table(&self, name: &str) -> Result<Vec<Vec<String>>> {
        let path = self.folder.join(name);
        let text = std::fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        Ok(text.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect())
    }

    fn unpacked(&self, name: &str) -> Result<PathBuf> {
        let file = self.scratch.path().join(name);
        crate::unpack(&self.folder.join(format!("{name}.zst")), &file)?;
        Ok(file)
    }

    fn reduce(&self, report: &mut Report, name: &str) -> Result<Row> {
        let file = &self.unpacked(name)?;
        let (format, peer, methods) = match Format::from_path(file) {
            Some(Format::Mata | Format::Vtf) => (Format::Mata, &self.mata, &REDUCERS[..1]),
            Some(format @ (Format::Ba | Format::Hoa)) => (format, &self.spot, &SPOT[..]),
            _ => bail!("{name} is in no format for automata"),
        };
        let model = (name.into(), self.setup.counts(file)?);
        let mut trial = Trial::new(self.setup, report, model, format)?;
        let size = trial.reduce(SIM, self.setup.simq("reduce", file))?;
        for &method in methods {
            let job = if method == MATA { "reduce" } else { method };
            if let Some(states) = peer.run(&mut trial, method, job, &[file])? {
                let size = Size { states: states.parse()?, transitions: 0 };
                trial.row.outputs.insert(method.into(), size);
            }
        }
        if size.is_some() {
            let output = trial.output(SIM);
            let says = peer.run(&mut trial, CONFIRMATION, "equal", &[file, &output])?;
            trial.agree("the peer's verdict and equality", says.as_deref(), Some("True"));
        }
        Ok(trial.row)
    }

    fn reductions(&self, report: &mut Report, names: &[String]) -> Result<()> {
        let rows = names.iter().map(|name| self.reduce(report, name));
        let rows = &rows.collect::<Result<Vec<_>>>()?;
        let line = |row: &Row| {
            let states = [Some(row.size.states), states(row, &[SIM]), states(row, &REDUCERS)];
            let mut cells = vec![row.name.clone()];
            cells.extend(states.map(|states| states.map_or("-".into(), count)));
            cells.extend([row.cost_cell(SIM), peer_cell(row, &REDUCERS)]);
            let confirmation = row.runs.get(CONFIRMATION);
            cells.push(confirmation.map_or("-", |run| run.ending.name()).into());
            cells
        };
        let head =
            ["Automaton", "States", "After simq", "After the peer", "simq", "Peer", "Confirmation"];
        report.table("Reductions", &head, &Vec::from_iter(rows.iter().map(line)));

        let size = |row: &Row| Some(states(row, &[SIM])? as f64 / states(row, &REDUCERS)? as f64);
        let ratios =
            vec![
                Ratio::new("states, simq / peer", rows, size)
                    .each(AtMost(1.02), "automata", all)
                    .mean(Below(1.0), "automata", all),
                Ratio::new("peer / simq", rows, |row| row.lead(fastest(row, &REDUCERS)?, SIM))
                    .each(AtLeast(10.0), "automata on which the peer takes over 1 s", |row| {
                        takes_over(row, &REDUCERS, 1.0)
                    }),
                Ratio::new("seconds", rows, |row| Some(row.own(SIM)?.wall)).each(
                    AtMost(10.0),
                    "automata",
                    all,
                ),
            ];
        judge(report, "Reductions: ratios", rows, ratios);
        Ok(())
    }

    /// Runs the pairs whose first automaton is among `names`.
    fn inclusions(&self, report: &mut Report, names: &[String]) -> Result<()> {
        let mut rows = Vec::new();
        for cells in self.table("inclusions.tsv")?.iter().filter(|cells| names.contains(&cells[0]))
        {
            let [first, second, verdict, ..] = &cells[..] else {
                bail!("expected 3 columns in {cells:?}")
            };
            let (lower, upper) = (self.unpacked(first)?, self.unpacked(second)?);
            let model = (format!("{first} in {second}"), self.setup.counts(&lower)?);
            let mut trial = Trial::new(self.setup, report, model, Format::Mata)?;
            let (compare, holds) =
                (self.setup.simq("compare --preorder", &lower), verdict == "yes");
            trial.measure(SIM, compare.with(&upper).ending_with(i32::from(!holds)))?;
            let says = self.mata.run(&mut trial, MATA, "included", &[&lower, &upper])?;
            trial.agree("mata and inclusions.tsv", says.map(|says| says == "True"), Some(holds));
            rows.push(trial.row);
        }
        let line = |row: &Row| vec![row.name.clone(), row.cost_cell(SIM), peer_cell(row, &[MATA])];
        report.table("Inclusions", &["Pair", SIM, MATA], &Vec::from_iter(rows.iter().map(line)));
        let lead = Ratio::new("mata / simq", &rows, |row| row.lead(MATA, SIM));
        let scope = "inclusions on which mata takes over 0.1 s";
        let lead = lead.each(Above(1.0), scope, |row| takes_over(row, &[MATA], 0.1));
        judge(report, "Inclusions: ratios", &rows, vec![lead]);
        Ok(())
    }

    fn union(&self, report: &mut Report, transitions: usize) -> Result<()> {
        let file = &self.scratch.path().join("union.mata");
        rules::write(transitions, SEED, file)?;
        let model = (UNION.into(), self.setup.counts(file)?);
        let mut trial = Trial::new(self.setup, report, model, Format::Mata)?;
        trial.reduce(SIM, self.setup.simq("reduce", file))?;
        trial.reduce(BISIM, self.setup.simq("reduce -e bisim", file))?;
        let rows = &[trial.row];
        trial::costs(report, "A union of regular expressions", rows, &[SIM, BISIM]);
        trial::sizes(report, "The union: states / transitions", rows, &[BISIM, SIM]);
        let bytes = |row: &Row| Some(row.own(SIM)?.memory / row.size.transitions as f64);
        let ratios = vec![
            Ratio::new("bytes per transition", rows, bytes).each(AtMost(60.0), UNION, all),
            Ratio::new("simq / -e bisim", rows, |row| row.price(SIM, BISIM)).each(
                AtMost(3.0),
                UNION,
                all,
            ),
        ];
        judge(report, "The union: ratios", rows, ratios);
        Ok(())
    }
}

/// The fewest states that one of `tools` reached.
fn states(row: &Row, tools: &[&str]) -> Option<u64> {
    tools.iter().filter_map(|tool| Some(row.outputs.get(*tool)?.states)).min()
}

/// The one of `tools` that took the least time, if it finished or reached the limit.
fn fastest<'t>(row: &Row, tools: &[&'t str]) -> Option<&'t str> {
    let timed = tools.iter().copied().filter(|tool| row.lead(tool, SIM).is_some());
    timed.min_by(|a, b| row.runs[*a].cost.wall.total_cmp(&row.runs[*b].cost.wall))
}

fn takes_over(row: &Row, tools: &[&str], seconds: f64) -> bool {
    fastest(row, tools).is_some_and(|tool| row.runs[tool].cost.wall > seconds)
}

fn peer_cell(row: &Row, tools: &[&str]) -> String {
    fastest(row, tools).map_or("-".into(), |tool| {
        let bound = if row.cost(tool).is_some() { "" } else { "over " };
        format!("{bound}{}", seconds(row.runs[tool].cost.wall))
    })
}

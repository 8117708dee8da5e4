//! Abstracts each model in many seeded ways, and lists where simulation costs most beside
//! bisimulation.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Context, Result};
use fastrand::Rng;
use simq::{Format, Model, Relation};

use crate::report::{Report, count, number};
use crate::trial::{BISIM, Row, SIM, Trial};
use crate::{Only, Seeds, Setup, Size, corpus};

/// The most actions that one pattern lists, so that it fits a command line.
const MOST_LISTED: usize = 300;

#[derive(clap::Args)]
pub struct Options {
    /// Folders of models
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    only: Only,
    #[command(flatten)]
    seeds: Seeds,
    /// How many of the worst abstractions to list
    #[arg(long, default_value_t = 20)]
    worst: usize,
}

/// What can be hidden or observed in a model, each list sorted.
struct Labels {
    /// The visible actions.
    actions: Vec<String>,
    /// Their names, without the arguments.
    names: Vec<String>,
    variables: Vec<String>,
}

impl Labels {
    fn of(model: &Model) -> Labels {
        let actions = model.states().flat_map(|state| model.successors(state)).map(|step| step.0);
        let actions = sorted(actions.filter(|action| !matches!(*action, b"" | b"tau" | b"i")));
        let names = actions.iter().filter_map(|a| a.split(['(', ' ', '\t', '!', '?', '|']).next());
        let names = sorted(names.filter(|name| !name.is_empty()).map(str::as_bytes));
        let propositions = model.states().flat_map(|state| model.propositions(state));
        let variables = propositions.filter_map(|text| text.split(|&byte| byte == b'=').next());
        Labels { actions, names, variables: sorted(variables.map(<[u8]>::trim_ascii)) }
    }

    /// The reading flags of the abstraction with this seed. The kinds take turns.
    fn abstraction(&self, seed: u32) -> Vec<String> {
        let rng = &mut Rng::with_seed(seed.into());
        let listing = |flag: &str, texts: Vec<&str>| {
            vec![flag.into(), Vec::from_iter(texts.into_iter().map(regex::escape)).join("|")]
        };
        if !self.variables.is_empty() {
            let observed = draw(&self.variables, rng.usize(1..=2), rng).join(",");
            return ["--observe", &observed, "--hide", ".*", "--internal", ""]
                .map(String::from)
                .into();
        }
        match seed % 3 {
            0 => listing("--keep", draw(&self.actions, rng.usize(1..=6), rng)),
            1 => listing("--keep", draw(&self.names, rng.usize(1..=3), rng)),
            // Listing up to half of the actions, to hide or to keep, gives every share.
            _ => {
                let listed = rng.usize(1..=(self.actions.len() / 2).clamp(1, MOST_LISTED));
                listing(
                    if rng.bool() { "--keep" } else { "--hide" },
                    draw(&self.actions, listed, rng),
                )
            }
        }
    }
}

/// The distinct texts that are UTF-8, in order.
fn sorted<'a>(texts: impl Iterator<Item = &'a [u8]>) -> Vec<String> {
    let distinct = HashSet::<_>::from_iter(texts).into_iter();
    let mut texts = Vec::from_iter(distinct.filter_map(|t| String::from_utf8(t.to_vec()).ok()));
    texts.sort_unstable();
    texts
}

/// `amount` of `texts`, or all if there are fewer, in order.
fn draw<'a>(texts: &'a [String], amount: usize, rng: &mut Rng) -> Vec<&'a str> {
    let mut drawn = rng.choose_multiple(texts.iter().map(String::as_str), amount);
    drawn.sort_unstable();
    drawn
}

/// One abstraction of a model, and what reducing it cost.
struct Abstraction {
    file: PathBuf,
    flags: Vec<String>,
    row: Row,
    ratio: f64,
}

impl Abstraction {
    /// The pairs of classes in the whole order, unless the reduction itself did not finish.
    fn pairs(&self, setup: &Setup) -> Result<Option<u64>> {
        if self.row.own(SIM).is_none() {
            return Ok(None);
        }
        let scratch = setup.scratch()?;
        let path = scratch.path().join("abstracted.kripke");
        let convert = setup.simq("convert -q", &self.file).with_all(&self.flags);
        convert.with("-o").with(&path).measure_once(&setup.limits)?;
        let model = simq::read_file(&path, &Default::default())?.model;
        Ok(Some(simq::preorder(&model, Relation::Sim)?.pair_count()))
    }

    fn replay(&self) -> Result<String> {
        let path = self.file.to_string_lossy();
        let words = shlex::try_join([&*path].into_iter().chain(self.flags.iter().map(|f| &**f)))?;
        Ok(format!("    simq reduce {words}  # {}", self.row.name))
    }
}

pub fn run(setup: &Setup, report: &mut Report, options: &Options) -> Result<()> {
    let mut results = Vec::new();
    for file in corpus::models(&options.folders, &options.only)? {
        let input = simq::read_file(&file, &Default::default());
        let model = input.with_context(|| file.display().to_string())?.model;
        let (states, transitions) = (model.state_count() as u64, model.transition_count() as u64);
        let labels = Labels::of(&model);
        drop(model);
        let mut tried = HashSet::new();
        for seed in options.seeds.range(6) {
            let flags = labels.abstraction(seed);
            if !tried.insert(flags.clone()) {
                continue;
            }
            let model = (format!("{} {seed}", corpus::name(&file)), Size { states, transitions });
            let mut trial = Trial::new(setup, report, model, Format::Aut)?;
            let reduce = setup.simq("reduce -q --stats=json", &file).with_all(&flags);
            trial.reduce(BISIM, reduce.clone().words("-e bisim"))?;
            trial.reduce(SIM, reduce)?;
            // Where not even bisimulation finished there is no ratio, and that is listed first.
            let ratio = trial.row.price(SIM, BISIM).unwrap_or(f64::INFINITY);
            results.push(Abstraction { ratio, row: trial.row, file: file.clone(), flags });
        }
    }
    results.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
    let median = results.get(results.len() / 2).map_or("-".into(), |result| number(result.ratio));
    let summary = format!("The median ratio of all {} abstractions is {median}.", results.len());
    results.truncate(options.worst);

    let line = |result: &Abstraction| {
        let mut cells = vec![result.row.name.clone(), number(result.ratio)];
        for cell in [Row::cost_cell, classes, Row::size_cell] {
            cells.extend([SIM, BISIM].map(|tool| cell(&result.row, tool)));
        }
        cells.push(result.pairs(setup)?.map_or("-".into(), count));
        Ok(cells)
    };
    let head = "Model and seed|simq / -e bisim|simq|-e bisim|Classes|Bisim classes|Left|\
                Left by bisim|Pairs of classes";
    let lines = results.iter().map(line).collect::<Result<Vec<_>>>()?;
    report.table("The worst abstractions", &Vec::from_iter(head.split('|')), &lines);
    report.paragraph(&summary);
    report.paragraph(
        &results.iter().map(Abstraction::replay).collect::<Result<Vec<_>>>()?.join("\n"),
    );
    Ok(())
}

/// The classes among all states, from the `--stats` of a run.
fn classes(row: &Row, tool: &str) -> String {
    let stats = serde_json::from_str::<serde_json::Value>(&row.runs[tool].said).ok();
    stats.and_then(|stats| stats["classes"].as_u64()).map_or("-".into(), count)
}

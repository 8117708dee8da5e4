//! Runs simq and its peers on each model of a folder, and checks that their results agree.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::measure::Command;
use crate::report::Report;
use crate::targets::Bound::{Above, AtLeast, AtMost};
use crate::targets::{Ratio, all, judge};
use crate::trial::{self, BASELINE, BISIM, MCRL2_BISIM, Row, SIM, Trial};
use crate::{Only, Setup, Size, plot};

const ESIM: &str = "simq --engine esim";
const CHECK: &str = "simq --check";
const COMPARE: &str = "simq compare";
const MCRL2_SIM: &str = "ltsconvert -esim";

/// The model that has a target of its own.
const HEADLINE: &str = "german_5";

#[derive(clap::Args, Default)]
pub struct Options {
    #[command(flatten)]
    only: Only,
    /// Also run ltsconvert -esim, which reaches the time limit on many models
    #[arg(long, requires = "ltsconvert")]
    ltsconvert_sim: bool,
    /// A further simulation tool; its command line has {input} and may have {output}
    #[arg(long = "peer", value_name = "NAME=COMMAND", value_parser = Peer::parse)]
    peers: Vec<Peer>,
}

#[derive(Clone)]
struct Peer {
    name: String,
    words: Vec<String>,
}

impl Peer {
    fn parse(text: &str) -> Result<Peer> {
        let (name, line) = text.split_once('=').context("expected NAME=COMMAND")?;
        ensure!(line.contains("{input}"), "the command needs {{input}}");
        let is_taken = [SIM, BASELINE, "ltsconvert"].iter().any(|own| name.starts_with(own));
        ensure!(!is_taken, "the name is taken");
        Ok(Peer { name: name.into(), words: shlex::split(line).context("a quote is not closed")? })
    }

    fn command(&self, input: &Path, output: &Path) -> Command {
        let fill = |word: &String| {
            let word = word.replace("{input}", &input.to_string_lossy());
            word.replace("{output}", &output.to_string_lossy())
        };
        Command::default().with_all(self.words.iter().map(fill))
    }
}

pub fn run(setup: &Setup, report: &mut Report, folder: &Path, options: &Options) -> Result<()> {
    let expected = expected_sizes(&folder.join("expected.tsv"))?;
    let mut rows = Vec::new();
    for input in models(&[folder.into()], &options.only)? {
        rows.push(measure(setup, report, &input, options, expected.get(&name(&input)))?);
    }
    rows.sort_by_key(|row| row.size.transitions);

    let further: Vec<&str> = options.peers.iter().map(|peer| peer.name.as_str()).collect();
    let peers = trial::that_ran(&rows, &[&[MCRL2_BISIM, MCRL2_SIM], &further[..]].concat());
    let beside = [vec![SIM], if peers.is_empty() { vec![BISIM] } else { peers }].concat();
    trial::costs(report, "Corpus", &rows, &[&beside[..], &[BASELINE]].concat());
    trial::costs(report, "Corpus: simq's other modes", &rows, &[BISIM, ESIM, CHECK, COMPARE]);
    trial::sizes(report, "Corpus: states / transitions", &rows, &[BISIM, SIM]);
    judge(report, "Corpus: ratios", &rows, ratios(&rows, &further));
    report.paragraph("The memory budget is 20 MB plus 100 bytes per input transition.");
    std::fs::write(setup.out.join("corpus.svg"), plot::wall_times(&rows, &beside))?;
    Ok(())
}

/// `rows` are sorted by size, and `peers` are the further simulation tools.
fn ratios<'a>(rows: &'a [Row], peers: &[&str]) -> Vec<Ratio<'a>> {
    let is_large = |row: &Row| rows.iter().rev().take(12).any(|large| large.name == row.name);
    let ratio = |name, value: fn(&Row) -> Option<f64>| Ratio::new(name, rows, value);
    let memory =
        |row: &Row| Some(row.own(SIM)?.memory / (20e6 + 100.0 * row.size.transitions as f64));
    let mut ratios = vec![
        ratio("ltsconvert -ebisim / simq", |row| row.lead(MCRL2_BISIM, SIM))
            .mean(AtLeast(4.0), "corpus, 12 largest", is_large)
            .each(Above(1.0), "corpus", all),
        ratio("simq / -e bisim", |row| row.price(SIM, BISIM))
            .each(AtMost(2.5), HEADLINE, |row| row.name == HEADLINE)
            .each(AtMost(3.0), "corpus", all),
        ratio("simq / baseline", |row| row.price(SIM, BASELINE)).each(AtMost(1.1), "corpus", all),
        ratio("memory / budget", memory).each(AtMost(1.0), "corpus", all),
        ratio("--check / simq", |row| row.price(CHECK, SIM)).each(AtMost(3.0), "corpus", all),
        ratio("compare / simq", |row| row.price(COMPARE, SIM)).each(AtMost(3.0), "corpus", all),
    ];
    for peer in trial::that_ran(rows, &[&[MCRL2_SIM], peers].concat()) {
        let lead = Ratio::new(&format!("{peer} / simq"), rows, |row| row.lead(peer, SIM));
        let is_slow = |row: &Row| row.cost(peer).is_some_and(|cost| cost.wall > 1.0);
        let factor = if peer == MCRL2_SIM { 100.0 } else { 30.0 };
        ratios.push(lead.each(Above(factor), "peer finishes, after 1 s", is_slow));
    }
    ratios
}

/// The files in `folders` that are named as models.
pub fn models(folders: &[PathBuf], only: &Only) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for folder in folders {
        let entries =
            folder.read_dir().with_context(|| format!("cannot list {}", folder.display()))?;
        let mut found = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        found.retain(|path| simq::Format::from_path(path).is_some());
        ensure!(!found.is_empty(), "{} holds no model", folder.display());
        found.sort();
        paths.append(&mut found);
    }
    only.pick(paths, |path| name(path))
}

/// A file's name without the suffixes of its format and its compression.
pub fn name(file: &Path) -> String {
    let stem = Path::new(file.file_stem().unwrap_or_default());
    let inner = stem.file_stem().filter(|_| simq::Format::from_path(stem).is_some());
    inner.unwrap_or(stem.as_os_str()).to_string_lossy().into_owned()
}

/// A model's figures in `expected.tsv`, by column.
type Expected = HashMap<String, u64>;

fn expected_sizes(path: &Path) -> Result<HashMap<String, Expected>> {
    let text = if path.exists() { std::fs::read_to_string(path)? } else { String::new() };
    let mut lines = text.lines().map(|line| line.split('\t'));
    let columns: Vec<&str> = lines.next().into_iter().flatten().skip(1).collect();
    let row = |mut cells: std::str::Split<'_, char>| {
        let name = cells.next().unwrap_or_default().to_string();
        let figures = columns.iter().zip(cells).map(|(&key, cell)| Ok((key.into(), cell.parse()?)));
        Ok((name, figures.collect::<Result<_>>().context("expected.tsv has a bad figure")?))
    };
    lines.map(row).collect()
}

/// Runs every tool on one model.
fn measure(
    setup: &Setup,
    report: &mut Report,
    input: &Path,
    options: &Options,
    expected: Option<&Expected>,
) -> Result<Row> {
    let format = simq::Format::from_path(input).unwrap_or(simq::Format::Aut);
    let mut trial = Trial::new(setup, report, (name(input), setup.counts(input)?), format)?;
    let listed = |key: &str| expected?.get(key).copied();
    let listed_size = |prefix: &str| {
        let states = listed(&format!("{prefix}states"))?;
        Some(Size { states, transitions: listed(&format!("{prefix}transitions"))? })
    };
    trial.agree("the input and expected.tsv", Some(trial.row.size), listed_size(""));
    let whole = trial.untimed("reduce --keep-dominated --keep-unreachable", input)?;
    let classes = whole.map(|size| size.states);
    trial.agree("simq's classes and expected.tsv", classes, listed("sim_classes"));
    if listed_size("bisim_").is_some() {
        let size = trial.untimed("reduce -e bisim --keep-unreachable", input)?;
        trial.agree("simq -e bisim and expected.tsv", size, listed_size("bisim_"));
    }

    let minimal = trial.reduce(SIM, setup.simq("reduce", input))?;
    trial.agree("simq and expected.tsv", minimal, listed_size("minimal_"));
    trial.baseline(input)?;
    if minimal.is_some() {
        trial.measure(COMPARE, setup.simq("compare", input).with(trial.output(SIM)))?;
    }
    trial.reduce(BISIM, setup.simq("reduce -e bisim", input))?;
    for (tool, words) in [(CHECK, "reduce --check"), (ESIM, "reduce --engine esim")] {
        let size = trial.reduce(tool, setup.simq(words, input))?;
        trial.agree(&format!("{tool} and simq"), size, minimal);
    }

    trial.ltsconvert("-ebisim", input, BISIM)?;
    if options.ltsconvert_sim {
        trial.ltsconvert("-esim", input, SIM)?;
    }
    for peer in &options.peers {
        let size = trial.measure(&peer.name, peer.command(input, &trial.output(&peer.name)))?;
        trial.agree(&format!("{} and simq", peer.name), size, minimal);
        let words = Vec::from_iter(trial.row.runs[&peer.name].said.split_whitespace());
        let counted = words.windows(2).find(|w| w[1] == "classes").and_then(|w| w[0].parse().ok());
        trial.agree(&format!("the classes of {} and simq", peer.name), counted, classes);
    }
    Ok(trial.row)
}

//! Runs simq and its peers on each model of a folder, and checks that their results agree.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::measure::{Command, Cost, Run};
use crate::report::{Report, count, seconds, time_and_memory};
use crate::{Setup, Size, plot, targets};

pub const SIM: &str = "simq";
pub const BISIM: &str = "simq -e bisim";
pub const ESIM: &str = "simq --engine esim";
pub const CHECK: &str = "simq --check";
pub const COMPARE: &str = "simq compare";
pub const MCRL2_BISIM: &str = "ltsconvert -ebisim";
pub const MCRL2_SIM: &str = "ltsconvert -esim";

/// ESim's tables are quadratic in the classes, so it runs only up to this many.
const ESIM_CLASSES: u64 = 5000;

#[derive(clap::Args)]
pub struct Options {
    /// A folder of models, and perhaps their sizes in expected.tsv
    folder: PathBuf,
    /// Only these models, by file stem
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// mCRL2's ltsconvert
    #[arg(long, value_name = "PATH")]
    ltsconvert: Option<PathBuf>,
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
        ensure!(!name.starts_with("simq") && !name.starts_with("ltsconvert"), "the name is taken");
        Ok(Peer { name: name.into(), words: shlex::split(line).context("a quote is not closed")? })
    }

    fn command(&self, input: &Path, output: &Path) -> Command {
        let fill = |word: &String| {
            let word = word.replace("{input}", &input.to_string_lossy());
            word.replace("{output}", &output.to_string_lossy()).into()
        };
        Command(self.words.iter().map(fill).collect())
    }
}

/// All runs on one model.
pub struct Row {
    pub name: String,
    pub size: Size,
    pub runs: HashMap<String, Run>,
}

impl Row {
    /// What `tool` cost, if it ran and finished.
    pub fn cost(&self, tool: &str) -> Option<Cost> {
        self.runs.get(tool)?.finished()
    }
}

pub fn run(setup: &Setup, options: &Options) -> Result<Report> {
    let expected = expected_sizes(&options.folder.join("expected.tsv"))?;
    let (mut report, mut rows) = (Report::new("corpus"), Vec::new());
    for input in models(options)? {
        let name = input.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let row = Row { name, size: setup.counts(&input)?, runs: HashMap::new() };
        let mut job = Job { setup, report: &mut report, input, row, scratch: setup.scratch()? };
        let expected = expected.get(&job.row.name);
        job.run_all(options, expected)?;
        rows.push(job.row);
    }
    rows.sort_by_key(|row| row.size.transitions);

    let further: Vec<&str> = options.peers.iter().map(|peer| peer.name.as_str()).collect();
    let mut peers =
        Vec::from_iter(options.ltsconvert.iter().flat_map(|_| [MCRL2_BISIM, MCRL2_SIM]));
    peers.extend(&further);
    let beside = [vec![SIM], if peers.is_empty() { vec![BISIM] } else { peers }].concat();
    costs(&mut report, "Wall time and peak memory", &rows, &beside);
    costs(&mut report, "simq's other modes", &rows, &[BISIM, ESIM, CHECK, COMPARE]);
    targets::judge(&mut report, &rows, &further);
    std::fs::write(setup.out.join("corpus.svg"), plot::wall_times(&rows, &beside))?;
    Ok(report)
}

fn models(options: &Options) -> Result<Vec<PathBuf>> {
    let folder = &options.folder;
    let entries = folder.read_dir().with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    let is_named = |path: &PathBuf, name: &String| path.file_stem() == Some(name.as_ref());
    paths.retain(|path| simq::Format::from_path(path).is_some());
    for name in &options.only {
        ensure!(paths.iter().any(|path| is_named(path, name)), "there is no model {name}");
    }
    paths.retain(|path| options.only.is_empty() || options.only.iter().any(|n| is_named(path, n)));
    ensure!(!paths.is_empty(), "{} holds no model", folder.display());
    paths.sort();
    Ok(paths)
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

/// The work on one model.
struct Job<'a> {
    setup: &'a Setup,
    report: &'a mut Report,
    input: PathBuf,
    row: Row,
    scratch: tempfile::TempDir,
}

impl Job<'_> {
    fn run_all(&mut self, options: &Options, expected: Option<&Expected>) -> Result<()> {
        let listed = |key: &str| expected?.get(key).copied();
        let listed_size = |prefix: &str| {
            let states = listed(&format!("{prefix}states"))?;
            Some(Size { states, transitions: listed(&format!("{prefix}transitions"))? })
        };
        self.agree("the input and expected.tsv", Some(self.row.size), listed_size(""));
        let classes = self.untimed("reduce --keep-dominated --keep-unreachable")?.map(|s| s.states);
        self.agree("simq's classes and expected.tsv", classes, listed("sim_classes"));
        if listed_size("bisim_").is_some() {
            let size = self.untimed("reduce -e bisim --keep-unreachable")?;
            self.agree("simq -e bisim and expected.tsv", size, listed_size("bisim_"));
        }

        let minimal = self.reduce(SIM, "reduce")?;
        self.agree("simq and expected.tsv", minimal, listed_size("minimal_"));
        if minimal.is_some() {
            self.measure(COMPARE, self.setup.simq("compare", &self.input).with(self.output(SIM)))?;
        }
        let bisimilar = self.reduce(BISIM, "reduce -e bisim")?;
        let checked = self.reduce(CHECK, "reduce --check")?;
        self.agree("simq --check and simq", checked, minimal);
        if classes.is_some_and(|classes| classes <= ESIM_CLASSES) {
            let size = self.reduce(ESIM, "reduce --engine esim")?;
            self.agree("simq's two engines", size, minimal);
        }

        if let Some(ltsconvert) = &options.ltsconvert {
            for (tool, flag, own) in
                [(MCRL2_BISIM, "-ebisim", bisimilar), (MCRL2_SIM, "-esim", minimal)]
            {
                let command = Command::new(ltsconvert).with(flag).with(&self.input);
                let size = self.measure(tool, command.with(self.output(tool)))?;
                self.agree(&format!("{tool} and simq"), size, own);
            }
        }
        for peer in &options.peers {
            let size =
                self.measure(&peer.name, peer.command(&self.input, &self.output(&peer.name)))?;
            self.agree(&format!("{} and simq", peer.name), size, minimal);
            let words = Vec::from_iter(self.row.runs[&peer.name].said.split_whitespace());
            let counted =
                words.windows(2).find(|w| w[1] == "classes").and_then(|w| w[0].parse().ok());
            self.agree(&format!("the classes of {} and simq", peer.name), counted, classes);
        }
        Ok(())
    }

    /// Where `tool` writes, in the input's format.
    fn output(&self, tool: &str) -> PathBuf {
        let suffix = simq::Format::from_path(&self.input).map_or("aut", simq::Format::suffix);
        let stem = tool.replace(|c: char| !c.is_alphanumeric(), "_");
        self.scratch.path().join(stem).with_extension(suffix)
    }

    fn reduce(&mut self, tool: &str, words: &str) -> Result<Option<Size>> {
        self.measure(tool, self.setup.simq(words, &self.input).with("-o").with(self.output(tool)))
    }

    /// Measures `tool`, and returns the size of its output if it finished and wrote one.
    fn measure(&mut self, tool: &str, command: Command) -> Result<Option<Size>> {
        let model = (self.row.name.as_str(), self.row.size.transitions);
        let run = self.report.measure(self.setup, model, tool, &command)?;
        let wrote = run.finished().is_some() && self.output(tool).exists();
        self.row.runs.insert(tool.into(), run);
        wrote.then(|| self.setup.counts(&self.output(tool))).transpose()
    }

    fn untimed(&mut self, words: &str) -> Result<Option<Size>> {
        let output = self.output("simq untimed");
        let command = self.setup.simq(words, &self.input).with("-o").with(&output);
        let run = command.measure_once(&self.setup.limits)?;
        if run.finished().is_none() {
            let (name, ending) = (&self.row.name, run.ending.name());
            self.report.fault(format!("{name}: sizes unchecked after simq {words}: {ending}"));
        }
        run.finished().map(|_| self.setup.counts(&output)).transpose()
    }

    /// Records a fault if both figures are known and they differ.
    fn agree<T: PartialEq + std::fmt::Debug>(&mut self, who: &str, a: Option<T>, b: Option<T>) {
        if let Some((a, b)) = a.zip(b).filter(|(a, b)| a != b) {
            self.report.fault(format!("{}: {who} differ: {a:?} against {b:?}", self.row.name));
        }
    }
}

/// A table of each tool's costs. The first tool's CPU time has a column too.
fn costs(report: &mut Report, title: &str, rows: &[Row], tools: &[&str]) {
    let cpu = format!("{}, CPU", tools[0]);
    let head = [&["Model", "Transitions", tools[0], &cpu], &tools[1..]].concat();
    let line = |row: &Row| {
        let mut cells = vec![row.name.clone(), count(row.size.transitions)];
        cells.extend(
            tools.iter().map(|&tool| row.runs.get(tool).map_or("-".into(), time_and_memory)),
        );
        cells.insert(3, row.cost(tools[0]).map_or("-".into(), |cost| seconds(cost.cpu)));
        cells
    };
    report.table(title, &head, &Vec::from_iter(rows.iter().map(line)));
}

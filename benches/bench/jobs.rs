//! Abstracts and reduces the models that a table of jobs lists, and checks the listed sizes.
//!
//! Neither mCRL2 nor an older simq takes all of a job's flags. They get the abstracted model as an
//! `.aut` file, and are held against a run of simq on that same file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::measure::Command;
use crate::report::Report;
use crate::targets::Bound::{Above, AtLeast, AtMost};
use crate::targets::{Ratio, all, judge};
use crate::trial::{self, BASELINE, BISIM, MCRL2_BISIM, Row, SIM, Trial};
use crate::{Only, Setup, Size};

const ON_AUT: &str = "simq on .aut";
const ONE_THREAD: &str = "simq -j 1";
const TWO_THREADS: &str = "simq -j 2";

/// The job that has targets of its own.
const HEADLINE: &str = "dining_10.five";

const COLUMNS: &str = "name\tfile\tflags\tbisim_states\tbisim_transitions\tstates\ttransitions";

/// A model, and the flags that abstract it.
pub struct Job {
    pub name: String,
    pub file: PathBuf,
    pub flags: Vec<String>,
}

/// What the table says that a job reduces to.
pub struct Sizes {
    bisimilar: Size,
    minimal: Size,
}

impl Job {
    fn parse(line: &str, data: &Path) -> Result<(Job, Sizes)> {
        let cells = Vec::from_iter(line.split('\t'));
        let [name, file, flags, _, _, _, _] = cells[..] else { bail!("expected 7 columns") };
        let size = |at: usize| {
            anyhow::Ok(Size { states: cells[at].parse()?, transitions: cells[at + 1].parse()? })
        };
        let flags = shlex::split(flags).context("a quote is not closed")?;
        let sizes = Sizes { bisimilar: size(3)?, minimal: size(5)? };
        Ok((Job { name: name.into(), file: data.join(file), flags }, sizes))
    }

    /// The command `simq WORDS... FILE FLAGS...`.
    pub fn simq(&self, setup: &Setup, words: &str) -> Command {
        setup.simq(words, &self.file).with_all(&self.flags)
    }

    fn run(&self, setup: &Setup, report: &mut Report, sizes: &Sizes) -> Result<Row> {
        let simq = |words| self.simq(setup, words);
        let scratch = setup.scratch()?;
        let aut = scratch.path().join("abstracted.aut");
        simq("convert").with("-o").with(&aut).output()?;
        let model = (self.name.clone(), setup.counts(&aut)?);
        let mut trial = Trial::new(setup, report, model, simq::Format::Aut)?;

        let size = trial.reduce(BISIM, simq("reduce -e bisim"))?;
        trial.agree("simq -e bisim and jobs.tsv", size, Some(sizes.bisimilar));
        for (tool, command) in [
            (SIM, simq("reduce")),
            (ONE_THREAD, simq("reduce").words("-j 1")),
            (TWO_THREADS, simq("reduce").words("-j 2")),
            (ON_AUT, setup.simq("reduce", &aut)),
        ] {
            let size = trial.reduce(tool, command)?;
            trial.agree(&format!("{tool} and jobs.tsv"), size, Some(sizes.minimal));
        }
        trial.baseline(&aut)?;
        trial.ltsconvert("-ebisim", &aut, BISIM)?;
        Ok(trial.row)
    }
}

/// The jobs of `data/large/jobs.tsv`.
pub fn listed(data: &Path) -> Result<Vec<(Job, Sizes)>> {
    let path = data.join("large/jobs.tsv");
    let text = std::fs::read_to_string(&path).with_context(|| path.display().to_string())?;
    ensure!(text.lines().next() == Some(COLUMNS), "{}:1: expected {COLUMNS:?}", path.display());
    let parse = |(line, number): (&str, usize)| {
        Job::parse(line, data).with_context(|| format!("{}:{number}", path.display()))
    };
    text.lines().zip(1..).skip(1).map(parse).collect()
}

pub fn run(setup: &Setup, report: &mut Report, data: &Path, only: &Only) -> Result<()> {
    let jobs = only.pick(listed(data)?, |(job, _)| job.name.clone())?;
    let rows = jobs.iter().map(|(job, sizes)| job.run(setup, report, sizes));
    let rows = &rows.collect::<Result<Vec<_>>>()?;

    trial::costs(report, "Jobs", rows, &[SIM, BISIM, ONE_THREAD, TWO_THREADS]);
    trial::costs(report, "Jobs, from the abstracted .aut", rows, &[ON_AUT, BASELINE, MCRL2_BISIM]);
    trial::sizes(report, "Jobs: states / transitions", rows, &[BISIM, SIM]);
    let is_headline = |row: &Row| row.name == HEADLINE;
    let is_long = |row: &Row| row.own(ONE_THREAD).is_some_and(|cost| cost.wall > 1.0);
    let ratio = |name, value: fn(&Row) -> Option<f64>| Ratio::new(name, rows, value);
    let ratios = vec![
        ratio("baseline / simq", |row| row.lead(BASELINE, ON_AUT)).each(
            AtLeast(10.0),
            HEADLINE,
            is_headline,
        ),
        ratio("peak MB", |row| Some(row.own(SIM)?.memory / 1e6)).each(
            AtMost(200.0),
            HEADLINE,
            is_headline,
        ),
        ratio("simq / -e bisim", |row| row.price(SIM, BISIM)).mean(AtMost(4.0), "jobs", all),
        ratio("ltsconvert -ebisim / simq", |row| row.lead(MCRL2_BISIM, ON_AUT)).each(
            Above(1.0),
            "jobs",
            all,
        ),
        ratio("one thread / two", |row| row.lead(ONE_THREAD, TWO_THREADS)).each(
            AtLeast(1.5),
            "jobs over 1 s on one thread",
            is_long,
        ),
    ];
    judge(report, "Jobs: ratios", rows, ratios);
    Ok(())
}

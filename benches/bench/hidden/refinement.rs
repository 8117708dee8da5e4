//! Checks implementations against their specifications beside `ltscompare`, each with its defaults.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use simq::Format;

use crate::measure::Command;
use crate::report::Report;
use crate::targets::Bound::AtLeast;
use crate::targets::{Ratio, all, judge};
use crate::trial::{self, Row, SIM, Trial};
use crate::{Only, Setup};

const PEER: &str = "ltscompare";
const COLUMNS: &str = "first\tsecond\ttrace\tweak-trace\tweak-failures\tfailures-divergence";
/// What `ltscompare` calls the fastest algorithm for the relation of each column.
const PEER_NAMES: [&str; 4] = ["trace-ac", "weak-trace-ac", "weak-failures", "failures-divergence"];
/// So many of the largest pairs are run, unless others are named.
const PAIRS: usize = 3;

struct Pair<'a> {
    name: &'a str,
    files: [PathBuf; 2],
    verdicts: [bool; 4],
}

impl<'a> Pair<'a> {
    /// None for a line that asks whether a specification is below its implementation.
    fn parse(line: &'a str, folder: &Path) -> Result<Option<Self>> {
        let cells = Vec::from_iter(line.split('\t'));
        let [first, second, a, b, c, d] = cells[..] else {
            bail!("expected 6 columns in {line:?}")
        };
        let files = [first, second].map(|name| folder.join(format!("{name}.aut.zst")));
        let verdicts = [a, b, c, d].map(|cell| cell == "yes");
        Ok(first.strip_suffix("_impl").map(|name| Pair { name, files, verdicts }))
    }

    /// A row for each relation.
    fn run(&self, setup: &Setup, report: &mut Report) -> Result<Vec<Row>> {
        let scratch = setup.scratch()?;
        let files = ["first.aut", "second.aut"].map(|name| scratch.path().join(name));
        for (packed, file) in self.files.iter().zip(&files) {
            crate::unpack(packed, file)?;
        }
        let (size, mut rows) = (setup.counts(&files[0])?, Vec::new());
        for ((relation, peer_name), holds) in
            COLUMNS.split('\t').skip(2).zip(PEER_NAMES).zip(self.verdicts)
        {
            let name = format!("{}, {relation}", self.name);
            let mut trial = Trial::new(setup, report, (name, size), Format::Aut)?;
            let compare = setup.simq(&format!("compare --preorder -e {relation}"), &files[0]);
            trial.measure(SIM, compare.with(&files[1]).ending_with(i32::from(!holds)))?;
            if let Some(ltscompare) = &setup.ltscompare {
                trial.measure(
                    PEER,
                    Command::new(ltscompare).with("-p").with(peer_name).with_all(&files),
                )?;
                let run = &trial.row.runs[PEER];
                let says = run.finished().map(|_| run.said.lines().any(|line| line == "true"));
                trial.agree("ltscompare and verdicts.tsv", says, Some(holds));
            }
            rows.push(trial.row);
        }
        Ok(rows)
    }
}

/// Runs the pairs of `data/refinement/verdicts.tsv`.
pub fn run(setup: &Setup, report: &mut Report, data: &Path, only: &Only) -> Result<()> {
    let folder = data.join("refinement");
    let path = folder.join("verdicts.tsv");
    let text = std::fs::read_to_string(&path).with_context(|| path.display().to_string())?;
    ensure!(text.lines().next() == Some(COLUMNS), "{}:1: expected {COLUMNS:?}", path.display());
    let pairs = text.lines().skip(1).filter_map(|line| Pair::parse(line, &folder).transpose());
    let mut pairs = only.pick(pairs.collect::<Result<_>>()?, |pair| pair.name.into())?;
    if only.only.is_empty() {
        pairs.sort_by_key(|pair| Reverse(pair.files[0].metadata().map_or(0, |file| file.len())));
        pairs.truncate(PAIRS);
    }
    let mut rows = Vec::new();
    for pair in pairs {
        rows.extend(pair.run(setup, report)?);
    }
    trial::costs(report, "Refinement", &rows, &[SIM, PEER]);
    let lead = Ratio::new("ltscompare / simq", &rows, |row| row.lead(PEER, SIM));
    judge(report, "Refinement: ratios", &rows, vec![lead.each(AtLeast(4.0), "refinement", all)]);
    Ok(())
}

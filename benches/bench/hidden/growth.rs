//! How time and memory grow with ten times the size, on the families with silent steps.

use anyhow::Result;
use simq::{Format, Relation};

use crate::common::silent::{FAMILIES, Family};
use crate::measure::Cost;
use crate::report::Report;
use crate::targets::Bound::AtMost;
use crate::targets::{Ratio, all, judge};
use crate::trial::{self, Row, Trial};
use crate::{Only, Setup};

const SIZE: u32 = 100_000;
const RELATIONS: [Relation; 2] = [Relation::BranchingBisim, Relation::DpBranchingBisim];

#[derive(clap::Args, Default)]
pub struct Options {
    #[command(flatten)]
    only: Only,
    /// The smaller size, which is about the number of states; by default 100000
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(10..=10_000_000))]
    size: Option<u32>,
    /// The relations; by default branching-bisim and dpbranching-bisim
    #[arg(short = 'e', long, value_name = "NAMES", value_delimiter = ',')]
    relations: Vec<Relation>,
    /// Further options for `simq reduce`, such as --check
    #[arg(long, value_name = "OPTIONS", default_value = "", allow_hyphen_values = true)]
    with: String,
}

/// The names of the runs at the two sizes.
fn tools(relation: Relation) -> [String; 2] {
    ["n", "10n"].map(|size| format!("{relation} at {size}"))
}

pub fn run(setup: &Setup, report: &mut Report, options: &Options) -> Result<()> {
    let relations = if options.relations.is_empty() { &RELATIONS[..] } else { &options.relations };
    let families = options.only.pick(FAMILIES.to_vec(), |family| family.0.into())?;
    let measure = |family| measure(setup, report, family, relations, options);
    let rows = &families.into_iter().map(measure).collect::<Result<Vec<_>>>()?;

    let mut ratios = Vec::new();
    for &relation in relations {
        let [small, large] = &tools(relation);
        trial::costs(report, &format!("Growth under {relation}"), rows, &[large, small]);
        let growth = |what, figure: fn(Cost) -> f64, bound| {
            // A smaller member that does not finish must miss the target too.
            let value = |row: &Row| match row.cost(small) {
                Some(before) => Some(figure(row.own(large)?) / figure(before)),
                None => Some(f64::INFINITY),
            };
            let name = format!("{what} at 10n / n, {relation}");
            Ratio::new(&name, rows, value).each(AtMost(bound), "families", all)
        };
        ratios.extend([growth("time", |c| c.wall, 15.0), growth("memory", |c| c.memory, 12.0)]);
    }
    judge(report, "Growth: ratios", rows, ratios);
    Ok(())
}

/// The row has the size of the larger member.
fn measure(
    setup: &Setup,
    report: &mut Report,
    (name, make): Family,
    relations: &[Relation],
    options: &Options,
) -> Result<Row> {
    let (scratch, size) = (setup.scratch()?, options.size.unwrap_or(SIZE) as usize);
    let files = ["small.aut", "large.aut"].map(|name| scratch.path().join(name));
    crate::write_aut(&make(size), &files[0])?;
    crate::write_aut(&make(10 * size), &files[1])?;
    let sizes = [setup.counts(&files[0])?, setup.counts(&files[1])?];
    let mut trial = Trial::new(setup, report, (name.into(), sizes[1]), Format::Aut)?;
    for &relation in relations {
        let words = format!("reduce -e {relation} {}", options.with);
        for ((tool, file), size) in tools(relation).iter().zip(&files).zip(sizes) {
            // The raw figures name the size of each run.
            trial.row.size = size;
            if trial.reduce(tool, setup.simq(&words, file))?.is_none() {
                break;
            }
        }
    }
    Ok(Row { size: sizes[1], ..trial.row })
}

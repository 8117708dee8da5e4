//! Collects one task's results, and writes them as Markdown and as a table of raw figures.

use std::process::ExitCode;

use anyhow::Result;

use crate::Setup;
use crate::measure::{Command, Cost, Ending, Run};

pub struct Report {
    /// The stem of the files that it writes.
    name: &'static str,
    markdown: String,
    raw: String,
    /// The lines of the table of targets.
    verdicts: Vec<Vec<String>>,
    /// Wrong sizes, and runs of simq that failed.
    faults: Vec<String>,
}

impl Report {
    pub fn new(name: &'static str) -> Report {
        let raw = "model\tsize\ttool\tending\twall_s\tcpu_s\tpeak_bytes\n".into();
        Report { name, markdown: String::new(), raw, verdicts: Vec::new(), faults: Vec::new() }
    }

    /// Measures `command` on a model of some size, and records the result.
    pub fn measure(
        &mut self,
        setup: &Setup,
        (model, size): (&str, u64),
        tool: &str,
        command: &Command,
    ) -> Result<Run> {
        let run = command.measure(&setup.limits)?;
        let (Cost { wall, cpu, memory }, ending) = (run.cost, run.ending.name());
        self.raw += &format!("{model}\t{size}\t{tool}\t{ending}\t{wall:.6}\t{cpu:.6}\t{memory}\n");
        eprintln!("{model}, {tool}: {}", time_and_memory(&run));
        if run.ending == Ending::Failed {
            eprintln!("{}", run.said);
            if command.words[0] == setup.simq {
                self.fault(format!("{model}: {tool} failed"));
            }
        }
        Ok(run)
    }

    pub fn fault(&mut self, text: String) {
        eprintln!("fault: {text}");
        self.faults.push(text);
    }

    /// Adds a line to the table of targets, which ends the report.
    pub fn verdict(&mut self, cells: Vec<String>) {
        self.verdicts.push(cells);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.markdown += &format!("{text}\n\n");
    }

    /// Adds a table whose first column is aligned to the left, and the others to the right.
    pub fn table(&mut self, title: &str, head: &[impl AsRef<str>], rows: &[Vec<String>]) {
        let head: Vec<String> = head.iter().map(|name| name.as_ref().into()).collect();
        let width = |column: usize| {
            rows.iter().chain([&head]).map(|row| row[column].chars().count()).fold(3, usize::max)
        };
        let widths: Vec<usize> = (0..head.len()).map(width).collect();
        let rule = widths
            .iter()
            .enumerate()
            .map(|(column, &width)| "-".repeat(width - 1) + if column == 0 { "-" } else { ":" });
        self.paragraph(&format!("## {title}"));
        for row in [&head, &rule.collect()].into_iter().chain(rows) {
            self.markdown += &format!("| {:<1$} |", row[0], widths[0]);
            for (cell, &width) in row.iter().zip(&widths).skip(1) {
                self.markdown += &format!(" {cell:>width$} |");
            }
            self.markdown.push('\n');
        }
        self.markdown.push('\n');
    }

    /// Prints and saves the report. The exit status is 1 after a fault, but not for a missed target.
    pub fn finish(mut self, setup: &Setup) -> Result<ExitCode> {
        let verdicts = std::mem::take(&mut self.verdicts);
        if !verdicts.is_empty() {
            let head = "Ratio|Scope|Target|Models|Least|Geometric mean|Most|Result";
            self.table("Targets", &Vec::from_iter(head.split('|')), &verdicts);
        }
        for fault in self.faults.clone() {
            self.paragraph(&format!("**Fault:** {fault}"));
        }
        let limits = &setup.limits;
        self.markdown += &format!(
            "Best of up to {} runs, each within {} s and {} GB of address space, on {} cores.\n",
            limits.repeats,
            limits.time_limit,
            limits.memory_limit,
            std::thread::available_parallelism()?,
        );
        std::fs::create_dir_all(&setup.out)?;
        let stem = setup.out.join(self.name);
        std::fs::write(stem.with_extension("md"), &self.markdown)?;
        std::fs::write(stem.with_extension("tsv"), &self.raw)?;
        print!("{}", self.markdown);
        eprintln!("saved as {}.*", stem.display());
        Ok(ExitCode::from(u8::from(!self.faults.is_empty())))
    }
}

/// A number with about three significant digits.
pub fn number(value: f64) -> String {
    match value {
        ..9.995 => format!("{value:.2}"),
        9.995..99.95 => format!("{value:.1}"),
        _ if !value.is_finite() => "unfinished".into(),
        _ => count(value.round() as u64),
    }
}

/// A whole number with its thousands set off.
pub fn count(value: u64) -> String {
    match value {
        ..1000 => value.to_string(),
        _ => format!("{},{:03}", count(value / 1000), value % 1000),
    }
}

pub fn seconds(value: f64) -> String {
    if value < 1.0 { format!("{} ms", number(value * 1e3)) } else { format!("{} s", number(value)) }
}

pub fn megabytes(bytes: f64) -> String {
    format!("{} MB", number(bytes / 1e6))
}

pub fn time_and_memory(run: &Run) -> String {
    let show = |cost: Cost| format!("{}, {}", seconds(cost.wall), megabytes(cost.memory));
    run.finished().map_or_else(|| run.ending.name().into(), show)
}

/// A ratio, marked if it misses its target.
pub fn judged(ratio: f64, passes: bool) -> String {
    if passes { number(ratio) } else { format!("{} **miss**", number(ratio)) }
}

pub fn pass_or_miss(passes: bool) -> &'static str {
    if passes { "pass" } else { "**miss**" }
}

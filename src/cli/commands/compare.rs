//! `simq compare`.

use std::fmt::Write as _;
use std::io::Write as _;

use anyhow::{Result, ensure};
use simq::{CompareOptions, Comparison, Relation};

use crate::args::Compare;
use crate::input::Source;
use crate::output::{self, Output};
use crate::{Status, report};

pub fn run(args: &Compare) -> Result<Status> {
    let sources = [&args.first, &args.second].map(|path| Source::new(path.as_path()));
    ensure_possible(args)?;
    Source::prepare(&sources)?;
    let reading = args.reading.options()?;
    let mut formula = Output::open_extra(args.formula.as_deref(), &sources)?;
    let mut witness = Output::open_extra(args.counterexample.as_deref(), &sources)?;
    Output::ensure_distinct(&[
        ("the formula", formula.as_ref()),
        ("the counterexample", witness.as_ref()),
    ])?;
    let format = witness.as_ref().map(|output| output.format(&args.writing)).transpose()?.flatten();

    let inputs = [sources[0].read(&reading)?, sources[1].read(&reading)?];
    let mut options = CompareOptions::default();
    options.method = args.solving.method(&[&inputs[0].model, &inputs[1].model]);
    options.preorder = args.preorder;
    options.explain = true;
    let both = format!("{} and {}", sources[0], sources[1]);
    let comparison = simq::compare(&inputs[0].model, &inputs[1].model, options)
        .map_err(|error| report::about(&both, error))?;
    report::warn(both, &comparison.warnings);

    let answer = answer(&comparison, args.solving.relation, sources);
    if formula.iter().chain(&witness).any(Output::is_stdout) {
        report::print(answer.as_bytes());
    } else {
        output::print(|sink| sink.write_all(answer.as_bytes()))?;
    }
    if let Some(explanation) = &comparison.explanation {
        if let Some(output) = &mut witness
            && let Some(model) = explanation.counterexample()
        {
            let holder = &inputs[usize::from(!explanation.holds_in_first())];
            output.write_model(&model, format.unwrap_or(holder.format), &args.writing)?;
        }
        if let Some(output) = &mut formula {
            let warnings = output.write(|sink| explanation.write_mcrl2(sink))?;
            report::warn(output, warnings);
        }
    }
    output::commit(formula.into_iter().chain(witness))?;
    let status = if comparison.holds { Status::Yes } else { Status::No };
    super::abandon((inputs, comparison));
    Ok(status)
}

fn ensure_possible(args: &Compare) -> Result<()> {
    let relation = args.solving.relation;
    if args.counterexample.is_some() {
        ensure!(
            matches!(relation, Relation::Sim | Relation::WeakSim),
            "--counterexample needs -e sim or -e weak-sim; for {relation}, use --formula"
        );
    } else {
        ensure!(
            args.writing.to.is_none() && args.writing.aut_dialect.is_none(),
            "--to and --aut-dialect describe the file of --counterexample, which is not given"
        );
    }
    Ok(())
}

/// The verdict in its first word, then the directions, then the formula.
fn answer(comparison: &Comparison, relation: Relation, sources: [Source<'_>; 2]) -> String {
    let [a, b] = sources.map(Source::printable);
    let (verdict, not) = if comparison.holds { ("yes", "") } else { ("no", "not ") };
    let simulates = |upper: &str, holds: bool, lower: &str| {
        format!("{upper} {} {lower}", if holds { "simulates" } else { "does not simulate" })
    };
    let forward = simulates(&b, comparison.first_below_second, &a);
    let equivalence = format!("{verdict}: {a} and {b} are {not}equivalent under {relation}\n");
    let mut text = match comparison.second_below_first {
        None => format!("{verdict}: {forward} under {relation}\n"),
        Some(_) if comparison.holds || relation == Relation::Bisim => equivalence,
        Some(backward) => format!("{equivalence}{forward}\n{}\n", simulates(&a, backward, &b)),
    };
    if let Some(formula) = &comparison.explanation {
        let (holder, other) = if formula.holds_in_first() { (a, b) } else { (b, a) };
        let depth = formula.depth();
        _ = writeln!(text, "true in {holder} and false in {other}, at depth {depth}:\n{formula}");
    }
    text
}

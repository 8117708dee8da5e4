//! `simq compare`.

mod json;

use anyhow::{Result, ensure};
use simq::{CompareOptions, Comparison, Difference, Explanation, Relation};

use super::method;
use crate::args::Compare;
use crate::input::Source;
use crate::output::{self, Answer, Output};
use crate::status::Status;
use crate::system::memory;
use crate::{report, together};

pub fn run(args: &Compare) -> Result<Status> {
    let sources = [&args.first, &args.second].map(|path| Source::new(path.as_path()));
    ensure_possible(args)?;
    Source::prepare(&sources)?;
    let mut reading = args.reading.options()?;
    reading.remember_actions = !args.no_explain;
    let mut formula = Output::open_extra(args.formula.as_deref(), &sources)?;
    let mut witness = Output::open_extra(args.counterexample.as_deref(), &sources)?;
    Output::ensure_distinct(&[
        ("the formula", formula.as_ref()),
        ("the counterexample", witness.as_ref()),
    ])?;
    ensure!(
        !args.json || !formula.iter().chain(&witness).any(Output::is_stdout),
        "--json needs standard output for itself; name a file for --formula and --counterexample"
    );
    formula.iter().try_for_each(|formula| formula.warn_of_suffix("a formula", &["mcf"]))?;
    let format = witness.as_ref().map(|output| output.format(&args.writing)).transpose()?.flatten();

    let inputs = together::read(sources, &reading)?;
    let models = inputs.each_ref().map(|input| &input.model);
    let relation = args.solving.relation_for(&models);
    let mut options = CompareOptions::default();
    options.method = args.solving.method(&models);
    options.preorder = args.preorder;
    let both = format!("{} and {}", sources[0], sources[1]);
    options.validate().map_err(|error| report::about(&both, error))?;
    report::diagnose(&both, &relation.diagnostics(&models))?;
    let is_language = relation == Relation::Language;
    let on_progress = if is_language { method::on_words_progress } else { method::on_progress };
    let decision = simq::decide_with(models[0], models[1], options, on_progress)
        .map_err(|error| report::about(&both, error))?;
    let comparison = decision.comparison();
    report::warn(&both, &comparison.warnings)?;

    let mut answer = Answer::beside(formula.iter().chain(&witness));
    if !args.json {
        answer.say(&verdict(comparison, relation, sources))?;
    }
    let explanation = if args.no_explain { None } else { decision.explain() };
    if let Some(explanation) = &explanation {
        if !args.json {
            answer.say(&reason(explanation, sources))?;
            let [a, b] = sources.map(Source::printable);
            answer.say(&explanation.story().describe(models, [&a, &b]))?;
        }
        if let Some(output) = &mut witness
            && let Some(model) = explanation.counterexample()
        {
            let holder = &inputs[usize::from(!explanation.holds_in_first())];
            output.write_model(&model, format.unwrap_or(holder.format), &args.writing)?;
        }
        if let Some(output) = &mut formula {
            let warnings = output.write(|sink| explanation.write_mcrl2(sink))?;
            report::warn(output, warnings)?;
        }
    }
    if args.json {
        let (explanation, warnings) = (explanation.as_ref(), &report::warnings());
        let report = json::Report { relation, sources, models, comparison, explanation, warnings };
        answer.say(&format!("{report}\n"))?;
    }
    answer.finish()?;
    output::commit(formula.into_iter().chain(witness))?;
    let status = if comparison.holds { Status::Yes } else { Status::No };
    memory::abandon((decision, explanation));
    memory::abandon(inputs);
    Ok(status)
}

fn ensure_possible(args: &Compare) -> Result<()> {
    let relation = args.solving.relation.unwrap_or_default();
    CompareOptions::from(relation).validate()?;
    if args.counterexample.is_some() {
        ensure!(
            relation.has_counterexamples(),
            "--counterexample needs -e sim, weak-sim, trace, weak-trace or language; for {relation}, use --formula"
        );
    } else {
        ensure!(
            args.writing.to.is_none() && args.writing.aut_dialect.is_none(),
            "--to and --aut-dialect describe the file of --counterexample, which is not given"
        );
    }
    Ok(())
}

/// The verdict in its first word, then the directions.
fn verdict(comparison: &Comparison, relation: Relation, sources: [Source<'_>; 2]) -> String {
    let [a, b] = sources.map(Source::printable);
    let (verdict, not) = if comparison.holds { ("yes", "") } else { ("no", "not ") };
    // A strong bisimulation is a simulation, and is worded as one.
    let is_bisimulation = relation.is_symmetric() && relation != Relation::Bisim;
    let below = |lower: &str, holds: bool, upper: &str| match holds {
        true if relation == Relation::Language => format!("{upper} accepts every word of {lower}"),
        false if relation == Relation::Language => {
            format!("{upper} does not accept every word of {lower}")
        }
        true if Relation::LINEAR_TIME.contains(&relation) => format!("{lower} refines {upper}"),
        false if Relation::LINEAR_TIME.contains(&relation) => {
            format!("{lower} does not refine {upper}")
        }
        true if is_bisimulation => format!("{upper} matches each initial state of {lower}"),
        false if is_bisimulation => format!("{upper} does not match each initial state of {lower}"),
        true => format!("{upper} simulates {lower}"),
        false => format!("{upper} does not simulate {lower}"),
    };
    let forward = below(&a, comparison.first_below_second, &b);
    let equivalence = format!("{verdict}: {a} and {b} are {not}equivalent under {relation}\n");
    match comparison.second_below_first {
        None => format!("{verdict}: {forward} under {relation}\n"),
        Some(_) if comparison.holds || relation.is_symmetric() => equivalence,
        Some(backward) => format!("{equivalence}{forward}\n{}\n", below(&b, backward, &a)),
    }
}

/// The formula, after a line that says where it holds and how deep it is. A word needs no
/// formula, and its story spells it.
fn reason(formula: &Explanation, sources: [Source<'_>; 2]) -> String {
    let [a, b] = sources.map(Source::printable);
    let (holder, other) = if formula.holds_in_first() { (a, b) } else { (b, a) };
    if let Difference::Word { word, .. } = &formula.story().difference {
        let which = if formula.has_least_depth() { "a shortest word" } else { "a word" };
        return format!(
            "{which} that {holder} accepts and {other} does not has length {}\n",
            word.len()
        );
    }
    let depth = formula.depth();
    let caveat = if formula.has_least_depth() { "" } else { ", which may not be the least" };
    format!("true in {holder} and false in {other}, at depth {depth}{caveat}:\n{formula}\n")
}

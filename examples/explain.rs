//! Checks an implementation against its specification, and walks the explanation of a "no".
//!
//!     cargo run --example explain                    # two built-in models
//!     cargo run --example explain IMPL SPEC [HIDE...]

use std::collections::{BTreeSet, HashSet};
use std::process::ExitCode;

use simq::{CompareOptions, Connective, Difference, Explanation, Model, ReadOptions, Relation};

const LOSSY: &str = "des (0,5,4)\n(0,put,1)\n(1,send,2)\n(2,get,0)\n(2,lose,3)\n(3,alarm,0)\n";
const BUFFER: &str = "des (0,2,2)\n(0,put,1)\n(1,get,0)\n";

fn main() -> simq::Result<ExitCode> {
    let mut reading = ReadOptions::default();
    reading.remember_actions = true;
    let [first, second] = match &Vec::from_iter(std::env::args().skip(1))[..] {
        [] => {
            reading.hide = vec!["send".into(), "lose".into()];
            [LOSSY, BUFFER].map(|text| simq::read(text.as_bytes(), &reading))
        }
        [first, second, hide @ ..] => {
            reading.hide = hide.to_vec();
            [first, second].map(|path| simq::read_file(path, &reading))
        }
        [_] => {
            eprintln!("usage: explain [IMPL SPEC [HIDE...]]");
            return Ok(ExitCode::from(2));
        }
    };
    let (implementation, specification) = (first?.model, second?.model);

    let mut options = CompareOptions::from(Relation::WeakSim);
    (options.preorder, options.explain) = (true, true);
    let comparison = simq::compare(&implementation, &specification, options)?;
    comparison.diagnostics.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let Some(explanation) = comparison.explanation else {
        println!("the implementation meets the specification");
        return Ok(ExitCode::SUCCESS);
    };
    println!("only the implementation satisfies {explanation}");
    println!("that formula speaks of {:?}", labels(&explanation));
    print!("{}", explanation.story().describe([&implementation, &specification], ["impl", "spec"]));
    print_test_case(&explanation, &implementation);
    Ok(ExitCode::FAILURE)
}

/// The visible actions and the propositions in the formula. Shared parts are visited once.
fn labels(explanation: &Explanation) -> BTreeSet<String> {
    let (mut labels, mut seen) = (BTreeSet::new(), HashSet::new());
    let mut stack = vec![explanation.formula()];
    while let Some(part) = stack.pop() {
        let label = match part.connective() {
            Connective::Has(proposition) | Connective::Lacks(proposition) => Some(proposition),
            Connective::Diamond { action, .. } | Connective::Box { action } => action,
            _ => None,
        };
        labels.extend(label.map(|label| String::from_utf8_lossy(label).into_owned()));
        stack.extend(part.operands().filter(|operand| seen.insert(operand.id())));
    }
    labels
}

/// Prints the implementation's side of the story, as a test harness might replay it.
fn print_test_case(explanation: &Explanation, implementation: &Model) {
    let story = explanation.story();
    let last = match &story.difference {
        Difference::Action { attacker: 0, path, .. } => Some(path),
        _ => None,
    };
    println!("to reproduce:");
    for step in story.rounds.iter().map(|round| &round.paths[0]).chain(last).flat_map(|p| &p[..]) {
        let action = step.original.as_ref().unwrap_or(&step.action);
        let state = implementation.state_name(step.target);
        println!("  do {}, expect state {}", action.escape_ascii(), state.escape_ascii());
    }
}

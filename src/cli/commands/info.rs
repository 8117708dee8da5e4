//! `simq info`.

use std::io::Write;

use anyhow::Result;
use serde_json::{Value, json};

use crate::args::Info;
use crate::input::Source;
use crate::{Status, output};

pub fn run(args: &Info) -> Result<Status> {
    let input = Source::new(args.input.as_deref()).read(&args.reading.options()?)?;
    let summary = tracing::info_span!("count").in_scope(|| input.model.summary());
    // An omitted state has no transitions, in or out.
    let omitted = input.omitted_states;
    let facts = [
        ("format", json!(input.format.name())),
        ("states", json!(summary.states + omitted)),
        ("transitions", json!(summary.transitions)),
        ("actions", json!(summary.actions)),
        ("propositions", json!(summary.propositions)),
        ("initial", json!(summary.initial)),
        ("deadlocks", json!(summary.deadlocks + omitted)),
        ("unreachable", json!(summary.unreachable + omitted)),
        ("deterministic", json!(summary.deterministic)),
    ];
    output::print(|sink| {
        if args.json {
            return writeln!(sink, "{}", Value::from_iter(facts));
        }
        facts.iter().try_for_each(|(name, value)| match value {
            Value::String(text) => writeln!(sink, "{name:15}{text}"),
            Value::Bool(holds) => writeln!(sink, "{name:15}{}", if *holds { "yes" } else { "no" }),
            count => writeln!(sink, "{name:15}{count}"),
        })
    })?;
    super::abandon(input);
    Ok(Status::Yes)
}

//! What `reduce --stats` prints on standard error. `docs/cli.md` lists the JSON keys.

use std::fmt::Display;
use std::time::Duration;

use serde_json::{Value, json};
use simq::{Input, Reduction, Relation};

use crate::args::StatsStyle;
use crate::input::Part;
use crate::size::Size;
use crate::system::memory;
use crate::{observer, report};

/// One finished reduction.
pub struct Stats<'a> {
    pub part: Part<'a>,
    pub relation: Relation,
    pub input: Input,
    pub reduction: Reduction,
}

impl Stats<'_> {
    pub fn print(&self, style: StatsStyle, time: Duration) {
        let Stats { part, relation, input, reduction } = self;
        let states_in = input.model.state_count() + input.omitted_states;
        let transitions_in = input.model.transition_count();
        let states_out = reduction.model.state_count();
        let transitions_out = reduction.model.transition_count();
        let phases = observer::take_phase_times();
        let seconds = |time: &Duration| time.as_micros() as f64 / 1e6;
        let text = match style {
            StatsStyle::Json => {
                let mut facts = json!({
                    "file": part.source.to_string(),
                    "relation": relation.name(),
                    "states_in": states_in,
                    "transitions_in": transitions_in,
                    "classes": reduction.classes,
                    "states_out": states_out,
                    "transitions_out": transitions_out,
                    "seconds": seconds(&time),
                    "phases": Value::from_iter(phases.iter().map(|(name, time)| (*name, seconds(time)))),
                    "peak_heap_bytes": memory::peak(),
                });
                part.number.iter().for_each(|number| facts["automaton"] = json!(number));
                facts.to_string()
            }
            StatsStyle::Text => {
                let phases = phases.iter().map(|(name, time)| format!("{name} {time:.1?}"));
                [
                    format!("{} under {relation}", report::printable(part.to_string().as_bytes())),
                    format!("states       {states_in} -> {states_out}"),
                    format!("transitions  {transitions_in} -> {transitions_out}"),
                    format!("classes      {}", reduction.classes),
                    format!("time         {time:.1?} ({})", phases.collect::<Vec<_>>().join(", ")),
                    format!("peak heap    {}", Size(memory::peak())),
                ]
                .join("\n  ")
            }
        };
        report::print((text + "\n").as_bytes());
    }
}

/// Prints the JSON line of a file of a batch that failed, so that every file has one.
pub fn print_failure(style: Option<StatsStyle>, file: impl Display, error: impl Display) {
    if style == Some(StatsStyle::Json) {
        let line = json!({ "file": file.to_string(), "error": format!("{error:#}") });
        report::print(format!("{line}\n").as_bytes());
    }
}

//! `simq preorder`. Each style is streamed, in memory linear in the number of states.

use std::io::{self, Write};

use anyhow::{Result, bail, ensure};
use simq::{ClassId, Input, Model, Preorder, Relation, StateId};

use crate::args::{self, PreorderStyle};
use crate::input::Source;
use crate::output::Output;
use crate::status::Status;
use crate::system::memory;
use crate::{names, report};

pub fn run(args: &args::Preorder) -> Result<Status> {
    if let Some(relation) = args.solving.relation {
        ensure!(
            !args.backward || Relation::AUTOMATA.contains(&relation),
            "--backward needs -e language or -e omega-language; {relation} has no backward order"
        );
        relation.require_states("a preorder")?;
    }
    let source = Source::new(args.input.as_deref());
    let reading = args.reading.options()?;
    let output = match Output::open_extra(args.output.as_deref(), &[source])? {
        Some(output) => output,
        None => Output::open(None)?,
    };
    output.warn_of_input(source, false)?;
    let style = args.format.map_or_else(|| style_for(&output), Ok)?;
    let Input { model, reduction_warning, .. } = source.read(&reading)?;
    let relation = args.solving.relation_for(&[&model]);
    report::warn(source, reduction_warning.filter(|_| !Relation::AUTOMATA.contains(&relation)))?;
    report::diagnose(source, &relation.diagnostics(&[&model]))?;
    if let PreorderStyle::Json = style
        && let Some(name) = first_legacy_name(&model)
    {
        bail!("{source}: JSON needs Unicode, but the state name \"{name}\" is not UTF-8");
    }
    let solve = if args.backward { simq::backward_preorder } else { simq::preorder };
    let preorder = solve(&model, args.solving.method(&[&model]))
        .map_err(|error| report::about(source, error))?;
    let _phase = tracing::info_span!("write").entered();
    let mut by_class: Vec<StateId> = model.states().collect();
    by_class.sort_by_key(|&state| preorder.class_of(state));
    let members =
        by_class.chunk_by(|&s, &t| preorder.class_of(s) == preorder.class_of(t)).collect();
    let printer = Printer { model: &model, preorder: &preorder, members };
    output.write_alone(|sink| match style {
        PreorderStyle::Pairs => printer.pairs(sink),
        PreorderStyle::Json => printer.json(sink, relation),
        PreorderStyle::Dot => printer.hasse_diagram(sink),
    })?;
    memory::abandon((model, preorder));
    Ok(Status::Yes)
}

/// The style that the output's suffix asks for.
fn style_for(output: &Output) -> Result<PreorderStyle> {
    Ok(match output.promise().as_deref() {
        Some("json") => PreorderStyle::Json,
        Some("dot" | "gv") => PreorderStyle::Dot,
        _ => output.warn_of_suffix("lines with tabs", &["tsv"]).map(|()| PreorderStyle::Pairs)?,
    })
}

/// The first state name that is not UTF-8, as a message can show it.
fn first_legacy_name(model: &Model) -> Option<String> {
    let mut names = model.states().map(|state| model.state_name(state));
    names.find(|name| str::from_utf8(name).is_err()).map(|name| report::printable(&name))
}

struct Printer<'a> {
    model: &'a Model,
    preorder: &'a Preorder,
    /// The states of each class, in input order.
    members: Vec<&'a [StateId]>,
}

impl Printer<'_> {
    fn classes(&self) -> impl Iterator<Item = ClassId> {
        (0..self.members.len()).map(ClassId::new)
    }

    /// All pairs of different states, sorted by their places in the input.
    fn pairs(&self, sink: &mut impl Write) -> io::Result<()> {
        let (mut texts, mut bounds) = (Vec::new(), vec![0]);
        for state in self.model.states() {
            names::push_field(&mut texts, self.model, state);
            bounds.push(texts.len());
        }
        let name = |state: StateId| &texts[bounds[state.index()]..bounds[state.index() + 1]];
        let (mut uppers, mut uppers_of) = (Vec::<StateId>::new(), None);
        for lower in self.model.states() {
            let class = self.preorder.class_of(lower);
            if uppers_of.replace(class) != Some(class) {
                uppers.clear();
                for upper in self.preorder.above(class).into_iter().chain([class]) {
                    uppers.extend(self.members[upper.index()]);
                }
                uppers.sort();
            }
            for &upper in uppers.iter().filter(|&&upper| upper != lower) {
                for part in [name(lower), b"\t", name(upper), b"\n"] {
                    sink.write_all(part)?;
                }
            }
        }
        Ok(())
    }

    /// The classes as lists of names, and all pairs of different classes by their indices.
    fn json(&self, sink: &mut impl Write, relation: Relation) -> io::Result<()> {
        write!(sink, "{{\n  \"relation\": \"{relation}\",\n  \"classes\": [")?;
        for (index, members) in self.members.iter().enumerate() {
            sink.write_all(if index == 0 { b"\n    [" } else { b",\n    [" })?;
            for (index, &state) in members.iter().enumerate() {
                sink.write_all(if index == 0 { b"" } else { b", " })?;
                let name = self.model.state_name(state);
                serde_json::to_writer(&mut *sink, &String::from_utf8_lossy(&name))?;
            }
            sink.write_all(b"]")?;
        }
        sink.write_all(b"\n  ],\n  \"order\": [")?;
        let mut separator = "";
        for lower in self.classes() {
            for upper in self.preorder.above(lower) {
                write!(sink, "{separator}\n    [{}, {}]", lower.index(), upper.index())?;
                separator = ",";
            }
        }
        sink.write_all(if separator.is_empty() { b"]\n}\n" } else { b"\n  ]\n}\n" })
    }

    /// A node per class, and an arrow up to each class directly above it.
    fn hasse_diagram(&self, sink: &mut impl Write) -> io::Result<()> {
        const NAMES_PER_LINE: usize = 6;
        const NAMES_PER_NODE: usize = 60;
        writeln!(sink, "digraph preorder {{\n  rankdir=BT;\n  node [shape=box, style=rounded];")?;
        for (class, members) in self.members.iter().enumerate() {
            let mut label = String::new();
            for (index, &state) in members.iter().take(NAMES_PER_NODE).enumerate() {
                if index > 0 {
                    label.push_str(if index % NAMES_PER_LINE == 0 { ",\\n" } else { ", " });
                }
                let name = report::printable(&self.model.state_name(state));
                label.push_str(
                    &name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"),
                );
            }
            if members.len() > NAMES_PER_NODE {
                label.push_str(&format!("\\nand {} more", members.len() - NAMES_PER_NODE));
            }
            writeln!(sink, "  c{class} [label=\"{label}\"];")?;
        }
        for lower in self.classes() {
            for upper in self.preorder.covers(lower) {
                writeln!(sink, "  c{} -> c{};", lower.index(), upper.index())?;
            }
        }
        writeln!(sink, "}}")
    }
}

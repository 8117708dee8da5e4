//! `simq info`: a model's counts, and its labels by frequency.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anyhow::Result;
use serde_json::{Value, json};
use simq::{Input, Inventory, Tally};

use crate::args::Info;
use crate::input::Source;
use crate::output::{self, Output};
use crate::report;
use crate::status::Status;
use crate::system::memory;

/// The rows of a table, and the columns of a label, without `--all`.
const ROWS: usize = 20;
const WIDTH: usize = 100;

/// The model's format and counts, by their names.
type Facts = Vec<(&'static str, Value)>;

pub fn run(args: &Info) -> Result<Status> {
    let inputs = Source::new(args.input.as_deref()).read_each(&args.reading.options()?)?;
    let mut output = Output::open(None)?;
    for item in inputs {
        let (part, input) = item?;
        output.turn_to(part);
        output.write(|sink| {
            let mut sink = BufWriter::new(sink);
            describe(args, &input, part.number, &mut sink)?;
            Ok(sink.flush()?)
        })?;
        if part.number.is_none() || output.is_closed() {
            memory::abandon(input);
            break;
        }
    }
    output::commit([output])?;
    Ok(Status::Yes)
}

/// `number` is the model's place in a stream.
fn describe(
    args: &Info,
    input: &Input,
    number: Option<usize>,
    sink: &mut impl Write,
) -> io::Result<()> {
    let summary = tracing::info_span!("count").in_scope(|| input.model.summary());
    // An omitted state has no transitions, in or out.
    let omitted = input.omitted_states;
    let mut facts = Vec::from_iter(number.map(|number| ("automaton", json!(number))));
    facts.extend([
        ("format", json!(input.format.name())),
        ("states", json!(summary.states + omitted)),
        ("transitions", json!(summary.transitions)),
        ("actions", json!(summary.actions)),
        ("propositions", json!(summary.propositions)),
        ("initial", json!(summary.initial)),
        ("deadlocks", json!(summary.deadlocks + omitted)),
        ("unreachable", json!(summary.unreachable + omitted)),
        ("deterministic", json!(summary.deterministic)),
        ("accepting", json!(summary.accepting)),
    ]);
    facts.extend((summary.marked_edges > 0).then(|| ("marked_edges", json!(summary.marked_edges))));
    facts.extend(input.model.acceptance_condition().map(|text| ("condition", json!(text))));
    let inventory = tracing::info_span!("count").in_scope(|| input.model.inventory());
    let tables = tables(inventory, args.all);
    if args.json {
        return write_json(sink, facts, &tables);
    }
    sink.write_all(if number > Some(1) { b"\n" } else { b"" })?;
    write_text(sink, facts, &tables)
}

/// The most frequent labels or names of one kind.
struct Table<'a> {
    heading: &'static str,
    /// Its key in JSON.
    key: &'static str,
    /// For names: the column that counts a name's distinct labels, and the key for all names.
    grouping: Option<(&'static str, &'static str)>,
    rows: Vec<Tally<'a>>,
    /// The number of rows, with those that are left out.
    total: usize,
    /// The columns of text after which a label is cut.
    width: usize,
    /// Whether it only repeats the next table.
    is_redundant: bool,
}

fn tables(inventory: Inventory<'_>, all: bool) -> [Table<'_>; 4] {
    let Inventory { actions, action_names, propositions, variables, .. } = inventory;
    let are_plain = action_names.iter().map(|name| name.name).eq(actions.iter().map(|a| a.name));
    // Beneath their names, labels are mere examples.
    let most_actions = if are_plain { ROWS } else { ROWS / 2 };
    let most_propositions = if variables.is_empty() { ROWS } else { ROWS / 2 };
    let table = |heading, key, grouping, mut rows: Vec<_>, most| {
        let order = |a: &Tally<'_>, b: &Tally<'_>| b.count.cmp(&a.count).then(a.name.cmp(b.name));
        let total = rows.len();
        if !all && most < total {
            rows.select_nth_unstable_by(most, order);
            rows.truncate(most);
        }
        rows.sort_unstable_by(order);
        let width = if all { usize::MAX } else { WIDTH };
        Table { heading, key, grouping, rows, total, width, is_redundant: false }
    };
    let by_name = Some(("forms", "action_names"));
    let names = table("action name", "action_name_counts", by_name, action_names, ROWS);
    [
        Table { is_redundant: are_plain, ..names },
        table("action", "action_counts", None, actions, most_actions),
        table("variable", "variable_counts", Some(("values", "variables")), variables, ROWS),
        table("proposition", "proposition_counts", None, propositions, most_propositions),
    ]
}

fn write_text(sink: &mut impl Write, facts: Facts, tables: &[Table<'_>]) -> io::Result<()> {
    facts.iter().try_for_each(|(name, value)| match value {
        Value::String(text) => writeln!(sink, "{name:15}{text}"),
        Value::Bool(holds) => writeln!(sink, "{name:15}{}", if *holds { "yes" } else { "no" }),
        count => writeln!(sink, "{name:15}{count}"),
    })?;
    for table in tables.iter().filter(|table| table.total > 0 && !table.is_redundant) {
        let mut line =
            |start: &str, count: &dyn Display, distinct: &dyn Display, name: &str| match table
                .grouping
            {
                Some(_) => writeln!(sink, "{start}{count:>10}{distinct:>10}  {name}"),
                None => writeln!(sink, "{start}{count:>10}  {name}"),
            };
        line("\n", &"count", &table.grouping.unwrap_or_default().0, table.heading)?;
        for row in &table.rows {
            let name = report::printable(row.name);
            line("", &row.count, &row.distinct, &console::truncate_str(&name, table.width, "..."))?;
        }
        if let more @ 1.. = table.total - table.rows.len() {
            line("", &"", &"", &format!("and {more} more, which --all lists"))?;
        }
    }
    Ok(())
}

/// The rows are written one by one, since there can be millions.
fn write_json(sink: &mut impl Write, facts: Facts, tables: &[Table<'_>]) -> io::Result<()> {
    let totals = tables.iter().filter_map(|table| Some((table.grouping?.1, json!(table.total))));
    let counts = Value::from_iter(facts.into_iter().chain(totals)).to_string();
    sink.write_all(counts.trim_end_matches('}').as_bytes())?;
    for table in tables {
        write!(sink, r#","{}":["#, table.key)?;
        for (index, row) in table.rows.iter().enumerate() {
            write!(sink, r#"{}{{"name":"#, if index == 0 { "" } else { "," })?;
            serde_json::to_writer(&mut *sink, &String::from_utf8_lossy(row.name))?;
            write!(sink, r#","count":{}"#, row.count)?;
            if let Some((column, _)) = table.grouping {
                write!(sink, r#","{column}":{}"#, row.distinct)?;
            }
            write!(sink, "}}")?;
        }
        write!(sink, "]")?;
    }
    writeln!(sink, "}}")
}

//! `simq man`.
//!
//! The pages under `man/` are written by hand, but for the regions between `.\" begin NAME` and
//! `.\" end`, which come from the clap definitions. The binary holds the pages, and fills those
//! regions afresh whenever it prints one.

use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;

use anyhow::{Context, Result};
use clap::{Arg, Command, CommandFactory};

use crate::Status;
use crate::args::{Cli, Man};
use crate::output::{self, Output};

macro_rules! pages {
    ($($file:literal)*) => { &[$(($file, include_str!(concat!("../../../man/", $file)))),*] };
}

/// Each page's file name and text.
const PAGES: &[(&str, &str)] = pages!(
    "simq.1" "simq-reduce.1" "simq-compare.1" "simq-preorder.1" "simq-verify.1" "simq-convert.1"
    "simq-info.1" "simq-completions.1" "simq-man.1" "simq-formats.5"
);

pub fn run(args: &Man) -> Result<Status> {
    let mut root = Cli::command();
    root.build();
    if let Some(folder) = &args.out_dir {
        for &(file, text) in PAGES {
            let section = folder.join(format!("man{}", &file[file.len() - 1..]));
            fs::create_dir_all(&section)
                .with_context(|| format!("cannot create {}", section.display()))?;
            let mut output = Output::open(Some(&section.join(file)))?;
            output.write(|sink| Ok(sink.write_all(refresh(&root, file, text).as_bytes())?))?;
            output::commit([output])?;
        }
        return Ok(Status::Yes);
    }
    let wanted = args.page.as_deref().unwrap_or("simq");
    let page = PAGES.iter().find(|page| topic(page.0) == wanted.trim_start_matches("simq-"));
    let &(file, text) = page.with_context(|| {
        let topics: Vec<_> = PAGES.iter().map(|page| topic(page.0)).collect();
        format!("there is no page {wanted}; choose from {}", topics.join(", "))
    })?;
    output::print(|sink| sink.write_all(refresh(&root, file, text).as_bytes()))?;
    Ok(Status::Yes)
}

/// `reduce` for `simq-reduce.1`, and `simq` for `simq.1`.
fn topic(file: &str) -> &str {
    file[..file.len() - 2].trim_start_matches("simq-")
}

/// The page with its generated regions up to date.
fn refresh(root: &Command, file: &str, text: &str) -> String {
    let command = root.find_subcommand(topic(file)).unwrap_or(root);
    let mut page = String::new();
    let mut generated = false;
    for line in text.lines() {
        generated &= line != r#".\" end"#;
        if !generated {
            _ = writeln!(page, "{line}");
        }
        if let Some(region) = line.strip_prefix(r#".\" begin "#) {
            generated = true;
            page += &match region {
                "synopsis" => synopsis(command),
                "commands" => subcommands(command),
                _ => options(command),
            };
        }
    }
    page
}

fn synopsis(command: &Command) -> String {
    let mut text = format!(".B simq {}\n[\\fIOPTIONS\\fR]\n", command.get_name());
    for argument in command.get_positionals() {
        let many = argument.get_num_args().is_some_and(|count| count.max_values() > 1);
        let name = format!("{}{}", value_name(argument), if many { "..." } else { "" });
        _ = if argument.is_required_set() {
            writeln!(text, "{name}")
        } else {
            writeln!(text, "[{name}]")
        };
    }
    text
}

fn subcommands(root: &Command) -> String {
    let documented = root.get_subcommands().filter(|command| command.get_name() != "help");
    let entry = |command: &Command| {
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        format!(".TP\n.BR simq\\-{} (1)\n{}", command.get_name(), sentence(&about))
    };
    documented.map(entry).collect()
}

/// Every argument, under its heading. Those that all subcommands share are in simq(1) alone.
fn options(command: &Command) -> String {
    let own = |argument: &&Arg| {
        command.has_subcommands() || !(argument.is_global_set() || argument.get_id() == "help")
    };
    let mut arguments: Vec<&Arg> = command.get_arguments().filter(own).collect();
    arguments.sort_by_key(|argument| (argument.get_help_heading(), !argument.is_positional()));
    let mut text = String::new();
    let mut heading = None;
    for argument in arguments {
        if let Some(next) = argument.get_help_heading().filter(|&next| heading != Some(next)) {
            heading = Some(next);
            _ = writeln!(text, ".SS {next}");
        }
        let help = argument.get_help().map(ToString::to_string).unwrap_or_default();
        _ = write!(text, ".TP\n{}\n{}", spelling(argument), sentence(&help));
        if argument.get_action().takes_values() {
            let values = argument.get_possible_values();
            let names: Vec<_> = values.iter().map(|value| value.get_name()).collect();
            if !names.is_empty() {
                text += &sentence(&format!("One of {}", names.join(", ")));
            }
            if let [default] = argument.get_default_values() {
                text += &sentence(&format!("The default is {}", default.display()));
            }
        }
    }
    text
}

/// As in `-o, --output OUT`.
fn spelling(argument: &Arg) -> String {
    let short = argument.get_short().map(|letter| format!("-{letter}"));
    let long = argument.get_long().map(|word| format!("--{word}"));
    let bold = |flag: String| format!("\\fB{}\\fR", escape(&flag));
    let flags = short.into_iter().chain(long).map(bold).collect::<Vec<_>>().join(", ");
    match value_name(argument) {
        _ if !argument.get_action().takes_values() => flags,
        value if argument.is_positional() => value,
        value if argument.is_require_equals_set() => format!("{flags}[={value}]"),
        value => format!("{flags} {value}"),
    }
}

fn value_name(argument: &Arg) -> String {
    let name = argument.get_value_names().and_then(<[_]>::first);
    format!("\\fI{}\\fR", name.map_or("", |name| name.as_str()))
}

/// `text` with a full stop, in lines of roff that are short enough for `mandoc -Tlint`.
fn sentence(text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in escape(text).split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < 76) {
            Some(line) if line.is_empty() => *line += word,
            Some(line) => *line += &format!(" {word}"),
            // A line that starts with a dot would be a request.
            None if word.starts_with(['.', '\'']) => lines.push(format!("\\&{word}")),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n") + ".\n"
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\e").replace('-', "\\-")
}

//! The clap definitions as parts of a man page. clap_mangen writes them, and they are then fitted
//! under the page's own headings.

use std::io::{self, Write};

use clap::{Arg, Command};
use clap_mangen::Man;

/// `mandoc -Tlint` objects to longer lines.
const LONGEST_LINE: usize = 78;

pub fn synopsis(command: &Command) -> String {
    // The usage says `[OPTIONS]`, where clap_mangen would list them all.
    let usage = command.clone().render_usage().to_string().replacen("Usage:", "", 1);
    section(command.clone().override_usage(usage), Man::render_synopsis_section)
}

pub fn subcommands(root: &Command) -> String {
    let root = root.clone().mut_subcommand("help", |help| help.hide(true));
    section(root, Man::render_subcommands_section)
}

/// Every argument, under its heading. Those that all subcommands share are in simq(1) alone.
pub fn options(command: &Command) -> String {
    let fit = |argument: Arg| {
        let is_shared = argument.is_global_set() || argument.get_id() == "help";
        let mut help = format!("{}.", argument.get_help().unwrap_or_default());
        let values = argument.get_possible_values();
        if argument.get_action().takes_values() && !values.is_empty() {
            // A list would take two lines for each.
            let names = Vec::from_iter(values.iter().map(|value| value.get_name()));
            help += &format!(" One of {}.", names.join(", "));
        }
        argument.help(help).hide_possible_values(true).hide(is_shared && !command.has_subcommands())
    };
    section(command.clone().mut_args(fit), Man::render_options_section)
}

/// What `render` writes after its first heading. Further headings become subheadings.
fn section(command: Command, render: fn(&Man, &mut dyn Write) -> io::Result<()>) -> String {
    let mut roff = Vec::new();
    render(&Man::new(command), &mut roff).expect("a vector takes all bytes");
    // The string `Aq` is defined before the heading.
    let roff = String::from_utf8_lossy(&roff).replace("\\*(Aq", "\\(aq");
    let lines = roff.lines().skip_while(|line| !line.starts_with(".SH")).skip(1);
    let fit = |line: &str| match line.strip_prefix(".SH ") {
        Some(heading) => format!(".SS {heading}\n"),
        None if line.starts_with(['.', '[']) || line.starts_with("\\f") => format!("{line}\n"),
        None => wrap(line),
    };
    lines.map(fit).collect()
}

/// Running text in short lines.
fn wrap(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < LONGEST_LINE) {
            Some(line) => *line += &format!(" {word}"),
            // A line that starts with a dot would be a request.
            None if word.starts_with('.') => lines.push(format!("\\&{word}")),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n") + "\n"
}

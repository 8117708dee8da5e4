//! The clap definitions as parts of a man page.

use std::fmt::Write as _;

use clap::{Arg, Command};

pub fn synopsis(command: &Command) -> String {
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

pub fn subcommands(root: &Command) -> String {
    let documented = root.get_subcommands().filter(|command| command.get_name() != "help");
    let entry = |command: &Command| {
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        format!(".TP\n.BR simq\\-{} (1)\n{}", command.get_name(), sentence(&about))
    };
    documented.map(entry).collect()
}

/// Every argument, under its heading. Those that all subcommands share are in simq(1) alone.
pub fn options(command: &Command) -> String {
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

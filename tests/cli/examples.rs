//! Runs the examples in the README, the other Markdown pages and the man pages.
//!
//! An example is a `console` block, or one between `.EX` and `.EE`. A line that starts with `$ ` is
//! a command. It goes on in lines that start with `> `, after a final backslash, and through a
//! here-document. Other lines are its standard output and error; in them, `...` stands for any text.
//! The examples of one page run in order, in one folder with copies of the example models.

use std::fs;
use std::path::Path;

use crate::scratch::{Scratch, installed, repository};

/// A page's examples stop at the first command that needs one of these and does not find it.
const OPTIONAL: &[&str] = &["bzip2", "dot", "gzip", "jq", "make", "sha256sum", "xz", "zstd"];

#[derive(Debug, Default)]
struct Step {
    command: String,
    output: String,
}

/// The commands in all blocks between a line `open` and a line `close`.
fn steps(page: &str, open: &str, close: &str) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    let mut lines = page.lines();
    while let Some(indent) =
        lines.find_map(|line| line.strip_suffix(open).filter(|rest| rest.trim().is_empty()))
    {
        let block = lines.by_ref().map(|line| line.strip_prefix(indent).unwrap_or(line));
        let mut terminator = None;
        for line in block.take_while(|&line| line != close) {
            if let Some(command) = line.strip_prefix("$ ").filter(|_| terminator.is_none()) {
                let word =
                    command.split_once("<<").and_then(|(_, rest)| rest.split_whitespace().next());
                terminator = word.map(|word| word.trim_matches(['\'', '"']));
                steps.push(Step { command: format!("{command}\n"), ..Step::default() });
                continue;
            }
            let step = steps.last_mut().expect("an example starts with a command");
            let prompted = line.strip_prefix("> ").filter(|_| step.output.is_empty());
            let goes_on =
                terminator.is_some() || prompted.is_some() || step.command.ends_with("\\\n");
            let line = prompted.unwrap_or(line);
            *(if goes_on { &mut step.command } else { &mut step.output }) += &format!("{line}\n");
            terminator = terminator.filter(|&word| word != line);
        }
    }
    steps
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else { return pattern == text };
    text.strip_prefix(start).is_some_and(|text| {
        (0..=text.len()).any(|skipped| text.get(skipped..).is_some_and(|text| matches(rest, text)))
    })
}

/// Runs the steps in one shell, and describes each whose output differs.
fn faults(mut steps: Vec<Step>) -> Vec<String> {
    let lacks_program = |step: &Step| {
        let mut programs =
            step.command.split(['|', ';', '&']).filter_map(|part| part.split_whitespace().next());
        programs.any(|program| OPTIONAL.contains(&program) && !installed(program))
    };
    steps.truncate(steps.iter().position(lacks_program).unwrap_or(steps.len()));
    let scratch = Scratch::empty();
    for folder in
        ["examples", "formats/examples"].into_iter().filter(|name| repository(name).is_dir())
    {
        scratch.copy(&repository(folder), folder);
    }
    // After each command: its status between two marks, and that status again for `$?`.
    let report = "status=$?; printf '\\001%s\\001' $status; (exit $status)\n";
    let script: String = steps.iter().flat_map(|step| [&step.command, report]).collect();
    let printed = scratch.run(&format!("exec 2>&1\n{script}")).stdout;
    let mut printed = printed.split('\x01');
    let fault = |step: Step| {
        let (output, status) = (printed.next().unwrap_or(""), printed.next().unwrap_or("none"));
        // A command may fail only if the example shows it. A no, status 1, is no failure.
        let fine =
            matches(&step.output, output) && (matches!(status, "0" | "1") || !output.is_empty());
        let Step { command, output: expected } = step;
        (!fine).then(|| {
            format!("$ {command}expected:\n{expected}found, with status {status}:\n{output}")
        })
    };
    steps.into_iter().filter_map(fault).collect()
}

/// Runs the examples of the pages in `folder`, and returns the number of commands.
fn run_pages(folder: &str, steps_of: impl Fn(&Path) -> Vec<Step>) -> usize {
    let (mut count, mut report) = (0, String::new());
    for page in fs::read_dir(repository(folder)).unwrap().map(|entry| entry.unwrap().path()) {
        let steps = steps_of(&page);
        count += steps.len();
        if !steps.is_empty() {
            report
                .extend(faults(steps).iter().map(|fault| format!("\n{}: {fault}", page.display())));
        }
    }
    assert!(report.is_empty(), "{report}");
    count
}

#[test]
fn the_examples_in_markdown_pages_hold() {
    let steps_of = |page: &Path| match page.extension() {
        Some(suffix) if suffix == "md" => {
            steps(&fs::read_to_string(page).unwrap(), "```console", "```")
        }
        _ => Vec::new(),
    };
    assert!(
        ["", "docs", "formats"].map(|folder| run_pages(folder, steps_of)).iter().sum::<usize>() > 0
    );
}

#[test]
fn the_examples_in_man_pages_hold() {
    run_pages("man", |page| {
        let mut text = fs::read_to_string(page).unwrap();
        for (escape, plain) in [("\\-", "-"), ("\\(aq", "'"), ("\\&", ""), ("\\e", "\\")] {
            text = text.replace(escape, plain);
        }
        let steps = steps(&text, ".EX", ".EE");
        assert!(!steps.is_empty(), "{} has no example", page.display());
        steps
    });
}

#[test]
fn a_wrong_example_is_found() {
    let faults = |block: &str| faults(steps(&format!("{{\n{block}\n}}\n"), "{", "}")).len();
    assert_eq!(faults("$ cat <<E\n$ a b\nE\n$ a...\n$ false\n$ echo \\\n$?\n1"), 2);
    assert_eq!(faults("$ echo one two\none ...\n$ false\n$ echo \\\n$?\n1"), 0);
    assert_eq!(faults("$ echo one\ntwo\n$ echo one\n$ simq info missing 2> /dev/null"), 3);
}

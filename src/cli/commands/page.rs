//! Shows a man page on a terminal. It needs neither man nor groff, which small systems lack or
//! replace by a stub, so it knows just the part of roff that simq's pages use.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::{env, mem};

use console::measure_text_width;

use crate::report;

/// The indentation of running text, and of a tagged paragraph within it.
const INDENT: usize = 7;

/// Shows the page in the user's pager, or else prints it.
pub fn show(roff: &str) -> io::Result<()> {
    let columns = console::Term::stdout().size_checked().map_or(80, |size| usize::from(size.1));
    let text = render(roff, columns.clamp(40, 102) - 2, report::colour_is_wanted());
    if io::stdin().is_terminal() {
        _ = become_pager(&text);
    }
    io::stdout().write_all(text.as_bytes())
}

/// Returns only if there is no pager. Replacing this process leaves Ctrl-C to the pager alone.
fn become_pager(text: &str) -> io::Result<()> {
    let mut file = tempfile::tempfile()?;
    file.write_all(text.as_bytes())?;
    file.rewind()?;
    let chosen =
        ["MANPAGER", "PAGER"].into_iter().filter_map(env::var_os).find(|set| !set.is_empty());
    let mut pager = Command::new(if chosen.is_some() { "/bin/sh" } else { "less" });
    if let Some(script) = chosen {
        pager.arg("-c").arg(script);
    }
    // With -R, less passes the fonts on.
    let options = OsString::from_iter(["-R ".into(), env::var_os("LESS").unwrap_or_default()]);
    Err(pager.env("LESS", options).stdin(file).exec())
}

/// The page in lines of at most `width` columns, but for its examples.
fn render(roff: &str, width: usize, styled: bool) -> String {
    let mut page = Page { width, styled, margin: INDENT, indent: INDENT, ..Page::default() };
    for line in roff.lines() {
        match line.strip_prefix('.').map(|rest| rest.split_once(' ').unwrap_or((rest, ""))) {
            Some((request, rest)) => _ = page.obey(request, &arguments(rest)),
            None => page.add(line),
        }
    }
    page.end_line();
    page.text
}

#[derive(Default)]
struct Page {
    text: String,
    width: usize,
    styled: bool,
    /// The words that wait for their line to fill.
    line: String,
    /// Where paragraphs start, and where the lines of the current one do.
    margin: usize,
    indent: usize,
    outer_margins: Vec<usize>,
    /// Whether the next text is the tag of a paragraph.
    awaits_tag: bool,
    /// Whether lines are kept as they are.
    verbatim: bool,
    after_heading: bool,
}

impl Page {
    /// Returns whether the request is known.
    fn obey(&mut self, request: &str, arguments: &[&str]) -> bool {
        match request {
            "\\\"" => {}
            "TH" => self.text += &format!("{}({})\n", arguments[0], arguments[1]),
            "SH" | "SS" => {
                self.start_paragraph(if request == "SH" { 0 } else { 3 });
                self.add(&format!("\\fB{}", arguments.join(" ")));
                self.end_line();
                (self.margin, self.indent, self.after_heading) = (INDENT, INDENT, true);
            }
            "PP" => self.start_paragraph(self.margin),
            "TP" | "IP" => {
                self.start_paragraph(self.margin);
                self.awaits_tag = true;
                if request == "IP" {
                    self.add(arguments.first().unwrap_or(&""));
                }
            }
            "RS" | "RE" => {
                self.end_line();
                self.margin = if request == "RS" {
                    self.outer_margins.push(self.margin);
                    self.margin + arguments.first().and_then(|n| n.parse().ok()).unwrap_or(INDENT)
                } else {
                    self.outer_margins.pop().unwrap_or(INDENT)
                };
                self.indent = self.margin;
            }
            "br" => self.end_line(),
            "EX" | "EE" | "nf" | "fi" => {
                self.end_line();
                self.verbatim = matches!(request, "EX" | "nf");
            }
            "B" | "I" => self.add(&format!("\\f{request}{}", arguments.join(" "))),
            "BI" | "BR" | "IB" | "IR" | "RB" | "RI" => {
                let parts = request.chars().cycle().zip(arguments);
                self.add(&parts.map(|(font, part)| format!("\\f{font}{part}")).collect::<String>());
            }
            _ => return false,
        }
        true
    }

    fn start_paragraph(&mut self, indent: usize) {
        self.end_line();
        if !self.after_heading {
            self.text.push('\n');
        }
        self.indent = indent;
    }

    /// Adds a line of roff's text.
    fn add(&mut self, roff: &str) {
        self.after_heading = false;
        let words = words(roff, self.styled);
        if self.verbatim {
            self.line = words.join(" ");
            return self.print_line();
        }
        for word in words.iter().filter(|word| !word.is_empty()) {
            let used = self.indent + measure_text_width(&self.line);
            if used + 1 + measure_text_width(word) > self.width {
                self.end_line();
            }
            if !self.line.is_empty() {
                self.line.push(' ');
            }
            self.line += word;
        }
        if mem::take(&mut self.awaits_tag) {
            self.end_line();
            self.indent += INDENT;
        }
    }

    fn end_line(&mut self) {
        if !self.line.is_empty() {
            self.print_line();
        }
    }

    fn print_line(&mut self) {
        self.text += &format!("{:1$}{2}\n", "", self.indent, mem::take(&mut self.line));
    }
}

/// The arguments of a request. Quotes keep the blanks within one.
fn arguments(text: &str) -> Vec<&str> {
    let split = |(index, part): (usize, _)| match index % 2 {
        0 => Vec::from_iter(str::split_whitespace(part)),
        _ => vec![part],
    };
    text.split('"').enumerate().flat_map(split).collect()
}

/// What stands between the blanks of a line, with its escapes resolved. No font outlasts a word,
/// so that a line may break after any.
fn words(roff: &str, styled: bool) -> Vec<String> {
    const PLAIN: &str = "\x1b[0m";
    let (mut words, mut word) = (Vec::new(), String::new());
    let (mut wanted, mut shown) = (PLAIN, PLAIN);
    let mut characters = roff.chars().chain([' ']);
    while let Some(character) = characters.next() {
        let printed = match character {
            ' ' => {
                if mem::replace(&mut shown, PLAIN) != PLAIN {
                    word += PLAIN;
                }
                words.push(mem::take(&mut word));
                continue;
            }
            '\\' => match characters.next() {
                Some('f') => {
                    wanted = match characters.next() {
                        Some('B') if styled => "\x1b[0;1m",
                        Some('I') if styled => "\x1b[0;4m",
                        _ => PLAIN,
                    };
                    continue;
                }
                Some('&') | None => continue,
                Some('e') => '\\',
                Some('(') => named(&String::from_iter(characters.by_ref().take(2))),
                Some(other) => other,
            },
            other => other,
        };
        if mem::replace(&mut shown, wanted) != wanted {
            word += wanted;
        }
        word.push(printed);
    }
    words
}

/// The character that roff spells `\(name`.
fn named(name: &str) -> char {
    match name {
        "aq" => '\'',
        "dq" | "lq" | "rq" => '"',
        "ga" => '`',
        "ha" => '^',
        "ti" => '~',
        "rs" => '\\',
        "bu" => '*',
        "em" | "en" => '-',
        _ => char::REPLACEMENT_CHARACTER,
    }
}

/// The requests and characters in `roff` that [`show`] would not know.
#[cfg(test)]
pub fn unknown(roff: &str) -> Vec<&str> {
    let is_unknown = |line: &&str| {
        let request = line.strip_prefix('.').and_then(|rest| rest.split(' ').next());
        request.is_some_and(|request| !Page::default().obey(request, &["a", "b"]))
            || words(line, false).concat().contains(char::REPLACEMENT_CHARACTER)
    };
    roff.lines().filter(is_unknown).collect()
}

#[test]
fn text_is_filled_and_examples_are_kept() {
    let roff = ".TH X 1\n.SH SEE ALSO\none two\n.BR a\\-b (1),\nthree\n.TP\n.B \"\\-x y\"\nfour\n\
                .PP\n.RS 4\n.EX\n$ a  \\(aq\\en\\(aq b c d e f\n.EE\n.RE\n";
    let expected = "X(1)\n\nSEE ALSO\n       one two a-b(1),\n       three\n\n       -x y\n              \
                    four\n\n           $ a  '\\n' b c d e f\n";
    assert_eq!(render(roff, 24, false), expected);
    assert_eq!(console::strip_ansi_codes(&render(roff, 24, true)), expected);
}

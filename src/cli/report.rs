//! Messages on standard error. Nothing from a file or a path reaches the terminal unescaped, and
//! a failure to print is never an error.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, anyhow, ensure};
use simq::{ParseError, Warning};

use crate::progress;

static QUIET: AtomicBool = AtomicBool::new(false);
static STRICT: AtomicBool = AtomicBool::new(false);
static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Drops all later warnings.
pub fn be_quiet() {
    QUIET.store(true, Relaxed);
}

/// Turns all later warnings into errors.
pub fn be_strict() {
    STRICT.store(true, Relaxed);
}

/// Whether a warning ends the job. Then no result may be shown while a warning can still come.
pub fn is_strict() -> bool {
    STRICT.load(Relaxed)
}

fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|term| term == "dumb")
}

/// Whether standard error is a terminal that understands escape sequences.
pub fn on_terminal() -> bool {
    io::stderr().is_terminal() && !is_dumb()
}

/// Whether a terminal may be sent colours and fonts.
pub fn colour_is_wanted() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && !is_dumb()
}

/// Prints whole lines in one piece, so that parallel jobs do not mix theirs.
pub fn print(text: &[u8]) {
    progress::make_way(|| _ = io::stderr().write_all(text));
}

/// Prints each warning, under the name of the file that it is about. Under `--strict` they are
/// returned as one error instead.
pub fn warn(subject: impl Display, warnings: impl IntoIterator<Item: Display>) -> Result<()> {
    let texts = Vec::from_iter(warnings.into_iter().map(|text| format!("{subject}: {text}")));
    ensure!(texts.is_empty() || !is_strict(), StrictWarnings(texts));
    texts.iter().for_each(|text| remark(text));
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).extend(texts);
    Ok(())
}

/// All that went through [`warn`] so far, also under `-q`, and not escaped.
pub fn warnings() -> Vec<String> {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// As [`warn`], for the library's typed warnings.
pub fn diagnose<'a>(
    subject: impl Display,
    warnings: impl IntoIterator<Item = &'a Warning>,
) -> Result<()> {
    warn(subject, warnings.into_iter().map(Warning::command_line_text))
}

/// Prints a warning that casts no doubt on the result, so that `--strict` lets it pass.
pub fn remark(text: &str) {
    if !QUIET.load(Relaxed) {
        let text = printable(text.as_bytes());
        print(format!("simq: {}: {text}\n", paint("warning", "1;33")).as_bytes());
    }
}

/// The warnings that ended a job under `--strict`.
#[derive(Debug, thiserror::Error)]
#[error("{} [--strict]", .0.join("; "))]
struct StrictWarnings(Vec<String>);

/// Prints an error with its causes. A fault in a text gets its line and a caret.
pub fn error(error: &anyhow::Error) {
    let label = paint("error", "1;31");
    let text = if let Some(Located { file, fault }) = error.downcast_ref() {
        let place = printable(format!("{file}:{}:{}", fault.line, fault.column).as_bytes());
        format!("{place}: {label}: {}\n{}", printable(fault.message.as_bytes()), excerpt(fault))
    } else if let Some(StrictWarnings(texts)) = error.downcast_ref() {
        let line =
            |text: &String| format!("simq: {label}: {} [--strict]\n", printable(text.as_bytes()));
        texts.iter().map(line).collect()
    } else {
        format!("simq: {label}: {}\n", printable(format!("{error:#}").as_bytes()))
    };
    print(text.as_bytes());
}

/// An error of the library, with the name of the file that it is about.
pub fn about(file: impl Display, error: simq::Error) -> anyhow::Error {
    match error {
        simq::Error::Parse(fault) => Located { file: file.to_string(), fault: *fault }.into(),
        other => anyhow!(other).context(file.to_string()),
    }
}

#[derive(Debug)]
struct Located {
    file: String,
    fault: ParseError,
}

impl Display for Located {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.fault)
    }
}

impl std::error::Error for Located {}

fn paint(text: &str, style: &str) -> String {
    if on_terminal() && colour_is_wanted() {
        format!("\x1b[{style}m{text}\x1b[0m")
    } else {
        text.into()
    }
}

/// The offending line and a caret under the fault, or nothing if the line is not at hand.
fn excerpt(fault: &ParseError) -> String {
    if fault.excerpt.is_empty() {
        return String::new();
    }
    let (before, after) = fault.excerpt.split_at(fault.excerpt_offset.min(fault.excerpt.len()));
    let before = match pieces(before).as_slice() {
        all if fitting(all.iter(), 48) == all.len() => all.concat(),
        all => format!("...{}", all[all.len() - fitting(all.iter().rev(), 45)..].concat()),
    };
    let indent = console::measure_text_width(&before);
    let after = match pieces(after).as_slice() {
        all if fitting(all.iter(), 76 - indent) == all.len() => all.concat(),
        all => format!("{}...", all[..fitting(all.iter(), 73 - indent)].concat()),
    };
    format!("  {before}{after}\n  {:indent$}{}\n", "", paint("^", "1;31"))
}

/// How many of the pieces fit into `columns`.
fn fitting<'a>(pieces: impl Iterator<Item = &'a String>, columns: usize) -> usize {
    let mut used = 0;
    let fits = |piece: &&String| {
        used += console::measure_text_width(piece);
        used <= columns
    };
    pieces.take_while(fits).count()
}

/// `text` with control characters and bytes that are not UTF-8 escaped.
pub fn printable(text: &[u8]) -> String {
    pieces(text).concat()
}

/// How to show each character of `text`.
fn pieces(text: &[u8]) -> Vec<String> {
    let mut pieces = Vec::new();
    for chunk in text.utf8_chunks() {
        pieces.extend(chunk.valid().chars().map(|c| match c {
            _ if c.is_ascii_control() => (c as u8).escape_ascii().to_string(),
            // Beside the controls: what is invisible, breaks the line, turns its direction, or is no
            // character.
            '\u{80}'..='\u{9f}'
            | '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{feff}'
            | '\u{fffe}'..='\u{ffff}' => c.escape_unicode().to_string(),
            _ => c.to_string(),
        }));
        pieces.extend(chunk.invalid().iter().map(|byte| byte.escape_ascii().to_string()));
    }
    pieces
}

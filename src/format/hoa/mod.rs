//! Kripke structures in the Hanoi Omega-Automata format. `formats/hoa.md` is the specification.
//!
//! A state's label is a Boolean formula. `symbolic` gives formulas of equal meaning one form,
//! and `labels` stores it in a model as propositions. `token`,
//! `lexer`, `header`, `state_label` and `body` read a file, and `write` writes one.
//!
//! nom parses single tokens only. With nom's combinators in the loops over a label's literals and a
//! state's successors, `reduce -e bisim` takes 88% more instructions on TLC's graph of the allocator
//! with all its variables. The other rules share their lexer with those loops: it pulls tokens from
//! a stream, so that each item is checked against those before it.

mod body;
mod header;
mod labels;
mod lexer;
mod stand_in;
mod state_label;
#[cfg(test)]
mod tests;
mod token;
mod write;

pub(crate) use labels::Labels;
use lexer::Lexer;
use token::{Token, is_line_comment};

use super::source::Source;
use super::{Codec, Notes, ReadOptions};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::warning::{Warning, WarningKind};

pub(super) const CODEC: Codec =
    Codec { name: "hoa", suffixes: &["hoa"], recognise, read, write: write::write };

fn recognise(start: &[u8]) -> bool {
    let mut rest = start.trim_ascii_start();
    let mut depth = 0usize;
    while !rest.is_empty() && (depth > 0 || rest.starts_with(b"/*") || is_line_comment(rest)) {
        (depth, rest) = match rest {
            [b'/', b'*', rest @ ..] => (depth + 1, rest),
            [b'*', b'/', rest @ ..] => (depth - 1, rest),
            _ if depth == 0 => (0, &rest[memchr::memchr(b'\n', rest).unwrap_or(rest.len())..]),
            _ => (depth, &rest[1..]),
        };
        rest = rest.trim_ascii_start();
    }
    rest.split_at_checked(3).is_some_and(|(word, rest)| {
        word.eq_ignore_ascii_case(b"HOA") && rest.trim_ascii_start().starts_with(b":")
    })
}

/// Reads the one automaton of the file that is not aborted.
fn read(source: &mut Source<'_>, options: &ReadOptions, notes: &mut Notes) -> Result<Model> {
    let mut lexer = Lexer::new(source)?;
    let (mut model, mut aborted) = (None, false);
    loop {
        let start = lexer.fault("this is a second automaton, and simq reads one model from a file");
        let mut warnings = Vec::new();
        let result = header::read(&mut lexer)
            .and_then(|header| body::read(&mut lexer, header, options, &mut warnings));
        match result {
            // No rule accepts `--ABORT--`, so the parser stops there, wherever it stands.
            Err(_) if lexer.token == Token::Abort => aborted = true,
            Ok(_) | Err(Error::Unsupported(_)) if model.is_some() => return Err(start),
            result => model = Some(result?),
        }
        notes.warnings.append(&mut warnings);
        if lexer.next()? == Token::EndOfInput {
            break;
        }
        if !lexer.is_header("HOA") {
            return Err(lexer.expected("the end of the input"));
        }
    }
    if aborted {
        notes.warnings.push(Warning::new(
            WarningKind::Ignored,
            "an automaton that ends in --ABORT-- was skipped",
        ));
    }
    model.ok_or_else(|| lexer.expected("an automaton that does not end in --ABORT--"))
}

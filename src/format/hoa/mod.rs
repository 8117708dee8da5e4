//! The Hanoi Omega-Automata format. `formats/hoa.md` is the specification.
//!
//! `token`, `lexer`, `vocabulary`, `acceptance` and `header` read up to `--BODY--`. Then `body` has
//! `kripke` read the states for as long as they may be a Kripke structure, and `automaton` the rest.
//! In a Kripke structure, `labels` stores each state's formula as propositions.
//!
//! nom parses single tokens only. With nom's combinators in the loops over a label's literals and a
//! state's successors, `reduce -e bisim` takes 88% more instructions on TLC's graph of the allocator
//! with all its variables. The other rules share their lexer with those loops: it pulls tokens from
//! a stream, so that each item is checked against those before it.

mod acceptance;
mod automaton;
mod body;
mod header;
mod kripke;
mod labels;
mod lexer;
mod stand_in;
mod state_label;
mod states;
#[cfg(test)]
mod tests;
mod token;
mod vocabulary;
mod write;

use body::Body;
pub(crate) use labels::Labels;
use lexer::Lexer;
use token::{Token, is_line_comment};

use super::source::Source;
use super::{Codec, Notes, ReadOptions};
use crate::error::Result;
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

/// Reads the next automaton that is not aborted, and stops at the one after it.
fn read(source: &mut Source<'_>, options: &ReadOptions, notes: &mut Notes) -> Result<Model> {
    let mut lexer = Lexer::new(source)?;
    loop {
        let error = match header::read(&mut lexer) {
            Ok(header) => match Body::read(&mut lexer, &header) {
                Ok(body) => {
                    notes.is_followed = is_followed(&mut lexer)?;
                    return body.finish(&header, options, notes);
                }
                Err(error) => error,
            },
            Err(error) => error,
        };
        // No rule accepts `--ABORT--`, so the parser stops there, wherever it stands.
        if lexer.token != Token::Abort {
            return Err(error);
        }
        let text = "an automaton that ends in --ABORT-- was skipped";
        notes.warnings = vec![Warning::new(WarningKind::Ignored, text)];
        if !is_followed(&mut lexer)? {
            notes.has_no_model = true;
            return Err(lexer.expected("an automaton that does not end in --ABORT--"));
        }
    }
}

/// Moves past the end of an automaton, and tells whether another starts there.
fn is_followed(lexer: &mut Lexer<'_, '_>) -> Result<bool> {
    if lexer.next()? != Token::EndOfInput && !lexer.is_header("HOA") {
        return Err(lexer.expected("the end of the input, or `HOA:`"));
    }
    Ok(lexer.token != Token::EndOfInput)
}

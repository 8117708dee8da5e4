//! What the text of a Kripke structure and that of an automaton have in common.

use std::io::{self, Write};

use crate::error::show;
use crate::format::Sink;
use crate::model::{Lists, Model, Names, StateId};
use crate::symbolic::Symbol;

/// Writes the items `States:`, `Start:` and `AP:`.
pub(super) fn counts(model: &Model, names: &Lists<u8>, sink: &mut Sink<'_>) -> io::Result<()> {
    writeln!(sink, "States: {}", model.state_count())?;
    for state in &model.initial {
        writeln!(sink, "Start: {}", state.index())?;
    }
    write!(sink, "AP: {}", names.len())?;
    names.iter().try_for_each(|name| quoted(name, sink))?;
    sink.write_all(b"\n")
}

/// The text of a label. Its definitions are written at once, after so many earlier `aliases`.
pub(super) fn label(
    symbols: &[Symbol],
    aliases: &mut u64,
    sink: &mut Sink<'_>,
) -> io::Result<Vec<u8>> {
    let (mut text, first_alias) = (Vec::new(), *aliases);
    for &symbol in symbols {
        match symbol {
            Symbol::Constant(value) => text.push(if value { b't' } else { b'f' }),
            Symbol::Variable(variable) => write!(text, "{variable}")?,
            Symbol::Defined(number) => write!(text, "@a{}", first_alias + u64::from(number))?,
            Symbol::And => text.push(b'&'),
            Symbol::Define => {
                writeln!(sink, "Alias: @a{aliases} {}", text.escape_ascii())?;
                text.clear();
                *aliases += 1;
            }
            _ => text.extend_from_slice(symbol.sign()),
        }
    }
    Ok(text)
}

/// Writes the number of `state`, and its name if that is something else.
#[inline]
pub(super) fn state(model: &Model, state: StateId, sink: &mut Sink<'_>) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    let number = digits.format(state.index()).as_bytes();
    sink.write_all(number)?;
    if !matches!(model.names, Names::Numbers(0)) && model.state_name(state) != number {
        quoted(&model.state_name(state), sink)?;
    }
    Ok(())
}

/// What to say of the first of `names` and of the states' names that Spot will misread.
pub(super) fn misread_name(model: &Model, names: &Lists<u8>) -> Option<String> {
    let state_names = match &model.names {
        Names::Texts(texts) => Some(texts.iter()),
        Names::Numbers(_) => None,
    };
    let mut names = names.iter().chain(state_names.into_iter().flatten());
    names.find(|name| name.contains(&b'\r')).map(|name| {
        format!("{} has a carriage return, whose escape Spot reads as the digits 015", show(name))
    })
}

/// Writes a blank and a string. Spot takes the byte after a backslash as it is, so `\n` would be an
/// `n`. Only a carriage return needs C's escape, since simq reads a raw one as a line end.
pub(super) fn quoted(text: &[u8], sink: &mut Sink<'_>) -> io::Result<()> {
    sink.write_all(b" \"")?;
    for &byte in text {
        match byte {
            b'"' | b'\\' => sink.write_all(&[b'\\', byte])?,
            b'\r' => sink.write_all(b"\\015")?,
            _ => sink.write_all(&[byte])?,
        }
    }
    sink.write_all(b"\"")
}

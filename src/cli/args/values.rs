//! Parsers for the values of flags.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use simq::{Format, Relation};

pub fn format() -> impl TypedValueParser<Value = Format> {
    one_of(Format::ALL.iter().chain(Format::AUTOMATA).map(|&format| (format.name(), format)))
}

pub fn relation() -> impl TypedValueParser<Value = Relation> {
    one_of(Relation::names())
}

/// A parser for a library type, which knows nothing of clap, from its named values.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(move |name| {
        let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(&name));
        found.map(|choice| choice.1).ok_or("unknown value")
    })
}

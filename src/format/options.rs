//! What a caller can choose when reading and writing, and what comes back beside the model.

use super::Format;
use crate::warning::Warning;

/// How to read a model. Start from `default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format. With `None` it is recognised from the content.
    pub format: Option<Format>,
    /// The format to assume if the content does not tell, usually from [`Format::from_path`].
    pub fallback_format: Option<Format>,
    /// Regular expressions for actions to rename to the internal one. Each must match a whole
    /// action, or its name before the arguments.
    pub hide: Vec<String>,
    /// Patterns as for `hide`. Unless the list is empty, every action that matches none of them is
    /// renamed to the internal one. An action that `hide` matches is hidden even so.
    pub keep: Vec<String>,
    /// The propositions or variables to keep. `None` keeps all, and an empty list none.
    pub observe: Option<Vec<String>>,
    /// The internal action, in place of `tau` or `i`.
    pub internal: Option<Vec<u8>>,
    /// Names of the initial states, in place of those that the input marks.
    pub initial: Vec<Vec<u8>>,
    /// The bytes of memory at hand. It tightens the bounds of [`decompress`](crate::decompress)
    /// on a decoder's window and on a stream's growth. The model itself is not counted.
    pub max_memory: Option<u64>,
}

impl ReadOptions {
    /// Whether `proposition` is kept.
    pub(super) fn observes(&self, proposition: &[u8]) -> bool {
        self.observe.as_ref().is_none_or(|all| all.iter().any(|name| selects(name, proposition)))
    }
}

/// Whether `proposition` is `name` or `name=value`, with or without blanks before the `=`.
pub(crate) fn selects(name: &str, proposition: &[u8]) -> bool {
    let rest = proposition.strip_prefix(name.as_bytes());
    rest.is_some_and(|rest| rest.is_empty() || rest.trim_ascii_start().starts_with(b"="))
}

/// How to write a model. Start from `default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The tool that an `.aut` file is meant for. With `None`, labels are quoted and unchanged.
    pub aut_dialect: Option<AutDialect>,
}

/// A tool's own way of writing `.aut`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AutDialect {
    /// The internal action is `"tau"`.
    Mcrl2,
    /// The internal action is a bare `i`, and labels are 7-bit text.
    Cadp,
}

/// What there is to say about a model that was written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// What the user should be told.
    pub diagnostics: Vec<Warning>,
    /// The [command line's text](Warning::command_line_text) of each of `diagnostics`.
    pub warnings: Vec<String>,
    /// For a model whose states are numbered from an initial state 0, as a reduction's are: the
    /// number that the file gives to that state. The others follow it in order.
    pub first_state_number: usize,
}

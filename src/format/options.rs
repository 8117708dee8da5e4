//! What a caller can choose when reading and writing, and what comes back beside the model.

use super::kind::Format;
use crate::model::label::{path_after, selects, variable};
use crate::warning::Warning;

/// How to read a model. Start from `default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format. With `None` it is recognised from the content.
    pub format: Option<Format>,
    /// The format to assume if the content does not tell, usually from [`Format::from_path`].
    pub fallback_format: Option<Format>,
    /// A separator for [`Model::split_actions`](crate::Model::split_actions). The empty one says
    /// that every action is whole, so that no reader warns of merged edges.
    pub split_actions: Option<String>,
    /// Whether to call [`Model::remember_actions`](crate::Model::remember_actions) before any
    /// action is renamed or hidden.
    pub remember_actions: bool,
    /// Rules for [`Model::rename`](crate::Model::rename). `hide` and `keep` see the new names.
    pub rename: Vec<(String, String)>,
    /// Patterns for [`Model::hide`](crate::Model::hide).
    pub hide: Vec<String>,
    /// Unless the list is empty, patterns for [`Model::keep`](crate::Model::keep). An action that
    /// `hide` matches is hidden even so.
    pub keep: Vec<String>,
    /// Names for [`Model::observe`](crate::Model::observe). `None` keeps all propositions, and an
    /// empty list none. A name also chooses a node attribute that is not read by default.
    pub observe: Option<Vec<String>>,
    /// Whether to leave `rename`, `hide`, `keep` and `observe` to
    /// [`abstract_together`](crate::abstract_together). A reader may still skip what is not observed.
    pub defer_abstraction: bool,
    /// The internal action, in place of `tau` or `i`.
    pub internal: Option<Vec<u8>>,
    /// Names of the initial states, in place of those that the input marks.
    pub initial: Vec<Vec<u8>>,
    /// The bytes of memory at hand. It tightens the bounds of [`decompress`](crate::decompress)
    /// on a decoder's window and on a stream's growth. The model itself is not counted.
    pub max_memory: Option<u64>,
}

impl ReadOptions {
    /// Whether `proposition`, or a part of its value, is kept. A reader may skip the others.
    pub(super) fn observes(&self, proposition: &[u8]) -> bool {
        self.observe.is_none() || self.observed().any(|name| needs(name, proposition))
    }

    /// Whether `observe` names this variable, one of its values or a part of its value.
    pub(super) fn asks_for(&self, name: &[u8]) -> bool {
        self.observed().any(|wanted| needs(wanted, name) || selects(name, wanted))
    }

    fn observed(&self) -> impl Iterator<Item = &[u8]> {
        self.observe.iter().flatten().map(String::as_bytes)
    }
}

/// Whether observing `name` takes something from `proposition`.
fn needs(name: &[u8], proposition: &[u8]) -> bool {
    selects(name, proposition) || path_after(variable(proposition), name).is_some()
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

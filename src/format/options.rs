//! What a caller can choose when reading and writing, and what comes back beside the model.

use super::kind::Format;
use crate::api::{named_values, setters};
use crate::model::label::{path_after, selects, variable};
use crate::warning::Warning;

/// How to read a model. Start from `default()`, and set fields or chain the setters.
///
/// ```
/// let options = simq::ReadOptions::default().with_rename([("put", "send")]).with_hide(["log"]);
/// let model = simq::read(&b"des (0,2,2)\n(0,put,1)\n(1,log,0)\n"[..], &options)?.model;
/// assert!(model.find_action("send").is_some() && model.find_action("log").is_none());
/// # Ok::<(), simq::Error>(())
/// ```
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
    setters! {
        with_format => format: Format,
        with_fallback_format => fallback_format: Format,
        with_remember_actions => remember_actions: bool,
        with_defer_abstraction => defer_abstraction: bool,
        with_max_memory => max_memory: u64,
    }

    /// Sets [`split_actions`](Self::split_actions).
    #[must_use]
    pub fn with_split_actions(self, separator: impl Into<String>) -> Self {
        Self { split_actions: Some(separator.into()), ..self }
    }

    /// Sets [`rename`](Self::rename).
    #[must_use]
    pub fn with_rename(
        self,
        rules: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        Self {
            rename: rules.into_iter().map(|(from, to)| (from.into(), to.into())).collect(),
            ..self
        }
    }

    /// Sets [`hide`](Self::hide).
    #[must_use]
    pub fn with_hide(self, patterns: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { hide: owned(patterns), ..self }
    }

    /// Sets [`keep`](Self::keep).
    #[must_use]
    pub fn with_keep(self, patterns: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { keep: owned(patterns), ..self }
    }

    /// Sets [`observe`](Self::observe).
    #[must_use]
    pub fn with_observe(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { observe: Some(owned(names)), ..self }
    }

    /// Sets [`internal`](Self::internal).
    #[must_use]
    pub fn with_internal(self, action: impl Into<Vec<u8>>) -> Self {
        Self { internal: Some(action.into()), ..self }
    }

    /// Sets [`initial`](Self::initial).
    #[must_use]
    pub fn with_initial(self, names: impl IntoIterator<Item: Into<Vec<u8>>>) -> Self {
        Self { initial: owned(names), ..self }
    }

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

fn owned<T>(items: impl IntoIterator<Item: Into<T>>) -> Vec<T> {
    items.into_iter().map(Into::into).collect()
}

/// Whether observing `name` takes something from `proposition`.
fn needs(name: &[u8], proposition: &[u8]) -> bool {
    selects(name, proposition) || path_after(variable(proposition), name).is_some()
}

/// How to write a model. Start from `default()`, and set fields or chain the setters.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The tool that an `.aut` file is meant for. With `None`, labels are quoted and unchanged.
    pub aut_dialect: Option<AutDialect>,
}

impl WriteOptions {
    setters! {
        with_aut_dialect => aut_dialect: AutDialect,
    }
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

impl AutDialect {
    /// Every dialect.
    pub const ALL: &[AutDialect] = &[AutDialect::Mcrl2, AutDialect::Cadp];

    /// The name on the command line, such as `cadp`.
    pub fn name(self) -> &'static str {
        match self {
            AutDialect::Mcrl2 => "mcrl2",
            AutDialect::Cadp => "cadp",
        }
    }
}

named_values!(AutDialect, "dialect");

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

//! What a caller should be told about a step that did not fail.

use std::fmt;

/// A doubt about an input, an option or a result.
///
/// Its [`Display`](fmt::Display) is one sentence that names no command-line flag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    text: String,
    /// The sentence for users of the `simq` command, if that names a flag.
    with_flags: Option<String>,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// The initial or accepting states were guessed.
    InitialState,
    /// A label, a name or an edge has two readings, and one was taken.
    Ambiguous,
    /// A part of the input is not in the model.
    Ignored,
    /// The input contradicts itself, or is incomplete.
    Inconsistent,
    /// A name or pattern that the caller gave selects nothing, or less than it seems to.
    Unmatched,
    /// An action is or is not taken as internal, and the caller may have meant otherwise.
    InternalAction,
    /// Two models that are compared have few labels in common.
    DifferentLabels,
    /// The reduction cannot make the model smaller, or made it larger.
    NoGain,
    /// The reduction dropped a deadlock.
    DeadlockLost,
    /// Another tool will refuse what was written, or read something else from it.
    Portability,
}

impl Warning {
    /// `text` must name no flag.
    pub(crate) fn new(kind: WarningKind, text: impl Into<String>) -> Self {
        Warning { kind, text: text.into(), with_flags: None }
    }

    /// Adds a clause that tells users of the command which flag helps.
    pub(crate) fn with_advice(self, advice: impl fmt::Display) -> Self {
        let text = format!("{}; {advice}", self.text);
        self.with_flags(text)
    }

    /// Gives users of the command a sentence of their own.
    pub(crate) fn with_flags(self, text: impl Into<String>) -> Self {
        Warning { with_flags: Some(text.into()), ..self }
    }

    /// What the warning is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The sentence that the `simq` command prints, which may name its flags.
    pub fn command_line_text(&self) -> &str {
        self.with_flags.as_ref().unwrap_or(&self.text)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The warnings as the public `warnings` fields hold them.
pub(crate) fn command_line_texts(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(|warning| warning.command_line_text().to_owned()).collect()
}

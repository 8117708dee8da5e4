//! Which relation suits a model, and what to say when one does not suit a model or a purpose.

use super::definition::Relation;
use super::family::{Family, Linear};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::automaton::Words;

impl Relation {
    /// The relation that suits `model`: one of [`Relation::AUTOMATA`] if it was read from a format
    /// for automata, and else the default.
    pub fn default_for(model: &Model) -> Relation {
        match model.signature.as_ref().map(|signature| signature.words) {
            None => Relation::default(),
            Some(Some(Words::Finite)) => Self::Language,
            Some(Some(Words::Infinite) | None) => Self::OmegaLanguage,
        }
    }

    /// Fails for the [linear-time](Relation::LINEAR_TIME) relations, with a message that says what
    /// to use for `purpose`, such as "a preorder".
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`], as from each function that needs a relation between states.
    pub fn require_states(self, purpose: &str) -> Result<()> {
        match self.definition().family {
            Family::Stepwise(_) | Family::Silent(_) | Family::Language(_) => Ok(()),
            Family::Linear(linear) => Err(self.relates_no_states(linear, purpose)),
        }
    }

    pub(super) fn relates_no_states(self, linear: Linear, purpose: &str) -> Error {
        let finer = match linear {
            Linear::Traces => "-e sim or -e bisim",
            Linear::WeakTraces => "-e weak-sim or -e branching-bisim",
            Linear::Failures | Linear::FailuresDivergences => "-e dpbranching-bisim",
        };
        Error::Invalid(format!(
            "{purpose} needs a relation between states, but {self} only compares whole models; \
             use {finer}, which keeps all that it sees"
        ))
    }

    /// Fails unless `model` is an automaton over the `words` that this relation keeps.
    pub(crate) fn require_automaton(self, model: &Model, words: Words) -> Result<()> {
        if let Some(fault) = model.fault_of_drawing() {
            return Err(Error::Invalid(format!("{self} does not apply: {fault}")));
        }
        let message = match model.words() {
            Some(Words::Finite) if words == Words::Infinite => {
                format!(
                    "this automaton reads finite words, so {self} does not apply; use -e language"
                )
            }
            Some(Words::Infinite) if words == Words::Finite => format!(
                "this automaton reads infinite words, so {self} does not apply; use -e omega-language"
            ),
            // HOA's automaton for "false" is also a Kripke structure, and is read as one.
            _ if words == Words::Infinite && model.transition_count() == 0 => return Ok(()),
            _ if !model.has_acceptance() => format!(
                "{self} needs accepting states, but none has the proposition \"accepting\" or is \
                 drawn as a double circle; to keep the traces, use -e sim or -e trace"
            ),
            _ => return Ok(()),
        };
        Err(Error::Invalid(message))
    }
}

//! What a caller can ask of a reduction, and what comes back.

use crate::api::setters;
use crate::certificate::Certificate;
use crate::error::{Error, Result};
use crate::model::{Model, StateId};
use crate::relation::{Family, Method, Relation};
use crate::warning::Warning;

/// How to reduce a model. Start from `default()` or from a [`Relation`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// The relation and the engine.
    pub method: Method,
    /// Keep a transition or initial state that another one strictly simulates, and under the weak
    /// bisimulations a transition that other steps imply.
    pub keep_dominated: bool,
    /// Keep the classes that no initial state reaches.
    pub keep_unreachable: bool,
    /// Number the states so that equivalent inputs give identical outputs. It excludes the two
    /// options above.
    pub canonical: bool,
    /// Also make a certificate that the result is equivalent to the input.
    pub certify: bool,
}

impl ReduceOptions {
    setters! {
        with_method => method: impl Into<Method>,
        with_keep_dominated => keep_dominated: bool,
        with_keep_unreachable => keep_unreachable: bool,
        with_canonical => canonical: bool,
        with_certify => certify: bool,
    }

    /// Refuses what [`reduce`](crate::reduce) would refuse for any model.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the options do not fit each other.
    pub fn validate(self) -> Result<()> {
        let (relation, keeps) =
            (self.method.relation, self.keep_dominated || self.keep_unreachable);
        let message = match relation.definition().family {
            Family::Linear(linear) if !linear.sees_only_traces() => format!(
                "{relation} only compares models; to reduce one, use -e {}, which keeps all that \
                 it sees",
                linear.bisimulation()
            ),
            Family::Linear(_) if self.certify => format!(
                "there are no certificates for {relation}, so neither --certificate nor --check; \
                 test the result with simq compare -e {relation}, or reduce by -e {}",
                if relation.has_silent_steps() { Relation::WeakSim } else { Relation::Sim }
            ),
            Family::Linear(_) if self.keep_dominated => {
                return relation.require_states("--keep-dominated");
            }
            Family::Linear(_) if self.keep_unreachable => {
                return relation.require_states("--keep-unreachable");
            }
            Family::Language(_) if self.canonical => format!(
                "--canonical needs a smallest model, but {relation} gives one that depends on the \
                 input; to test two automata for the same finite words, use simq compare"
            ),
            Family::Language(_) if keeps => format!(
                "{relation} drops states and transitions between its passes, so it takes neither \
                 --keep-dominated nor --keep-unreachable; -e sim does, and keeps the language too"
            ),
            // With these, the result would still depend on which input was given.
            _ if self.canonical && keeps => "a canonical model is a smallest one, so --canonical \
                 cannot be combined with --keep-dominated or --keep-unreachable"
                .into(),
            Family::Stepwise(_) | Family::Silent(_) | Family::Linear(_) | Family::Language(_) => {
                return Ok(());
            }
        };
        Err(Error::Invalid(message))
    }
}

impl From<Relation> for ReduceOptions {
    fn from(relation: Relation) -> Self {
        ReduceOptions { method: relation.into(), ..Self::default() }
    }
}

/// The result of [`reduce`](crate::reduce).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduction {
    /// The reduced model. Its first initial state is state 0.
    pub model: Model,
    /// For each input state by index, the output state equivalent to it, unless that was dropped.
    /// Under a relation of traces all are `None`. Under a language it is the state into which it was
    /// merged, which may accept more words.
    pub map: Vec<Option<StateId>>,
    /// The number of classes among all input states. Under a relation of traces or a language it is
    /// the number of output states.
    pub classes: usize,
    /// The proof that the result is equivalent to the input, if [`ReduceOptions::certify`] is set.
    pub certificate: Option<Certificate>,
    /// What the user should be told: a doubt about the internal action, a result that is larger
    /// than the input, or a deadlock that it has lost.
    pub diagnostics: Vec<Warning>,
}

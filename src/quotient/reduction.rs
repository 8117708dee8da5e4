//! What a caller can ask of a reduction, and what comes back.

use crate::api::setters;
use crate::certificate::Certificate;
use crate::model::{Model, StateId};
use crate::relation::{Method, Relation};
use crate::warning::Warning;

/// How to reduce a model. Start from `default()` or from a [`Relation`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// The relation and the engine.
    pub method: Method,
    /// Keep a transition or initial state that another one strictly simulates.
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
    pub map: Vec<Option<StateId>>,
    /// The number of classes among all input states.
    pub classes: usize,
    /// The proof that the result is equivalent to the input, if [`ReduceOptions::certify`] is set.
    pub certificate: Option<Certificate>,
    /// What the user should be told: a doubt about the internal action, a result that is larger
    /// than the input, or a deadlock that it has lost.
    pub diagnostics: Vec<Warning>,
}

//! The choices from which a relation is defined. The matches on them are exhaustive.

use crate::model::automaton::Words;
use crate::weak::Bisimilarity;

/// The relations that share their algorithms.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Family {
    /// Each step is answered by one step, in the model or in its closure under silent steps.
    Stepwise(Stepwise),
    /// A bisimulation in which silent steps may surround an answer.
    Silent(Bisimilarity),
    /// Models are compared by what their runs show, and not state by state.
    Linear(Linear),
    /// Automata are compared by the words that they accept.
    Language(Words),
}

/// What a relation of [`Family::Linear`] sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Linear {
    Traces,
    WeakTraces,
    Failures,
    FailuresDivergences,
}

/// A relation of [`Family::Stepwise`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stepwise {
    /// How the model is prepared.
    pub(crate) steps: Steps,
    /// Which states the engine may relate at all.
    pub(super) start: Alike,
    /// The engine. The quotient keeps the steps that are maximal in the order which it returns.
    pub(super) solver: Solver,
    /// The formulas that explain a difference.
    pub(crate) logic: Logic,
}

/// The steps that a relation matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Steps {
    /// The model's transitions.
    Strong,
    /// The paths `silent* a`. A step is silent if it is internal and keeps the propositions.
    Weak,
}

/// The actions that a relation skips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unseen {
    None,
    Internal,
    All,
}

/// What related states have in common, which gives the starting partition.
#[derive(Clone, Copy, Debug)]
pub(super) enum Alike {
    Propositions,
    PropositionsAndEnabledActions,
}

/// The greatest relation of this kind is computed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Solver {
    Simulation,
    Bisimulation,
}

/// The modal logic that characterises a relation. Each has propositions, `&&` and `<a>f`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Logic {
    /// Nothing more, so each formula can be written as a model.
    Diamonds,
    /// Also `[a]false`.
    Refusals,
    /// Also `[a]f` for any `f`.
    Boxes,
}

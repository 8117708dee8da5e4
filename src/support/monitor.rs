//! Progress reports from long computations, which are also where a caller can cancel them.

use std::ops::ControlFlow;

use crate::error::{Error, Result};

/// How far a computation has come.
///
/// The functions whose names end in `_with` pass these to a callback, which cancels the computation
/// with [`Error::Cancelled`] by returning [`ControlFlow::Break`]. Each phase reports when it
/// starts. The engines also report between their rounds, and the search for a certificate between
/// its pairs. The callback may run on any thread of the pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being computed. A phase may come more than once.
    pub phase: Phase,
    /// An estimate of how many of `total` states are dealt with. It may fall as well as rise, and
    /// a phase may end before it gets to `total`.
    pub done: usize,
    /// The number of states that the phase works on.
    pub total: usize,
}

/// A part of a computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Closing the model under silent steps.
    WeakClosure,
    /// Merging bisimilar states.
    Bisimulation,
    /// Computing the simulation preorder.
    Simulation,
    /// Building the reduced model.
    Quotient,
    /// Making a certificate.
    Certificate,
    /// Searching for a trace that tells two models apart. It counts pairs of a state and a set of
    /// states, and its total is the number found so far.
    TraceSearch,
    /// Making a model deterministic. Its total is the number of states found so far.
    Determinization,
}

/// The caller's callback.
#[derive(Clone, Copy)]
pub(crate) struct Monitor<'a>(pub(crate) &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync));

impl Monitor<'_> {
    /// Takes no notice, and never cancels.
    pub(crate) const NONE: Monitor<'static> = Monitor(&|_| ControlFlow::Continue(()));

    /// Fails if the caller cancels.
    pub(crate) fn report(self, phase: Phase, done: usize, total: usize) -> Result<()> {
        match self.0(Progress { phase, done, total }) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Cancelled),
        }
    }
}

/// A loop of cheap steps reports once in this many.
pub(crate) const REPORT_EVERY: usize = if cfg!(test) { 2 } else { 1024 };

//! Turns weak simulation into strong simulation.

use crate::error::{Error, Result};
use crate::model::{Model, StateId};

/// A model without silent steps, on which strong simulation is the input's weak simulation.
pub(crate) struct Saturated {
    pub(crate) model: Model,
    /// The state that stands for each input state.
    pub(crate) image: Vec<StateId>,
}

/// Shrinks `model`, then replaces each path `internal* a` by a step `a`.
pub(crate) fn saturate(_model: &Model) -> Result<Saturated> {
    Err(Error::Invalid("no weak simulation yet".into()))
}

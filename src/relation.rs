//! The four relations, each put as a simulation or bisimulation problem for the engines.

use std::borrow::Cow;
use std::fmt;

use crate::bisim::bisimulation;
use crate::error::Result;
use crate::model::{Model, StateId};
use crate::partition::Partition;
use crate::sim::{self, Engine, Need, Order, Start};
use crate::weak;

/// The relation under which states are compared. Related states always have equal propositions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// Simulation: each step of the lower state is answered by a step of the upper one.
    #[default]
    Sim,
    /// Simulation in which related states also enable the same actions. It keeps deadlocks.
    ReadySim,
    /// Strong bisimulation.
    Bisim,
    /// Simulation over steps `internal* a`. An internal step that changes propositions is visible.
    WeakSim,
}

impl Relation {
    /// Every relation.
    pub const ALL: &[Relation] = &[Self::Sim, Self::ReadySim, Self::Bisim, Self::WeakSim];

    /// The name on the command line, such as `ready-sim`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sim => "sim",
            Self::ReadySim => "ready-sim",
            Self::Bisim => "bisim",
            Self::WeakSim => "weak-sim",
        }
    }

    /// The relation with this [name](Relation::name).
    pub fn from_name(name: &str) -> Option<Relation> {
        Self::ALL.iter().copied().find(|relation| relation.name() == name)
    }

    /// Whether an internal step that keeps the propositions goes unseen.
    pub(crate) fn has_silent_steps(self) -> bool {
        match self {
            Self::WeakSim => true,
            Self::Sim | Self::ReadySim | Self::Bisim => false,
        }
    }

    /// Whether equivalent models can deadlock after the same traces.
    pub(crate) fn keeps_deadlocks(self) -> bool {
        match self {
            Self::ReadySim | Self::Bisim => true,
            Self::Sim | Self::WeakSim => false,
        }
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Which relation to compute, and how. Start from `default()` and set fields.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Method {
    /// The relation.
    pub relation: Relation,
    /// The algorithm for the simulations. [`Relation::Bisim`] has its own.
    pub engine: Engine,
    /// The bytes that the rows of [`Engine::Esim`] may take. It stops once they have grown past that.
    pub max_memory: Option<u64>,
}

impl From<Relation> for Method {
    fn from(relation: Relation) -> Self {
        Method { relation, ..Method::default() }
    }
}

/// A relation computed on a model.
pub(crate) struct Solved<'a> {
    /// The model whose states `order` speaks of: the input, or its saturation.
    pub(crate) model: Cow<'a, Model>,
    /// The state of `model` for each input state, if the two differ.
    image: Option<Vec<StateId>>,
    pub(crate) order: Order,
}

impl<'a> Solved<'a> {
    pub(crate) fn new(input: &'a Model, method: Method, need: Need) -> Result<Self> {
        Self::keeping(input, method, need, false)
    }

    /// A saturation lacks some of its dominated steps, unless `dominated` asks to keep them.
    pub(crate) fn keeping(
        input: &'a Model,
        method: Method,
        need: Need,
        dominated: bool,
    ) -> Result<Self> {
        let (model, image) = match method.relation {
            Relation::WeakSim => {
                let saturated = weak::saturate(input, dominated)?;
                (Cow::Owned(saturated.model), Some(saturated.image))
            }
            _ => (Cow::Borrowed(input), None),
        };
        let mut labels = Partition::by_propositions(&model);
        if method.relation == Relation::ReadySim {
            labels = labels.split_by_enabled_actions(&model.graph);
        }
        let order = match method.relation {
            Relation::Bisim => Order::discrete(bisimulation(&model.graph, &labels)),
            Relation::Sim | Relation::ReadySim | Relation::WeakSim => {
                let start = Start::new(labels, &[]);
                sim::simulation(&model.graph, &start, need, method.engine, method.max_memory)?
            }
        };
        Ok(Solved { model, image, order })
    }

    /// The state of [`Solved::model`] that stands for an input state.
    pub(crate) fn image(&self, state: StateId) -> StateId {
        self.image.as_ref().map_or(state, |image| image[state.index()])
    }
}

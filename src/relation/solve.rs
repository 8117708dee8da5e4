//! Computes a relation on a model: prepares the model, builds the start, and runs the engine.

use std::borrow::Cow;

use super::definition::Relation;
use super::family::{Alike, Family, Solver, Steps};
use crate::api::setters;
use crate::bisim::bisimulation;
use crate::error::Result;
use crate::model::{ClassId, Model, StateId};
use crate::monitor::Monitor;
use crate::partition::Partition;
use crate::sim::{self, Engine, Need, Order, Start};
use crate::weak::{self, Shrunk};

/// Which relation to compute, and how. Start from `default()` or from a [`Relation`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Method {
    /// The relation.
    pub relation: Relation,
    /// The algorithm for the simulations. The bisimulations have their own.
    pub engine: Engine,
    /// The bytes that [`Engine::Esim`] may use to store the relation. It stops with an error once
    /// the relation has grown past that. [`Engine::Auto`] ignores the limit. The
    /// [linear-time](Relation::LINEAR_TIME) relations hold their sets of states to it, roughly, and
    /// always use that engine.
    pub max_memory: Option<u64>,
}

impl Method {
    setters! {
        with_relation => relation: Relation,
        with_engine => engine: Engine,
        with_max_memory => max_memory: u64,
    }
}

impl From<Relation> for Method {
    fn from(relation: Relation) -> Self {
        Method { relation, ..Method::default() }
    }
}

/// A relation computed on a model.
pub(crate) struct Solved<'a> {
    /// The model whose states `order` speaks of: the input; or for weak simulation its
    /// *saturation*, which has a step for each path `silent* a`; or for a bisimulation with silent
    /// steps its quotient.
    pub(crate) model: Cow<'a, Model>,
    /// The state of `model` for each input state, if the two differ.
    image: Option<Vec<StateId>>,
    pub(crate) order: Order,
}

impl<'a> Solved<'a> {
    /// A saturation lacks some of its dominated steps, and a quotient its implied ones, unless
    /// `keep_dominated` is set.
    pub(crate) fn new(
        input: &'a Model,
        method: Method,
        need: Need,
        keep_dominated: bool,
        monitor: Monitor<'_>,
    ) -> Result<Self> {
        let definition = match method.relation.definition().family {
            Family::Stepwise(definition) => definition,
            Family::Linear(linear) => {
                return Err(method.relation.relates_no_states(linear, "a preorder"));
            }
            Family::Language(_) => unreachable!("an automaton is solved by `language`"),
            Family::Silent(relation) => {
                let Shrunk { model, image } =
                    weak::minimize(input, relation, keep_dominated, monitor)?;
                let count = model.state_count();
                let order = Order::discrete(Partition::from_keys(0..count, count));
                return Ok(Solved { model: Cow::Owned(model), image: Some(image), order });
            }
        };
        let (model, image) = match definition.steps {
            Steps::Strong => (Cow::Borrowed(input), None),
            Steps::Weak => {
                let saturated = weak::saturate(input, keep_dominated, monitor)?;
                (Cow::Owned(saturated.model), Some(saturated.image))
            }
        };
        let (graph, labels) = (&model.graph, Partition::by_propositions(&model));
        let start = match definition.start {
            Alike::Propositions => labels,
            Alike::PropositionsAndEnabledActions => labels.split_by_enabled_actions(graph),
        };
        let order = match definition.solver {
            Solver::Bisimulation => Order::discrete(bisimulation(graph, &start, monitor)?),
            Solver::Simulation => {
                let start = Start::new(start, &[]);
                sim::simulation(graph, &start, need, method.engine, method.max_memory, monitor)?
            }
        };
        Ok(Solved { model, image, order })
    }

    /// The greatest simulation on `model` within `start`, in place of its propositions.
    pub(crate) fn within(
        model: &'a Model,
        start: &Start,
        method: Method,
        need: Need,
        monitor: Monitor<'_>,
    ) -> Result<Self> {
        let Method { engine, max_memory, .. } = method;
        let order = sim::simulation(&model.graph, start, need, engine, max_memory, monitor)?;
        Ok(Solved { model: Cow::Borrowed(model), image: None, order })
    }

    /// The state of [`Solved::model`] that stands for an input state.
    pub(crate) fn image(&self, state: StateId) -> StateId {
        self.image.as_ref().map_or(state, |image| image[state.index()])
    }

    /// The class of an input state.
    pub(crate) fn class_of(&self, state: StateId) -> ClassId {
        self.order.classes.class_of(self.image(state))
    }
}

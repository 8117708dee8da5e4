//! The relations that skip silent steps: it computes their bisimulations, and turns weak simulation
//! into strong simulation.
//!
//! A step is *silent* if its action is internal and it keeps the propositions. Every relation here
//! starts with two near-linear passes: `cycles` merges the states of silent cycles, and `branching`
//! those that are branching bisimilar. What may be quadratic comes after them: `observation` for
//! weak bisimulation, and the `closure` under `silent* a` for weak simulation. Each pass maps every
//! state, reachable or not, to one that is equivalent to it.

mod branching;
mod closure;
mod cycles;
mod dominance;
mod forest;
mod observation;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use cycles::successors_first;
pub(crate) use forest::Forest;
pub(crate) use observation::{LANES, Searches, longest_traces, silent_depths};
pub(crate) use system::{DIVERGES, SILENT, System};

use std::borrow::Cow;

use crate::bisim::bisimulation;
use crate::error::Result;
use crate::model::{ActionId, Graph, Lists, Model, StateId, Step};
use crate::monitor::Monitor;
use crate::partition::Partition;

/// One of the bisimulations that skip silent steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bisimilarity {
    pub(crate) matching: Matching,
    /// A state that can stay silent for ever within its class is related only to another that can.
    pub(crate) keeps_divergence: bool,
    /// Every action counts as the internal one.
    pub(crate) hides_actions: bool,
}

impl Bisimilarity {
    /// `model` with the actions that this relation sees, and the internal one among them.
    pub(crate) fn view(self, model: &Model) -> Result<(Cow<'_, Model>, Option<ActionId>)> {
        if !self.hides_actions {
            return Ok((Cow::Borrowed(model), model.internal_action()?));
        }
        let hidden = hide_actions(model);
        let internal = hidden.actions().next();
        Ok((hidden, internal))
    }
}

/// How a step `a` is answered. A silent step may also be answered by none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Matching {
    /// By `silent* a`, where the silent steps stay in the class.
    Branching,
    /// By `silent* a silent*`.
    Weak,
}

/// A smaller model in the place of an input. Its states are numbered by their least input state, so
/// that a second reduction keeps their order.
pub(crate) struct Shrunk {
    pub(crate) model: Model,
    /// The state that stands for each input state.
    pub(crate) image: Vec<StateId>,
}

impl Shrunk {
    /// `image` maps the states of `input` onto those of `graph`, whose actions `spell` translates.
    fn new(
        input: &Model,
        graph: &Graph,
        image: &[StateId],
        spell: impl Fn(ActionId) -> ActionId,
    ) -> Shrunk {
        let classes = Partition::from_keys(image.iter().map(|s| s.index()), graph.state_count());
        let mut number = vec![StateId::default(); graph.state_count()];
        let old = Vec::from_iter(classes.leaders().iter().map(|leader| image[leader.index()]));
        old.iter().enumerate().for_each(|(new, old)| number[old.index()] = StateId::new(new));
        let renumber =
            |step: Step| Step { action: spell(step.action), target: number[step.target.index()] };
        Shrunk::of_classes(input, graph.select(&old, renumber), &classes)
    }

    /// `graph` has a state for each of `classes`.
    fn of_classes(input: &Model, graph: Graph, classes: &Partition) -> Shrunk {
        let model = input.derive(graph, classes.leaders(), classes.images(&input.initial));
        Shrunk { model, image: input.states().map(|state| classes.image(state)).collect() }
    }
}

/// The quotient of `model`, with a silent loop on each class that diverges if that is kept. Unless
/// `keep_implied` is set, it lacks the steps that other paths imply under weak bisimulation.
pub(crate) fn minimize(
    model: &Model,
    relation: Bisimilarity,
    keep_implied: bool,
    monitor: Monitor<'_>,
) -> Result<Shrunk> {
    let (model, internal) = relation.view(model)?;
    let model = &*model;
    let Some(internal) = internal else {
        let classes = bisimulation(&model.graph, &Partition::by_propositions(model), monitor)?;
        let graph = classes.collapse(&model.graph).into_owned();
        return Ok(Shrunk::of_classes(model, graph, &classes));
    };
    let mut system = shrink(model, internal, relation.keeps_divergence, monitor)?;
    match relation.matching {
        Matching::Branching => {}
        Matching::Weak => system = observation::minimize(system, keep_implied, monitor)?,
    }
    let spell = |action| if matches!(action, SILENT | DIVERGES) { internal } else { action };
    Ok(Shrunk::new(model, &system.graph, &system.image, spell))
}

/// A model without silent steps, on which strong simulation is the input's weak simulation.
///
/// It shrinks `model`, then replaces each path `silent* a` by a step `a`. Unless `keep_dominated` is
/// set, it may leave out a step whose target is simulated by another of the same source and action.
pub(crate) fn saturate(
    model: &Model,
    keep_dominated: bool,
    monitor: Monitor<'_>,
) -> Result<Shrunk> {
    let Some(internal) = model.internal_action()? else {
        return Ok(Shrunk { model: model.clone(), image: model.states().collect() });
    };
    let mut system = shrink(model, internal, false, monitor)?;
    let _phase = tracing::info_span!("weak closure").entered();
    let (closed, map) = closure::close(&system, keep_dominated, monitor)?;
    system.image.iter_mut().for_each(|state| *state = map[state.index()]);
    tracing::debug!(
        shrunk = system.sets.len(),
        states = closed.state_count(),
        transitions = closed.transition_count(),
        "closed under silent steps"
    );
    Ok(Shrunk::new(model, &closed, &system.image, |action| action))
}

/// The quotient of `model` under branching bisimulation.
fn shrink(
    model: &Model,
    internal: ActionId,
    keeps_divergence: bool,
    monitor: Monitor<'_>,
) -> Result<System> {
    let _phase = tracing::info_span!("branching bisimulation").entered();
    let system = System::new(model, internal, keeps_divergence);
    let classes = branching::classes(&system, monitor)?;
    tracing::debug!(acyclic = system.sets.len(), classes = classes.class_count());
    Ok(system.merge(&classes))
}

/// `model` with one action at most: the empty one if it has no other, and else the internal one.
fn hide_actions(model: &Model) -> Cow<'_, Model> {
    let own = model.internal_action().ok().flatten().map(|action| model.action(action));
    let text = model.internal.as_deref().or(own).unwrap_or(b"tau");
    if model.actions.iter().all(<[u8]>::is_empty) || model.actions.iter().all(|own| own == text) {
        return Cow::Borrowed(model);
    }
    let states = Vec::from_iter(model.states());
    let mut hidden = model.derive(model.graph.clone(), &states, model.initial.clone());
    let mut texts = Lists::default();
    hidden.actions().for_each(|_| texts.push(text));
    hidden.rename_actions(&texts);
    Cow::Owned(hidden)
}

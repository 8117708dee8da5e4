//! Turns weak simulation into strong simulation.
//!
//! A step is *silent* if its action is internal and it keeps the propositions. The closure under
//! `silent* a` can be quadratic, so two cheaper passes shrink the model first: `cycles` merges the
//! states of silent cycles, and `branching` those that are branching bisimilar. Each pass maps
//! every state, reachable or not, to one that is weakly simulation equivalent to it.

mod branching;
mod closure;
mod cycles;
mod dominance;
mod forest;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use forest::Forest;

use system::{System, visible_and_silent};

use crate::error::Result;
use crate::model::{ActionId, Graph, Model, StateId, Step};
use crate::monitor::{Monitor, Phase};
use crate::partition::Partition;

/// A model without silent steps, on which strong simulation is the input's weak simulation.
pub(crate) struct Saturated {
    pub(crate) model: Model,
    /// The state that stands for each input state.
    pub(crate) image: Vec<StateId>,
}

/// Shrinks `model`, then replaces each path `silent* a` by a step `a`. Unless `keep_dominated` is
/// set, it may leave out a step whose target is simulated by another of the same source and action.
pub(crate) fn saturate(
    model: &Model,
    keep_dominated: bool,
    monitor: Monitor<'_>,
) -> Result<Saturated> {
    let _phase = tracing::info_span!("weak closure").entered();
    let mut image: Vec<StateId> = model.states().collect();
    let Some(internal) = model.internal_action()? else {
        return Ok(Saturated { model: model.clone(), image });
    };
    let mut follow = |map: &[StateId]| image.iter_mut().for_each(|s| *s = map[s.index()]);

    let mut system = System::new(model, internal);
    // `branching` and the closure need silent steps to lead to lower numbers. `cycles` numbers the
    // states that way, so it runs before each.
    for pass in [cycles::components, branching::blocks, cycles::components] {
        monitor.report(Phase::WeakClosure, 0, system.sets.len())?;
        let map = pass(&system);
        system = system.merge(&map);
        follow(&map);
    }
    let (closed, map) = closure::close(&system, keep_dominated, monitor)?;
    follow(&map);
    tracing::debug!(
        shrunk = system.sets.len(),
        states = closed.state_count(),
        transitions = closed.transition_count(),
        "closed under silent steps"
    );

    // Number the states by their least input state, so that a second reduction keeps their order.
    let merged =
        Partition::from_keys(image.iter().map(|state| state.index()), closed.state_count());
    let mut number = vec![StateId::default(); closed.state_count()];
    model.states().for_each(|state| number[image[state.index()].index()] = merged.image(state));
    let mut graph = Graph::with_capacity(closed.state_count(), closed.transition_count());
    for leader in merged.leaders() {
        let steps = closed.steps(image[leader.index()]).iter();
        graph.push_state(steps.map(|&step| Step { target: number[step.target.index()], ..step }));
    }
    let image: Vec<StateId> = model.states().map(|state| merged.image(state)).collect();
    let initial = merged.images(&model.initial);
    Ok(Saturated { model: model.derive(graph, merged.leaders(), initial), image })
}

/// All states, each after those that its silent steps lead to. Of the states that reach each other
/// silently, all but the first come after one of their silent successors.
pub(crate) fn successors_first(model: &Model, internal: ActionId) -> Vec<StateId> {
    let system = System::new(model, internal);
    let (component, reversed) = (cycles::components(&system), system.graph.reversed());
    let mut roots = Vec::from_iter(model.states());
    roots.sort_by_key(|state| component[state.index()]);
    roots.dedup_by_key(|state| component[state.index()]);
    let (mut order, mut listed) = (Vec::new(), vec![false; model.state_count()]);
    for root in roots {
        let mut next = order.len();
        listed[root.index()] = true;
        order.push(root);
        while let Some(&state) = order.get(next) {
            next += 1;
            let sources = visible_and_silent(&reversed, state).1.iter().map(|step| step.target);
            let inside = sources.filter(|s| component[s.index()] == component[root.index()]);
            order.extend(inside.filter(|s| !std::mem::replace(&mut listed[s.index()], true)));
        }
    }
    order
}

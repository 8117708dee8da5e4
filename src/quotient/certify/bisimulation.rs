//! Makes a proof of version 3, for the bisimulations with silent steps: each reachable input state
//! with its class. The checker needs no more than an order in which silent steps lead backwards,
//! wherever they are on no cycle.

use crate::certificate::Proof;
use crate::model::{Model, StateId};
use crate::weak::{self, Bisimilarity};

/// There is none if `map` drops a reachable state.
pub(super) fn prove(
    input: &Model,
    map: &[Option<StateId>],
    relation: Bisimilarity,
) -> Option<Proof> {
    let (model, internal) = relation.view(input).ok()?;
    let mut states = match internal {
        Some(internal) => weak::successors_first(&model, internal),
        None => input.states().collect(),
    };
    let reachable = input.graph.reachable(&input.initial);
    states.retain(|state| reachable[state.index()]);
    let images = states.into_iter().map(|state| Some((state, map[state.index()]?)));
    images.collect::<Option<_>>().map(Proof::Map)
}

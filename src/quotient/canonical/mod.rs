//! The canonical form of a smallest model: equivalent inputs give equal models, field for field.
//!
//! The smallest model is unique up to the numbers of its states, and no two of those are bisimilar.
//! So [`ranks`] tells them all apart without looking at their numbers. They are then numbered
//! breadth first, with the initial states and each state's targets taken by rank.

mod ranks;
#[cfg(test)]
mod tests;

use std::cell::LazyCell;

use super::reduction::Reduction;
use crate::model::{ActionId, Interner, Lists, Model, PropositionId, StateId, Step};
use crate::relation::{Relation, Unseen};

/// Puts a smallest model under `relation` into canonical form. All that names its states follows.
pub(super) fn apply(reduction: &mut Reduction, relation: Relation) {
    let _phase = tracing::info_span!("canonical form").entered();
    let model = &mut reduction.model;
    let respelled = match relation.unseen() {
        Unseen::None => false,
        Unseen::Internal => respell_internal(model),
        Unseen::All => {
            // The one action that is left says nothing.
            model.actions = Lists::default();
            model.actions.push(b"");
            false
        }
    };
    drop_unused_propositions(model);
    model.listed_order = Default::default();

    let order = breadth_first(model);
    let mut number = vec![StateId::default(); order.len()];
    order.iter().enumerate().for_each(|(new, old)| number[old.index()] = StateId::new(new));
    let renumber = |step: Step| Step { target: number[step.target.index()], ..step };
    let graph = model.graph.select(&order, renumber);
    *model = model.derive(graph, &order, (0..model.initial.len()).map(StateId::new).collect());

    reduction.map.iter_mut().flatten().for_each(|state| *state = number[state.index()]);
    if let Some(certificate) = &mut reduction.certificate {
        certificate.renumber_output(&number);
        if respelled {
            certificate.rename_output_internal(b"tau");
        }
    }
}

/// All states in canonical order, the initial ones first.
fn breadth_first(model: &Model) -> Vec<StateId> {
    let graph = &model.graph;
    // Many models never offer a choice between new states, and need no ranks.
    let ranks = LazyCell::new(|| ranks::ranks(graph, &model.set_of));
    let by_rank = |states: &mut [StateId]| states.sort_unstable_by_key(|s| ranks[s.index()]);

    let mut order = model.initial.clone();
    by_rank(&mut order);
    let mut seen = vec![false; graph.state_count()];
    order.iter().for_each(|state| seen[state.index()] = true);
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        next += 1;
        for branch in graph.branches(state) {
            let known = order.len();
            let targets = branch.iter().map(|step| step.target);
            order.extend(targets.filter(|t| !std::mem::replace(&mut seen[t.index()], true)));
            by_rank(&mut order[known..]);
        }
    }
    order
}

/// Spells the internal action `tau` if it is `i`, and says whether it did. Such steps remain where
/// they change propositions. A name that the user gave stays, since `tau` is then a visible action
/// in this input or in another one.
fn respell_internal(model: &mut Model) -> bool {
    let Some(internal) = model.find_action(b"i").filter(|_| model.internal.is_none()) else {
        return false;
    };
    let mut texts = Interner::default();
    for (action, text) in model.actions.iter().enumerate() {
        texts.intern(if action == internal.index() { b"tau" } else { text });
    }
    let (actions, rank) = texts.into_sorted();
    let respell = |step: Step| Step { action: ActionId(rank[step.action.index()]), ..step };
    model.graph = model.graph.select(&Vec::from_iter(model.states()), respell);
    model.actions = actions;
    true
}

/// Keeps only the sets that a state has, and the propositions in those. Both stay sorted.
fn drop_unused_propositions(model: &mut Model) {
    let mut set_used = vec![false; model.proposition_sets.len()];
    set_used[0] = true;
    model.set_of.iter().for_each(|&set| set_used[set as usize] = true);
    let sets =
        || model.proposition_sets.iter().zip(&set_used).filter(|set| *set.1).map(|set| set.0);
    let mut used = vec![false; model.propositions.len()];
    sets().flatten().for_each(|proposition| used[proposition.index()] = true);

    let mut propositions = Lists::default();
    let texts = model.propositions.iter().zip(&used);
    texts.filter(|text| *text.1).for_each(|text| propositions.push(text.0));
    let (number, set_number) = (numbers(&used), numbers(&set_used));
    let mut kept = Lists::default();
    for set in sets() {
        kept.push(&set.iter().map(|p| PropositionId(number[p.index()])).collect::<Vec<_>>());
    }
    model.set_of.iter_mut().for_each(|set| *set = set_number[*set as usize]);
    (model.propositions, model.proposition_sets) = (propositions, kept);
}

/// For each item, how many before it are kept.
fn numbers(kept: &[bool]) -> Vec<u32> {
    let count =
        |next: &mut u32, &kept: &bool| Some(std::mem::replace(next, *next + u32::from(kept)));
    kept.iter().scan(0, count).collect()
}

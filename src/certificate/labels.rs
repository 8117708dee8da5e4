//! Matches the labels of two models by their text, and decides which actions are internal.
//!
//! The models alone say what is internal. A certificate can only agree with them, and point out
//! that the output spells the internal action in one of the two usual ways.

use super::Certificate;
use crate::error::show;
use crate::model::{ActionId, Lists, Model, PropositionId};

/// The internal actions of the input and the output, where the claim depends on them.
pub(super) fn internal_actions(
    input: &Model,
    output: &Model,
    certificate: &Certificate,
) -> Result<[Option<ActionId>; 2], String> {
    if !certificate.claim.skips_internal() && certificate.output_internal.is_none() {
        return Ok([None, None]);
    }
    let of_input = match (input.internal_action(), certificate.internal.as_deref()) {
        (Ok(action), _) => action,
        // The input has both. Here the choice only says which one was respelled, and the output
        // then has no answer to the other, so the reachable part has this one alone.
        (Err(_), Some(text)) if !certificate.claim.skips_internal() && is_usual(text) => {
            input.find_action(text)
        }
        (Err(error), _) => return Err(error.to_string()),
    };
    let text = of_input.map(|action| input.action(action));
    if let Some(claimed) = certificate.internal.as_deref().filter(|&claimed| Some(claimed) != text)
    {
        return Err(format!(
            "the certificate takes {} for the input's internal action; \
             if that is right, name it with --internal",
            show(claimed)
        ));
    }
    let mut of_output = match text.or(input.internal.as_deref()) {
        Some(text) => output.find_action(text),
        None => (output.internal_action().map_err(|error| error.to_string())?)
            .filter(|&action| input.find_action(output.action(action)).is_none()),
    };
    if let Some(spelling) = certificate.output_internal.as_deref() {
        if !is_usual(spelling) || text.is_none() {
            return Err(format!("{} cannot stand for the input's internal action", show(spelling)));
        }
        of_output = of_output.or(output.find_action(spelling));
    }
    let named = output.internal.as_deref().and_then(|text| output.find_action(text));
    if named.is_some() && named != of_output {
        return Err("the input and the output have different internal actions".into());
    }
    Ok([of_input, of_output])
}

fn is_usual(spelling: &[u8]) -> bool {
    matches!(spelling, b"tau" | b"i")
}

/// For each label of one model, the same label in another, if it has it.
pub(super) struct Translation {
    pub(super) actions: Vec<Option<ActionId>>,
    pub(super) proposition_sets: Vec<Option<u32>>,
}

impl Translation {
    /// `internal` holds the internal actions of `from` and `to`, which match each other whatever
    /// their text, and nothing else.
    pub(super) fn new(from: &Model, to: &Model, internal: [Option<ActionId>; 2]) -> Translation {
        let mut actions: Vec<_> = same_texts(&from.actions, &to.actions, ActionId::new);
        actions.iter_mut().filter(|same| **same == internal[1]).for_each(|same| *same = None);
        if let Some(action) = internal[0] {
            actions[action.index()] = internal[1];
        }
        let propositions = same_texts(&from.propositions, &to.propositions, PropositionId::new);
        let sets: rustc_hash::FxHashMap<_, u32> = to.proposition_sets.iter().zip(0..).collect();
        let translate = |set: &[PropositionId]| {
            let set: Option<Vec<_>> = set.iter().map(|id| propositions[id.index()]).collect();
            sets.get(set?.as_slice()).copied()
        };
        let proposition_sets = from.proposition_sets.iter().map(translate).collect();
        Translation { actions, proposition_sets }
    }
}

/// The place in `to` of each text in `from`. Both are sorted.
fn same_texts<Id>(from: &Lists<u8>, to: &Lists<u8>, id: fn(usize) -> Id) -> Vec<Option<Id>> {
    let mut rest = to.iter().enumerate().peekable();
    let find = |text: &[u8]| {
        while rest.next_if(|&(_, other)| other < text).is_some() {}
        rest.next_if(|&(_, other)| other == text).map(|(place, _)| id(place))
    };
    from.iter().map(find).collect()
}

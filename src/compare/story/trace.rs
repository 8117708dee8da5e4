//! Tells the runs of a linear-time counterexample by the states and labels of the two inputs.

use std::sync::Arc;

use super::run::{Challenge, Difference, Move, Round, Story, end_of};
use crate::compare::union::{Union, visible_text};
use crate::linear::{Counterexample, Fault, Runs};
use crate::model::{ActionId, StateId, Transition};

pub(in crate::compare) fn of_trace(union: &Union, found: &Counterexample) -> Story {
    let origins = union.origins();
    let input_state = |state: StateId| origins[state.index()].1;
    let text = |side: usize, action: ActionId| {
        let visible = visible_text(union.model.action(action));
        visible.or(union.internal[side]).or(union.internal[1 - side]).unwrap_or_default()
    };
    let internal = union.sides().map(|model| Some(model.action(model.internal_action().ok()??)));
    let moves = |side: usize, path: &[Transition]| -> Arc<[Move]> {
        let to_move = |&Transition { source, step }: &Transition| {
            let [source, target] = [source, step.target].map(input_state);
            let action = text(side, step.action);
            Move::new(union.sides()[side], source, action, target, internal[side] == Some(action))
        };
        path.iter().map(to_move).collect()
    };
    let Runs { start, paths, tail, cycle } =
        found.runs(&union.model, &union.initial_states(), moves);
    let start = start.map(input_state);

    let (attacker, defender) = (found.lower, 1 - found.lower);
    let unanswered = paths[attacker].get(paths[defender].len()).cloned();
    let [first, second] = paths;
    let round = |paths: (_, _)| Round {
        attacker,
        paths: paths.into(),
        answers: None,
        challenge: Challenge::Path,
    };
    let rounds = Vec::from_iter(first.into_iter().zip(second).map(round));
    let texts = |side, actions: &[ActionId]| {
        let mut texts = Vec::from_iter(actions.iter().map(|&action| text(side, action).to_vec()));
        texts.sort_unstable();
        texts
    };
    let difference = match (&found.fault, unanswered) {
        (Fault::Trace, Some(path)) => {
            Difference::Action { attacker, path, enabled: texts(defender, &found.enabled) }
        }
        (Fault::Trace, None) => Difference::of_propositions(union.sides(), end_of(start, &rounds)),
        (Fault::Refusal { offered, refused, others }, _) => Difference::Refusal {
            attacker,
            path: tail,
            offered: texts(attacker, offered),
            refused: texts(defender, refused),
            other_offers: others.iter().map(|offer| texts(defender, offer)).collect(),
        },
        (Fault::Divergence, _) => Difference::Divergence { attacker, path: tail, cycle },
    };
    Story { attacker, start, rounds, difference, is_trace: true }
}

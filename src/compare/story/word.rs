//! Tells the runs of two automata on a word that only one of them accepts.

use std::sync::Arc;

use super::run::{Challenge, Difference, Move, Round, Story};
use crate::compare::union::Union;
use crate::linear::Runs;
use crate::model::{StateId, Transition};

/// Each path of `runs` has ε-steps and then a letter. The attacker has one more, to acceptance.
pub(in crate::compare) fn of_word(
    union: &Union,
    attacker: usize,
    word: &[Vec<u8>],
    runs: &Runs<Vec<Transition>>,
) -> Story {
    let origins = union.origins();
    let input_state = |state: StateId| origins[state.index()].1;
    let moves = |side: usize, at: usize| -> Arc<[Move]> {
        let model = union.sides()[side];
        let Some((last, silent)) = runs.paths[side].get(at).and_then(|p| p.split_last()) else {
            return Arc::default();
        };
        let ends = |edge: &Transition| [edge.source, edge.step.target].map(input_state);
        let silent = silent.iter().map(ends).map(|[source, target]| {
            let mut steps = model.graph.steps(source).iter();
            let step = steps.find(|step| step.target == target && model.is_epsilon(step.action));
            let action = model.action(step.expect("the input has the ε-step").action);
            Move::new(model, source, action, target, true)
        });
        let read = word.get(at).map(|letter| {
            let [source, target] = ends(last);
            Move::new(model, source, letter, target, false)
        });
        silent.chain(read).collect()
    };
    let round = |at| Round {
        attacker,
        paths: [0, 1].map(|side| moves(side, at)),
        answers: None,
        challenge: Challenge::Path,
    };
    Story {
        attacker,
        start: runs.start.map(input_state),
        rounds: (0..word.len()).map(round).collect(),
        difference: Difference::Word {
            attacker,
            word: word.to_vec(),
            path: moves(attacker, word.len()),
        },
        is_trace: true,
    }
}

//! One play of the history's strategy, in which the defender holds out long, told as a story.

use std::sync::Arc;

use super::history::History;
use super::inputs::Input;
use super::quotient::Quotient;
use super::walk::{Attack, Walker, Way};
use crate::compare::story::{Challenge, Difference, Round, Story};
use crate::model::{StateId, Step};
use crate::weak::{DIVERGES, Matching};

/// All answers are looked at until that has taken this many looks at a step, and
/// [`LOOKS_PER_TRANSITION`] more. After that, the first one found is played.
const LEAST_LOOKS: usize = 1_000_000;
const LOOKS_PER_TRANSITION: usize = 16;

/// The story of how `state`, which is initial on `side`, differs from one of `others`.
pub(super) fn story(
    quotient: &Quotient,
    history: &History,
    mut inputs: [Input; 2],
    side: usize,
    state: StateId,
    others: &[StateId],
) -> Story {
    let hardest = others.iter().copied().max_by_key(|&other| history.parting(state, other));
    let start = [0, 1].map(|own| {
        let (class, input) = (if own == side { Some(state) } else { hardest }, &inputs[own]);
        let mut initial = input.model.initial.iter().copied();
        initial.find(|&state| Some(input.class(state)) == class).expect("the class is initial")
    });
    let (mut walker, mut states, mut rounds) = (Walker::new(quotient), start, Vec::new());
    let budget = LEAST_LOOKS + LOOKS_PER_TRANSITION * quotient.graph.transition_count();
    let difference = loop {
        let pair = [0, 1].map(|side| inputs[side].class(states[side]));
        if quotient.sets[pair[0].index()] != quotient.sets[pair[1].index()] {
            break Difference::of_propositions(inputs.each_ref().map(|input| input.model), states);
        }
        let attack = walker.attack(history, pair, walker.work <= budget);
        let (attacker, defender, steps) =
            (attack.attacker, 1 - attack.attacker, walker.steps(attack.way));
        let Some((answer, answers)) =
            defend(quotient, history, &mut walker, attack, pair[defender], budget)
        else {
            let enabled = inputs[defender].spell(&walker.offers(pair[defender]));
            break unanswered(&mut inputs[attacker], states[attacker], attack, steps, enabled);
        };
        let (mut path, mut reply) =
            (inputs[attacker].path(states[attacker], steps), walker.steps(answer));
        let mut challenge =
            if attack.action == DIVERGES { Challenge::Divergence } else { Challenge::Path };
        if attack.lost_at(history, answer.states) == 0 {
            // The answer comes too late: the play goes on from where both are about to step.
            challenge = Challenge::Before(path[path.len() - 1].clone().into());
            path = Arc::from(&path[..path.len() - 1]);
            reply.pop();
        }
        let mut paths = [path, inputs[defender].path(states[defender], reply)];
        paths.rotate_left(attacker);
        states = [0, 1].map(|side| paths[side].last().map_or(states[side], |last| last.target));
        rounds.push(Round { attacker, paths, answers, challenge });
    };
    Story { attacker: side, start, rounds, difference, is_trace: false }
}

/// The answer from `state` that holds out longest, and the number of all answers if that is known.
fn defend(
    quotient: &Quotient,
    history: &History,
    walker: &mut Walker,
    attack: Attack,
    state: StateId,
    budget: usize,
) -> Option<(Way, Option<usize>)> {
    let rank = |way: Way| {
        let [before, after] =
            [0, 1].map(|at| history.parting(attack.way.states[at], way.states[at]));
        if quotient.matching == Matching::Weak { after } else { after.min(before) }
    };
    let (mut best, mut count) = (None::<(usize, Way)>, 0);
    let meet = |way, work| {
        let rank = rank(way);
        best = best.filter(|best| best.0 >= rank).or(Some((rank, way)));
        count += 1;
        work > budget
    };
    let is_counted = walker.search(state, attack.action, |_| true, meet).is_none();
    Some((best?.1, is_counted.then_some(count)))
}

/// The end of a story in which `steps` from `state` have no answer.
fn unanswered(
    input: &mut Input,
    state: StateId,
    Attack { attacker, action, .. }: Attack,
    mut steps: Vec<Step>,
    enabled: Vec<Vec<u8>>,
) -> Difference {
    let silent = steps.iter().take_while(|step| step.action != action).count();
    steps.truncate(silent + usize::from(action != DIVERGES));
    let path = input.path(state, steps);
    if action != DIVERGES {
        return Difference::Action { attacker, path, enabled };
    }
    let [stem, cycle] = input.lasso(path.last().map_or(state, |last| last.target));
    Difference::Divergence {
        attacker,
        path: [&path, &stem[..]].concat().into(),
        cycle: cycle.into(),
    }
}

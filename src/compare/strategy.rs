//! Turns the winning strategy that the depth-bounded search has found into a witness.
//!
//! Each pair is translated once. Two things keep the result small, both within a bounded effort:
//! each operand is made as shallow as it can be, and an answer that an earlier operand already
//! refutes gets none.

use rustc_hash::FxHashMap;

use super::game::{Attack, Game, Pair};
use super::search::Search;
use super::witness::{EFFORT_PER_ANSWER, Reason, Witness};

/// This many steps of evaluating a formula take about as long as one look at a pair.
const EVALUATIONS_PER_LOOK: usize = 4;

/// A pair whose operands are being made.
struct Task<'a> {
    pair: Pair,
    attack: Attack<'a>,
    /// The outcomes that are left, the hardest last.
    outcomes: Vec<Pair>,
    operands: Vec<Reason>,
}

/// What may still be spent on making operands shallower. To run out of it is no failure.
struct Shortening {
    /// The search's work at which it ends.
    until: usize,
    budget: usize,
}

/// The reason why `start` is lost, which `search` must have found it to be, unless that takes more
/// than `budget` looks.
pub(super) fn translate<'a>(
    game: &'a Game<'a>,
    mut search: Search<'a>,
    start: Pair,
    budget: usize,
) -> Option<(Witness<'a>, Reason)> {
    let until = search.work + search.work / 4 + 200_000;
    let (search, shortening) =
        (&mut search, &mut Shortening { until, budget: budget.saturating_mul(2) });
    search.replace_budget(budget);
    let mut witness = Witness::new(game);
    let mut reasons = FxHashMap::default();
    let mut stack = vec![begin(game, search, start, shortening)?];
    while let Some(task) = stack.last_mut() {
        let Some(&outcome) = task.outcomes.last() else {
            let reason = witness.modality(task.attack.step, task.attack.from_above, &task.operands);
            reasons.insert(task.pair, reason);
            stack.pop();
            continue;
        };
        let mut effort = EFFORT_PER_ANSWER;
        if witness.covers(&task.operands, task.attack, outcome, &mut effort) {
            task.outcomes.pop();
        } else if let Some(reason) =
            reasons.get(&outcome).copied().or_else(|| witness.by_propositions(outcome))
        {
            witness.note(outcome, reason);
            task.operands.push(reason);
            task.outcomes.pop();
        } else {
            stack.push(begin(game, search, outcome, shortening)?);
        }
        search.spend((EFFORT_PER_ANSWER - effort) / EVALUATIONS_PER_LOOK);
        if search.is_spent() {
            return None;
        }
    }
    Some((witness, reasons[&start]))
}

/// Picks the attack for `pair`. An upper bound rests on a winning one, so only a spent budget
/// leaves none.
fn begin<'a>(
    game: &'a Game<'a>,
    search: &mut Search<'a>,
    pair: Pair,
    shortening: &mut Shortening,
) -> Option<Task<'a>> {
    let budget = search.replace_budget(shortening.budget);
    // One hard pair may take only a small share of what is left.
    let rounds = search.narrow(&[pair], shortening.until.saturating_sub(search.work) / 64);
    shortening.budget = search.replace_budget(budget);
    let cost = |attack: &Attack| {
        attack.outcomes().try_fold(0, |sum, outcome| {
            let most = search.most(outcome);
            (most < rounds).then(|| sum + 1 + u64::from(most))
        })
    };
    search.spend(game.degree(pair));
    let attacks = game.attacks(pair).take_while(|_| !search.is_spent());
    let winning = attacks.filter_map(|attack| Some((cost(&attack)?, attack)));
    let (_, attack) = winning.min_by_key(|&(cost, _)| cost)?;
    let mut outcomes: Vec<Pair> = attack.outcomes().collect();
    outcomes.sort_by_cached_key(|&outcome| search.most(outcome));
    Some(Task { pair, attack, outcomes, operands: Vec::new() })
}

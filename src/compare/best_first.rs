//! Finds some win for the attacker, without the proof that none is shorter.
//!
//! This is a local fixpoint computation (Liu and Smolka, 1998). An attack waits for one of its
//! outcomes at a time, and goes on when that is won. Pairs that the order relates are never entered.
//! If nothing were left to try, the pairs not won would be a simulation, so the start is won first.
//!
//! The order of the work decides the cost. A *goal* is a pair that the search concentrates on: the
//! start, and then each further outcome of an attack whose hardest outcome is won. The newest goal
//! comes first, and under it the attack with the fewest outcomes left to win, on the way there and
//! by the estimate of the levels. An outcome is not played if one trace tells it apart, or if the
//! formula of a similar pair serves. Under bisimulation the levels are exact, and the win is shortest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::game::{Attack, Game, Pair};
use super::traces::{Trace, Traces};
use super::witness::{EFFORT_PER_ANSWER, Reason, Witness};
use crate::model::StateId;

/// A state's latest wins, each with the other state of the pair. They are tried on its new pairs.
type RecentWins = [Option<(StateId, Reason)>; 4];

/// What an attack costs for each outcome to play beside its hardest, which costs 1. Each starts a
/// search of its own, so a long way round is cheaper: at a cost of 1, the search on the dining
/// philosophers with hidden forks enters 10 to 100 times as many pairs.
const FURTHER_OUTCOME_COST: u64 = 32;

/// The goal of the attacks whose own goal is won. They are tried only when nothing else is left.
const NO_GOAL: usize = 0;

/// A pair that was entered.
#[derive(Default)]
struct Position {
    reason: Option<Reason>,
    /// The newest goal under which its attacks were queued.
    goal: Option<usize>,
    is_goal: bool,
    /// The tasks that wait for it to be won.
    waiting: Vec<usize>,
}

/// An attack that is being tried.
struct Task<'a> {
    pair: Pair,
    attack: Attack<'a>,
    goal: usize,
    /// The cost of the attacks on the way from the goal, this one among them.
    cost: u64,
    /// The outcomes that are left, the hardest last. They are listed on the task's first turn.
    outcomes: Option<Vec<Pair>>,
    operands: Vec<Reason>,
}

struct BestFirst<'a> {
    game: &'a Game<'a>,
    witness: Witness<'a>,
    traces: Option<Traces<'a>>,
    trace_reasons: FxHashMap<Trace, Reason>,
    positions: FxHashMap<Pair, Position>,
    /// By state, and by whether that is the upper one of the pairs.
    recent: FxHashMap<(StateId, bool), RecentWins>,
    goals: Vec<Pair>,
    tasks: Vec<Task<'a>>,
    /// Tasks by goal, estimated cost and number.
    queue: BinaryHeap<(usize, Reverse<u64>, usize)>,
}

/// The reason why `start` is lost, which it must be.
pub(super) fn refute<'a>(game: &'a Game<'a>, start: Pair) -> (Witness<'a>, Reason) {
    let (trace_reasons, positions, recent, tasks, queue) = Default::default();
    let mut search = BestFirst {
        game,
        witness: Witness::new(game),
        traces: (!game.has_exact_levels()).then(|| Traces::new(game)),
        trace_reasons,
        positions,
        recent,
        goals: vec![start; NO_GOAL + 1],
        tasks,
        queue,
    };
    search.aim_at(start);
    loop {
        if let Some(reason) = search.reason(start) {
            let (pairs, goals) = (search.positions.len(), search.goals.len());
            tracing::debug!(pairs, goals, attacks = search.tasks.len(), "found a win");
            return (search.witness, reason);
        }
        let (goal, estimate, task) = search.queue.pop().expect("a pair that is lost has a win");
        if search.reason(search.tasks[task].pair).is_some() {
            continue;
        }
        if goal != NO_GOAL && search.reason(search.goals[goal]).is_some() {
            search.tasks[task].goal = NO_GOAL;
            search.queue.push((NO_GOAL, estimate, task));
        } else {
            search.advance(task);
        }
    }
}

impl BestFirst<'_> {
    fn reason(&self, pair: Pair) -> Option<Reason> {
        self.positions.get(&pair)?.reason
    }

    fn aim_at(&mut self, pair: Pair) {
        self.positions.entry(pair).or_default().is_goal = true;
        self.goals.push(pair);
        self.enter(pair, self.goals.len() - 1, 0);
    }

    /// Queues the attacks of `pair` that can win, unless this goal or a newer one has done so.
    fn enter(&mut self, pair: Pair, goal: usize, cost: u64) {
        let position = self.positions.entry(pair).or_default();
        if position.goal >= Some(goal) {
            return;
        }
        position.goal = Some(goal);
        let rounds = self.game.bounds_without_order(pair).1;
        for attack in self.game.attacks(pair).filter(|attack| !attack.can_stay_in(pair)) {
            let estimate = attack.outcomes().try_fold((0, 0), |(open, hardest), outcome| {
                let (least, is_open) = self.estimate(outcome);
                let is_hopeless = least >= rounds || (is_open && self.game.is_related(outcome));
                let hardest = if is_open { least.max(hardest) } else { hardest };
                (!is_hopeless).then_some((open + u64::from(is_open), hardest))
            });
            let Some((open, hardest)) = estimate else { continue };
            let cost = cost + open.checked_sub(1).map_or(0, |more| 1 + FURTHER_OUTCOME_COST * more);
            // The levels count double, so that the search follows them where they fall.
            self.queue.push((goal, Reverse(cost + 2 * u64::from(hardest)), self.tasks.len()));
            self.tasks.push(Task {
                pair,
                attack,
                goal,
                cost,
                outcomes: None,
                operands: Vec::new(),
            });
            if open == 0 {
                break;
            }
        }
    }

    /// A lower bound on the distance of `pair`, and whether it has yet to be played.
    fn estimate(&self, pair: Pair) -> (u32, bool) {
        let least = self.game.bounds_without_order(pair).0;
        let is_won = least == 0 || self.reason(pair).is_some() || self.trace(pair).is_some();
        (least, !is_won)
    }

    fn trace(&self, pair: Pair) -> Option<Trace> {
        self.traces.as_ref()?.separating(pair)
    }

    /// Goes through the outcomes of a task until one must be played or the attack has won.
    fn advance(&mut self, number: usize) {
        let Task { pair, attack, goal, cost, .. } = self.tasks[number];
        let mut operands = std::mem::take(&mut self.tasks[number].operands);
        let listed = self.tasks[number].outcomes.take();
        let has_waited = listed.is_some();
        let mut outcomes = listed.unwrap_or_else(|| {
            let mut outcomes = Vec::from_iter(attack.outcomes());
            outcomes.sort_by_cached_key(|&outcome| {
                let (least, is_open) = self.estimate(outcome);
                (is_open, least)
            });
            outcomes
        });
        while let Some(&outcome) = outcomes.last() {
            let known = self.known_reason(outcome);
            // Playing an outcome costs far more than a needless operand does.
            let mut effort = EFFORT_PER_ANSWER / if known.is_some() { 8 } else { 1 };
            if !self.witness.covers(&operands, attack, outcome, &mut effort) {
                let Some(reason) = known else {
                    let task = &mut self.tasks[number];
                    (task.outcomes, task.operands) = (Some(outcomes), operands);
                    let position = self.positions.entry(outcome).or_default();
                    position.waiting.push(number);
                    return if has_waited && !position.is_goal {
                        self.aim_at(outcome)
                    } else {
                        self.enter(outcome, goal, cost)
                    };
                };
                operands.push(reason);
            }
            outcomes.pop();
        }
        let reason = self.witness.modality(attack.step, attack.from_above, &operands);
        self.win(pair, reason);
    }

    fn win(&mut self, pair: Pair, reason: Reason) {
        let position = self.positions.entry(pair).or_default();
        position.reason = Some(reason);
        for number in std::mem::take(&mut position.waiting) {
            let task = &self.tasks[number];
            self.queue.push((task.goal, Reverse(task.cost), number));
        }
        for (key, other) in [((pair.lower, false), pair.upper), ((pair.upper, true), pair.lower)] {
            let wins = self.recent.entry(key).or_default();
            wins.rotate_right(1);
            wins[0] = Some((other, reason));
        }
    }

    /// A reason for `pair` that takes no playing.
    fn known_reason(&mut self, pair: Pair) -> Option<Reason> {
        (self.reason(pair))
            .or_else(|| self.witness.by_propositions(pair))
            .or_else(|| self.reason_by_trace(pair))
            .or_else(|| self.reason_of_similar(pair))
    }

    fn reason_by_trace(&mut self, pair: Pair) -> Option<Reason> {
        let (mut trace, traces) = (self.trace(pair)?, self.traces.as_ref()?);
        let mut path = Vec::new();
        let mut reason = loop {
            if let Some(&reason) = self.trace_reasons.get(&trace) {
                break Some(reason);
            }
            let Some((step, rest)) = traces.split_first(trace) else {
                break traces.goal(trace).map(|goal| self.witness.literal(goal));
            };
            path.push((trace, step));
            trace = rest;
        };
        for (trace, step) in path.into_iter().rev() {
            let longer = self.witness.modality(step, false, reason.as_slice());
            self.trace_reasons.insert(trace, longer);
            reason = Some(longer);
        }
        reason
    }

    /// The reason of a recent win that shares one state with `pair` and serves for it too.
    ///
    /// A formula that holds in one state holds in every state above it, and in every state that is
    /// bisimilar to it for as many steps as the formula is deep.
    fn reason_of_similar(&self, Pair { lower, upper }: Pair) -> Option<Reason> {
        let wins = |key| self.recent.get(&key).into_iter().flatten().flatten();
        let same_lower = wins((lower, false)).map(|&(won, why)| (upper, won, why));
        let same_upper = wins((upper, true)).map(|&(won, why)| (won, lower, why));
        let serves = |&(lower, upper, why): &(StateId, StateId, Reason)| {
            let pair = Pair { lower, upper };
            self.game.level(pair) > self.witness.nodes.depth(why.formula)
                || self.game.is_related(pair)
        };
        same_lower.chain(same_upper).find(serves).map(|(_, _, why)| why)
    }
}

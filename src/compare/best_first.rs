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
//! formula of a similar pair serves. No one way of counting suits all models, so three *worklists*
//! of tasks share the time, and what one wins is won for all. Under bisimulation the levels are
//! exact: one worklist will do, and its win is the shortest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::game::{Attack, Game, Pair};
use super::traces::{Origin, Trace, Traces};
use super::witness::{EFFORT_PER_ANSWER, Reason, Witness};
use crate::model::StateId;

/// A state's latest wins, each with the other state of the pair. They are tried on its new pairs.
type RecentWins = [Option<(StateId, Reason)>; 4];

/// What the attacks on the way to a pair add to the cost of going on from there.
#[derive(Clone, Copy, Debug, Default)]
struct Weights {
    /// For each attack's hardest outcome.
    hardest: u64,
    /// For each other outcome that must be played.
    further: u64,
}

/// Goes straight down the levels, which suits counters: one formula soon serves many answers.
const DEPTH_FIRST: Weights = Weights { hardest: 0, further: 0 };
/// Goes down the levels where they fall, and spreads out where they do not.
const BALANCED: Weights = Weights { hardest: 1, further: 1 };
/// Goes a long way round a choice of answers, which suits many hidden steps. On the dining
/// philosophers with hidden forks it enters 10 to 100 times fewer pairs than [`BALANCED`].
const LEAST_BRANCHING: Weights = Weights { hardest: 1, further: 32 };

/// A pair is entered for at most this many goals, so that the work stays linear in the pairs. A
/// tight limit leaves new goals without tasks: at 8, the philosophers took four times as long.
const MOST_ENTRIES: u8 = 255;

/// The goal of the attacks whose own goal is won. They are tried only when nothing else is left.
const NO_GOAL: usize = 0;

/// What all worklists know of a pair that was entered.
#[derive(Default)]
struct Position {
    reason: Option<Reason>,
    /// The tasks that wait for it to be won.
    waiting: Vec<usize>,
}

/// How one worklist has entered a pair.
#[derive(Default)]
struct Visit {
    /// The newest goal under which the pair's attacks were queued.
    goal: Option<usize>,
    entries: u8,
    is_goal: bool,
}

/// One order of the work. It would win its start alone, and takes the others' wins as they come.
#[derive(Default)]
struct Worklist {
    weights: Weights,
    visits: FxHashMap<Pair, Visit>,
    goals: Vec<Pair>,
    /// The outcomes looked at so far.
    work: usize,
    /// Tasks by goal, estimated cost and number.
    queue: BinaryHeap<(usize, Reverse<u64>, usize)>,
}

/// An attack that is being tried.
struct Task<'a> {
    pair: Pair,
    attack: Attack<'a>,
    worklist: usize,
    goal: usize,
    /// The cost of the attacks on the way from the goal, this one among them.
    cost: u64,
    /// The outcomes that are left, the hardest last. `None` until the task is first tried.
    outcomes: Option<Vec<Pair>>,
    operands: Vec<Reason>,
}

struct BestFirst<'a> {
    game: &'a Game<'a>,
    witness: Witness<'a>,
    traces: Option<Traces<'a>>,
    /// The longest trace that was made a formula, by its origin. It serves for the shorter ones.
    trace_reasons: FxHashMap<Origin, (u32, Reason)>,
    positions: FxHashMap<Pair, Position>,
    /// By state, and by whether that is the upper one of the pairs.
    recent: FxHashMap<(StateId, bool), RecentWins>,
    tasks: Vec<Task<'a>>,
    worklists: Vec<Worklist>,
}

/// The reason why `start` is lost, which it must be.
pub(super) fn refute<'a>(game: &'a Game<'a>, start: Pair) -> (Witness<'a>, Reason) {
    let (traces, weights) = if game.has_exact_levels() {
        (None, &[DEPTH_FIRST][..])
    } else {
        (Some(Traces::new(game)), &[LEAST_BRANCHING, BALANCED, DEPTH_FIRST][..])
    };
    let (trace_reasons, positions, recent, tasks, worklists) = Default::default();
    let witness = Witness::new(game);
    let mut search =
        BestFirst { game, witness, traces, trace_reasons, positions, recent, tasks, worklists };
    for (worklist, &weights) in weights.iter().enumerate() {
        let goals = vec![start; NO_GOAL + 1];
        search.worklists.push(Worklist { weights, goals, ..Worklist::default() });
        search.add_goal(worklist, start);
    }
    loop {
        let worklists = &search.worklists;
        let next = (0..worklists.len()).min_by_key(|&at| worklists[at].work).unwrap_or(0);
        search.work_on(next);
        if let Some(reason) = search.reason(start) {
            let outcomes: usize = search.worklists.iter().map(|worklist| worklist.work).sum();
            tracing::debug!(outcomes, "found a win");
            search.witness.longest_runs = search.traces.map(Traces::into_runs).unwrap_or_default();
            return (search.witness, reason);
        }
    }
}

impl BestFirst<'_> {
    /// Goes on with the first task of a worklist, if that is still of use.
    fn work_on(&mut self, worklist: usize) {
        let first = self.worklists[worklist].queue.pop();
        let (goal, estimate, task) = first.expect("a pair that is lost has a win");
        if self.reason(self.tasks[task].pair).is_some() {
            return;
        }
        if goal != NO_GOAL && self.reason(self.worklists[worklist].goals[goal]).is_some() {
            self.tasks[task].goal = NO_GOAL;
            self.worklists[worklist].queue.push((NO_GOAL, estimate, task));
        } else {
            self.advance(task);
        }
    }

    fn reason(&self, pair: Pair) -> Option<Reason> {
        self.positions.get(&pair)?.reason
    }

    fn add_goal(&mut self, worklist: usize, pair: Pair) {
        let Worklist { visits, goals, .. } = &mut self.worklists[worklist];
        visits.entry(pair).or_default().is_goal = true;
        let goal = goals.len();
        goals.push(pair);
        self.enter(worklist, pair, goal, 0);
    }

    /// Queues the attacks of `pair` that can win, unless this goal or a newer one has done so.
    fn enter(&mut self, worklist: usize, pair: Pair, goal: usize, cost: u64) {
        let visit = self.worklists[worklist].visits.entry(pair).or_default();
        if visit.goal >= Some(goal) || visit.entries == MOST_ENTRIES {
            return;
        }
        (visit.goal, visit.entries) = (Some(goal), visit.entries + 1);
        let rounds = self.game.bounds_without_order(pair).1;
        for attack in self.game.attacks(pair).filter(|attack| !attack.can_stay_in(pair)) {
            self.worklists[worklist].work += attack.answers.len();
            let estimate = attack.outcomes().try_fold((0, 0), |(open, hardest), outcome| {
                let (least, is_open) = self.estimate(outcome);
                let is_hopeless = least >= rounds || (is_open && self.game.is_related(outcome));
                let hardest = if is_open { least.max(hardest) } else { hardest };
                (!is_hopeless).then_some((open + u64::from(is_open), hardest))
            });
            let Some((open, hardest)) = estimate else { continue };
            let Weights { hardest: first, further } = self.worklists[worklist].weights;
            let cost = cost + open.checked_sub(1).map_or(0, |others| first + further * others);
            // The levels count double, so that the search follows them where they fall.
            let estimate = cost + 2 * u64::from(hardest) + open;
            self.worklists[worklist].queue.push((goal, Reverse(estimate), self.tasks.len()));
            let (outcomes, operands) = Default::default();
            self.tasks.push(Task { pair, attack, worklist, goal, cost, outcomes, operands });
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
        let Task { pair, attack, worklist, goal, cost, .. } = self.tasks[number];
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
            self.worklists[worklist].work += 1;
            let known = self.known_reason(outcome);
            // Playing an outcome costs far more than a needless operand does.
            let mut effort = EFFORT_PER_ANSWER / if known.is_some() { 8 } else { 1 };
            if !self.witness.covers(&operands, attack, outcome, &mut effort) {
                let Some(reason) = known else {
                    let task = &mut self.tasks[number];
                    (task.outcomes, task.operands) = (Some(outcomes), operands);
                    self.positions.entry(outcome).or_default().waiting.push(number);
                    let visit = self.worklists[worklist].visits.get(&outcome);
                    return if has_waited && !visit.is_some_and(|visit| visit.is_goal) {
                        self.add_goal(worklist, outcome)
                    } else {
                        self.enter(worklist, outcome, goal, cost)
                    };
                };
                self.witness.note(outcome, reason);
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
            self.worklists[task.worklist].queue.push((task.goal, Reverse(task.cost), number));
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
            if let Some(&(length, reason)) = self.trace_reasons.get(&traces.origin(trace))
                && length >= trace.length
            {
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
            self.trace_reasons.insert(traces.origin(trace), (trace.length, longer));
            self.witness.values.push(((longer.formula, trace.state), true));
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

//! Turns the attacker's winning strategy into a formula and an acyclic model.
//!
//! An attack from below becomes `<a>(f && g ...)` and one from above `[a](f || g ...)`, with an
//! operand per answer. Each pair is translated once. Two things keep the result small, both within
//! a bounded effort: each operand is made as shallow as it can be, and an answer that an earlier
//! operand already refutes gets none.

use rustc_hash::FxHashMap;

use super::formula::{NodeId, Nodes, Operator};
use super::game::{Attack, Game, Pair};
use super::search::Search;
use crate::model::{Interner, PropositionId, StateId, Step};

/// The steps to spend on finding out whether an answer needs an operand of its own. It also
/// bounds the recursion.
const EFFORT_PER_ANSWER: usize = 400;

/// Why a pair is lost.
#[derive(Clone, Copy)]
pub(super) struct Reason {
    /// A formula that holds in the lower state and not in the upper one.
    pub(super) formula: NodeId,
    /// The step into [`Witness::states`] that makes the formula true, if it is a modality.
    pub(super) step: Option<Step>,
}

/// A pair whose operands are being made.
struct Task<'a> {
    pair: Pair,
    attack: Attack<'a>,
    /// The outcomes that are left, the hardest last.
    outcomes: Vec<Pair>,
    operands: Vec<NodeId>,
    steps: Vec<Step>,
}

pub(super) struct Witness<'a> {
    game: &'a Game<'a>,
    search: Search<'a>,
    /// The search's work up to which operands are still made shallower.
    allowance: usize,
    reasons: FxHashMap<Pair, Reason>,
    pub(super) nodes: Nodes,
    /// The model's states: a set of propositions, and the number of a list in `rows`. A step leads
    /// to a lower number. Each state is below the state of the game that it was made from.
    pub(super) states: Interner<(u32, u32)>,
    pub(super) rows: Interner<Step>,
}

impl<'a> Witness<'a> {
    pub(super) fn new(game: &'a Game<'a>, search: Search<'a>) -> Self {
        let allowance = search.work + search.work / 4 + 200_000;
        let (reasons, nodes, states, rows) = Default::default();
        Witness { game, search, allowance, reasons, nodes, states, rows }
    }

    /// The reason why `start` is lost, which the search must have found it to be.
    pub(super) fn explain(&mut self, start: Pair) -> Reason {
        let mut stack = Vec::from_iter(self.begin(start));
        while let Some(task) = stack.last_mut() {
            let Some(&outcome) = task.outcomes.last() else {
                self.finish(task);
                stack.pop();
                continue;
            };
            if self.is_covered(task, outcome) {
                task.outcomes.pop();
            } else if let Some(reason) = self.reasons.get(&outcome) {
                task.operands.push(reason.formula);
                task.steps.extend(reason.step);
                task.outcomes.pop();
            } else {
                stack.extend(self.begin(outcome));
            }
        }
        self.reasons[&start]
    }

    /// Picks the attack for `pair`, or settles it at once by a proposition.
    fn begin(&mut self, pair: Pair) -> Option<Task<'a>> {
        if let Some(operator) = self.differing_proposition(pair) {
            let formula = self.nodes.add(operator, &mut Vec::new());
            self.reasons.insert(pair, Reason { formula, step: None });
            return None;
        }
        // One hard pair may take only a small share of what is left.
        let rounds =
            self.search.narrow(&[pair], self.allowance.saturating_sub(self.search.work) / 64);
        let cost = |attack: &Attack| {
            attack.outcomes().try_fold(0, |sum, outcome| {
                let most = self.search.most(outcome);
                (most < rounds).then(|| sum + 1 + u64::from(most))
            })
        };
        let winning = self.game.attacks(pair).filter_map(|attack| Some((cost(&attack)?, attack)));
        let (_, attack) = winning
            .min_by_key(|&(cost, _)| cost)
            .expect("an upper bound rests on a winning attack");
        let mut outcomes: Vec<Pair> = attack.outcomes().collect();
        outcomes.sort_by_cached_key(|&outcome| self.search.most(outcome));
        Some(Task { pair, attack, outcomes, operands: Vec::new(), steps: Vec::new() })
    }

    fn finish(&mut self, task: &mut Task) {
        let Step { action, target } = task.attack.step;
        let operator = if task.attack.from_above { Operator::Box } else { Operator::Diamond };
        let formula = self.nodes.add(operator(action), &mut task.operands);
        task.steps.sort_unstable();
        task.steps.dedup();
        let state = (self.game.sets[target.index()], self.rows.intern(&task.steps) as u32);
        let step = Step { action, target: StateId::new(self.states.intern(&[state])) };
        self.reasons.insert(task.pair, Reason { formula, step: Some(step) });
    }

    fn differing_proposition(&self, pair: Pair) -> Option<Operator> {
        let only = |a: StateId, b: StateId| {
            let others = self.propositions(b);
            self.propositions(a).iter().copied().find(|p| others.binary_search(p).is_err())
        };
        let has = only(pair.lower, pair.upper).map(Operator::Has);
        has.or_else(|| only(pair.upper, pair.lower).map(Operator::Lacks))
    }

    fn propositions(&self, state: StateId) -> &[PropositionId] {
        self.game.labels.proposition_sets.get(self.game.sets[state.index()] as usize)
    }

    /// Whether the operands so far are known to deal with the answer that leads to `outcome`.
    fn is_covered(&self, task: &Task, outcome: Pair) -> bool {
        let wanted = task.attack.from_above;
        let answer = if wanted { outcome.lower } else { outcome.upper };
        let mut effort = EFFORT_PER_ANSWER;
        let operands = task.operands.iter().rev();
        let mut values = operands.map_while(|&operand| self.value(operand, answer, &mut effort));
        values.any(|value| value == wanted)
    }

    /// Whether `node` holds in `state`, unless that takes more than `effort` steps to find out.
    fn value(&self, node: NodeId, state: StateId, effort: &mut usize) -> Option<bool> {
        *effort = effort.checked_sub(1)?;
        let (action, diamond) = match self.nodes.operator(node) {
            Operator::Has(p) => return Some(self.propositions(state).binary_search(&p).is_ok()),
            Operator::Lacks(p) => return Some(self.propositions(state).binary_search(&p).is_err()),
            Operator::Diamond(action) => (action, true),
            Operator::Box(action) => (action, false),
        };
        'steps: for step in self.game.graph.steps_by(state, action) {
            for &operand in self.nodes.operands(node) {
                if self.value(operand, step.target, effort)? != diamond {
                    continue 'steps;
                }
            }
            return Some(diamond);
        }
        Some(!diamond)
    }
}

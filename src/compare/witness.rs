//! A formula and an acyclic model, which grow together from the attacker's wins.
//!
//! An attack from below becomes `<a>(f && g ...)` and one from above `[a](f || g ...)`, with an
//! operand for each answer that no other operand refutes.

use super::formula::{NodeId, Nodes, Operator};
use super::game::{Attack, Game, Pair};
use crate::model::{ActionId, Interner, StateId, Step};

/// The steps to spend on finding out whether an answer needs an operand of its own. It also
/// bounds the recursion.
pub(super) const EFFORT_PER_ANSWER: usize = 400;

/// Why a pair is lost.
#[derive(Clone, Copy)]
pub(super) struct Reason {
    /// A formula that holds in the lower state and not in the upper one.
    pub(super) formula: NodeId,
    /// The step into [`Witness::states`] that makes the formula true, if it is a modality and the
    /// relation has counterexamples.
    pub(super) step: Option<Step>,
}

pub(super) struct Witness<'a> {
    game: &'a Game<'a>,
    pub(super) nodes: Nodes,
    /// The model's states: a set of propositions, and the number of a list in `rows`. A step leads
    /// to a lower number. Each state is below the state of the game that it was made from.
    pub(super) states: Interner<(u32, u32)>,
    pub(super) rows: Interner<Step>,
    /// Whether a subformula holds in a state, wherever the search has relied on that.
    pub(super) values: Vec<((NodeId, StateId), bool)>,
    /// The longest run from each state by some actions. It tells where `<a>...<a>true` holds.
    pub(super) longest_runs: Vec<(ActionId, Vec<u32>)>,
}

impl<'a> Witness<'a> {
    pub(super) fn new(game: &'a Game<'a>) -> Self {
        let (nodes, states, rows, values, longest_runs) = Default::default();
        Witness { game, nodes, states, rows, values, longest_runs }
    }

    /// Notes that `reason` serves for `pair`.
    pub(super) fn note(&mut self, pair: Pair, Reason { formula, .. }: Reason) {
        self.values.extend([((formula, pair.lower), true), ((formula, pair.upper), false)]);
    }

    /// The reason that a proposition holds or does not, or that an action is refused.
    pub(super) fn literal(&mut self, operator: Operator) -> Reason {
        Reason { formula: self.nodes.add(operator, &mut Vec::new()), step: None }
    }

    /// The reason for a pair whose states differ in their propositions, if they do.
    pub(super) fn by_propositions(&mut self, pair: Pair) -> Option<Reason> {
        let only = |a: StateId, b: StateId| {
            self.game.propositions(a).iter().copied().find(|&p| !self.game.has(b, p))
        };
        let has = only(pair.lower, pair.upper).map(Operator::Has);
        let operator = has.or_else(|| only(pair.upper, pair.lower).map(Operator::Lacks))?;
        Some(self.literal(operator))
    }

    /// The reason that the attacker wins by `step`, after which `operands` refute every answer.
    pub(super) fn modality(&mut self, step: Step, from_above: bool, operands: &[Reason]) -> Reason {
        let operator = if from_above { Operator::Box } else { Operator::Diamond };
        let mut formulas = Vec::from_iter(operands.iter().map(|operand| operand.formula));
        let formula = self.nodes.add(operator(step.action), &mut formulas);
        if !self.game.rules.has_counterexamples {
            return Reason { formula, step: None };
        }
        let mut steps = Vec::from_iter(operands.iter().filter_map(|operand| operand.step));
        steps.sort_unstable();
        steps.dedup();
        let state = (self.game.sets[step.target.index()], self.rows.intern(&steps) as u32);
        let target = StateId::new(self.states.intern(&[state]));
        Reason { formula, step: Some(Step { target, ..step }) }
    }

    /// Whether one of `operands` is found, within `effort`, to refute the answer to `attack` that
    /// leads to `outcome`.
    pub(super) fn covers(
        &self,
        operands: &[Reason],
        attack: Attack,
        outcome: Pair,
        effort: &mut usize,
    ) -> bool {
        let (_, answer) = outcome.roles(attack.from_above);
        let value = |operand: &Reason| self.value(operand.formula, answer, effort);
        operands.iter().rev().map_while(value).any(|value| value == attack.from_above)
    }

    /// Whether `node` holds in `state`, unless that takes more than `effort` steps to find out.
    fn value(&self, node: NodeId, state: StateId, effort: &mut usize) -> Option<bool> {
        *effort = effort.checked_sub(1)?;
        let (action, diamond) = match self.nodes.operator(node) {
            Operator::Has(proposition) => return Some(self.game.has(state, proposition)),
            Operator::Lacks(proposition) => return Some(!self.game.has(state, proposition)),
            Operator::Diamond(action) => (action, true),
            Operator::Box(action) => (action, false),
            _ => return None,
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

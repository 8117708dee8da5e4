//! One play of the game in which the attacker follows a formula.
//!
//! Throughout, the current subformula holds in the lower state and fails in the upper one. At
//! `<a>(f && g)` the lower state moves to where all operands hold, and every answer leaves one of
//! them false; `[a](f || g)` is the mirror image. The formula gets shallower, so the play ends.
//!
//! The search has noted where it found each subformula true or false. A note serves all states
//! that are bisimilar for as many steps as the subformula is deep. The play keeps to noted states,
//! and so costs a look at the steps on its way. Only where the search reused the formula of a pair
//! that the order relates is anything evaluated, and each subformula at most once in a state.

use rustc_hash::FxHashMap;

use crate::compare::formula::{NodeId, Operator};
use crate::compare::game::{Game, Pair};
use crate::compare::witness::Witness;
use crate::model::{ActionId, BlockId, StateId, Step};

/// A step of the attacker between classes, and the class that the defender answers with.
#[derive(Clone, Copy)]
pub(in crate::compare) struct Exchange {
    /// Whether the step is the upper state's.
    pub(super) from_above: bool,
    pub(super) step: Step,
    pub(super) answer: Option<StateId>,
}

/// Plays from `start`, where `formula` tells the states apart, until a step has no answer or the
/// propositions differ.
pub(in crate::compare) fn play(
    game: &Game,
    witness: &Witness,
    start: Pair,
    formula: NodeId,
) -> Vec<Exchange> {
    let mut values = Values::new(game, witness);
    let (mut exchanges, mut pair, mut node) = (Vec::new(), start, formula);
    while game.sets[pair.lower.index()] == game.sets[pair.upper.index()] {
        let (action, from_above) = values.modality(node);
        let (attacker, defender) = pair.roles(from_above);
        let step = values.attack(node, game.graph.steps_by(attacker, action));
        let answer = values.defend(node, step, game.graph.steps_by(defender, action));
        exchanges.push(Exchange { from_above, step, answer: answer.map(|(state, _)| state) });
        let Some((answer, operand)) = answer else { break };
        (pair, node) = (Pair::of(from_above, step.target, answer), operand);
    }
    exchanges
}

/// Which subformulas hold in which states.
struct Values<'a> {
    game: &'a Game<'a>,
    witness: &'a Witness<'a>,
    known: FxHashMap<(NodeId, BlockId), bool>,
    /// For each node `<a>...<a>true`, the longest run of `a` from each state, if that is at hand.
    runs: Vec<Option<&'a [u32]>>,
}

impl<'a> Values<'a> {
    fn new(game: &'a Game<'a>, witness: &'a Witness<'a>) -> Self {
        let nodes = &witness.nodes;
        let mut runs: Vec<Option<&[u32]>> = Vec::new();
        for node in nodes.all() {
            let operator = nodes.operator(node);
            runs.push(match *nodes.operands(node) {
                [] => (witness.longest_runs.iter())
                    .find_map(|(a, runs)| (operator == Operator::Diamond(*a)).then_some(&runs[..])),
                [operand] if nodes.operator(operand) == operator => runs[operand.index()],
                _ => None,
            });
        }
        let mut values = Values { game, witness, known: FxHashMap::default(), runs };
        let notes = witness.values.iter();
        values.known =
            notes.map(|&((node, state), value)| (values.key(node, state), value)).collect();
        values
    }

    fn key(&self, node: NodeId, state: StateId) -> (NodeId, BlockId) {
        (node, self.game.levels.block(state, self.witness.nodes.depth(node)))
    }

    /// The action of `node`, and whether it is a box.
    fn modality(&self, node: NodeId) -> (ActionId, bool) {
        match self.witness.nodes.operator(node) {
            Operator::Diamond(action) => (action, false),
            Operator::Box(action) => (action, true),
            _ => unreachable!("the propositions settle it"),
        }
    }

    /// The one of `steps` after which all operands of a diamond hold, or all those of a box fail.
    fn attack(&mut self, node: NodeId, steps: &[Step]) -> Step {
        let (operands, wanted) = (self.witness.nodes.operands(node), !self.modality(node).1);
        let is_known =
            |step: &&Step| operands.iter().all(|&f| self.known(f, step.target) == Some(wanted));
        if let Some(&step) = steps.iter().find(is_known) {
            return step;
        }
        let (last, others) = steps.split_last().expect("the formula promises a step");
        let wins = |step: &&Step| operands.iter().all(|&f| self.value(f, step.target) == wanted);
        *others.iter().find(wins).unwrap_or(last)
    }

    /// The answer to `step` that seems to hold out longest, and an operand that refutes it.
    fn defend(&mut self, node: NodeId, step: Step, answers: &[Step]) -> Option<(StateId, NodeId)> {
        let (nodes, refuting) = (&self.witness.nodes, self.modality(node).1);
        let operands = nodes.operands(node);
        let deepest = *operands.iter().max_by_key(|&&operand| nodes.depth(operand))?;
        let answer = answers.iter().map(|answer| answer.target).max_by_key(|&answer| {
            let run = self.runs[deepest.index()].map(|runs| runs[answer.index()]);
            let level = self.game.level(Pair { lower: step.target, upper: answer });
            (level > 0, run, self.known(deepest, answer) == Some(refuting), level)
        })?;
        let is_known = |&operand: &NodeId| self.known(operand, answer) == Some(refuting);
        let known = [deepest].into_iter().chain(operands.iter().copied()).find(is_known);
        // Some operand refutes the answer, so the dearest one need not be evaluated.
        let mut others = operands.iter().copied().filter(|&operand| operand != deepest);
        let operand = known.or_else(|| others.find(|&f| self.value(f, answer) == refuting));
        Some((answer, operand.unwrap_or(deepest)))
    }

    /// The value of `node` in `state`, if it takes no search.
    fn known(&self, node: NodeId, state: StateId) -> Option<bool> {
        match (self.witness.nodes.operator(node), self.runs[node.index()]) {
            (Operator::Has(proposition), _) => Some(self.game.has(state, proposition)),
            (Operator::Lacks(proposition), _) => Some(!self.game.has(state, proposition)),
            (_, Some(runs)) => Some(runs[state.index()] >= self.witness.nodes.depth(node)),
            _ => self.known.get(&self.key(node, state)).copied(),
        }
    }

    fn value(&mut self, node: NodeId, state: StateId) -> bool {
        if let Some(value) = self.known(node, state) {
            return value;
        }
        // Each frame has the positions of the step and the operand that it has come to.
        let mut stack = vec![(node, state, 0, 0)];
        while let Some((node, state, step, operand)) = stack.last_mut() {
            let (action, is_box) = self.modality(*node);
            let steps = self.game.graph.steps_by(*state, action);
            match (steps.get(*step), self.witness.nodes.operands(*node).get(*operand)) {
                (Some(&Step { target, .. }), Some(&below)) => match self.known(below, target) {
                    None => stack.push((below, target, 0, 0)),
                    Some(value) if value == is_box => (*step, *operand) = (*step + 1, 0),
                    Some(_) => *operand += 1,
                },
                (deciding_step, _) => {
                    self.known.insert(self.key(*node, *state), deciding_step.is_some() != is_box);
                    stack.pop();
                }
            }
        }
        self.known[&self.key(node, state)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::{Classes, Evidence, Rules, best_first, decide};
    use crate::relation::Relation;
    use crate::testing::families::counter_net;

    /// The value of every subformula in every state, from the definitions.
    fn table(game: &Game, witness: &Witness) -> Vec<Vec<bool>> {
        let mut table: Vec<Vec<bool>> = Vec::new();
        for node in witness.nodes.all() {
            let operands = witness.nodes.operands(node);
            let after = |step: &Step| {
                Vec::from_iter(operands.iter().map(|f| table[f.index()][step.target.index()]))
            };
            let steps = |state, action| game.graph.steps_by(state, action).iter().map(after);
            let row = game.graph.states().map(|state| match witness.nodes.operator(node) {
                Operator::Has(proposition) => game.has(state, proposition),
                Operator::Lacks(proposition) => !game.has(state, proposition),
                Operator::Diamond(a) => steps(state, a).any(|values| !values.contains(&false)),
                Operator::Box(a) => steps(state, a).all(|values| values.contains(&true)),
                other => panic!("{other:?}"),
            });
            table.push(row.collect());
        }
        table
    }

    #[test]
    fn values_are_right_with_the_notes_of_the_search_and_without() {
        let mut checked = 0;
        for seed in 0..120 {
            let (first, second) = (counter_net(7, seed), counter_net(5, seed));
            let relation = [Relation::Sim, Relation::ReadySim, Relation::Bisim][seed as usize % 3];
            let decision = decide(&first, &second, relation).unwrap();
            if decision.comparison.first_below_second {
                continue;
            }
            let Evidence::Classes(solution) = &decision.evidence else { panic!("{relation}") };
            let classes = Classes::new(&decision.union.model, &solution.order, Rules::of(relation));
            let game = Game::new(&classes, &solution.initial);
            let (mut witness, reason) = best_first::refute(&game, game.start(0));
            let table = table(&game, &witness);
            for _ in 0..2 {
                let mut values = Values::new(&game, &witness);
                for node in witness.nodes.all().rev() {
                    let row = game.graph.states().map(|state| values.value(node, state));
                    assert_eq!(Vec::from_iter(row), table[node.index()], "seed {seed}");
                }
                let play = play(&game, &witness, game.start(0), reason.formula);
                assert!(play.len() <= witness.nodes.depth(reason.formula) as usize, "seed {seed}");
                assert_eq!(play[play.len() - 1].answer, None, "seed {seed}");
                (witness.values, witness.longest_runs) = Default::default();
            }
            checked += 1;
        }
        assert!(checked > 40, "only {checked} pairs differ");
    }
}

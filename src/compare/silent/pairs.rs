//! A short formula, made from the attacks on the pairs of states that the play can come to.
//!
//! An attack by `a` becomes `<tau*><a><tau*>g` under weak bisimulation. Under branching
//! bisimulation it becomes `<tau*>(f && <a>g)`, which needs no until (Martens and Groote). Each
//! answer is refuted by a conjunct of `f` before its step, or by one of `g` after it. The answers
//! that hold out longest come first, and one that is refuted already adds no conjunct.
//!
//! An internal step that changes the propositions is not silent. Where the defender has one on its
//! way, an until with literals takes the place of `<tau*>`, and keeps the path from that step.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::history::History;
use super::logic::Logic;
use super::quotient::Quotient;
use super::values::Values;
use super::walk::Walker;
use crate::compare::formula::{NodeId, Nodes, Operator};
use crate::model::{ActionId, StateId};
use crate::weak::{DIVERGES, Matching, SILENT};

/// Up to this many conjuncts, each is checked again for whether the others make it needless.
const MOST_RECHECKED: usize = 16;

/// A formula that holds in `state` and in none of `others`, if one is found within `budget`.
pub(super) fn formula(
    quotient: &Quotient,
    history: &History,
    state: StateId,
    others: &[StateId],
    budget: usize,
) -> Option<(Nodes, NodeId)> {
    let (walker, values) = (Walker::new(quotient), Values::new(quotient, budget));
    let mut builder = Builder { quotient, history, walker, values, nodes: Nodes::default() };
    let mut formulas = FxHashMap::default();
    let answers = others.iter().map(|&other| (1, [other; 2])).collect();
    let mut stack = vec![Task { own: [state; 2], answers, ..Task::default() }.sorted(history)];
    loop {
        let work = 1 + std::mem::take(&mut builder.walker.work);
        builder.values.budget = builder.values.budget.checked_sub(work)?;
        let task = stack.last_mut()?;
        let Some(&(at, answer)) = task.answers.get(task.refuted) else {
            let mut task = stack.pop()?;
            builder.drop_needless(&mut task);
            let Some(parent) = stack.last_mut() else {
                let root = builder.nodes.add(Operator::And, &mut task.conjuncts[1]);
                return Some((builder.nodes, root));
            };
            let node = builder.modality(&task);
            formulas.insert(task.pair, node);
            builder.values.note(node, task.pair[0], true);
            builder.values.note(node, task.pair[1], false);
            parent.refute(node);
            continue;
        };
        let mut pair = [task.own[at], answer[at]];
        pair.rotate_left(usize::from(task.is_negated));
        if builder.is_refuted(task, answer) {
            task.refuted += 1;
        } else if let Some(node) = formulas.get(&pair).copied().or_else(|| builder.literal(pair)) {
            task.refute(node);
        } else {
            stack.push(builder.task(pair));
        }
    }
}

/// An attack whose formula is being made. Arrays of two have what comes before its step, and after.
#[derive(Default)]
struct Task {
    /// The formula is to hold in the first state and not in the second.
    pair: [StateId; 2],
    /// Whether the second state attacks, so that all formulas here are negations.
    is_negated: bool,
    action: ActionId,
    /// The attacker's states.
    own: [StateId; 2],
    /// The defender's states in each answer, and at which of the two it has lost.
    answers: Vec<(usize, [StateId; 2])>,
    /// How many of `answers` the conjuncts refute so far.
    refuted: usize,
    conjuncts: [Vec<NodeId>; 2],
    /// The literals that keep the internal paths silent.
    holds: [Vec<NodeId>; 2],
}

impl Task {
    fn sorted(mut self, history: &History) -> Task {
        let rank = |&(at, states): &(usize, [StateId; 2])| {
            (at, Reverse(history.parting(self.own[at], states[at])))
        };
        self.answers.sort_by_cached_key(rank);
        self
    }

    /// Adds a conjunct that refutes the next answer.
    fn refute(&mut self, node: NodeId) {
        self.conjuncts[self.answers[self.refuted].0].push(node);
        self.refuted += 1;
    }
}

struct Builder<'a> {
    quotient: &'a Quotient<'a>,
    history: &'a History,
    walker: Walker<'a>,
    values: Values<'a>,
    nodes: Nodes,
}

impl Builder<'_> {
    /// A literal that holds in the first state and not in the second, if there is one.
    fn literal(&mut self, pair: [StateId; 2]) -> Option<NodeId> {
        let quotient = self.quotient;
        let only = |own, other| {
            quotient.propositions(own).iter().copied().find(|&id| !quotient.has(other, id))
        };
        if quotient.sets[pair[0].index()] == quotient.sets[pair[1].index()] {
            return None;
        }
        let has = only(pair[0], pair[1]).map(Operator::Has);
        let operator = has.or_else(|| only(pair[1], pair[0]).map(Operator::Lacks))?;
        Some(self.nodes.add(operator, &mut Vec::new()))
    }

    fn task(&mut self, pair: [StateId; 2]) -> Task {
        let (quotient, attack) = (self.quotient, self.walker.attack(self.history, pair, true));
        let (action, own, is_negated) = (attack.action, attack.way.states, attack.attacker == 1);
        let mut task = Task { pair, is_negated, action, own, ..Task::default() };
        let before = self.walker.closure([pair[1 - attack.attacker]]);
        task.holds[0] = self.hold(pair[attack.attacker], &before, is_negated);
        // A formula cannot tell an internal step from none, nor a silent one from a visible one.
        let mut steps = Vec::new();
        for &source in &before {
            if action == SILENT || action == quotient.internal {
                let targets = [source].into_iter().chain(quotient.internal_targets(source));
                steps.extend(targets.map(|target| [source, target]));
            } else {
                steps.extend(quotient.targets(source, action).map(|target| [source, target]));
            }
        }
        self.walker.work += steps.len();
        task.answers = match quotient.matching {
            Matching::Branching => {
                steps.into_iter().map(|step| (attack.lost_at(self.history, step), step)).collect()
            }
            Matching::Weak => {
                let targets = steps.into_iter().map(|step| step[1]);
                let after = if action == SILENT { before } else { self.walker.closure(targets) };
                task.holds[1] = self.hold(own[1], &after, is_negated);
                after.into_iter().map(|state| (1, [state; 2])).collect()
            }
        };
        task.sorted(self.history)
    }

    /// No literals if all internal steps of `states` are silent. Otherwise such as hold in `own`,
    /// and refute each of `states`, and of those steps' targets, that has other propositions.
    fn hold(&mut self, own: StateId, states: &[StateId], is_negated: bool) -> Vec<NodeId> {
        let (quotient, mut literals) = (self.quotient, Vec::new());
        let exits = states.iter().flat_map(|&state| quotient.targets(state, quotient.internal));
        let mut others = Vec::from_iter(exits);
        others.extend(if others.is_empty() { &[] } else { states });
        self.walker.work += others.len();
        while let Some(other) = others.pop() {
            let pair = if is_negated { [other, own] } else { [own, other] };
            let Some(literal) = self.literal(pair) else { continue };
            literals.push(literal);
            others.retain(|&other| self.values.of(&self.nodes, literal, other) != Some(is_negated));
        }
        literals
    }

    /// Whether a conjunct of `task` is known to refute `answer`.
    fn is_refuted(&mut self, task: &Task, answer: [StateId; 2]) -> bool {
        task.conjuncts.iter().zip(answer).any(|(conjuncts, state)| {
            let mut values = conjuncts.iter().map(|&node| self.values.of(&self.nodes, node, state));
            values.any(|value| value == Some(task.is_negated))
        })
    }

    fn drop_needless(&mut self, task: &mut Task) {
        if !(2..=MOST_RECHECKED).contains(&task.conjuncts.iter().map(Vec::len).sum()) {
            return;
        }
        for at in 0..2 {
            for _ in 0..task.conjuncts[at].len() {
                let conjunct = task.conjuncts[at].remove(0);
                if !task.answers.iter().all(|&(_, answer)| self.is_refuted(task, answer)) {
                    task.conjuncts[at].push(conjunct);
                }
            }
        }
    }

    /// The formula of a task whose answers are all refuted.
    fn modality(&mut self, task: &Task) -> NodeId {
        let Task { action, conjuncts: [before, after], holds: [hold, later], .. } = task;
        let mut logic = Logic { nodes: &mut self.nodes, is_negated: task.is_negated };
        let (internal, is_weak) =
            (self.quotient.internal, self.quotient.matching == Matching::Weak);
        // What holds after silent steps holds before them too, if it is of these kinds.
        let needs_no_steps = |&node: &NodeId| {
            let is_endless =
                logic.is(node, Operator::Diverges) && logic.nodes.operands(node).is_empty();
            logic.nodes.depth(node) == 0 || logic.is(node, Operator::Eventually) || is_endless
        };
        let then = match is_weak && !after.iter().all(needs_no_steps) {
            true => vec![logic.reach_within(later, after)],
            false => after.clone(),
        };
        let last = match *action {
            SILENT if is_weak => return logic.all(&then),
            DIVERGES => {
                let diverges = logic.add(Operator::Diverges, &[&hold[..], &then].concat());
                return if then.is_empty() { diverges } else { logic.reach(hold, &[diverges]) };
            }
            action if action != SILENT && action != internal => {
                logic.add(Operator::Diamond(action), &then)
            }
            _ if before.is_empty() => return logic.reach(hold, &then),
            _ => {
                let either = [logic.all(&then), logic.add(Operator::Diamond(internal), &then)];
                logic.add(Operator::Or, &either)
            }
        };
        logic.reach_within(hold, &[&before[..], &[last]].concat())
    }
}

//! Evaluates subformulas in single states of the quotient, and remembers the results.
//!
//! A value only ever saves a conjunct. So one that lies too deep to be found by recursion is left
//! unknown.

use rustc_hash::FxHashMap;

use super::quotient::Quotient;
use crate::compare::formula::{NodeId, Nodes, Operator};
use crate::model::StateId;
use crate::weak::DIVERGES;

/// The most operators to look through.
const MOST_NESTED: usize = 200;

pub(super) struct Values<'a> {
    quotient: &'a Quotient<'a>,
    /// `None` marks the states on the path of a search that is under way.
    known: FxHashMap<(NodeId, StateId), Option<bool>>,
    nested: usize,
    /// The looks that are left.
    pub(super) budget: usize,
}

impl<'a> Values<'a> {
    pub(super) fn new(quotient: &'a Quotient<'a>, budget: usize) -> Self {
        Values { quotient, known: FxHashMap::default(), nested: 0, budget }
    }

    pub(super) fn note(&mut self, node: NodeId, state: StateId, value: bool) {
        self.known.insert((node, state), Some(value));
    }

    /// Whether `node` holds in `state`, unless that is too dear to find out.
    pub(super) fn of(&mut self, nodes: &Nodes, node: NodeId, state: StateId) -> Option<bool> {
        self.budget = self.budget.checked_sub(1).filter(|_| self.nested < MOST_NESTED)?;
        if let Some(&known) = self.known.get(&(node, state)) {
            return known;
        }
        self.nested += 1;
        let value = self.work_out(nodes, node, state);
        self.nested -= 1;
        value
    }

    fn work_out(&mut self, nodes: &Nodes, node: NodeId, state: StateId) -> Option<bool> {
        use Operator::*;
        let (quotient, operator, operands) =
            (self.quotient, nodes.operator(node), nodes.operands(node));
        // A dual operator is evaluated in the same way, with true and false exchanged.
        let sign = matches!(operator, Has(_) | And | Diamond(_) | Eventually | Until | Diverges);
        let is_met = match operator {
            Has(proposition) | Lacks(proposition) => quotient.has(state, proposition),
            And | Or => self.all_are(sign, nodes, operands, state)?,
            Diamond(action) | Box(action) => {
                let is_internal = action == quotient.internal;
                let silent =
                    quotient.internal_targets(state).chain(quotient.targets(state, DIVERGES));
                let visible = quotient.targets(state, action).filter(|_| !is_internal);
                let targets = silent.take_while(|_| is_internal).chain(visible);
                let mut values = targets.map(|target| self.all_are(sign, nodes, operands, target));
                values.find(|&value| value != Some(false)).unwrap_or(Some(false))?
            }
            Eventually | Always => self.search(sign, nodes, node, state, &[], Some(operands))?,
            Until | Release => {
                self.search(sign, nodes, node, state, &operands[..1], Some(&operands[1..]))?
            }
            Diverges | Converges => self.search(sign, nodes, node, state, operands, None)?,
        };
        self.note(node, state, is_met == sign);
        Some(is_met == sign)
    }

    fn all_are(
        &mut self,
        sign: bool,
        nodes: &Nodes,
        all: &[NodeId],
        state: StateId,
    ) -> Option<bool> {
        let mut values = all.iter().map(|&node| Some(self.of(nodes, node, state)? == sign));
        values.find(|&value| value != Some(true)).unwrap_or(Some(true))
    }

    /// Whether an internal path from `start` leads through `hold` to `goal`, or never ends if there
    /// is no goal. The search is depth-first, and notes the value of `node` where it has been.
    fn search(
        &mut self,
        sign: bool,
        nodes: &Nodes,
        node: NodeId,
        start: StateId,
        hold: &[NodeId],
        goal: Option<&[NodeId]>,
    ) -> Option<bool> {
        let quotient = self.quotient;
        let (mut path, mut left, mut has_cycle) = (Vec::new(), Vec::new(), false);
        let mut walk = || {
            let mut state = start;
            loop {
                self.budget = self.budget.checked_sub(1)?;
                match self.known.get(&(node, state)).copied() {
                    Some(Some(value)) if value == sign => return Some(true),
                    Some(Some(_)) => {}
                    Some(None) if goal.is_none() => return Some(true),
                    Some(None) => has_cycle = true,
                    None if goal
                        .map_or(Some(false), |g| self.all_are(sign, nodes, g, state))? =>
                    {
                        return Some(true);
                    }
                    None if self.all_are(sign, nodes, hold, state)? => {
                        self.known.insert((node, state), None);
                        let loops = quotient.targets(state, DIVERGES).filter(|_| goal.is_none());
                        path.push((state, loops.chain(quotient.internal_targets(state))));
                    }
                    None => {}
                }
                state = loop {
                    let Some((top, targets)) = path.last_mut() else { return Some(false) };
                    if let Some(target) = targets.next() {
                        break target;
                    }
                    self.note(node, *top, !sign);
                    left.push(*top);
                    path.pop();
                };
            }
        };
        let is_found = walk();
        // A state that was left may lead back to the path, and so to the goal after all.
        if has_cycle && is_found != Some(false) {
            left.iter().for_each(|&state| _ = self.known.remove(&(node, state)));
        }
        for (state, _) in path {
            match is_found {
                Some(_) => self.note(node, state, sign),
                None => _ = self.known.remove(&(node, state)),
            }
        }
        is_found
    }
}

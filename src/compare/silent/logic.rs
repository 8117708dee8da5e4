//! Builds a formula or its negation by the same calls.
//!
//! mCRL2 refuses a negation around a named part, so a negation is the dual formula: it has the dual
//! of each operator, and the negations of the operands.

use crate::compare::formula::{NodeId, Nodes, Operator};

pub(super) struct Logic<'a> {
    pub(super) nodes: &'a mut Nodes,
    /// Whether the operands that are given, and the formulas that are made, are negations.
    pub(super) is_negated: bool,
}

impl Logic<'_> {
    fn signed(&self, operator: Operator) -> Operator {
        use Operator::*;
        match operator {
            _ if !self.is_negated => operator,
            Has(proposition) => Lacks(proposition),
            Lacks(proposition) => Has(proposition),
            Diamond(action) => Box(action),
            Box(action) => Diamond(action),
            Eventually => Always,
            Always => Eventually,
            Until => Release,
            Release => Until,
            Diverges => Converges,
            Converges => Diverges,
            And => Or,
            Or => And,
        }
    }

    pub(super) fn is(&self, node: NodeId, operator: Operator) -> bool {
        self.nodes.operator(node) == self.signed(operator)
    }

    pub(super) fn add(&mut self, operator: Operator, operands: &[NodeId]) -> NodeId {
        self.nodes.add(self.signed(operator), &mut operands.to_vec())
    }

    pub(super) fn all(&mut self, operands: &[NodeId]) -> NodeId {
        match operands {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => *first,
            _ => self.add(Operator::And, operands),
        }
    }

    /// Some internal path leads to where all of `goal` holds, and all of `hold` does before that.
    pub(super) fn reach(&mut self, hold: &[NodeId], goal: &[NodeId]) -> NodeId {
        match (hold, goal) {
            ([], &[goal]) if self.is(goal, Operator::Eventually) => goal,
            ([], _) => self.add(Operator::Eventually, goal),
            _ => {
                let operands = [self.all(hold), self.all(goal)];
                self.add(Operator::Until, &operands)
            }
        }
    }

    /// The same, where `hold` holds at the end of the path too.
    pub(super) fn reach_within(&mut self, hold: &[NodeId], goal: &[NodeId]) -> NodeId {
        self.reach(hold, &[hold, goal].concat())
    }
}

//! A distinguishing formula as users of the library walk it.

use std::fmt;

use super::formula::{Formula, NodeId, Operator};
use super::union::visible_text;

/// The formula of an [`Explanation`](crate::Explanation), or a part of it.
///
/// Equal parts are stored once. Written out as a tree, a formula can be exponentially large, and it
/// can be as deep as the models are long. So remember parts by their [`id`](Subformula::id), and
/// keep a stack of your own.
#[derive(Clone, Copy)]
pub struct Subformula<'a> {
    pub(super) formula: &'a Formula,
    pub(super) node: NodeId,
}

/// What a [`Subformula`] says of a state. An `action` of `None` is the internal one, however each
/// model spells it. An *internal path* has any number of steps by that action, even such as change
/// the propositions. Under [`Relation::Stuttering`](crate::Relation::Stuttering) every action is
/// internal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Connective<'a> {
    /// All operands hold.
    And,
    /// The proposition holds.
    Has(&'a [u8]),
    /// The proposition does not hold.
    Lacks(&'a [u8]),
    /// Some step leads to a state where all operands hold.
    Diamond {
        /// The step's action.
        action: Option<&'a [u8]>,
        /// Whether silent steps may come first.
        is_weak: bool,
    },
    /// Every step leads to a state where some operand holds. Without operands, there is no step.
    Box {
        /// The steps' action.
        action: Option<&'a [u8]>,
    },
    /// Some operand holds.
    Or,
    /// Some internal path leads to a state where all operands hold.
    Eventually,
    /// Every internal path leads to a state where some operand holds.
    Always,
    /// Some internal path leads to a state where the second of two operands holds, and the first
    /// holds in the states before that one.
    Until,
    /// On every internal path the second of two operands holds, up to and including the earliest
    /// state where the first does.
    Release,
    /// All operands hold in every state of some endless internal path.
    Diverges,
    /// Every endless internal path has a state where some operand holds. Without operands, there
    /// is no such path.
    Converges,
}

impl<'a> Subformula<'a> {
    /// A number that equal parts of one formula share. It is higher than those of the operands.
    pub fn id(self) -> usize {
        self.node.index()
    }

    /// What this part says.
    pub fn connective(self) -> Connective<'a> {
        let Formula { nodes, root, actions, propositions, weak, .. } = self.formula;
        match nodes.operator(self.node) {
            _ if self.node == *root => Connective::And,
            Operator::Has(id) => Connective::Has(propositions.get(id.index())),
            Operator::Lacks(id) => Connective::Lacks(propositions.get(id.index())),
            Operator::Diamond(id) => Connective::Diamond {
                action: visible_text(actions.get(id.index())),
                is_weak: *weak,
            },
            Operator::Box(id) => Connective::Box { action: visible_text(actions.get(id.index())) },
            Operator::And => Connective::And,
            Operator::Or => Connective::Or,
            Operator::Eventually => Connective::Eventually,
            Operator::Always => Connective::Always,
            Operator::Until => Connective::Until,
            Operator::Release => Connective::Release,
            Operator::Diverges => Connective::Diverges,
            Operator::Converges => Connective::Converges,
        }
    }

    /// The parts directly below this one.
    pub fn operands(self) -> impl ExactSizeIterator<Item = Subformula<'a>> {
        self.formula.nodes.operands(self.node).iter().map(move |&node| Subformula { node, ..self })
    }
}

impl fmt::Debug for Subformula<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Subformula");
        fields.field("id", &self.id()).field("connective", &self.connective());
        fields.finish_non_exhaustive()
    }
}

//! Modal formulas as a graph in which equal subformulas are one node.
//!
//! Negation stands before propositions only. A node's operands are made before it, so they have
//! lower numbers, and one pass in either direction visits a formula without recursion.

use super::union::Union;
use crate::model::{ActionId, Interner, Lists, Model, PropositionId};

/// A subformula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(u32);

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a node says. Operands are written in the order of their operators. An *internal path* has
/// any number of steps by the internal action, whether or not they keep the propositions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operator {
    /// The proposition holds.
    Has(PropositionId),
    /// The proposition does not hold.
    Lacks(PropositionId),
    /// Some internal path leads to where all operands hold.
    Eventually,
    /// Every internal path leads to where some operand holds.
    Always,
    /// Some internal path leads to where the second operand holds, and the first holds before that.
    Until,
    /// The dual: on every internal path the second operand holds, up to and including the first
    /// state where the first does.
    Release,
    /// All operands hold all along some endless internal path.
    Diverges,
    /// Every endless internal path meets a state where some operand holds.
    Converges,
    /// All operands hold.
    And,
    /// Some operand holds.
    Or,
    /// Some step by the action leads to where all operands hold.
    Diamond(ActionId),
    /// Every step by the action leads to where some operand holds.
    Box(ActionId),
}

/// A growing set of subformulas.
#[derive(Clone, Debug, Default)]
pub(super) struct Nodes {
    /// Each node's operator, and the number of its list of operands.
    nodes: Interner<(Operator, u32)>,
    operands: Interner<NodeId>,
    depths: Vec<u32>,
}

impl Nodes {
    pub(super) fn add(&mut self, operator: Operator, operands: &mut Vec<NodeId>) -> NodeId {
        if !matches!(operator, Operator::Until | Operator::Release) {
            // `<tau*.a>f` goes by its action, as `<a>f` does.
            let inner = |node| match (self.operator(node), self.operands(node)) {
                (Operator::Eventually | Operator::Always, &[only]) => Some(self.operator(only)),
                _ => None,
            };
            operands.sort_unstable_by_key(|&node| (self.operator(node), inner(node), node));
            operands.dedup();
        }
        let list = self.operands.intern(operands) as u32;
        let node = self.nodes.intern(&[(operator, list)]);
        if node == self.depths.len() {
            self.depths.push(self.depth_over(operator, operands));
        }
        NodeId(node as u32)
    }

    /// An internal path counts as one level together with the step at its end.
    fn depth_over(&self, operator: Operator, operands: &[NodeId]) -> u32 {
        use Operator::*;
        let is_step = |operator| matches!(operator, Diamond(_) | Box(_) | Diverges | Converges);
        if !matches!(operator, Eventually | Always | Until | Release) {
            let below = operands.iter().map(|&operand| self.depth(operand)).max().unwrap_or(0);
            return below + u32::from(is_step(operator));
        }
        let parts = operands.iter().flat_map(|operand| match self.operator(*operand) {
            And | Or => self.operands(*operand),
            _ => std::slice::from_ref(operand),
        });
        let depths = parts.map(|&part| self.depth(part) + u32::from(!is_step(self.operator(part))));
        depths.max().unwrap_or(1)
    }

    /// All nodes, operands first.
    pub(super) fn all(
        &self,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (0..self.depths.len() as u32).map(NodeId)
    }

    pub(super) fn operator(&self, node: NodeId) -> Operator {
        self.nodes.lists().get(node.index())[0].0
    }

    pub(super) fn operands(&self, node: NodeId) -> &[NodeId] {
        self.operands.lists().get(self.nodes.lists().get(node.index())[0].1 as usize)
    }

    /// The modal depth.
    pub(super) fn depth(&self, node: NodeId) -> u32 {
        self.depths[node.index()]
    }
}

/// A whole formula with its labels: the conjunction of the operands of `root`.
#[derive(Clone, Debug)]
pub(super) struct Formula {
    pub(super) nodes: Nodes,
    /// Its operator is no part of the formula.
    pub(super) root: NodeId,
    /// The union's actions.
    pub(super) actions: Lists<u8>,
    pub(super) propositions: Lists<u8>,
    /// The distinct spellings of the matched internal action, first that of the model in which the
    /// formula holds. There is none if every action counts as internal.
    pub(super) internal: Vec<Vec<u8>>,
    /// Whether silent steps may come before the step of a diamond.
    pub(super) weak: bool,
    /// Whether all steps of both models have the same action.
    pub(super) has_one_action: bool,
}

impl Formula {
    /// A formula over the actions and propositions of `labels`, which holds on `side`.
    pub(super) fn new(
        union: &Union,
        labels: &Model,
        side: usize,
        (nodes, root): (Nodes, NodeId),
        is_weak: bool,
    ) -> Formula {
        let spellings = [union.internal[side], union.internal[1 - side]];
        let mut internal = Vec::from_iter(spellings.into_iter().flatten().map(<[u8]>::to_vec));
        internal.dedup();
        let weak = is_weak && !internal.is_empty();
        if internal.is_empty() && !union.hides_actions {
            let named = union.sides().iter().find_map(|model| model.internal.clone());
            internal.push(named.unwrap_or(b"tau".to_vec()));
        }
        let (actions, propositions) = (labels.actions.clone(), labels.propositions.clone());
        let has_one_action = union.model.actions.len() == 1;
        Formula { nodes, root, actions, propositions, internal, weak, has_one_action }
    }

    /// The subformulas that are written once under a name, outermost first: none if the formula is
    /// small enough as a tree, and else those with operands that are used more than once.
    pub(super) fn shared_parts(&self) -> Vec<NodeId> {
        const ALWAYS_PLAIN: usize = 500;
        let nodes = &self.nodes;
        let mut tree_size: Vec<usize> = Vec::new();
        for node in nodes.all() {
            let operands = nodes.operands(node).iter().map(|operand| tree_size[operand.index()]);
            tree_size.push(operands.fold(1, usize::saturating_add));
        }
        let mut uses = vec![0; tree_size.len()];
        for node in nodes.all().rev() {
            if node == self.root || uses[node.index()] > 0 {
                nodes.operands(node).iter().for_each(|operand| uses[operand.index()] += 1);
            }
        }
        if tree_size[self.root.index()] <= ALWAYS_PLAIN.max(4 * uses.iter().sum::<usize>()) {
            return Vec::new();
        }
        nodes.all().rev().filter(|n| uses[n.index()] > 1 && tree_size[n.index()] > 1).collect()
    }
}

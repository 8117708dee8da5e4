//! Modal formulas as a graph in which equal subformulas are one node.
//!
//! Negation stands before propositions only. A node's operands are made before it, so they have
//! lower numbers, and one pass in either direction visits a formula without recursion.

use crate::model::{ActionId, Interner, Lists, PropositionId};

/// A subformula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(u32);

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a node says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operator {
    /// The proposition holds.
    Has(PropositionId),
    /// The proposition does not hold.
    Lacks(PropositionId),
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
        operands.sort_unstable_by_key(|&node| (self.operator(node), node));
        operands.dedup();
        let list = self.operands.intern(operands) as u32;
        let node = self.nodes.intern(&[(operator, list)]);
        if node == self.depths.len() {
            let modal = matches!(operator, Operator::Diamond(_) | Operator::Box(_));
            let below = operands.iter().map(|&operand| self.depth(operand)).max().unwrap_or(0);
            self.depths.push(below + u32::from(modal));
        }
        NodeId(node as u32)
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
    /// The round that picks the initial states. Its operator is no part of the formula.
    pub(super) root: NodeId,
    /// The union's actions.
    pub(super) actions: Lists<u8>,
    pub(super) propositions: Lists<u8>,
    /// The distinct spellings of the matched internal action, first that of the model in which the
    /// formula holds.
    pub(super) internal: Vec<Vec<u8>>,
    /// Whether silent steps may come before the step of a modality.
    pub(super) weak: bool,
}

impl Formula {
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

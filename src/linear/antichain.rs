//! The pairs that a search has kept, indexed to find one that subsumes a new pair.
//!
//! A pair (s', S') *subsumes* (s, S) if s is below s', and each member of S' is below one of S.
//! Whatever s can do and S cannot, s' then can and S' cannot.
//!
//! The sets of one state form a digital search tree. A node holds a set, and the edges from the root
//! to it are that set's first members. So a pair costs one node, and a query enters only the nodes
//! whose edges it covers. To miss a subsumption costs time and changes no verdict. So the search
//! along the order is cut short where that is dense, and most queries are skipped while they cost
//! much and find nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use super::subsets::{SetId, Subsets};
use crate::model::StateId;

/// A node with more children is left only by the query's own members, unless those are more still.
const MOST_CHILDREN: usize = if cfg!(test) { 1 } else { 32 };

/// Queries are made while there is credit. Each new pair earns this much work.
const CREDIT_PER_PAIR: i64 = if cfg!(test) { 2 } else { 32 };
const FIRST_CREDIT: i64 = if cfg!(test) { 0 } else { 1 << 22 };
/// A query that finds a subsumption earns this many times its cost, up to [`MOST_REWARD`].
const REWARD: i64 = 64;
const MOST_REWARD: i64 = 1 << 14;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NodeId(u32);

struct Node {
    set: SetId,
    /// The member on the edge into this node.
    member: StateId,
    children: u32,
    first_child: Option<NodeId>,
    next_sibling: Option<NodeId>,
}

/// Its methods must all be given the same problem and subsets.
pub(super) struct Antichain {
    roots: Vec<Option<NodeId>>,
    nodes: Vec<Node>,
    edges: FxHashMap<(NodeId, StateId), NodeId>,
    /// The pairs that came before, but for those at the roots. Most pairs come many times.
    seen: FxHashSet<(StateId, SetId)>,
    /// For each set, the last query, and whether that covers it. Many pairs in a row share a set.
    verdicts: Vec<Option<(SetId, bool)>>,
    stack: Vec<NodeId>,
    /// The nodes and members looked at so far.
    pub(super) work: usize,
    credit: i64,
}

impl Antichain {
    pub(super) fn new(problem: &Problem) -> Antichain {
        let (nodes, edges, seen, verdicts, stack, work) = Default::default();
        let roots = vec![None; problem.automaton.graph.state_count()];
        Antichain { roots, nodes, edges, seen, verdicts, stack, work, credit: FIRST_CREDIT }
    }

    /// Adds a pair and returns true, unless an earlier one is found to subsume it.
    pub(super) fn insert(
        &mut self,
        problem: &Problem,
        subsets: &Subsets,
        state: StateId,
        set: SetId,
    ) -> bool {
        let root = self.roots[state.index()];
        if root.is_some_and(|root| self.node(root).set == set || !self.seen.insert((state, set))) {
            return false;
        }
        self.credit = self.credit.saturating_add(CREDIT_PER_PAIR);
        if self.credit > 0 {
            self.stack.clear();
            let uppers = problem.above(state).iter();
            self.stack.extend(uppers.filter_map(|upper| self.roots[upper.index()]).chain(root));
            let before = self.work;
            let is_subsumed = self.finds_covered(problem, subsets, set);
            let cost = (self.work - before) as i64;
            let reward = if is_subsumed { MOST_REWARD.min(REWARD * cost) } else { 0 };
            self.credit = self.credit.saturating_add(reward - cost);
            if is_subsumed {
                return false;
            }
        }

        let new = NodeId(self.nodes.len() as u32);
        let leaf = |member, next_sibling| Node {
            set,
            member,
            children: 0,
            first_child: None,
            next_sibling,
        };
        let Some(mut node) = root else {
            self.roots[state.index()] = Some(new);
            self.nodes.push(leaf(StateId::default(), None));
            return true;
        };
        for &member in subsets.states(set) {
            let child = *self.edges.entry((node, member)).or_insert(new);
            if child == new {
                let parent = &mut self.nodes[node.0 as usize];
                parent.children += 1;
                let sibling = parent.first_child.replace(new);
                self.nodes.push(leaf(member, sibling));
                return true;
            }
            node = child;
        }
        // The node's set starts with all of the new one, which takes its place.
        self.nodes[node.0 as usize].set = set;
        true
    }

    /// A lower bound on the memory in use.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + self.seen.len() * size_of::<(StateId, SetId)>()
    }

    fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.0 as usize]
    }

    /// Whether `query` covers a set in one of the trees on the stack.
    fn finds_covered(&mut self, problem: &Problem, subsets: &Subsets, query: SetId) -> bool {
        let members = subsets.states(query);
        let most_children = members.len().max(problem.order().map_or(0, |_| MOST_CHILDREN));
        let covers = |member: StateId, work: &mut usize| {
            *work += 1;
            problem.is_covered(member, members)
        };
        while let Some(node) = self.stack.pop() {
            let &Node { set, children, first_child, .. } = self.node(node);
            self.work += 1;
            if self.verdicts.len() <= set.index() {
                self.verdicts.resize(set.index() + 1, None);
            }
            let is_covered = match self.verdicts[set.index()] {
                Some((last, verdict)) if last == query => verdict,
                // The first members are on the edges, so a later one is likelier to fail.
                _ => subsets.states(set).iter().rev().all(|&member| covers(member, &mut self.work)),
            };
            self.verdicts[set.index()] = Some((query, is_covered));
            if is_covered {
                return true;
            }
            if children as usize > most_children {
                self.work += members.len();
                self.stack.extend(members.iter().filter_map(|&m| self.edges.get(&(node, m))));
                continue;
            }
            let mut next = first_child;
            while let Some(child) = next {
                let &Node { member, next_sibling, .. } = self.node(child);
                self.stack.extend(covers(member, &mut self.work).then_some(child));
                next = next_sibling;
            }
        }
        false
    }
}

//! Proves pairs of the order between classes, up to transitivity.
//!
//! A pair is *derived* if a class between its two is at hand, and both halves then become goals.
//! Otherwise it is *plain*, and the answers to its steps become goals. The closest pairs go first,
//! so the plain ones are mostly covers: a chain of n classes needs n of its n²/2 pairs.
//!
//! The classes between come from the plain pairs so far, and from a forest in which each class has
//! the closest one above it that a few guesses find. The forest has jump pointers (Myers, "An
//! applicative random-access stack", 1983), so a long path in it takes O(log n) derived pairs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::maker::{Maker, Numbering, leads_to, spend};
use crate::model::{Graph, StateId, Step};
use crate::weak::Forest;

/// So many guesses of each kind are tried for a parent.
const GUESSES: usize = 4;

/// So many plain pairs above and below each class are candidates for a middle.
const REMEMBERED: usize = 32;

/// Where the classes between a pair come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Middles {
    /// From the goals alone. That often does, and one question to the order may cost a long search.
    Evident,
    /// Also from guesses that the order confirms.
    Guessed,
}

/// A search for a proof. Its states are those of `nodes`.
pub(super) struct Prover<'a> {
    nodes: &'a Nodes<'a>,
    middles: Middles,
    parents: Vec<Option<StateId>>,
    /// An ancestor of each state, or the state itself for a root.
    jumps: Vec<StateId>,
    roots: Vec<StateId>,
    forest: Forest,
    /// The pairs that are proved or queued.
    goals: FxHashSet<(StateId, StateId)>,
    queue: BinaryHeap<Reverse<(u32, StateId, StateId)>>,
    /// The first plain pairs above and below each state.
    uppers: Vec<Vec<StateId>>,
    lowers: Vec<Vec<StateId>>,
    pub(super) plain: Vec<(StateId, StateId)>,
    /// The lower, middle and upper states, whose numbers rise.
    pub(super) derived: Vec<[StateId; 3]>,
}

/// The classes that a proof speaks of, as the states of a graph.
pub(super) struct Nodes<'a> {
    pub(super) maker: &'a Maker<'a>,
    /// The undominated steps. A state mostly has a lower number than those that simulate it.
    pub(super) graph: Graph,
    pub(super) numbering: Numbering,
}

impl<'a> Prover<'a> {
    /// Starts with the true pairs in `goals`.
    pub(super) fn new(
        nodes: &'a Nodes<'a>,
        goals: &[(StateId, StateId)],
        middles: Middles,
    ) -> Self {
        let graph = &nodes.graph;
        let mut parents = vec![None; graph.state_count()];
        for &(lower, upper) in goals.iter().filter(|(lower, upper)| lower < upper) {
            let parent = parents[lower.index()].get_or_insert(upper);
            *parent = upper.min(*parent);
        }
        if middles == Middles::Guessed {
            guess_parents(nodes, &mut parents);
        }
        let mut jumps = Vec::from_iter(graph.states());
        let (mut roots, mut depths) = (jumps.clone(), vec![0u32; parents.len()]);
        for state in graph.states().rev() {
            let Some(parent) = parents[state.index()] else { continue };
            let (near, depth) = (jumps[parent.index()], |s: StateId| depths[s.index()]);
            let far = jumps[near.index()];
            let even = depth(parent) - depth(near) == depth(near) - depth(far);
            jumps[state.index()] = if even { far } else { parent };
            roots[state.index()] = roots[parent.index()];
            depths[state.index()] = depths[parent.index()] + 1;
        }
        let mut prover = Prover {
            nodes,
            middles,
            forest: Forest::new(&parents, graph.states()),
            parents,
            jumps,
            roots,
            goals: FxHashSet::default(),
            queue: BinaryHeap::new(),
            uppers: vec![Vec::new(); graph.state_count()],
            lowers: vec![Vec::new(); graph.state_count()],
            plain: Vec::new(),
            derived: Vec::new(),
        };
        goals.iter().for_each(|&(lower, upper)| prover.add_goal(lower, upper));
        prover
    }

    /// Finds a target above `lower` in `row`, sorted steps of one action, and makes that a goal.
    pub(super) fn answer(&mut self, lower: StateId, row: &[Step]) -> Option<StateId> {
        let Nodes { maker, numbering, .. } = self.nodes;
        let is_evident = |upper| self.is_evident(lower, upper);
        let upper = ([lower, self.roots[lower.index()]].into_iter().find(|&s| leads_to(row, s)))
            .or_else(|| maker.answer_in(row, numbering, numbering.class(lower), is_evident))?;
        self.add_goal(lower, upper);
        Some(upper)
    }

    /// Proves all goals. After it has used up `budget`, it can be called again with more.
    pub(super) fn prove(&mut self, budget: &mut usize) -> Option<()> {
        let graph = &self.nodes.graph;
        while let Some(&Reverse((_, lower, upper))) = self.queue.peek() {
            self.nodes.maker.report(1 + self.plain.len() + self.derived.len())?;
            let middle = self.between(lower, upper);
            spend(budget, 1 + middle.map_or(graph.steps(lower).len(), |_| 0))?;
            self.queue.pop();
            if let Some(middle) = middle {
                self.derived.push([lower, middle, upper]);
                self.add_goal(lower, middle);
                self.add_goal(middle, upper);
                continue;
            }
            self.plain.push((lower, upper));
            let remember =
                |list: &mut Vec<_>, s| list.extend((list.len() < REMEMBERED).then_some(s));
            remember(&mut self.uppers[lower.index()], upper);
            remember(&mut self.lowers[upper.index()], lower);
            for step in graph.steps(lower) {
                self.answer(step.target, graph.steps_by(upper, step.action))?;
            }
        }
        // Both halves of a pair are closer than the pair, so they come before it.
        self.derived.sort_unstable_by_key(|&[lower, _, upper]| (upper.0 - lower.0, lower));
        Some(())
    }

    fn add_goal(&mut self, lower: StateId, upper: StateId) {
        if lower != upper && self.goals.insert((lower, upper)) {
            self.queue.push(Reverse((lower.0.abs_diff(upper.0), lower, upper)));
        }
    }

    /// A state between the two, by preference one that needs no new goal or no question to the order.
    fn between(&self, lower: StateId, upper: StateId) -> Option<StateId> {
        let near = self.parents[lower.index()].iter().chain(&self.uppers[lower.index()]).copied();
        let is_inside = |&middle: &StateId| lower < middle && middle < upper;
        let mut all = [self.jumps[lower.index()]].into_iter().chain(near.clone()).filter(is_inside);
        let mut lowers = self.lowers[upper.index()].iter().copied().filter(is_inside);
        let may_ask = self.middles == Middles::Guessed;
        (near.filter(is_inside).find(|&middle| self.goals.contains(&(middle, upper))))
            .or_else(|| lowers.find(|&middle| self.goals.contains(&(lower, middle))))
            .or_else(|| all.clone().find(|&middle| self.is_evident(middle, upper)))
            .or_else(|| all.find(|&middle| may_ask && self.nodes.le(middle, upper)))
    }

    /// Whether the goals and the forest show `lower` to be below `upper`.
    fn is_evident(&self, lower: StateId, upper: StateId) -> bool {
        let mut tops = [&upper].into_iter().chain(&self.lowers[upper.index()]);
        tops.any(|&top| self.forest.is_under(lower, top)) || self.goals.contains(&(lower, upper))
    }
}

impl Nodes<'_> {
    /// The node of an input state.
    pub(super) fn of(&self, state: StateId) -> StateId {
        self.numbering.state(self.maker.class(state))
    }

    pub(super) fn of_output(&self, state: StateId) -> StateId {
        self.numbering.state(self.maker.outputs.class(state))
    }

    fn le(&self, lower: StateId, upper: StateId) -> bool {
        self.maker.is_below(self.numbering.class(lower), self.numbering.class(upper))
    }
}

/// Looks for closer parents among the next few states and the neighbours in the graph.
fn guess_parents(nodes: &Nodes<'_>, parents: &mut [Option<StateId>]) {
    let (graph, reversed) = (&nodes.graph, nodes.graph.reversed());
    let mut guesses = Vec::new();
    for (state, parent) in graph.states().zip(parents) {
        guesses.clear();
        guesses.extend((state.index() + 1..graph.state_count()).take(GUESSES).map(StateId::new));
        for neighbours in [graph, &reversed] {
            let targets = neighbours.steps(state).iter().map(|step| step.target);
            guesses.extend(targets.filter(|&target| target > state).take(GUESSES));
        }
        guesses.retain(|&guess| parent.is_none_or(|parent| guess < parent));
        guesses.sort_unstable();
        guesses.dedup();
        *parent = guesses.iter().copied().find(|&guess| nodes.le(state, guess)).or(*parent);
    }
}

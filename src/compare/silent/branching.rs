//! Refines towards branching bisimulation, one test at a time, after Groote and Vaandrager.
//!
//! A silent step within a block is *inert*, and a state without one is a *bottom* state. A state
//! passes a test if inert steps lead it to a source of the test's step. A block is *due* when it
//! has been split, or has a step into a new block, and is then tested by all its steps. While it
//! waits for that, it is still tested by its steps into new blocks, which are the smaller halves.
//!
//! A split searches for the passing and for the failing states by turns, so that it costs only the
//! cheaper of the two.
//!
//! The engine in `weak::branching` cannot serve here. It splits by whole signatures or by unions of
//! blocks, in the order that is fastest. A formula needs one action and one class for each split,
//! and the shallow splits first.

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::history::{Class, History, Test};
use crate::model::{ActionId, BlockId, Graph, StateId, Step};
use crate::weak::SILENT;

/// The looks at a step that [`Refiner::peel`] may take.
const PEELING_EFFORT: usize = 4096;

/// Refines until an initial state is unmatched.
pub(super) fn refine(graph: &Graph, history: &mut History, mut agenda: Agenda) {
    let mut refiner = Refiner::new(graph, history);
    let (mut known, mut steps) = (0, Vec::new());
    while refiner.history.unmatched().is_none() {
        let new = refiner.history.blocks.blocks_from(known);
        known = refiner.history.blocks.block_count();
        let mut due = Vec::new();
        for block in new.clone() {
            refiner.steps_into(block, &mut steps);
            due.extend([block, refiner.history.blocks.parent(block)]);
        }
        due.extend(steps.iter().map(|&(.., source)| refiner.history.blocks.block_of(source)));
        due.sort_unstable();
        due.dedup();
        if due.is_empty() {
            due = agenda.take_cheapest();
            assert!(!due.is_empty(), "the models are not equivalent");
            due.retain(|&block| !refiner.peel(block));
        } else {
            due.retain(|&block| agenda.admits(block, refiner.costs[block.index()]));
        }
        let blocks = &refiner.history.blocks;
        steps.retain(|&(.., source)| due.binary_search(&blocks.block_of(source)).is_err());
        due.iter().for_each(|&block| refiner.steps_from(block, &mut steps));
        refiner.test_by(&mut steps);
    }
}

/// A step that is not inert: its action, the class that it enters, and its source.
type Crossing = (ActionId, Class, StateId);

struct Refiner<'a> {
    graph: &'a Graph,
    reversed: Graph,
    history: &'a mut History,
    /// The number of each state's inert steps.
    inert: Vec<u32>,
    /// Each block's bottom states, and some that have left it.
    bottoms: Vec<Vec<StateId>>,
    /// The number of each block's states and their steps.
    costs: Vec<usize>,
    is_passing: Vec<bool>,
}

impl<'a> Refiner<'a> {
    fn new(graph: &'a Graph, history: &'a mut History) -> Self {
        let inert = graph.states().map(|s| graph.steps_by(s, SILENT).len() as u32).collect();
        let (reversed, is_passing) = (graph.reversed(), vec![false; graph.state_count()]);
        let (blocks, (bottoms, costs)) = (history.blocks.blocks_from(0), Default::default());
        let mut refiner = Refiner { graph, reversed, history, inert, bottoms, costs, is_passing };
        blocks.for_each(|block| refiner.enter(block));
        refiner
    }

    fn enter(&mut self, block: BlockId) {
        let states = self.history.blocks.states(block).iter().copied();
        self.costs.push(states.clone().map(|state| 1 + self.graph.steps(state).len()).sum());
        self.bottoms.push(states.filter(|state| self.inert[state.index()] == 0).collect());
    }

    fn crossing(&self, source: StateId, step: &Step) -> Option<Crossing> {
        let class = self.history.class_of(step.target);
        let is_inert = step.action == SILENT && class == self.history.class_of(source);
        (!is_inert).then_some((step.action, class, source))
    }

    fn crossings(&self, state: StateId) -> impl Iterator<Item = Crossing> {
        self.graph.steps(state).iter().filter_map(move |step| self.crossing(state, step))
    }

    fn steps_into(&self, block: BlockId, steps: &mut Vec<Crossing>) {
        for &target in self.history.blocks.states(block) {
            let backs = self.reversed.steps(target).iter();
            let shared = backs.filter(|back| !self.history.blocks.is_alone(back.target));
            steps.extend(shared.filter_map(|b| self.crossing(b.target, &Step { target, ..*b })));
        }
    }

    fn steps_from(&self, block: BlockId, steps: &mut Vec<Crossing>) {
        if let states @ [_, _, ..] = self.history.blocks.states(block) {
            steps.extend(states.iter().flat_map(|&state| self.crossings(state)));
        }
    }

    /// Splits by each action and class in `steps`, and clears them.
    fn test_by(&mut self, steps: &mut Vec<Crossing>) {
        steps.sort_unstable();
        steps.dedup();
        let mut sources = Vec::new();
        for group in steps.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            sources.clear();
            sources.extend(group.iter().map(|&(.., s)| (self.history.blocks.block_of(s), s)));
            sources.sort_unstable();
            for of_block in sources.chunk_by(|a, b| a.0 == b.0) {
                if self.history.unmatched().is_none() {
                    self.test(Test::Reaches(group[0].0, group[0].1), of_block);
                }
            }
        }
        steps.clear();
    }

    /// Splits a block by `test`, given all the sources that it has there.
    fn test(&mut self, test: Test, sources: &[(BlockId, StateId)]) {
        let block = sources[0].0;
        if sources.len() == self.history.blocks.span(block).len() {
            return;
        }
        let mut effort = 2 * sources.len();
        let (states, do_pass) = loop {
            if let Some(states) = self.passing(sources, effort) {
                break (states, true);
            }
            let is_source = |_: &Self, state| sources.binary_search(&(block, state)).is_ok();
            if let Some(states) = self.failing(block, is_source, effort) {
                break (states, false);
            }
            effort *= 4;
        };
        self.split(test, &states, do_pass);
    }

    /// The states whose inert steps lead to `sources`, if they are found within `effort`.
    fn passing(
        &mut self,
        sources: &[(BlockId, StateId)],
        mut effort: usize,
    ) -> Option<Vec<StateId>> {
        let (block, mut next) = (sources[0].0, 0);
        let mut found = Vec::from_iter(sources.iter().map(|source| source.1));
        found.iter().for_each(|state| self.is_passing[state.index()] = true);
        while let Some(backs) = found.get(next).map(|&s| self.reversed.steps_by(s, SILENT))
            && backs.len() <= effort
        {
            (next, effort) = (next + 1, effort - backs.len());
            let inert = backs.iter().filter(|b| self.history.blocks.block_of(b.target) == block);
            let is_new = |s: &StateId| !std::mem::replace(&mut self.is_passing[s.index()], true);
            found.extend(inert.map(|back| back.target).filter(is_new));
        }
        found.iter().for_each(|state| self.is_passing[state.index()] = false);
        (next == found.len()).then_some(found)
    }

    /// The states of `block` whose inert steps lead to no source, if they are found within
    /// `effort`.
    fn failing(
        &mut self,
        block: BlockId,
        is_source: impl Fn(&Self, StateId) -> bool,
        mut effort: usize,
    ) -> Option<Vec<StateId>> {
        let (mut found, mut next) = (Vec::new(), 0);
        while let Some(&state) = self.bottoms[block.index()].get(next) {
            if self.history.blocks.block_of(state) != block {
                self.bottoms[block.index()].swap_remove(next);
                continue;
            }
            (next, effort) = (next + 1, effort.checked_sub(1)?);
            found.extend((!is_source(self, state)).then_some(state));
        }
        // For each state met, the number of its inert steps that are not known to lead to failure.
        let (mut open, mut next) = (FxHashMap::default(), 0);
        while let Some(&state) = found.get(next) {
            let backs = self.reversed.steps_by(state, SILENT);
            (next, effort) = (next + 1, effort.checked_sub(backs.len())?);
            for back in backs.iter().filter(|b| self.history.blocks.block_of(b.target) == block) {
                let open = open.entry(back.target).or_insert(self.inert[back.target.index()]);
                *open -= 1;
                found.extend((*open == 0 && !is_source(self, back.target)).then_some(back.target));
            }
        }
        Some(found)
    }

    /// Tries to split a few states off the bottom of `block`, by a step that one of its bottom
    /// states lacks and a state nearby has. This takes a long silent path apart in linear time.
    fn peel(&mut self, block: BlockId) -> bool {
        let is_inside = |state: &StateId| self.history.blocks.block_of(*state) == block;
        let has = |refiner: &Self, state, (action, class, _): Crossing| {
            let mut steps = refiner.graph.steps_by(state, action).iter();
            steps.any(|step| refiner.history.contains(class, step.target))
        };
        let Some(bottom) = self.bottoms[block.index()].iter().copied().rfind(is_inside) else {
            return false;
        };
        let above = |&state: &StateId| {
            self.reversed.steps_by(state, SILENT).iter().map(|back| back.target).find(is_inside)
        };
        let nearby = std::iter::successors(above(&bottom), above).take(PEELING_EFFORT);
        let mut steps = nearby.flat_map(|state| self.crossings(state)).take(PEELING_EFFORT);
        let lacked = steps.find(|&step| !has(self, bottom, step));
        drop(steps);
        let Some(step) = lacked else { return false };
        let failing = self.failing(block, |refiner, s| has(refiner, s, step), PEELING_EFFORT);
        failing.map(|states| self.split(Test::Reaches(step.0, step.1), &states, false)).is_some()
    }

    /// Parts `states` from the rest of their block.
    fn split(&mut self, test: Test, states: &[StateId], do_pass: bool) {
        let known = self.history.blocks.block_count();
        self.history.split(test, states, do_pass);
        let blocks = &self.history.blocks;
        let Some(new) = blocks.blocks_from(known).next() else { return };
        let old = blocks.parent(new);
        let is_left = |step: &&Step| blocks.block_of(step.target) == old;
        for &state in blocks.states(new) {
            let cut = self.graph.steps_by(state, SILENT).iter().filter(is_left).count();
            self.inert[state.index()] -= cut as u32;
            for back in self.reversed.steps_by(state, SILENT).iter().filter(is_left) {
                self.inert[back.target.index()] -= 1;
                if self.inert[back.target.index()] == 0 {
                    self.bottoms[old.index()].push(back.target);
                }
            }
        }
        self.enter(new);
        self.costs[old.index()] -= self.costs[new.index()];
    }
}

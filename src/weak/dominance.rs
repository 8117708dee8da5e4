//! Finds dominated weak steps before the simulation is known.
//!
//! A state weakly simulates every state that it reaches by silent steps. Two spanning forests of
//! those steps test for such a path in constant time. They follow the longest paths, and are exact
//! where silent paths never split or never join. Elsewhere they may miss a pair, which leaves more
//! steps in the closure and never gives a wrong result. A short search finds more: paths that leave
//! the forests, and states whose steps lead to such pairs, as when each letter of a lossy word is
//! followed by an acknowledgement.

use std::mem::replace;

use rustc_hash::FxHashSet;

use super::forest::Forest;
use super::system::{SILENT, System, visible_and_silent};
use crate::model::{StateId, Step};

/// Up to this many silent steps of each target are followed to find the other targets.
const FOLLOWED: usize = 32;
/// The search compares a target with up to this many of the others.
const COMPARED: usize = 8;
/// The steps that one comparison may look at.
const SEARCH_LIMIT: usize = 512;
/// How many of those it may spend on comparing steps, if it has found no silent path.
const DEEPER_LIMIT: usize = 64;
/// Together, the failed comparisons among some targets may look at [`SEARCH_LIMIT`] steps, and this
/// many more for each target.
const WASTE_LIMIT: usize = 8;

/// A part of the weak simulation preorder of a system whose silent steps lead to lower numbers.
pub(super) struct Dominance<'a> {
    system: &'a System,
    /// The length of the longest silent path from each state.
    heights: Vec<u32>,
    /// A state's parent is a silent successor.
    joining: Forest,
    /// A state's parent is a silent predecessor.
    splitting: Forest,
    /// The ends of silent paths that a search found. In a lossy channel, later searches extend them
    /// by a step, where they would otherwise meet exponentially many subwords.
    found: FxHashSet<(StateId, StateId)>,
    /// For each state, the last `round` that reached it.
    reached_in: Vec<u64>,
    round: u64,
    queue: Vec<StateId>,
}

impl<'a> Dominance<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let (graph, count) = (&system.graph, system.graph.state_count());
        let silent = |state| visible_and_silent(graph, state).1.iter().map(|step| step.target);
        let (mut heights, mut successors) = (vec![0; count], Vec::with_capacity(count));
        for state in graph.states() {
            let highest = silent(state).max_by_key(|target| heights[target.index()]);
            heights[state.index()] = highest.map_or(0, |target| heights[target.index()] + 1);
            successors.push(highest);
        }
        let (mut depths, mut predecessors) = (vec![0u32; count], vec![None; count]);
        for state in graph.states().rev() {
            for target in silent(state) {
                if depths[target.index()] <= depths[state.index()] {
                    depths[target.index()] = depths[state.index()] + 1;
                    predecessors[target.index()] = Some(state);
                }
            }
        }
        Dominance {
            system,
            heights,
            joining: Forest::new(&successors, graph.states().rev()),
            splitting: Forest::new(&predecessors, graph.states()),
            found: FxHashSet::default(),
            reached_in: vec![0; count],
            round: 0,
            queue: Vec::new(),
        }
    }

    /// Drops some of the distinct `targets` that silent steps lead to from another one.
    pub(super) fn drop_reached(&mut self, targets: &mut Vec<StateId>) {
        self.round += 1;
        for &target in targets.iter() {
            for step in self.silent(target).iter().rev().take(FOLLOWED) {
                self.reached_in[step.target.index()] = self.round;
            }
        }
        targets.retain(|target| self.reached_in[target.index()] != self.round);
        // In depth-first order, a state's descendants come right after it.
        targets.sort_unstable_by_key(|&target| self.splitting.position(target));
        targets.dedup_by(|next, kept| self.splitting.is_under(*next, *kept));
        targets.sort_unstable_by_key(|&target| std::cmp::Reverse(self.joining.position(target)));
        targets.dedup_by(|next, kept| self.joining.is_under(*kept, *next));
    }

    /// Drops some of the `targets` that one of the remaining ones simulates.
    pub(super) fn drop_simulated(&mut self, targets: &mut Vec<StateId>) {
        let mut waste = SEARCH_LIMIT + WASTE_LIMIT * targets.len();
        let mut is_below = |lower, upper| {
            let limit = waste.min(SEARCH_LIMIT);
            let mut left = limit;
            let found = self.reaches(upper, lower, &mut left) || {
                let held = left.saturating_sub(DEEPER_LIMIT);
                left -= held;
                let found = self.answers_all(lower, upper, &mut left);
                left += held;
                found
            };
            waste -= if found { 0 } else { limit - left };
            found
        };
        targets.sort_unstable_by_key(|&target| std::cmp::Reverse(target));
        let mut kept = 0;
        for next in 0..targets.len() {
            let (target, from) = (targets[next], kept - kept.min(COMPARED));
            if targets[from..kept].iter().any(|&other| is_below(target, other)) {
                continue;
            }
            for at in (from..kept).rev() {
                if is_below(targets[at], target) {
                    targets.copy_within(at + 1..kept, at);
                    kept -= 1;
                }
            }
            targets[kept] = target;
            kept += 1;
        }
        targets.truncate(kept);
    }

    /// Whether `upper` is found to answer each step of `lower`. Each call takes one from `left`, so
    /// `DEEPER_LIMIT` bounds the depth of the recursion.
    fn answers_all(&mut self, lower: StateId, upper: StateId, left: &mut usize) -> bool {
        let System { graph, sets, .. } = self.system;
        if !spend(left) || sets[lower.index()] != sets[upper.index()] {
            return false;
        }
        graph.steps(lower).iter().all(|&Step { action, target }| {
            let mut is_above = |answer| {
                spend(left)
                    && (self.reaches(answer, target, left)
                        || self.answers_all(target, answer, left))
            };
            if action == SILENT {
                return is_above(upper);
            }
            graph
                .steps_by(upper, action)
                .iter()
                .take(COMPARED)
                .any(|answer| is_above(answer.target))
        })
    }

    /// Whether a breadth-first search finds a silent path from `source` to `target`.
    fn reaches(&mut self, source: StateId, target: StateId, left: &mut usize) -> bool {
        if self.is_known_path(source, target) {
            return true;
        }
        self.round += 1;
        self.queue.clear();
        self.queue.push(source);
        let mut next = 0;
        while let Some(&state) = self.queue.get(next) {
            next += 1;
            if state < target || self.heights[state.index()] <= self.heights[target.index()] {
                continue;
            }
            for step in self.silent(state) {
                if !spend(left) {
                    return false;
                }
                if replace(&mut self.reached_in[step.target.index()], self.round) == self.round {
                    continue;
                }
                if self.is_known_path(step.target, target) {
                    self.found.insert((source, target));
                    return true;
                }
                self.queue.push(step.target);
            }
        }
        false
    }

    fn is_known_path(&self, source: StateId, target: StateId) -> bool {
        self.joining.is_under(source, target)
            || self.splitting.is_under(target, source)
            || self.found.contains(&(source, target))
    }

    fn silent(&self, state: StateId) -> &'a [Step] {
        visible_and_silent(&self.system.graph, state).1
    }
}

/// Takes one from `left`, unless it is used up.
fn spend(left: &mut usize) -> bool {
    left.checked_sub(1).map(|rest| *left = rest).is_some()
}

//! A breadth-first search over pairs of *sets*, one for each side: the product of the two subset
//! constructions.
//!
//! It has no antichain, and is often exponential where `search` is not. But where the sets are few and
//! large, as on timers, it visits each set once, and `search` visits each of its members. So it gets
//! a share of the work. It too finds a fault with a shortest trace.

use rustc_hash::FxHashSet;

use super::budget::Watch;
use super::problem::Problem;
use super::search::{Goal, Outcome};
use super::subsets::{Row, SetId, Subsets, numbered};
use crate::error::Result;
use crate::model::ActionId;
use crate::monitor::{Phase, REPORT_EVERY};

#[derive(Clone, Copy)]
struct Pair {
    letter: ActionId,
    /// The lower and the upper side's kernels after the letter.
    kernels: [SetId; 2],
    /// The place of the pair that has the letter.
    parent: Option<u32>,
}

/// A search that can be paused. Its methods must all be given the same problem.
pub(super) struct Product {
    pub(super) subsets: Subsets,
    /// The first `expanded` have been looked at.
    pairs: Vec<Pair>,
    expanded: usize,
    /// The levels that have been begun, and the end of the last one in `pairs`.
    levels: usize,
    level_end: usize,
    seen: FxHashSet<[SetId; 2]>,
    work: usize,
}

impl Product {
    /// A search for what side `lower` has and the other lacks.
    pub(super) fn new(problem: &Problem, lower: usize) -> Result<Product> {
        let (pairs, expanded, levels, level_end, seen, work) = Default::default();
        let subsets = Subsets::new(problem);
        let mut product = Product { subsets, pairs, expanded, levels, level_end, seen, work };
        let [own, other] =
            [lower, 1 - lower].map(|side| product.subsets.initial_row(problem, side));
        product.follow([own?, other?], None);
        Ok(product)
    }

    /// Goes on until the search ends, has done `work` in all, or holds `bytes`.
    pub(super) fn run<G: Goal>(
        &mut self,
        problem: &Problem,
        (work, bytes): (usize, usize),
        watch: &Watch,
        goal: &mut G,
    ) -> Result<Option<Outcome<G::Fault>>> {
        while let Some(&pair) = self.pairs.get(self.expanded) {
            let held = self.subsets.bytes() + size_of_val(&self.pairs[..]);
            if self.work + self.subsets.work > work || held > bytes {
                return Ok(None);
            }
            if self.expanded.is_multiple_of(REPORT_EVERY) {
                watch.report(Phase::TraceSearch, self.expanded, self.pairs.len(), held)?;
            }
            let place = numbered(self.expanded, "pairs of sets")?;
            if self.expanded == self.level_end {
                (self.levels, self.level_end) = (self.levels + 1, self.pairs.len());
            }
            self.expanded += 1;
            let [lower, upper] = pair.kernels.map(|kernel| self.subsets.closure(problem, kernel));
            let (lower, upper) = (lower?, upper?);
            let [states, answers] = [lower, upper].map(|set| self.subsets.states(set));
            self.work += states.len();
            let depth = self.levels - 1;
            if states.iter().all(|&state| goal.is_too_deep(depth, state))
                || goal.excuses(problem, upper, answers)
            {
                continue;
            }
            let mut faults =
                states.iter().filter_map(|&s| Some((s, goal.fault(problem, s, upper, answers)?)));
            if let Some((state, fault)) = faults.next() {
                let back =
                    std::iter::successors(Some(pair), |p| Some(self.pairs[p.parent? as usize]));
                let mut kernels = Vec::from_iter(back.map(|pair| (pair.letter, pair.kernels[0])));
                kernels.reverse();
                return Ok(Some(Outcome::Found(fault, self.subsets.run(problem, &kernels, state))));
            }
            let rows = [self.subsets.row(problem, lower)?, self.subsets.row(problem, upper)?];
            self.follow(rows, Some(place));
        }
        Ok(Some(Outcome::Included))
    }

    /// Adds a pair for each letter of the lower side's row.
    fn follow(&mut self, [lower, upper]: [Row; 2], parent: Option<u32>) {
        self.work += lower.len();
        for &(letter, kernel) in self.subsets.kernels(&lower) {
            let kernels = [kernel, self.subsets.kernel(&upper, letter)];
            if kernels[0] != kernels[1] && self.seen.insert(kernels) {
                self.pairs.push(Pair { letter, kernels, parent });
            }
        }
    }
}

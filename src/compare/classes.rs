//! The classes of the union with their undominated steps, and which side is below the other.
//!
//! Where the classes are deterministic, the engines have not computed their order, and a first
//! question about it costs as much as a reduction. One walk over the pairs of classes that the same
//! actions lead to mostly settles it in linear time.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::rules::Rules;
use crate::error::Result;
use crate::model::{ClassId, Graph, Model};
use crate::monitor::Monitor;
use crate::sim::Order;

/// A model with a state per class. Class i is state i.
pub(super) struct Classes<'a> {
    /// The labels that `graph` and `sets` refer to.
    pub(super) labels: &'a Model,
    pub(super) graph: Cow<'a, Graph>,
    /// Each class's set of propositions.
    pub(super) sets: Vec<u32>,
    pub(super) rules: Rules,
    pub(super) order: &'a Order,
    pub(super) is_deterministic: bool,
}

impl<'a> Classes<'a> {
    pub(super) fn new(labels: &'a Model, order: &'a Order, rules: Rules) -> Self {
        let graph = order.pruned(&labels.graph);
        let sets = order.classes.leaders().iter().map(|s| labels.set_of[s.index()]).collect();
        Classes { labels, is_deterministic: graph.is_deterministic(), graph, sets, rules, order }
    }

    /// Whether each side is below the other, given their maximal initial classes, which differ.
    pub(super) fn directions(
        &self,
        initial: &[Vec<ClassId>; 2],
        monitor: Monitor<'_>,
    ) -> Result<[bool; 2]> {
        if let (true, &[first], &[second]) =
            (self.is_deterministic, &initial[0][..], &initial[1][..])
        {
            // Without a choice of answers, ready simulation is bisimulation.
            let le = |lower, upper| {
                !self.rules.has_refusals
                    && self.walk(lower, upper).unwrap_or_else(|| self.order.class_le(lower, upper))
            };
            let below = le(first, second);
            return Ok([below, !below && le(second, first)]);
        }
        // A side is above the other if it has all the maximal classes of the two together.
        let leaders = self.order.classes.leaders();
        let states = Vec::from_iter(initial.iter().flatten().map(|class| leaders[class.index()]));
        let top = self.order.maximal(&states, monitor)?;
        Ok([1, 0].map(|side| top.iter().all(|class| initial[side].binary_search(class).is_ok())))
    }

    /// Whether `upper` simulates `lower` among deterministic classes, unless that takes too long.
    fn walk(&self, lower: ClassId, upper: ClassId) -> Option<bool> {
        let mut budget = 2 * self.graph.transition_count();
        let mut queue = vec![(lower.as_state(), upper.as_state())];
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&(lower, upper)) = queue.get(next) {
            next += 1;
            if self.sets[lower.index()] != self.sets[upper.index()] {
                return Some(false);
            }
            budget = budget.checked_sub(self.graph.steps(lower).len())?;
            for step in self.graph.steps(lower) {
                let [answer] = self.graph.steps_by(upper, step.action) else { return Some(false) };
                let pair = (step.target, answer.target);
                queue.extend((pair.0 != pair.1 && seen.insert(pair)).then_some(pair));
            }
        }
        Some(true)
    }
}

//! The search's game on bundles. A bundle is answered by several, whose sets together cover its own.

use std::cell::RefCell;

use super::graph::{Bundler, Bundles, is_empty, meet, subtract, unite};
use super::groups::Groups;
use super::witness::Witnesses;
use crate::model::{StateId, Step};
use crate::sim::search::fixpoint::{Arena, Fixpoint, Status, Task};
use crate::sim::start::Start;

/// Decides pairs of states within a budget.
pub(super) struct Game<'a> {
    rules: Rules<'a>,
    fixpoint: Fixpoint,
}

struct Rules<'a> {
    bundles: &'a Bundles,
    start: &'a Start,
    /// For each state, the set of the actions that it enables.
    enabled: Vec<u64>,
    groups: Groups<'a>,
    scratch: RefCell<Scratch<'a>>,
}

/// What answering one bundle needs.
#[derive(Default)]
struct Scratch<'a> {
    needed: Vec<u64>,
    uncovered: Vec<u64>,
    /// Whether its pair is new, its target and its set.
    answers: Vec<(bool, StateId, &'a [u64])>,
}

impl Rules<'_> {
    fn enabled(&self, state: StateId) -> &[u64] {
        &self.enabled[state.index() * self.bundles.width..][..self.bundles.width]
    }
}

impl Arena for Rules<'_> {
    const HAS_PLAIN_ACTIONS: bool = false;

    fn steps(&self, state: StateId) -> &[Step] {
        self.bundles.graph.steps(state)
    }

    fn allows(&self, lower: StateId, upper: StateId) -> bool {
        let mut both = self.enabled(lower).iter().zip(self.enabled(upper));
        both.all(|(lower, upper)| lower & !upper == 0) && self.start.allows(lower, upper)
    }

    fn weight(&self, state: StateId) -> i64 {
        self.enabled(state).iter().map(|word| i64::from(word.count_ones())).sum()
    }

    /// Takes the answers that are proved, then those that are assumed, and then new pairs.
    fn answer(&self, fixpoint: &mut Fixpoint, task: Task) {
        let (lower, groups) = (task.step.target, self.groups.of(fixpoint.defender(task)));
        let Scratch { needed, uncovered, answers } = &mut *self.scratch.borrow_mut();
        self.bundles.set(task.step.action).clone_into(needed);
        answers.clear();
        fixpoint.spend(groups.len());
        for (set, steps) in groups {
            if !meet(needed, set) {
                continue;
            }
            fixpoint.spend(2 * steps.len());
            for upper in steps.iter().map(|step| step.target).filter(|&t| self.allows(lower, t)) {
                match if lower == upper {
                    Some(Status::Proved)
                } else {
                    fixpoint.status(lower, upper)
                } {
                    Some(Status::Proved) => subtract(needed, set),
                    Some(Status::Refuted) => {}
                    status => answers.push((status.is_none(), upper, set)),
                }
            }
        }
        uncovered.clone_from(needed);
        answers.iter().for_each(|answer| subtract(uncovered, answer.2));
        if !is_empty(uncovered) {
            return fixpoint.refute(task);
        }
        answers.sort_by_key(|answer| answer.0);
        for &(_, upper, set) in answers.iter() {
            if meet(needed, set) {
                subtract(needed, set);
                fixpoint.rely_on(self, task, upper);
            }
        }
    }
}

impl<'a> Game<'a> {
    pub(super) fn new(bundles: &'a Bundles, start: &'a Start, budget: usize) -> Game<'a> {
        let graph = &bundles.graph;
        let mut enabled = vec![0; graph.state_count() * bundles.width];
        for (state, enabled) in graph.states().zip(enabled.chunks_mut(bundles.width)) {
            graph.branches(state).for_each(|branch| unite(enabled, bundles.set(branch[0].action)));
        }
        let (groups, scratch) = (Groups::new(bundles, graph), RefCell::default());
        let rules = Rules { bundles, start, enabled, groups, scratch };
        Game { rules, fixpoint: Fixpoint::new(budget) }
    }

    /// The bundles without the actions by which their source also reaches a strictly higher state.
    /// Steps to equivalent states all stay.
    pub(super) fn pruned(self) -> Option<Bundles> {
        let Game { rules, mut fixpoint } = self;
        let (graph, mut kept) = (&rules.bundles.graph, Vec::new());
        let bundler = Bundler::new(graph.state_count(), rules.bundles.width);
        bundler.build(graph.states(), |bundler, state| {
            for bundle in graph.steps(state) {
                rules.bundles.set(bundle.action).clone_into(&mut kept);
                fixpoint.spend(rules.groups.of(state).len());
                for (set, siblings) in rules.groups.of(state) {
                    for sibling in siblings {
                        if !meet(&kept, set) {
                            break;
                        }
                        if is_below(&rules, &mut fixpoint, bundle.target, sibling.target)?
                            && !is_below(&rules, &mut fixpoint, sibling.target, bundle.target)?
                        {
                            subtract(&mut kept, set);
                        }
                    }
                }
                if !is_empty(&kept) {
                    bundler.add(&kept, bundle.target);
                }
            }
            Some(())
        })
    }

    /// Those of `states` that are below no other. They are sorted, and no two are equivalent.
    pub(super) fn maximal(mut self, states: &[StateId]) -> Option<Vec<StateId>> {
        let (mut maximal, reversed) = (Vec::new(), self.rules.bundles.graph.reversed());
        let mut witnesses = Witnesses::new(self.rules.bundles, &reversed, self.rules.start);
        'states: for &lower in states {
            let mut work = 0;
            let mut sharers = witnesses.sharers(lower, &mut work);
            self.fixpoint.spend(work);
            sharers
                .iter_mut()
                .for_each(|own| own.retain(|state| states.binary_search(state).is_ok()));
            for &upper in sharers.as_deref().unwrap_or(states) {
                if is_below(&self.rules, &mut self.fixpoint, lower, upper)? {
                    continue 'states;
                }
            }
            maximal.push(lower);
        }
        Some(maximal)
    }
}

/// Whether `upper` is another state that simulates `lower`, unless the budget is used up.
fn is_below(
    rules: &Rules,
    fixpoint: &mut Fixpoint,
    lower: StateId,
    upper: StateId,
) -> Option<bool> {
    let verdict = fixpoint.decide(rules, lower, upper).ok()?;
    (fixpoint.budget >= 0).then_some(verdict && lower != upper)
}

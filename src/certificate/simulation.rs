//! Tests that a list of pairs is a simulation, on the models as they were read.
//!
//! The pairs are taken by their upper state, and each step of a lower state costs about one search.

use rayon::prelude::*;

use super::Claim;
use super::labels::Translation;
use super::pairs::Pairs;
use super::side::{Side, Walk};
use crate::model::{StateId, Step};

/// Models with fewer transitions than this are not worth starting threads for.
const PARALLEL_FROM: usize = 4096;

/// The claim that in each pair, the state of `upper` simulates the state of `lower`.
pub(super) struct Simulation<'a> {
    lower: Side<'a>,
    upper: Side<'a>,
    pub(super) pairs: Pairs,
    labels: Translation,
    claim: Claim,
    also: Also<'a>,
}

/// What counts as above a state, besides the states listed above it.
pub(super) enum Also<'a> {
    Nothing,
    /// The state itself. Both sides must be one model.
    Itself,
    /// As `Itself`, and these pairs of the transitive closure of the listed ones.
    Derived(&'a Pairs),
    /// Whatever this simulation of the upper side by itself has above a listed state.
    Through(&'a Pairs),
}

impl<'a> Simulation<'a> {
    pub(super) fn new(
        lower: Side<'a>,
        upper: Side<'a>,
        pairs: impl Iterator<Item = (StateId, StateId)> + Clone,
        claim: Claim,
        also: Also<'a>,
    ) -> Self {
        let pairs = Pairs::new(pairs, lower.model.state_count(), upper.model.state_count());
        let labels = Translation::new(lower.model, upper.model, [lower.internal, upper.internal]);
        Simulation { lower, upper, pairs, labels, claim, also }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let mut is_initial = vec![false; self.upper.model.state_count()];
        self.upper.model.initial.iter().for_each(|state| is_initial[state.index()] = true);
        for &state in &self.lower.model.initial {
            if !self.pairs.above(state).iter().any(|upper| is_initial[upper.index()]) {
                let (state, other) = (self.lower.state(state), self.upper.name);
                return Err(format!(
                    "initial {state} is not listed below an initial {other} state"
                ));
            }
        }
        self.check_steps()
    }

    /// Checks every pair, and fails with the first upper state that has a fault.
    pub(super) fn check_steps(&self) -> Result<(), String> {
        let (low, up) = (self.lower.model, self.upper.model);
        let walks = || [Walk::new(self.lower), Walk::new(self.upper)];
        let check = |walks: &mut [Walk<'a>; 2], upper: usize| {
            let upper = StateId::new(upper);
            self.check_labels(upper)?;
            self.check_answers(upper, walks)
        };
        if low.transition_count() + up.transition_count() < PARALLEL_FROM {
            let mut walks = walks();
            return (0..up.state_count()).try_for_each(|upper| check(&mut walks, upper));
        }
        let results = (0..up.state_count()).into_par_iter().map_init(walks, check);
        results.find_map_first(Result::err).map_or(Ok(()), Err)
    }

    /// Checks that the states listed below `upper` look like it.
    fn check_labels(&self, upper: StateId) -> Result<(), String> {
        let (low, up) = (self.lower.model, self.upper.model);
        // Each action of a lower state must be answered, so equal counts mean equal sets.
        let enabled = (self.claim == Claim::ReadySim).then(|| up.graph.branches(upper).count());
        for &lower in self.pairs.below(upper) {
            let (own, other) = (low.set_of[lower.index()], up.set_of[upper.index()]);
            let fault = if let Some(colours) = self.upper.colours {
                if colours.is_below(own, other) {
                    continue;
                }
                "have colours that are not in this order"
            } else if self.labels.proposition_sets[own as usize] != Some(other) {
                "have different propositions"
            } else if enabled.is_some_and(|count| count != low.graph.branches(lower).count()) {
                "enable different actions"
            } else {
                continue;
            };
            return Err(format!(
                "{} and {} {fault}",
                self.lower.state(lower),
                self.upper.state(upper)
            ));
        }
        Ok(())
    }

    /// Checks that `upper` answers each step of the states listed below it.
    fn check_answers(&self, upper: StateId, walks: &mut [Walk<'_>; 2]) -> Result<(), String> {
        let [lower_walk, upper_walk] = walks;
        // A silent step among these cannot pass for the answer to a visible internal step: the
        // propositions of its target would differ from those of the state listed below it.
        let own = self.upper.model.graph.steps(upper);
        let mut open = Vec::new();
        for &lower in lower_walk.reach(self.pairs.below(upper)) {
            let steps = self.lower.visible_steps(lower);
            open.extend(steps.filter(|&step| !self.is_answered(step, own)).map(|s| (lower, s)));
        }
        upper_walk.start(&[upper]);
        while !open.is_empty()
            && let Some(answers) = upper_walk.next_steps()
        {
            open.retain(|&(_, step)| !self.is_answered(step, &answers));
        }
        let Some(&(lower, step)) = open.first() else { return Ok(()) };
        Err(self.upper.no_answer(upper, self.lower, lower, step))
    }

    /// Whether one of `answers`, which are sorted, has the action of `step` and a target above the
    /// target of `step`.
    fn is_answered(&self, step: Step, answers: &[Step]) -> bool {
        let Some(action) = self.labels.actions[step.action.index()] else { return false };
        self.pairs.leads_above(answers, action, step.target)
            || match self.also {
                Also::Nothing => false,
                Also::Itself => answers.binary_search(&Step { action, ..step }).is_ok(),
                Also::Derived(derived) => {
                    answers.binary_search(&Step { action, ..step }).is_ok()
                        || derived.leads_above(answers, action, step.target)
                }
                Also::Through(order) => (self.pairs.above(step.target).iter())
                    .any(|&listed| order.leads_above(answers, action, listed)),
            }
    }
}

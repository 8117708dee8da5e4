//! The simulation of the input by the output.
//!
//! After a dropped step, a state and its answer can stay in different classes for long. So if the
//! state's class is in the output, the state is listed with that class alone, and the class below
//! the answer. A second search follows such pairs within the output, once for the whole class.

use super::maker::{Maker, row_to, spend};
use super::pair_set::PairSet;
use crate::model::{ClassId, StateId, Step};

impl Maker<'_> {
    /// The pairs that show the input to be below the output, and those between output states that
    /// they rest on.
    pub(super) fn upwards(&self, budget: &mut usize) -> Option<[PairSet; 2]> {
        let mut within = PairSet::new(self.output.state_count());
        let mut listed = PairSet::new(self.input.state_count());
        let initial = row_to(self.output.initial.iter().copied());
        for &state in &self.input.initial {
            self.list_above(state, self.class(state), &initial, &mut listed)?;
        }

        let output_action = self.input.actions_in(self.output);
        // States that silent steps reach are answered for without being listed, and once each.
        let mut walked = PairSet::new(self.silent.map_or(0, |_| self.input.state_count()));
        let mut next = 0;
        while let Some(&(root, upper)) = listed.found.get(next) {
            next += 1;
            self.report(next)?;
            let mut source = (self.silent.is_none() || walked.insert(root, upper)).then_some(root);
            walked.found.clear();
            while let Some(state) = source {
                spend(budget, 1 + self.input.graph.steps(state).len())?;
                for &step in self.input.graph.steps(state) {
                    if self.is_silent(state, step) {
                        walked.insert(step.target, upper);
                        continue;
                    }
                    let action = output_action[step.action.index()]?;
                    if let Some(own) = self.map[step.target.index()] {
                        listed.insert(step.target, own);
                        self.answer_within(Step { action, target: own }, upper, &mut within)?;
                    } else {
                        let row = self.output.graph.steps_by(upper, action);
                        self.list_above(step.target, self.class(step.target), row, &mut listed)?;
                    }
                }
                source = walked.found.pop().map(|pair| pair.0);
            }
        }

        let mut next = 0;
        while let Some(&(lower, upper)) = within.found.get(next) {
            next += 1;
            self.report(next)?;
            spend(budget, 1 + self.output.graph.steps(lower).len())?;
            for &step in self.output.graph.steps(lower) {
                self.answer_within(step, upper, &mut within)?;
            }
        }
        Some([listed, within])
    }

    /// Answers a step to an output state. If `upper` has the same step, nothing is listed.
    #[inline]
    fn answer_within(&self, step: Step, upper: StateId, within: &mut PairSet) -> Option<()> {
        let steps = self.output.graph.steps(upper);
        if steps.binary_search_by_key(&step.key(), |step| step.key()).is_ok() {
            return Some(());
        }
        let row = Step::under(steps, step.action);
        self.list_above(step.target, self.outputs.class(step.target), row, within)
    }

    /// Lists `lower`, which is in `class`, below a target of the output's `row`.
    fn list_above(
        &self,
        lower: StateId,
        class: ClassId,
        row: &[Step],
        listed: &mut PairSet,
    ) -> Option<()> {
        let answer = self.answer_in(row, &self.outputs, class, |s| listed.contains(lower, s))?;
        listed.insert(lower, answer);
        Some(())
    }
}

//! The simulation of the input by the output.
//!
//! After a dropped step, a state and its answer can stay in different classes for long. So if the
//! state's class is in the output, the state is listed with that class alone, and the class below
//! the answer. A second search follows such pairs within the output, once for the whole class.

use super::maker::{Maker, has, spend};
use super::pair_set::PairSet;
use crate::model::{ActionId, ClassId, StateId, Step};

impl Maker<'_> {
    /// The pairs that show the input to be below the output, and those between output states that
    /// they rest on.
    pub(super) fn upwards(&self, budget: &mut usize) -> Option<[PairSet; 2]> {
        let mut within = PairSet::new(self.output.state_count());
        let mut listed = PairSet::new(self.input.state_count());
        let step_to = |&target: &StateId| Step { action: ActionId::default(), target };
        let mut initial: Vec<Step> = self.output.initial.iter().map(step_to).collect();
        initial.sort_unstable();
        for &state in &self.input.initial {
            let is_listed = |answer| listed.contains(state, answer);
            let answer = self.output_answer(self.class(state), &initial, is_listed)?;
            listed.insert(state, answer);
        }

        // States that silent steps reach are answered for without being listed, and once each.
        let mut walked = PairSet::new(self.silent.map_or(0, |_| self.input.state_count()));
        let mut next = 0;
        while let Some(&(root, upper)) = listed.found.get(next) {
            next += 1;
            let mut source = (self.silent.is_none() || walked.insert(root, upper)).then_some(root);
            walked.found.clear();
            while let Some(state) = source {
                spend(budget, 1 + self.input.graph.steps(state).len())?;
                for &step in self.input.graph.steps(state) {
                    if self.is_silent(state, step) {
                        walked.insert(step.target, upper);
                        continue;
                    }
                    let action = self.output_action[step.action.index()]?;
                    if let Some(own) = self.map[step.target.index()] {
                        listed.insert(step.target, own);
                        self.answer_within(Step { action, target: own }, upper, &mut within)?;
                    } else {
                        self.answer(
                            Step { action, ..step },
                            self.class(step.target),
                            upper,
                            &mut listed,
                        )?;
                    }
                }
                source = walked.found.pop().map(|pair| pair.0);
            }
        }

        let mut next = 0;
        while let Some(&(lower, upper)) = within.found.get(next) {
            next += 1;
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
        if has(self.output.graph.steps(upper), step) {
            return Some(());
        }
        self.answer(step, self.class_of_output[step.target.index()], upper, within)
    }

    /// Lists the target of `step`, which is in `class`, below a successor of `upper`.
    fn answer(
        &self,
        step: Step,
        class: ClassId,
        upper: StateId,
        listed: &mut PairSet,
    ) -> Option<()> {
        let row = self.output.graph.steps_by(upper, step.action);
        let answer =
            self.output_answer(class, row, |answer| listed.contains(step.target, answer))?;
        listed.insert(step.target, answer);
        Some(())
    }

    /// A target in `row`, output steps of one action, that is above `class`. There is one.
    fn output_answer(
        &self,
        class: ClassId,
        row: &[Step],
        is_listed: impl Fn(StateId) -> bool,
    ) -> Option<StateId> {
        if let [only] = row {
            return Some(only.target);
        }
        let action = row.first()?.action;
        let of_class = |class: ClassId| {
            let target = self.output_of_class[class.index()];
            has(row, Step { action, target }).then_some(target)
        };
        let all = row.iter().map(|step| (self.class_of_output[step.target.index()], step.target));
        self.choose(class, all, of_class, is_listed, true)
    }
}

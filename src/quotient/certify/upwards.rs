//! The simulation of the input by the output.

use super::{Maker, PairSet};
use crate::model::{ActionId, ClassId, StateId, Step};

impl Maker<'_> {
    /// The pairs that show the input to be below the output.
    pub(super) fn upwards(&self) -> Option<PairSet> {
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
            let answers = self.output.graph.steps(upper);
            while let Some(state) = source {
                for &step in self.input.graph.steps(state) {
                    if self.is_silent(state, step) {
                        walked.insert(step.target, upper);
                        continue;
                    }
                    let action = self.output_action[step.action.index()]?;
                    let own = self.map[step.target.index()];
                    if let Some(own) = own.filter(|&target| has(answers, Step { action, target })) {
                        listed.insert(step.target, own);
                        continue;
                    }
                    let row = self.output.graph.steps_by(upper, action);
                    let is_listed = |answer| listed.contains(step.target, answer);
                    let answer = self.output_answer(self.class(step.target), row, is_listed)?;
                    listed.insert(step.target, answer);
                }
                source = walked.found.pop().map(|pair| pair.0);
            }
        }
        Some(listed)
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
        self.choose(class, all, of_class, is_listed)
    }
}

#[inline]
fn has(steps: &[Step], step: Step) -> bool {
    steps.binary_search_by_key(&step.key(), |step| step.key()).is_ok()
}

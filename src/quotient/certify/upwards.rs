//! The simulation of the input by the output.
//!
//! The order need not be transitive (see `Need::Rivals`). A step may therefore be answered by one
//! that the quotient dropped, while the order does not say that the kept rival is above the
//! step's target too. Such a pair remembers a *detour*: classes that lead from its input state up
//! to its output state, each known to be below the next. Its steps are answered along the detour.

use rustc_hash::FxHashMap;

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

        // By place in `listed.found`.
        let mut detours: FxHashMap<usize, Vec<ClassId>> = FxHashMap::default();
        // States that silent steps reach are answered for without being listed, and once each.
        let mut walked = PairSet::new(self.silent.map_or(0, |_| self.input.state_count()));
        let mut next = 0;
        while let Some(&(root, upper)) = listed.found.get(next) {
            let detour = if detours.is_empty() { None } else { detours.remove(&next) };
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
                    let direct = self.output_answer(self.class(step.target), row, is_listed);
                    if let Some(answer) = direct {
                        listed.insert(step.target, answer);
                        continue;
                    }
                    let mut way = self.follow(step, detour.as_deref().unwrap_or(&[]), upper)?;
                    let answer = self.output_answer(*way.last()?, row, |_| false)?;
                    if listed.insert(step.target, answer) {
                        way.remove(0);
                        detours.insert(listed.found.len() - 1, way);
                    }
                }
                source = walked.found.pop().map(|pair| pair.0);
            }
        }
        Some(listed)
    }

    /// Answers `step` in each class of `detour`, and last in that of `upper` before it lost its
    /// dominated steps. Returns rising classes from the step's target to that last answer.
    fn follow(&self, step: Step, detour: &[ClassId], upper: StateId) -> Option<Vec<ClassId>> {
        let (order, action) = (&self.solved.order, self.solved_action[step.action.index()]?);
        let mut way = vec![self.class(step.target)];
        for class in detour.iter().chain([&self.class_of_output[upper.index()]]) {
            let row =
                self.solved.model.graph.steps_by(order.classes.leaders()[class.index()], action);
            let mut targets = row.iter().map(|answer| order.classes.class_of(answer.target));
            let lower = *way.last()?;
            let answer = targets.find(|&target| order.class_le(lower, target))?;
            way.truncate(1 + way.iter().position(|&earlier| order.class_le(earlier, answer))?);
            if way.last() != Some(&answer) {
                way.push(answer);
            }
        }
        Some(way)
    }

    /// A target in `row`, output steps of one action, that is listed or known to be above `class`.
    fn output_answer(
        &self,
        class: ClassId,
        row: &[Step],
        is_listed: impl Fn(StateId) -> bool,
    ) -> Option<StateId> {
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

//! What all the searches for a proof share: the reduction, and the choice of an answer to a step.

use std::sync::OnceLock;

use crate::model::{ActionId, ClassId, Model, StateId, Step};
use crate::quotient::reduction::Reduction;
use crate::relation::Solved;
use crate::sim::ShortTraces;

/// So many answers are tried one by one, to find a listed pair among them.
pub(super) const FEW: usize = 16;
pub(super) const NONE: StateId = StateId(u32::MAX);

/// What the searches need to know about a reduction.
pub(super) struct Maker<'a> {
    pub(super) input: &'a Model,
    pub(super) output: &'a Model,
    pub(super) solved: &'a Solved<'a>,
    pub(super) map: &'a [Option<StateId>],
    /// The input's action whose steps may be silent.
    pub(super) silent: Option<ActionId>,
    pub(super) output_of_class: Vec<StateId>,
    pub(super) class_of_output: Vec<ClassId>,
    /// The input's actions in the output.
    pub(super) output_action: Vec<Option<ActionId>>,
    /// Rules out pairs of classes before the order is asked.
    traces: OnceLock<ShortTraces>,
}

impl<'a> Maker<'a> {
    pub(super) fn new(
        input: &'a Model,
        solved: &'a Solved<'a>,
        reduction: &'a Reduction,
        silent: Option<ActionId>,
    ) -> Self {
        let (output, classes) = (&reduction.model, &solved.order.classes);
        let mut output_of_class = vec![NONE; classes.class_count()];
        let mut class_of_output = vec![ClassId::default(); output.state_count()];
        for (state, image) in input.states().zip(&reduction.map) {
            if let Some(image) = *image {
                let class = solved.class_of(state);
                output_of_class[class.index()] = image;
                class_of_output[image.index()] = class;
            }
        }
        Maker {
            input,
            output,
            solved,
            map: &reduction.map,
            silent,
            output_of_class,
            class_of_output,
            output_action: input.actions_in(output),
            traces: OnceLock::new(),
        }
    }

    pub(super) fn class(&self, input_state: StateId) -> ClassId {
        self.solved.class_of(input_state)
    }

    pub(super) fn is_silent(&self, source: StateId, step: Step) -> bool {
        self.input.is_silent(self.silent, source, step)
    }

    /// False if a short path shows that `upper` does not simulate `lower`.
    pub(super) fn may_be_below(&self, lower: ClassId, upper: ClassId) -> bool {
        let traces = self.traces.get_or_init(|| {
            let (model, classes) = (&*self.solved.model, &self.solved.order.classes);
            let steps = |class: StateId| model.graph.steps(classes.leaders()[class.index()]).iter();
            let labels = classes.leaders().iter().map(|leader| model.set_of[leader.index()]);
            ShortTraces::new(labels, |class| steps(class).map(|&step| classes.lift(step)))
        });
        traces.allow(lower.as_state(), upper.as_state())
    }

    pub(super) fn is_below(&self, lower: ClassId, upper: ClassId) -> bool {
        self.may_be_below(lower, upper) && self.solved.order.class_le(lower, upper)
    }

    /// The best of `answers` for a target in `class`. `of_class` finds an answer by its class.
    /// If `one_fits`, the last candidate is taken without asking the order, which may have to search.
    pub(super) fn choose(
        &self,
        class: ClassId,
        answers: impl ExactSizeIterator<Item = (ClassId, StateId)> + DoubleEndedIterator + Clone,
        of_class: impl Fn(ClassId) -> Option<StateId>,
        is_listed: impl Fn(StateId) -> bool,
        one_fits: bool,
    ) -> Option<StateId> {
        let order = &self.solved.order;
        let if_above = |(upper, answer)| self.is_below(class, upper).then_some(answer);
        let listed = || answers.clone().take(FEW).map(|answer| answer.1).find(|&s| is_listed(s));
        of_class(class).or_else(listed).or_else(|| {
            if one_fits && answers.len() <= FEW * FEW {
                let mut candidates = answers.filter(|answer| self.may_be_below(class, answer.0));
                let last = candidates.next_back()?;
                return candidates.find_map(if_above).or(Some(last.1));
            }
            // Among many answers, the classes above the target may lead to a fitting one sooner.
            let hints = (answers.len() > FEW).then(|| order.above(class)).into_iter().flatten();
            let mut hints = hints.map(|upper| if_above((upper, of_class(upper)?)));
            answers.clone().find_map(|answer| hints.next().flatten().or_else(|| if_above(answer)))
        })
    }
}

/// Takes `work` from `budget`, and fails if nothing is left.
pub(super) fn spend(budget: &mut usize, work: usize) -> Option<()> {
    *budget = budget.saturating_sub(work);
    (*budget > 0).then_some(())
}

/// Whether sorted `steps` hold `step`.
#[inline]
pub(super) fn has(steps: &[Step], step: Step) -> bool {
    steps.binary_search_by_key(&step.key(), |step| step.key()).is_ok()
}

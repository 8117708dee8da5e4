//! What all the searches for a proof share: the reduction, and the choice of an answer to a step.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::model::{ActionId, ClassId, Model, StateId, Step};
use crate::monitor::{Monitor, Phase, REPORT_EVERY};
use crate::quotient::reduction::Reduction;
use crate::relation::Solved;
use crate::sim::ShortTraces;

/// So many answers are tried one by one, to find a listed pair among them.
pub(super) const FEW: usize = 16;
pub(super) const NONE: StateId = StateId(u32::MAX);

/// The classes for which the states of a graph stand.
pub(super) struct Numbering {
    pub(super) classes: Vec<ClassId>,
    states: Vec<StateId>,
}

impl Numbering {
    /// State i stands for `classes[i]`, which is below `bound`.
    pub(super) fn new(classes: Vec<ClassId>, bound: usize) -> Numbering {
        let mut states = vec![NONE; bound];
        classes.iter().zip(0..).for_each(|(class, at)| states[class.index()] = StateId(at));
        Numbering { classes, states }
    }

    pub(super) fn class(&self, state: StateId) -> ClassId {
        self.classes[state.index()]
    }

    /// The state for `class`, or [`NONE`].
    pub(super) fn state(&self, class: ClassId) -> StateId {
        self.states[class.index()]
    }
}

/// What the searches need to know about a reduction.
pub(super) struct Maker<'a> {
    pub(super) input: &'a Model,
    pub(super) output: &'a Model,
    pub(super) solved: &'a Solved<'a>,
    pub(super) map: &'a [Option<StateId>],
    /// The input's action whose steps may be silent.
    pub(super) silent: Option<ActionId>,
    pub(super) outputs: Numbering,
    /// Whether a state may be below one with another label, as in the game of an automaton.
    pub(super) has_ordered_labels: bool,
    /// Rules out pairs of classes before the order is asked.
    traces: OnceLock<ShortTraces>,
    monitor: Monitor<'a>,
    pub(super) is_cancelled: AtomicBool,
}

impl<'a> Maker<'a> {
    pub(super) fn new(
        input: &'a Model,
        solved: &'a Solved<'a>,
        reduction: &'a Reduction,
        silent: Option<ActionId>,
        monitor: Monitor<'a>,
    ) -> Self {
        let Reduction { model: output, map, .. } = reduction;
        let mut classes = vec![ClassId::default(); output.state_count()];
        for (state, image) in input.states().zip(map) {
            if let Some(image) = image {
                classes[image.index()] = solved.class_of(state);
            }
        }
        let outputs = Numbering::new(classes, solved.order.classes.class_count());
        let (has_ordered_labels, traces, is_cancelled) = Default::default();
        Maker {
            input,
            output,
            solved,
            map,
            silent,
            outputs,
            has_ordered_labels,
            traces,
            monitor,
            is_cancelled,
        }
    }

    /// Notes that a search has come to its pair number `done`. Fails once the caller has cancelled.
    pub(super) fn report(&self, done: usize) -> Option<()> {
        let total = self.input.state_count();
        if done.is_multiple_of(REPORT_EVERY) && !self.is_cancelled.load(Relaxed) {
            let outcome = self.monitor.report(Phase::Certificate, done.min(total), total);
            self.is_cancelled.fetch_or(outcome.is_err(), Relaxed);
        }
        (!self.is_cancelled.load(Relaxed)).then_some(())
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
            let labels = labels.map(|label| if self.has_ordered_labels { 0 } else { label });
            ShortTraces::new(labels, |class| steps(class).map(|&step| classes.lift(step)))
        });
        traces.allow(lower.as_state(), upper.as_state())
    }

    pub(super) fn is_below(&self, lower: ClassId, upper: ClassId) -> bool {
        self.may_be_below(lower, upper) && self.solved.order.class_le(lower, upper)
    }

    /// A target in `row` that is above `class`. There is one. The row has the sorted steps of one
    /// action, in a graph with this `numbering`.
    pub(super) fn answer_in(
        &self,
        row: &[Step],
        numbering: &Numbering,
        class: ClassId,
        is_listed: impl Fn(StateId) -> bool,
    ) -> Option<StateId> {
        if let [only] = row {
            return Some(only.target);
        }
        let of_class = |class| Some(numbering.state(class)).filter(|&state| leads_to(row, state));
        let all = row.iter().map(|step| (numbering.class(step.target), step.target));
        self.choose(class, all, of_class, is_listed, true)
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

/// Whether one of `row`, the sorted steps of one action, leads to `target`.
pub(super) fn leads_to(row: &[Step], target: StateId) -> bool {
    row.binary_search_by_key(&target, |step| step.target).is_ok()
}

/// A row of steps to `targets`, so that a choice of initial states is answered as steps are.
pub(super) fn row_to(targets: impl Iterator<Item = StateId>) -> Vec<Step> {
    let mut row = Vec::from_iter(targets.map(|target| Step { target, ..Step::default() }));
    row.sort_unstable();
    row
}

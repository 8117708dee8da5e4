//! Makes the certificate of a reduction.
//!
//! A proof of version 1 is two simulations between input and output. Each is searched from the
//! initial states, with one answer per step, so it holds only pairs that the proof needs. An answer
//! is, by preference, the target's own class, a pair already listed, or any state above the target.
//!
//! That is mostly linear, but takes all pairs of a chain where `images` takes its covers. Neither
//! is always the smaller, so they alternate with a growing budget, and the first to finish wins.

mod downwards;
mod extension;
mod images;
mod pair_set;
#[cfg(test)]
mod tests;
mod transitive;
mod upwards;

use std::sync::OnceLock;

use images::{Draft, ImageMaker};
use pair_set::PairSet;
use transitive::Middles;

use super::reduction::{ReduceOptions, Reduction};
use crate::certificate::{Certificate, Pair, PairProof, Proof, Sign};
use crate::error::{Error, Result};
use crate::model::{ActionId, ClassId, Model, StateId, Step};
use crate::relation::Solved;
use crate::sim::ShortTraces;

/// So many answers are tried one by one, to find a listed pair among them.
const FEW: usize = 16;
/// A model with fewer transitions than this is not worth starting threads for.
const PARALLEL_FROM: usize = 4096;
/// Version 1 may look at so many steps per state and transition before version 2 is tried.
const FIRST_BUDGET: usize = 8;
/// A proof that takes fewer steps than this is small in any version.
const LEAST_BUDGET: usize = 1 << 14;
const NONE: StateId = StateId(u32::MAX);

/// The certificate that `reduction`, which was made from `solved`, is equivalent to `input`.
pub(super) fn certify(
    input: &Model,
    solved: &Solved<'_>,
    reduction: &Reduction,
    options: ReduceOptions,
) -> Result<Certificate> {
    let _phase = tracing::info_span!("certify").entered();
    let relation = options.method.relation;
    let internal = input.internal_action().ok().flatten();
    let maker =
        Maker::new(input, solved, reduction, internal.filter(|_| relation.has_silent_steps()));
    let Some(proof) = maker.prove(options) else {
        let message = "the result cannot be proved equivalent to the input; this is a bug in simq";
        return Err(Error::Invalid(message.into()));
    };
    // Of `tau` and `i` in one input, the output may have kept one, which a writer can then respell.
    let text = |model: &Model| Some(model.action(model.internal_action().ok()??).to_vec());
    let internal = text(input).or_else(|| text(&reduction.model));
    Ok(Certificate { claim: relation.definition().claim, internal, output_internal: None, proof })
}

/// What the searches need to know about a reduction.
struct Maker<'a> {
    input: &'a Model,
    output: &'a Model,
    solved: &'a Solved<'a>,
    map: &'a [Option<StateId>],
    /// The input's action whose steps may be silent.
    silent: Option<ActionId>,
    output_of_class: Vec<StateId>,
    class_of_output: Vec<ClassId>,
    /// The input's actions in the output.
    output_action: Vec<Option<ActionId>>,
    /// Rules out pairs of classes before the order is asked.
    traces: OnceLock<ShortTraces>,
}

impl<'a> Maker<'a> {
    fn new(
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
            output_action: actions_in(input, output),
            traces: OnceLock::new(),
        }
    }

    /// A search that fails with some of its budget left has met a step without an answer.
    fn prove(&self, options: ReduceOptions) -> Option<Proof> {
        let size = |model: &Model| model.state_count() + model.transition_count();
        let mut budget = (FIRST_BUDGET * (size(self.input) + size(self.output))).max(LEAST_BUDGET);
        let by_pairs = |mut left| {
            let proof = self.pairs(options, &mut left).map(Proof::Pairs);
            (proof.is_some() || left > 0).then_some(proof)
        };
        if let Some(outcome) = by_pairs(budget) {
            return outcome;
        }
        let images = ImageMaker::new(self, options.keep_dominated)?;
        let by_images = |draft: &mut Draft<'_>, mut left| {
            let proof = images.finish(draft, &mut left).map(Proof::Images);
            (proof.is_some() || left > 0).then_some(proof)
        };
        if let Some(outcome) = by_images(&mut images.draft(Middles::Evident)?, budget) {
            return outcome;
        }
        let mut draft = images.draft(Middles::Guessed)?;
        loop {
            if let Some(outcome) = by_images(&mut draft, budget) {
                return outcome;
            }
            budget = budget.saturating_mul(2);
            if let Some(outcome) = by_pairs(budget) {
                return outcome;
            }
        }
    }

    /// A proof of version 1, if `budget` is enough for each of its two searches.
    fn pairs(&self, options: ReduceOptions, budget: &mut usize) -> Option<PairProof> {
        // Every state has each undominated step of its class. So if the output has no others, the
        // pairs of a state and its own class are a simulation downwards as well.
        let mirrored = options.method.relation.is_symmetric()
            || (self.silent.is_none() && !options.keep_dominated);
        let mut down_budget = *budget;
        let mut search_down =
            || if mirrored { Some(PairSet::new(0)) } else { self.downwards(&mut down_budget) };
        let is_small = self.input.transition_count() < PARALLEL_FROM;
        let (up, down) = if mirrored || is_small || self.solved.order.is_on_demand() {
            (self.upwards(budget), search_down())
        } else {
            rayon::join(|| self.upwards(budget), search_down)
        };
        *budget = down_budget.min(*budget);
        let ([up, order], down) = (up?, down?);

        let mut pairs = Vec::with_capacity(up.found.len() + down.found.len());
        pairs.extend(up.into_runs().map(|(input, output)| {
            let both = mirrored && self.map[input.index()] == Some(output);
            Pair { input, output, sign: if both { Sign::Both } else { Sign::Below } }
        }));
        pairs.extend(down.into_runs().map(|(input, output)| Pair {
            input,
            output,
            sign: Sign::Above,
        }));
        pairs.sort();
        pairs.dedup_by(|next, kept| {
            let same = (next.input, next.output) == (kept.input, kept.output);
            kept.sign = if same { Sign::Both } else { kept.sign };
            same
        });
        let mut order = order.found;
        order.sort_unstable();
        Some(PairProof { pairs, order })
    }

    fn class(&self, input_state: StateId) -> ClassId {
        self.solved.class_of(input_state)
    }

    fn is_silent(&self, source: StateId, step: Step) -> bool {
        let set_of = &self.input.set_of;
        Some(step.action) == self.silent && set_of[source.index()] == set_of[step.target.index()]
    }

    /// False if a short path shows that `upper` does not simulate `lower`.
    fn may_be_below(&self, lower: ClassId, upper: ClassId) -> bool {
        let traces = self.traces.get_or_init(|| {
            let (model, classes) = (&*self.solved.model, &self.solved.order.classes);
            let steps = |class: StateId| model.graph.steps(classes.leaders()[class.index()]).iter();
            let labels = classes.leaders().iter().map(|leader| model.set_of[leader.index()]);
            ShortTraces::new(labels, |class| steps(class).map(|&step| classes.lift(step)))
        });
        traces.allow(lower.as_state(), upper.as_state())
    }

    fn is_below(&self, lower: ClassId, upper: ClassId) -> bool {
        self.may_be_below(lower, upper) && self.solved.order.class_le(lower, upper)
    }

    /// The best of `answers` for a target in `class`. `of_class` finds an answer by its class.
    /// If `one_fits`, the last candidate is taken without asking the order, which may have to search.
    fn choose(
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
fn spend(budget: &mut usize, work: usize) -> Option<()> {
    *budget = budget.saturating_sub(work);
    (*budget > 0).then_some(())
}

/// Whether sorted `steps` hold `step`.
#[inline]
fn has(steps: &[Step], step: Step) -> bool {
    steps.binary_search_by_key(&step.key(), |step| step.key()).is_ok()
}

/// For each action of `from`, the one with the same text in `to`.
fn actions_in(from: &Model, to: &Model) -> Vec<Option<ActionId>> {
    let mut place = 0;
    let find = |text: &[u8]| {
        place += (place..to.actions.len()).take_while(|&at| to.actions.get(at) < text).count();
        (place < to.actions.len() && to.actions.get(place) == text).then(|| ActionId::new(place))
    };
    from.actions.iter().map(find).collect()
}

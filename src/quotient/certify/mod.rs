//! Makes the certificate of a reduction: the two simulations between input and output.
//!
//! Each is searched from the initial states, with one answer per step, so it holds only pairs that
//! the proof needs. An answer is, by preference, the target's own class, a pair already listed, or
//! any state above the target. The cost is about one search per step of each pair.

mod downwards;
mod pair_set;
#[cfg(test)]
mod tests;
mod upwards;

use pair_set::PairSet;

use super::{ReduceOptions, Reduction};
use crate::certificate::{Certificate, Claim, Pair, Sign};
use crate::error::{Error, Result};
use crate::model::{ActionId, ClassId, Model, StateId, Step};
use crate::relation::{Relation, Solved};

/// So many answers are tried one by one, to find a listed pair among them.
const FEW: usize = 16;
/// A model with fewer transitions than this is not worth starting threads for.
const PARALLEL_FROM: usize = 4096;
const NONE: StateId = StateId(u32::MAX);

/// The certificate that `reduction`, which was made from `solved`, is equivalent to `input`.
pub(super) fn certify(
    input: &Model,
    solved: &Solved<'_>,
    reduction: &Reduction,
    options: ReduceOptions,
) -> Result<Certificate> {
    let _phase = tracing::info_span!("certify").entered();
    let claim = match options.method.relation {
        Relation::Sim => Claim::Sim,
        Relation::ReadySim => Claim::ReadySim,
        Relation::Bisim => Claim::Bisim,
        Relation::WeakSim => Claim::WeakSim,
    };
    let internal = input.internal_action().ok().flatten();
    let maker = Maker::new(input, solved, reduction, internal.filter(|_| claim == Claim::WeakSim));
    // Every state has each undominated step of its class. So if the output has no others, the
    // pairs of a state and its own class are a simulation downwards as well.
    let mirrored = claim == Claim::Bisim || (maker.silent.is_none() && !options.keep_dominated);
    let search_down = || if mirrored { Some(PairSet::new(0)) } else { maker.downwards() };
    let found = if mirrored || input.transition_count() < PARALLEL_FROM {
        (maker.upwards(), search_down())
    } else {
        rayon::join(|| maker.upwards(), search_down)
    };
    let (Some([up, order]), Some(down)) = found else {
        let message = "the result cannot be proved equivalent to the input; this is a bug in simq";
        return Err(Error::Invalid(message.into()));
    };

    let mut pairs = Vec::with_capacity(up.found.len() + down.found.len());
    pairs.extend(up.into_runs().map(|(input, output)| {
        let both = mirrored && reduction.map[input.index()] == Some(output);
        Pair { input, output, sign: if both { Sign::Both } else { Sign::Below } }
    }));
    pairs.extend(down.into_runs().map(|(input, output)| Pair { input, output, sign: Sign::Above }));
    pairs.sort();
    pairs.dedup_by(|next, kept| {
        let same = (next.input, next.output) == (kept.input, kept.output);
        kept.sign = if same { Sign::Both } else { kept.sign };
        same
    });
    // Of `tau` and `i` in one input, the output may have kept one, which a writer can then respell.
    let text = |model: &Model| Some(model.action(model.internal_action().ok()??).to_vec());
    let internal = text(input).or_else(|| text(&reduction.model));
    let mut order = order.found;
    order.sort_unstable();
    Ok(Certificate { claim, internal, output_internal: None, pairs, order })
}

/// What both searches need to know about a reduction.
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
                let class = classes.class_of(solved.image(state));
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
        }
    }

    fn class(&self, input_state: StateId) -> ClassId {
        self.solved.order.classes.class_of(self.solved.image(input_state))
    }

    fn is_silent(&self, source: StateId, step: Step) -> bool {
        let set_of = &self.input.set_of;
        Some(step.action) == self.silent && set_of[source.index()] == set_of[step.target.index()]
    }

    /// The best of `answers` for a target in `class`. `of_class` finds an answer by its class.
    fn choose(
        &self,
        class: ClassId,
        answers: impl ExactSizeIterator<Item = (ClassId, StateId)> + Clone,
        of_class: impl Fn(ClassId) -> Option<StateId>,
        is_listed: impl Fn(StateId) -> bool,
    ) -> Option<StateId> {
        let order = &self.solved.order;
        let if_above = |(upper, answer)| order.class_le(class, upper).then_some(answer);
        let listed = || answers.clone().take(FEW).map(|answer| answer.1).find(|&s| is_listed(s));
        of_class(class).or_else(listed).or_else(|| {
            // Among many answers, the classes above the target may lead to a fitting one sooner.
            let hints = (answers.len() > FEW).then(|| order.above(class)).into_iter().flatten();
            let mut hints = hints.map(|upper| if_above((upper, of_class(upper)?)));
            answers.clone().find_map(|answer| hints.next().flatten().or_else(|| if_above(answer)))
        })
    }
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

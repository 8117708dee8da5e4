//! Makes the certificate of a reduction. Those of version 3 come from `bisimulation`, and those of
//! version 4 from `chain`.
//!
//! A proof of version 1 is two simulations between input and output. Each is searched from the
//! initial states, with one answer per step, so it holds only pairs that the proof needs. An answer
//! is, by preference, the target's own class, a pair already listed, or any state above the target.
//!
//! That is mostly linear, but takes all pairs of a chain where `images` takes its covers. Neither
//! is always the smaller, so they alternate with a growing budget, and the first to finish wins.

mod bisimulation;
mod chain;
mod downwards;
mod extension;
mod images;
mod maker;
mod pair_set;
#[cfg(test)]
mod tests;
mod transitive;
mod upwards;

pub(super) use chain::Linker;

use images::{Draft, ImageMaker};
use maker::Maker;
use pair_set::PairSet;
use transitive::Middles;

use super::reduction::{ReduceOptions, Reduction};
use crate::certificate::{Certificate, Pair, PairProof, Proof, Sign};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::monitor::Monitor;
use crate::relation::{Family, Relation, Solved, Unseen};

/// A model with fewer transitions than this is not worth starting threads for.
const PARALLEL_FROM: usize = 4096;
/// Version 1 may look at so many steps per state and transition before version 2 is tried.
const FIRST_BUDGET: usize = if cfg!(test) { 0 } else { 8 };
/// A proof that takes fewer steps than this is small in any version.
const LEAST_BUDGET: usize = if cfg!(test) { 8 } else { 1 << 14 };

/// The certificate that `reduction`, which was made from `solved`, is equivalent to `input`.
pub(super) fn certify(
    input: &Model,
    solved: &Solved<'_>,
    reduction: &Reduction,
    options: ReduceOptions,
    monitor: Monitor<'_>,
) -> Result<Certificate> {
    let _phase = tracing::info_span!("certify").entered();
    let relation = options.method.relation;
    let proof = match relation.definition().family {
        Family::Stepwise(_) => {
            let internal = input.internal_action().ok().flatten();
            let silent = internal.filter(|_| relation.has_silent_steps());
            prove_stepwise(Maker::new(input, solved, reduction, silent, monitor), options)?
        }
        Family::Silent(relation) => {
            bisimulation::prove(input, &reduction.map, relation).ok_or_else(unproved)?
        }
        Family::Linear(_) | Family::Language(_) => unreachable!("{relation} merges no classes"),
    };
    certificate(input, &reduction.model, relation, proof)
}

/// The certificate with this `proof`.
pub(super) fn certificate(
    input: &Model,
    output: &Model,
    relation: Relation,
    proof: Proof,
) -> Result<Certificate> {
    let Some(claim) = relation.definition().claim else {
        return Err(Error::Invalid(format!("there are no certificates for {relation}")));
    };
    // Of `tau` and `i` in one input, the output may have kept one, which a writer can then respell.
    let text = |model: &Model| Some(model.action(model.internal_action().ok()??).to_vec());
    let internal = text(input).or_else(|| text(output));
    let internal = internal.filter(|_| relation.unseen() != Unseen::All);
    Ok(Certificate { claim, internal, output_internal: None, proof })
}

/// A proof of version 1 or 2.
fn prove_stepwise(maker: Maker<'_>, options: ReduceOptions) -> Result<Proof> {
    let proof = maker.prove(options);
    if maker.is_cancelled.into_inner() {
        return Err(Error::Cancelled);
    }
    proof.ok_or_else(unproved)
}

fn unproved() -> Error {
    Error::Invalid(
        "the result cannot be proved equivalent to the input; this is a bug in simq".into(),
    )
}

impl Maker<'_> {
    /// A search that fails with some of its budget left has met a step without an answer, or was
    /// cancelled.
    fn prove(&self, options: ReduceOptions) -> Option<Proof> {
        let size = self.input.graph.size() + self.output.graph.size();
        let mut budget = size.saturating_mul(FIRST_BUDGET).max(LEAST_BUDGET);
        // Version 2 does not cover bisimulation, whose pairs are linear anyway.
        if options.method.relation.is_symmetric() {
            budget = usize::MAX;
        }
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
        let above = |(input, output)| Pair { input, output, sign: Sign::Above };
        pairs.extend(down.into_runs().map(above));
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
}

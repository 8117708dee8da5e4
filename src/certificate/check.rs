//! The checker's entry, and the conditions of version 1: each of two relations is a simulation and
//! covers the initial states.
//!
//! A third relation, the *order*, is a simulation of the output by itself. The output may answer
//! with a state that is one step of the order above a listed one. That is sound, because the
//! listed pairs followed by any number of such steps are then a simulation.

use super::labels::internal_actions;
use super::side::Side;
use super::simulation::{Also, Simulation};
use super::{Certificate, Claim, PairProof, Proof, Sign, bisimulation, images};
use crate::error::Result;
use crate::model::Model;

/// What [`verify`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// The models are equivalent under [`Certificate::relation_name`].
    Proved,
    /// The certificate is no proof for these models, for this reason. They may still be equivalent.
    Failed(String),
}

/// Checks that `certificate` proves `output` equivalent to `input`.
///
/// It uses none of the code that computes relations. The reason for a failure is the same for
/// any number of threads.
pub fn verify(input: &Model, output: &Model, certificate: &Certificate) -> Result<Verdict> {
    let _phase = tracing::info_span!("verify").entered();
    Ok(check(input, output, certificate).map_or_else(Verdict::Failed, |()| Verdict::Proved))
}

fn check(input: &Model, output: &Model, certificate: &Certificate) -> Result<(), String> {
    let claim = certificate.claim;
    let [of_input, of_output] = internal_actions(input, output, certificate)?;
    let input = Side::new("input", input, of_input, claim);
    let output = Side::new("output", output, of_output, claim);
    match (&certificate.proof, claim.variant()) {
        (Proof::Pairs(proof), None) => check_pairs(input, output, proof, claim),
        (Proof::Images(proof), None) => images::check(input, output, proof, claim),
        (Proof::Map(images), Some(variant)) => bisimulation::check(input, output, images, variant),
        (proof @ (Proof::Pairs(_) | Proof::Images(_)), Some(_)) | (proof @ Proof::Map(_), None) => {
            Err(format!("version {} does not cover {}", proof.version(), claim.name()))
        }
    }
}

fn check_pairs(
    input: Side<'_>,
    output: Side<'_>,
    PairProof { pairs, order }: &PairProof,
    claim: Claim,
) -> Result<(), String> {
    for pair in pairs {
        input.require(pair.input)?;
        output.require(pair.output)?;
        if claim == Claim::Bisim && pair.sign != Sign::Both {
            let (first, second) = (input.state(pair.input), output.state(pair.output));
            return Err(format!("a bisimulation must relate {first} and {second} both ways"));
        }
    }
    for &(lower, upper) in order {
        output.require(lower.max(upper))?;
        if claim == Claim::Bisim {
            return Err("a bisimulation has no order between output states".into());
        }
    }

    let order = Simulation::new(output, output, order.iter().copied(), claim, Also::Itself);
    order.check_steps()?;
    let upwards = pairs.iter().filter(|p| p.sign != Sign::Above).map(|p| (p.input, p.output));
    Simulation::new(input, output, upwards, claim, Also::Through(&order.pairs)).check()?;
    let downwards = pairs.iter().filter(|p| p.sign != Sign::Below).map(|p| (p.output, p.input));
    Simulation::new(output, input, downwards, claim, Also::Nothing).check()
}

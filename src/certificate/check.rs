//! The checker's entry, which hands a proof to the checker of its version.

use super::labels::internal_actions;
use super::side::Side;
use super::{Certificate, Kind, Proof, bisimulation, both_ways, chain, images};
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
    if input.signature.is_some()
        && output.signature.is_some()
        && input.condition().to_string() != output.condition().to_string()
    {
        return Err("the input and the output have different acceptance conditions".into());
    }
    let mut internal = internal_actions(input, output, certificate)?;
    // A letter of an automaton has one spelling, even if that is `tau`.
    if let Kind::Language(_) = claim.kind()
        && !internal[0].is_some_and(|action| input.is_epsilon(action))
    {
        internal = [None; 2];
    }
    let [of_input, of_output] = internal;
    let input = Side::new("input", input, of_input, claim);
    let output = Side::new("output", output, of_output, claim);
    match (&certificate.proof, claim.kind()) {
        (Proof::Pairs(proof), Kind::Stepwise) => both_ways::check(input, output, proof, claim),
        (Proof::Images(proof), Kind::Stepwise) => images::check(input, output, proof, claim),
        (Proof::Map(images), Kind::Silent(variant)) => {
            bisimulation::check(input, output, images, variant)
        }
        (Proof::Chain(proof), Kind::Language(words)) => chain::check(input, output, proof, words),
        (proof @ (Proof::Pairs(_) | Proof::Images(_) | Proof::Map(_) | Proof::Chain(_)), _) => {
            Err(format!("version {} does not cover {}", proof.version(), claim.name()))
        }
    }
}

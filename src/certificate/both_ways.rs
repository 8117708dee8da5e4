//! The checker of version 1: each of two relations is a simulation and covers the initial states.
//!
//! A third relation, the *order*, is a simulation of the output by itself. The output may answer
//! with a state that is one step of the order above a listed one. That is sound, because the
//! listed pairs followed by any number of such steps are then a simulation.

use super::side::Side;
use super::simulation::{Also, Simulation};
use super::{Claim, PairProof, Sign};

pub(super) fn check(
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

//! Certificates: a proof that two models are equivalent, its text form, and its checker.
//!
//! This module imports `model`, `symbolic` and `error` alone, so that no fault in an engine can reach the
//! checker. A certificate is untrusted: `check` assumes nothing about what it holds.
//! `formats/certificate.md` specifies the text and the conditions.

mod automaton;
mod bisimulation;
mod both_ways;
mod chain;
mod check;
mod claim;
mod colours;
mod images;
mod implied;
mod labels;
mod listing;
mod pairs;
mod side;
mod simulation;
mod text;

pub(crate) use automaton::{Automaton, Direction, Edge};
pub use check::{Verdict, verify};
pub(crate) use claim::Claim;

use crate::model::{StateId, Transition};
use claim::{Kind, Variant};

/// A bisimulation between an input and an output model, a simulation in each direction, or a chain
/// of steps from one automaton to another.
///
/// [`reduce`](crate::reduce) makes one on request, and [`verify`] checks it. It shows that the
/// output is equivalent to the input, not that it is the smallest such model.
///
/// ```
/// let mut builder = simq::ModelBuilder::new();
/// let (day, night) = (builder.state("day"), builder.state("night"));
/// builder.add_initial(day);
/// builder.add_transition(day, "tick", night);
/// builder.add_transition(night, "tick", day);
/// let model = builder.build()?;
///
/// let mut options = simq::ReduceOptions::default();
/// options.certify = true;
/// let reduction = simq::reduce(&model, options)?;
/// let certificate = reduction.certificate.expect("it was asked for");
/// assert_eq!(simq::verify(&model, &reduction.model, &certificate)?, simq::Verdict::Proved);
/// # Ok::<(), simq::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(crate) claim: Claim,
    /// The action that the maker took for the input's internal one.
    pub(crate) internal: Option<Vec<u8>>,
    /// How the output spells that action, if differently.
    pub(crate) output_internal: Option<Vec<u8>>,
    pub(crate) proof: Proof,
}

#[derive(Clone, Debug)]
pub(crate) enum Proof {
    Pairs(PairProof),
    Images(ImageProof),
    /// A proof of version 3: input states, each with a bisimilar output state. Each may rest on
    /// those before it.
    Map(Vec<(StateId, StateId)>),
    Chain(ChainProof),
}

/// A proof of version 4, which leads from one automaton to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct ChainProof {
    /// Letters of the input, each with another that has the same edges and stands for it.
    pub(crate) same_letters: Vec<(u32, u32)>,
    pub(crate) links: Vec<Link>,
}

/// A step to an automaton with the same language.
#[derive(Clone, Debug)]
pub(crate) enum Link {
    /// The states that stay, in their new order.
    Trim(Vec<StateId>),
    /// The same graph with other marks.
    Marks(Automaton),
    /// The proof is of version 1 or 2, about the games of the two automata.
    Simulation(Direction, Automaton, Proof),
}

/// A proof of version 1, which lists every pair that it needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct PairProof {
    /// Sorted. The checker needs that to find pairs, but not to be sound.
    pub(crate) pairs: Vec<Pair>,
    /// Output states, each with another that simulates it. Sorted too. An input state below the
    /// first is then below the second, which saves listing that for each such state.
    pub(crate) order: Vec<(StateId, StateId)>,
}

/// A proof of version 2, which may use that simulation is transitive.
#[derive(Clone, Debug, Default)]
pub(crate) struct ImageProof {
    /// Input states, each with an equivalent output state. Each may rest on those before it.
    pub(crate) images: Vec<(StateId, StateId)>,
    /// States that are added to the output, each with an input state that has its propositions.
    pub(crate) extra_states: Vec<(StateId, StateId)>,
    /// Their steps, with the input's actions.
    pub(crate) extra_steps: Vec<Transition>,
    /// Output states, each with another that simulates it. Sorted.
    pub(crate) order: Vec<(StateId, StateId)>,
    /// A lower, a middle and an upper output state. Each may rest on those before it.
    pub(crate) derived: Vec<[StateId; 3]>,
}

/// A state of each model, and which of them simulates the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pair {
    pub(crate) input: StateId,
    pub(crate) output: StateId,
    pub(crate) sign: Sign,
}

/// Where the input state of a pair stands to the output state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sign {
    Below,
    Above,
    Both,
}

impl Proof {
    fn version(&self) -> u8 {
        match self {
            Proof::Pairs(_) => 1,
            Proof::Images(_) => 2,
            Proof::Map(_) => 3,
            Proof::Chain(_) => 4,
        }
    }
}

impl Link {
    fn name(&self) -> &'static str {
        match self {
            Link::Trim(_) => "trim",
            Link::Marks(_) => "marks",
            Link::Simulation(direction, ..) => direction.name(),
        }
    }
}

impl Certificate {
    /// The relation that the certificate claims, such as `ready-sim`. Show it with the verdict:
    /// it says what [`Verdict::Proved`] means.
    pub fn relation_name(&self) -> &str {
        self.claim.name()
    }

    /// How the output spells the internal action, if the certificate says that it differs from
    /// the input. Show this with the verdict too.
    pub fn output_internal(&self) -> Option<&[u8]> {
        self.output_internal.as_deref()
    }

    /// Records that the output was written with its internal action spelled `tau` or `i`, as an
    /// [`AutDialect`](crate::AutDialect) does. [`verify`] accepts no other spelling.
    pub fn rename_output_internal(&mut self, spelling: &[u8]) {
        let differs = self.internal.as_ref().is_some_and(|internal| internal != spelling);
        self.output_internal = differs.then(|| spelling.to_vec());
    }

    /// Gives output state `s` the number `numbers[s]`. Extra states keep theirs.
    pub(crate) fn renumber_output(&mut self, numbers: &[StateId]) {
        let renumber = |state: &mut StateId| *state = *numbers.get(state.index()).unwrap_or(state);
        let order = match &mut self.proof {
            Proof::Pairs(PairProof { pairs, order }) => {
                pairs.iter_mut().for_each(|pair| renumber(&mut pair.output));
                pairs.sort_unstable();
                order
            }
            Proof::Images(ImageProof { images, extra_states: _, extra_steps, order, derived }) => {
                images.iter_mut().for_each(|(_, image)| renumber(image));
                extra_steps.iter_mut().for_each(|extra| renumber(&mut extra.step.target));
                derived.iter_mut().flatten().for_each(renumber);
                order
            }
            Proof::Map(images) => return images.iter_mut().for_each(|(_, image)| renumber(image)),
            Proof::Chain(_) => unreachable!("an automaton has no canonical form"),
        };
        order.iter_mut().flat_map(|(lower, upper)| [lower, upper]).for_each(renumber);
        order.sort_unstable();
    }
}

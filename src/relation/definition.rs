//! Every relation, described once. No other code asks which relation it is; it reads a
//! [`Definition`].

use crate::api::named_values;
use crate::certificate::Claim;

/// The relation under which states are compared. Related states always have equal propositions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// Simulation: each step of the lower state is answered by a step of the upper one.
    #[default]
    Sim,
    /// Simulation in which related states also enable the same actions. It keeps deadlocks.
    ReadySim,
    /// Strong bisimulation.
    Bisim,
    /// Simulation over steps `internal* a`. An internal step that changes propositions is visible.
    WeakSim,
}

/// All that simq knows about a relation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    name: &'static str,
    /// How the model is prepared.
    pub(crate) steps: Steps,
    /// Which states the engine may relate at all.
    pub(super) start: Alike,
    /// The engine. The quotient keeps the steps that are maximal in the order which it returns.
    pub(super) solver: Solver,
    /// Whether equivalent models can deadlock after the same traces.
    pub(crate) keeps_deadlocks: bool,
    /// What a certificate proves. The checker has its own definition of each claim.
    pub(crate) claim: Claim,
    /// The formulas that explain a difference.
    pub(crate) logic: Logic,
}

/// The steps that a relation matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Steps {
    /// The model's transitions.
    Strong,
    /// The paths `silent* a`. A step is silent if it is internal and keeps the propositions.
    Weak,
}

/// What related states have in common, which gives the starting partition.
#[derive(Clone, Copy, Debug)]
pub(super) enum Alike {
    Propositions,
    PropositionsAndEnabledActions,
}

/// The greatest relation of this kind is computed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Solver {
    Simulation,
    Bisimulation,
}

/// The modal logic that characterises a relation. Each has propositions, `&&` and `<a>f`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Logic {
    /// Nothing more, so each formula can be written as a model.
    Diamonds,
    /// Also `[a]false`.
    Refusals,
    /// Also `[a]f` for any `f`.
    Boxes,
}

impl Relation {
    /// Every relation.
    pub const ALL: &[Relation] = &[Self::Sim, Self::ReadySim, Self::Bisim, Self::WeakSim];

    pub(crate) const fn definition(self) -> Definition {
        match self {
            Self::Sim => Definition {
                name: "sim",
                steps: Steps::Strong,
                start: Alike::Propositions,
                solver: Solver::Simulation,
                keeps_deadlocks: false,
                claim: Claim::Sim,
                logic: Logic::Diamonds,
            },
            Self::ReadySim => Definition {
                name: "ready-sim",
                steps: Steps::Strong,
                start: Alike::PropositionsAndEnabledActions,
                solver: Solver::Simulation,
                keeps_deadlocks: true,
                claim: Claim::ReadySim,
                logic: Logic::Refusals,
            },
            Self::Bisim => Definition {
                name: "bisim",
                steps: Steps::Strong,
                start: Alike::Propositions,
                solver: Solver::Bisimulation,
                keeps_deadlocks: true,
                claim: Claim::Bisim,
                logic: Logic::Boxes,
            },
            Self::WeakSim => Definition {
                name: "weak-sim",
                steps: Steps::Weak,
                start: Alike::Propositions,
                solver: Solver::Simulation,
                keeps_deadlocks: false,
                claim: Claim::WeakSim,
                logic: Logic::Diamonds,
            },
        }
    }

    /// The name on the command line, such as `ready-sim`.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// The relation with this [name](Relation::name).
    pub fn from_name(name: &str) -> Option<Relation> {
        Self::ALL.iter().copied().find(|relation| relation.name() == name)
    }

    /// Whether a state that is below another is always above it too.
    pub fn is_symmetric(self) -> bool {
        match self.definition().solver {
            Solver::Simulation => false,
            Solver::Bisimulation => true,
        }
    }

    /// Whether an explanation has a [counterexample](crate::Explanation::counterexample).
    pub fn has_counterexamples(self) -> bool {
        match self.definition().logic {
            Logic::Diamonds => true,
            Logic::Refusals | Logic::Boxes => false,
        }
    }

    /// Whether an internal step that keeps the propositions goes unseen.
    pub(crate) fn has_silent_steps(self) -> bool {
        match self.definition().steps {
            Steps::Strong => false,
            Steps::Weak => true,
        }
    }
}

named_values!(Relation, "relation");

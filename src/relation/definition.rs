//! Every relation, described once. No other code asks which relation it is; it reads a
//! [`Definition`].

use super::family::{Alike, Family, Linear, Logic, Solver, Steps, Stepwise, Unseen};
use crate::api::named_values;
use crate::certificate::Claim;
use crate::model::automaton::Words;
use crate::weak::{Bisimilarity, Matching};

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
    /// Branching bisimulation: a step is answered after silent steps that stay in the class. A step
    /// is *silent* if it is internal and keeps the propositions.
    BranchingBisim,
    /// Branching bisimulation that also keeps divergence: a state that can stay silent for ever
    /// within its class is related only to another that can.
    DpBranchingBisim,
    /// Milner's weak bisimulation: a step `a` is answered by `silent* a silent*`.
    WeakBisim,
    /// Weak bisimulation that also keeps divergence.
    DpWeakBisim,
    /// [`Relation::DpBranchingBisim`] with every action taken as the internal one. It keeps CTL*
    /// without "next".
    Stuttering,
    /// The same traces: finite sequences of actions and sets of propositions. The internal action is
    /// one more label. This relation and those after it are [`Relation::LINEAR_TIME`].
    Trace,
    /// The same traces, with silent steps left out.
    WeakTrace,
    /// CSP's stable failures: the same weak traces, and after each the same sets of actions that a
    /// state without silent steps can refuse.
    WeakFailures,
    /// CSP's failures and divergences. After a trace on which a model can stay silent for ever, it
    /// is taken to have every behaviour.
    FailuresDivergence,
    /// The same finite words, read from an initial to an accepting state. This relation and the next
    /// are those of [`Relation::AUTOMATA`]. They see no proposition but acceptance.
    Language,
    /// The same infinite words, on runs that meet the acceptance condition.
    OmegaLanguage,
}

/// All that simq knows about a relation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    name: &'static str,
    /// How it is computed, and how a difference is explained.
    pub(crate) family: Family,
    /// Whether equivalent models can deadlock after the same traces.
    pub(crate) keeps_deadlocks: bool,
    /// What a certificate proves. The checker has its own definition of each claim.
    pub(crate) claim: Option<Claim>,
}

impl Relation {
    /// The relations that every function accepts. The others are [`Relation::LINEAR_TIME`] and
    /// [`Relation::AUTOMATA`].
    pub const ALL: &[Relation] = &[
        Self::Sim,
        Self::ReadySim,
        Self::Bisim,
        Self::WeakSim,
        Self::BranchingBisim,
        Self::DpBranchingBisim,
        Self::WeakBisim,
        Self::DpWeakBisim,
        Self::Stuttering,
    ];

    /// The relations between whole models. [`compare`](crate::compare) accepts them all, and
    /// [`reduce`](crate::reduce) those of traces. Both can take exponential time and memory.
    pub const LINEAR_TIME: &[Relation] =
        &[Self::Trace, Self::WeakTrace, Self::WeakFailures, Self::FailuresDivergence];

    /// The relations between automata. [`reduce`](crate::reduce) accepts both, and gives a small
    /// automaton that need not be the smallest. [`preorder`](crate::preorder) gives the simulation by
    /// which it works. [`compare`](crate::compare) accepts [`Relation::Language`].
    pub const AUTOMATA: &[Relation] = &[Self::Language, Self::OmegaLanguage];

    pub(crate) const fn definition(self) -> Definition {
        match self {
            Self::Sim => Definition {
                name: "sim",
                family: Family::Stepwise(Stepwise {
                    steps: Steps::Strong,
                    start: Alike::Propositions,
                    solver: Solver::Simulation,
                    logic: Logic::Diamonds,
                }),
                keeps_deadlocks: false,
                claim: Some(Claim::Sim),
            },
            Self::ReadySim => Definition {
                name: "ready-sim",
                family: Family::Stepwise(Stepwise {
                    steps: Steps::Strong,
                    start: Alike::PropositionsAndEnabledActions,
                    solver: Solver::Simulation,
                    logic: Logic::Refusals,
                }),
                keeps_deadlocks: true,
                claim: Some(Claim::ReadySim),
            },
            Self::Bisim => Definition {
                name: "bisim",
                family: Family::Stepwise(Stepwise {
                    steps: Steps::Strong,
                    start: Alike::Propositions,
                    solver: Solver::Bisimulation,
                    logic: Logic::Boxes,
                }),
                keeps_deadlocks: true,
                claim: Some(Claim::Bisim),
            },
            Self::WeakSim => Definition {
                name: "weak-sim",
                family: Family::Stepwise(Stepwise {
                    steps: Steps::Weak,
                    start: Alike::Propositions,
                    solver: Solver::Simulation,
                    logic: Logic::Diamonds,
                }),
                keeps_deadlocks: false,
                claim: Some(Claim::WeakSim),
            },
            Self::BranchingBisim => Definition {
                name: "branching-bisim",
                family: Family::Silent(Bisimilarity {
                    matching: Matching::Branching,
                    keeps_divergence: false,
                    hides_actions: false,
                }),
                keeps_deadlocks: true,
                claim: Some(Claim::BranchingBisim),
            },
            Self::DpBranchingBisim => Definition {
                name: "dpbranching-bisim",
                family: Family::Silent(Bisimilarity {
                    matching: Matching::Branching,
                    keeps_divergence: true,
                    hides_actions: false,
                }),
                keeps_deadlocks: true,
                claim: Some(Claim::DpBranchingBisim),
            },
            Self::WeakBisim => Definition {
                name: "weak-bisim",
                family: Family::Silent(Bisimilarity {
                    matching: Matching::Weak,
                    keeps_divergence: false,
                    hides_actions: false,
                }),
                keeps_deadlocks: true,
                claim: Some(Claim::WeakBisim),
            },
            Self::DpWeakBisim => Definition {
                name: "dpweak-bisim",
                family: Family::Silent(Bisimilarity {
                    matching: Matching::Weak,
                    keeps_divergence: true,
                    hides_actions: false,
                }),
                keeps_deadlocks: true,
                claim: Some(Claim::DpWeakBisim),
            },
            Self::Stuttering => Definition {
                name: "stuttering",
                family: Family::Silent(Bisimilarity {
                    matching: Matching::Branching,
                    keeps_divergence: true,
                    hides_actions: true,
                }),
                keeps_deadlocks: true,
                claim: Some(Claim::Stuttering),
            },
            Self::Trace => Definition {
                name: "trace",
                family: Family::Linear(Linear::Traces),
                keeps_deadlocks: false,
                claim: None,
            },
            Self::WeakTrace => Definition {
                name: "weak-trace",
                family: Family::Linear(Linear::WeakTraces),
                keeps_deadlocks: false,
                claim: None,
            },
            Self::WeakFailures => Definition {
                name: "weak-failures",
                family: Family::Linear(Linear::Failures),
                keeps_deadlocks: true,
                claim: None,
            },
            Self::FailuresDivergence => Definition {
                name: "failures-divergence",
                family: Family::Linear(Linear::FailuresDivergences),
                keeps_deadlocks: false,
                claim: None,
            },
            Self::Language => Definition {
                name: "language",
                family: Family::Language(Words::Finite),
                keeps_deadlocks: false,
                claim: Some(Claim::Language),
            },
            Self::OmegaLanguage => Definition {
                name: "omega-language",
                family: Family::Language(Words::Infinite),
                keeps_deadlocks: false,
                claim: Some(Claim::OmegaLanguage),
            },
        }
    }

    /// The name on the command line, such as `ready-sim`.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// The relation with this [name](Relation::name), or with mCRL2's `trace-ac` or `weak-trace-ac`.
    pub fn from_name(name: &str) -> Option<Relation> {
        Self::names().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    /// Each name that [`Relation::from_name`] knows, and its relation.
    pub fn names() -> impl Iterator<Item = (&'static str, Relation)> {
        let own = Self::ALL.iter().chain(Self::LINEAR_TIME).chain(Self::AUTOMATA);
        own.map(|&r| (r.name(), r))
            .chain([("trace-ac", Self::Trace), ("weak-trace-ac", Self::WeakTrace)])
    }

    /// Whether a state that is below another is always above it too.
    pub fn is_symmetric(self) -> bool {
        match self.definition().family {
            Family::Stepwise(Stepwise { solver: Solver::Simulation, .. })
            | Family::Linear(_)
            | Family::Language(_) => false,
            Family::Stepwise(Stepwise { solver: Solver::Bisimulation, .. }) | Family::Silent(_) => {
                true
            }
        }
    }

    /// Whether an explanation has a [counterexample](crate::Explanation::counterexample).
    pub fn has_counterexamples(self) -> bool {
        match self.definition().family {
            Family::Stepwise(Stepwise { logic: Logic::Diamonds, .. }) => true,
            Family::Stepwise(Stepwise { logic: Logic::Refusals | Logic::Boxes, .. })
            | Family::Silent(_) => false,
            Family::Linear(linear) => linear.sees_only_traces(),
            Family::Language(words) => words == Words::Finite,
        }
    }

    /// The actions whose steps go unseen where they keep the propositions.
    pub(crate) fn unseen(self) -> Unseen {
        match self.definition().family {
            Family::Stepwise(Stepwise { steps: Steps::Strong, .. }) | Family::Language(_) => {
                Unseen::None
            }
            Family::Stepwise(Stepwise { steps: Steps::Weak, .. })
            | Family::Silent(Bisimilarity { hides_actions: false, .. }) => Unseen::Internal,
            Family::Silent(Bisimilarity { hides_actions: true, .. }) => Unseen::All,
            Family::Linear(linear) => linear.bisimulation().unseen(),
        }
    }

    /// Whether an internal step that keeps the propositions goes unseen.
    pub(crate) fn has_silent_steps(self) -> bool {
        self.unseen() != Unseen::None
    }
}

impl Linear {
    /// Whether silent steps are left out of a trace.
    pub(crate) fn is_weak(self) -> bool {
        self.bisimulation().has_silent_steps()
    }

    /// Whether it sees nothing but traces, so that each model has a deterministic equivalent.
    pub(crate) fn sees_only_traces(self) -> bool {
        match self {
            Self::Traces | Self::WeakTraces => true,
            Self::Failures | Self::FailuresDivergences => false,
        }
    }

    /// A near-linear bisimulation that keeps all that it sees.
    pub(crate) fn bisimulation(self) -> Relation {
        match self {
            Self::Traces => Relation::Bisim,
            Self::WeakTraces => Relation::BranchingBisim,
            Self::Failures | Self::FailuresDivergences => Relation::DpBranchingBisim,
        }
    }
}

named_values!(Relation, "relation", Relation::names());

//! What a certificate can claim, in the checker's own terms.

use crate::model::automaton::Words;

/// The equivalence that a certificate claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    Sim,
    ReadySim,
    Bisim,
    WeakSim,
    BranchingBisim,
    DpBranchingBisim,
    WeakBisim,
    DpWeakBisim,
    Stuttering,
    Language,
    OmegaLanguage,
}

/// The sorts of claims. Each has its own versions of proofs.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Versions 1 and 2.
    Stepwise,
    /// Version 3.
    Silent(Variant),
    /// Version 4.
    Language(Words),
}

/// How the claims of version 3 differ from branching bisimulation.
#[derive(Clone, Copy)]
pub(super) struct Variant {
    /// A step may be answered by any path `silent* a silent*`.
    pub(super) is_weak: bool,
    pub(super) keeps_divergence: bool,
    /// Every action counts as the internal one.
    pub(super) hides_actions: bool,
}

impl Claim {
    pub(super) const ALL: [Claim; 11] = [
        Claim::Sim,
        Claim::ReadySim,
        Claim::Bisim,
        Claim::WeakSim,
        Claim::BranchingBisim,
        Claim::DpBranchingBisim,
        Claim::WeakBisim,
        Claim::DpWeakBisim,
        Claim::Stuttering,
        Claim::Language,
        Claim::OmegaLanguage,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Claim::Sim => "sim",
            Claim::ReadySim => "ready-sim",
            Claim::Bisim => "bisim",
            Claim::WeakSim => "weak-sim",
            Claim::BranchingBisim => "branching-bisim",
            Claim::DpBranchingBisim => "dpbranching-bisim",
            Claim::WeakBisim => "weak-bisim",
            Claim::DpWeakBisim => "dpweak-bisim",
            Claim::Stuttering => "stuttering",
            Claim::Language => "language",
            Claim::OmegaLanguage => "omega-language",
        }
    }

    pub(super) fn kind(self) -> Kind {
        let plain = Variant { is_weak: false, keeps_divergence: false, hides_actions: false };
        let divergent = Variant { keeps_divergence: true, ..plain };
        match self {
            Claim::Sim | Claim::ReadySim | Claim::Bisim | Claim::WeakSim => Kind::Stepwise,
            Claim::BranchingBisim => Kind::Silent(plain),
            Claim::DpBranchingBisim => Kind::Silent(divergent),
            Claim::WeakBisim => Kind::Silent(Variant { is_weak: true, ..plain }),
            Claim::DpWeakBisim => Kind::Silent(Variant { is_weak: true, ..divergent }),
            Claim::Stuttering => Kind::Silent(Variant { hides_actions: true, ..divergent }),
            Claim::Language => Kind::Language(Words::Finite),
            Claim::OmegaLanguage => Kind::Language(Words::Infinite),
        }
    }

    /// Whether it matters which action is the internal one.
    pub(super) fn skips_internal(self) -> bool {
        match self.kind() {
            Kind::Stepwise => self == Claim::WeakSim,
            Kind::Silent(variant) => !variant.hides_actions,
            Kind::Language(_) => false,
        }
    }
}

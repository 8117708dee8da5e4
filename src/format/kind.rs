//! The list of formats. It imports nothing, so that options and readers can name a format.

/// A file format that simq reads and writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Aldebaran, as CADP, mCRL2 and LTSmin use it.
    Aut,
    /// simq's BCG-like text, which CADP does not read.
    Bcg,
    /// Graphviz's DOT.
    Dot,
    /// simq's native format.
    Kripke,
    /// mCRL2's FSM.
    Fsm,
    /// GraphML.
    GraphMl,
    /// Kripke structures in the Hanoi Omega-Automata format.
    Hoa,
    /// JSON in the node-link form of NetworkX and D3.
    Json,
    /// Mata's finite automata.
    Mata,
    /// VATA's finite automata.
    Vtf,
    /// The Büchi automata of RABIT.
    Ba,
}

impl Format {
    /// Every format but those in [`Format::AUTOMATA`].
    pub const ALL: &[Format] = &[
        Format::Aut,
        Format::Bcg,
        Format::Dot,
        Format::Kripke,
        Format::Fsm,
        Format::GraphMl,
        Format::Hoa,
        Format::Json,
    ];

    /// The formats that hold only automata, and refuse other propositions than `accepting`.
    pub const AUTOMATA: &[Format] = &[Format::Mata, Format::Vtf, Format::Ba];

    /// Both lists.
    pub(super) fn every() -> impl Iterator<Item = Format> {
        Self::ALL.iter().chain(Self::AUTOMATA).copied()
    }
}

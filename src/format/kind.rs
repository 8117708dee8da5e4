//! The list of formats. It imports nothing, so that options and readers can name a format.

macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident,)*) => {
        /// A file format that simq reads and writes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Format] = &[$(Format::$variant),*];
        }
    };
}

formats! {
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
}

//! Typed 32-bit indices, so that a state cannot be taken for an action or a class.

macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        $visibility struct $name(pub(crate) u32);

        impl $name {
            /// The id at position `index`. An index beyond 32 bits gives an id that no model has.
            #[inline]
            $visibility fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// The id's position, counted from 0.
            #[inline]
            $visibility fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A state of one [`Model`](crate::Model).
    pub StateId
}
id! {
    /// A class of equivalent states in one [`Preorder`](crate::Preorder).
    pub ClassId
}
id! {
    /// A block of a partition that is being refined.
    pub(crate) BlockId
}
id! {
    /// An action of one [`Model`](crate::Model).
    pub ActionId
}
id! {
    /// A proposition of one [`Model`](crate::Model).
    pub PropositionId
}

impl ClassId {
    /// The state that stands for this class in a graph with one state per class.
    #[inline]
    pub(crate) fn as_state(self) -> StateId {
        StateId(self.0)
    }
}

impl StateId {
    /// The class for which this state stands, in a graph with one state per class.
    #[inline]
    pub(crate) fn as_class(self) -> ClassId {
        ClassId(self.0)
    }
}

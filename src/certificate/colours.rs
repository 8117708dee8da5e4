//! What a simulation between two automata sees of a state, and the order on that.

use rustc_hash::FxHashMap;

use super::automaton::Marks;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Colour {
    /// Whether the state stands for edges.
    pub(super) is_edge: bool,
    pub(super) is_initial: bool,
    pub(super) marks: Marks,
}

/// Numbers the colours of two games.
pub(super) struct Colours {
    list: Vec<Colour>,
    numbers: FxHashMap<Colour, u32>,
    /// The marks that a higher colour may not lose, and those that it may not gain.
    helpful: Marks,
    harmful: Marks,
}

impl Colours {
    pub(super) fn new(helpful: Marks, harmful: Marks) -> Colours {
        Colours { list: Vec::new(), numbers: FxHashMap::default(), helpful, harmful }
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn number(&mut self, colour: Colour) -> u32 {
        *self.numbers.entry(colour).or_insert_with(|| {
            self.list.push(colour);
            self.list.len() as u32 - 1
        })
    }

    pub(super) fn is_below(&self, lower: u32, upper: u32) -> bool {
        let (lower, upper) = (self.list[lower as usize], self.list[upper as usize]);
        let (lost, gained) = (lower.marks & !upper.marks, upper.marks & !lower.marks);
        lower.is_edge == upper.is_edge
            && (upper.is_initial || !lower.is_initial)
            && lost & self.helpful == 0
            && gained & self.harmful == 0
    }
}

//! A partition that remembers how it came about: a binary tree of classes, with a test at each
//! fork.
//!
//! A test speaks only of classes that are older than its split. Each split makes one new block, so
//! split `i` is that of block `i + 1`. A class is a range of positions in the partition, which
//! means the same states for ever. Finding the split that parted two states takes O(log n).

use std::ops::Range;

use super::quotient::Quotient;
use crate::model::{ActionId, BlockId, PropositionId, StateId};
use crate::partition::RefinablePartition;

/// The states that a block had at some time. Class 0 has all, and split `i` makes the class
/// `2i + 1` of those that pass its test and the class `2i + 2` of those that fail it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Class(u32);

impl Class {
    pub(super) const ALL: Class = Class(0);

    pub(super) fn passing(split: usize) -> Class {
        Class(2 * split as u32 + 1)
    }

    /// The number of the split that made this class.
    pub(super) fn split(self) -> Option<usize> {
        Some(self.index().checked_sub(1)? / 2)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Test {
    Has(PropositionId),
    /// A step by the action leads into the class. Under branching bisimulation, silent steps within
    /// the class that is split may come first. Under weak bisimulation any may come first and
    /// afterwards, and a silent step may be left out.
    Reaches(ActionId, Class),
    /// There is a trace of `length` steps, among the [`History::traces`] with this number. It is
    /// used under weak bisimulation, after the tests for all shorter lengths.
    Lasts {
        traces: usize,
        length: u32,
    },
}

/// The traces over some actions, in a model whose internal steps are all silent.
pub(super) struct Traces {
    pub(super) actions: Vec<ActionId>,
    /// The length of each state's longest one.
    pub(super) lengths: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    pub(super) class: Class,
    pub(super) test: Test,
}

pub(super) struct History {
    pub(super) blocks: RefinablePartition,
    pub(super) traces: Vec<Traces>,
    splits: Vec<Split>,
    /// The positions of each class, and the present class of each block.
    spans: Vec<Range<u32>>,
    classes: Vec<Class>,
    is_marked: Vec<bool>,
    /// For each side, whether each state is initial, and how many states of each block are.
    is_initial: Vec<[bool; 2]>,
    initial_counts: Vec<[usize; 2]>,
    failing: [bool; 2],
    unmatched: Option<(usize, StateId)>,
}

impl History {
    /// Splits the states by their propositions. `failing` has the sides of which an initial state
    /// is to be parted from all those of the other side.
    pub(super) fn new(
        quotient: &Quotient,
        initial: &[Vec<StateId>; 2],
        failing: [bool; 2],
    ) -> Self {
        let count = quotient.graph.state_count();
        let mut is_initial = vec![[false; 2]; count];
        for (side, states) in initial.iter().enumerate() {
            states.iter().for_each(|state| is_initial[state.index()][side] = true);
        }
        let mut history = History {
            blocks: RefinablePartition::by_labels(&vec![0; count]),
            traces: Vec::new(),
            splits: Vec::new(),
            spans: Vec::from_iter(std::iter::once(0..count as u32)),
            classes: vec![Class::ALL],
            is_marked: vec![false; count],
            is_initial,
            initial_counts: vec![initial.each_ref().map(Vec::len)],
            failing,
            unmatched: None,
        };
        let mut holders = vec![Vec::new(); quotient.labels.propositions.len()];
        for state in quotient.graph.states() {
            quotient.propositions(state).iter().for_each(|id| holders[id.index()].push(state));
        }
        for (id, states) in holders.iter().enumerate() {
            history.split(Test::Has(PropositionId::new(id)), states, true);
        }
        history
    }

    /// Parts `states` from the rest of their blocks. They are those that pass `test`, or else those
    /// that fail it.
    pub(super) fn split(&mut self, test: Test, states: &[StateId], do_pass: bool) {
        let known = self.blocks.block_count();
        for &state in states {
            self.blocks.mark(state);
            self.is_marked[state.index()] = true;
        }
        self.blocks.split_marked();
        for new in self.blocks.blocks_from(known) {
            let (old, members) = (self.blocks.parent(new), self.blocks.states(new));
            let moved = [0, 1].map(|side| {
                members.iter().filter(|state| self.is_initial[state.index()][side]).count()
            });
            let counts = &mut self.initial_counts[old.index()];
            *counts = [0, 1].map(|side| counts[side] - moved[side]);
            self.initial_counts.push(moved);

            let is_passing = self.is_marked[members[0].index()] == do_pass;
            self.splits.push(Split { class: self.class(old), test });
            self.classes.push(Class::ALL);
            for block in if is_passing { [new, old] } else { [old, new] } {
                self.classes[block.index()] = Class(self.spans.len() as u32);
                self.spans.push(self.blocks.span(block));
                self.unmatched = self.unmatched.or_else(|| self.unmatched_in(block));
            }
        }
        states.iter().for_each(|state| self.is_marked[state.index()] = false);
    }

    fn unmatched_in(&self, block: BlockId) -> Option<(usize, StateId)> {
        let counts = self.initial_counts[block.index()];
        let side = (0..2).find(|&s| self.failing[s] && counts[s] > 0 && counts[1 - s] == 0)?;
        let mut states = self.blocks.states(block).iter().copied();
        Some((side, states.find(|state| self.is_initial[state.index()][side])?))
    }

    /// The first initial state, with its side, that was parted from all those of the other side.
    pub(super) fn unmatched(&self) -> Option<(usize, StateId)> {
        self.unmatched
    }

    pub(super) fn splits(&self) -> &[Split] {
        &self.splits
    }

    /// The states that `block` has now.
    pub(super) fn class(&self, block: BlockId) -> Class {
        self.classes[block.index()]
    }

    pub(super) fn class_of(&self, state: StateId) -> Class {
        self.class(self.blocks.block_of(state))
    }

    pub(super) fn members(&self, class: Class) -> &[StateId] {
        self.blocks.states_at(self.spans[class.index()].clone())
    }

    pub(super) fn contains(&self, class: Class, state: StateId) -> bool {
        self.spans[class.index()].contains(&self.blocks.position(state))
    }

    /// The number of the split that parted two states, or `usize::MAX` if none has.
    pub(super) fn parting(&self, a: StateId, b: StateId) -> usize {
        let (mut a, mut b) = (self.blocks.block_of(a), self.blocks.block_of(b));
        let mut split = usize::MAX;
        // A later block has a higher number, so the last one climbed from is the earliest split.
        while a != b {
            split = a.max(b).index() - 1;
            (a, b) = (self.blocks.parent(a.max(b)), a.min(b));
        }
        split
    }
}

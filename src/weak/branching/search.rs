//! Finds the states of a block that reach a slice by inert steps, or those that do not, at the cost
//! of the cheaper of the two.
//!
//! Two backward searches take turns, and the first to finish gives the answer. One starts from the
//! states with a step in the slice. The other starts from the bottom states without one, and takes a
//! state once it has all its inert successors. A search pays for a state when it lists it, and waits
//! while it has paid more than the other, so a state with many steps cannot make it overshoot.

use super::pool::Id;
use super::slices::{Slice, Slices};
use crate::model::{BlockId, ByState, Graph, StateId};
use crate::partition::RefinablePartition;
use crate::weak::system::visible_and_silent;

const UNSEEN: u32 = 0;
const REACHES: u32 = u32::MAX;

pub(super) struct Search<'a> {
    graph: &'a Graph,
    /// The sources of the steps into each state that were inert at the start.
    sources: ByState<StateId>,
    /// The number of each state's inert steps.
    pub(super) inert: Vec<u32>,
    /// `UNSEEN`, `REACHES`, or 1 more than the state's inert steps that may still reach the slice.
    marks: Vec<u32>,
    counted: Vec<StateId>,
    reaching: Vec<StateId>,
    avoiding: Vec<StateId>,
    /// States that avoid the slice unless they have a step in it themselves.
    candidates: Vec<StateId>,
    /// All that the searches have paid, for the tests of the bound.
    pub(super) work: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(graph: &'a Graph, blocks: &RefinablePartition) -> Self {
        let inert = |source: StateId| {
            let targets = visible_and_silent(graph, source).1.iter().map(|step| step.target);
            targets.filter(move |&target| blocks.block_of(target) == blocks.block_of(source))
        };
        let steps = graph.states().flat_map(|source| inert(source).map(move |t| (t, source)));
        let sources = ByState::new(graph.state_count(), steps);
        let mut inert = vec![0; graph.state_count()];
        sources.items.iter().for_each(|source| inert[source.index()] += 1);
        let marks = vec![UNSEEN; graph.state_count()];
        let (counted, reaching, avoiding, candidates, work) = Default::default();
        Search { graph, sources, inert, marks, counted, reaching, avoiding, candidates, work }
    }

    /// The states with a silent step into `state`, but for those that never shared its block.
    pub(super) fn sources(&self, state: StateId) -> &[StateId] {
        &self.sources.items[self.sources.span(state)]
    }

    /// One of the two parts of `block`: the states that reach `seeds` or `slice`, or the others.
    /// `seeds` must include the bottom states with a step in the slice.
    pub(super) fn part(
        &mut self,
        (blocks, slices): (&RefinablePartition, &Slices<'_>),
        block: BlockId,
        seeds: impl Iterator<Item = StateId>,
        slice: Option<Id<Slice>>,
    ) -> &[StateId] {
        let marked = self.reaching.drain(..).chain(self.counted.drain(..));
        marked.for_each(|state| self.marks[state.index()] = UNSEEN);
        self.avoiding.clear();
        self.candidates.clear();

        let (mut to_reach, mut to_avoid) = (seeds.map(|seed| self.reach(seed)).sum::<usize>(), 0);
        self.work += self.reaching.len();
        let mut more_seeds = slice.into_iter().flat_map(|slice| slices.sources(slice, false));
        let (mut bottom, mut next) = (slices.bottom_states(block), 0);
        let is_inside = |state: StateId| blocks.block_of(state) == block;
        let found = loop {
            if to_reach <= to_avoid {
                if let Some(&state) = self.reaching.get(next) {
                    next += 1;
                    for at in self.sources.span(state) {
                        let source = self.sources.items[at];
                        to_reach += if is_inside(source) { self.reach(source) } else { 0 };
                    }
                } else if let Some(seed) = more_seeds.next() {
                    to_reach += self.reach(seed);
                } else {
                    break &self.reaching;
                }
            } else if let Some(state) = self.candidates.pop() {
                let has_step = |slice| self.inert[state.index()] > 0 && slices.has(state, slice);
                if self.marks[state.index()] == REACHES || slice.is_some_and(has_step) {
                    continue;
                }
                self.avoiding.push(state);
                for at in self.sources.span(state) {
                    let source = self.sources.items[at];
                    if is_inside(source) && self.count_down(source) {
                        let own = slice.map(|s| self.graph.steps_by(source, slices.action(s)));
                        to_avoid += 1 + self.sources(source).len() + own.map_or(0, <[_]>::len);
                        self.candidates.push(source);
                    }
                }
            } else if let Some(state) = bottom.next() {
                if self.marks[state.index()] != REACHES {
                    to_avoid += 1 + self.sources(state).len();
                    self.candidates.push(state);
                }
            } else {
                break &self.avoiding;
            }
        };
        self.work += to_reach.min(to_avoid);
        found
    }

    /// Lists `state` as one that reaches the slice, and returns what following it will cost.
    #[inline]
    fn reach(&mut self, state: StateId) -> usize {
        if std::mem::replace(&mut self.marks[state.index()], REACHES) == REACHES {
            return 0;
        }
        self.reaching.push(state);
        1 + self.sources(state).len()
    }

    /// Notes that one more inert step of `state` avoids the slice, and returns whether all do.
    #[inline]
    fn count_down(&mut self, state: StateId) -> bool {
        let mark = &mut self.marks[state.index()];
        match *mark {
            REACHES => return false,
            UNSEEN => {
                *mark = self.inert[state.index()];
                self.counted.push(state);
            }
            _ => *mark -= 1,
        }
        *mark == 1
    }
}

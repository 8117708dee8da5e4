//! Backward searches, [`LANES`] at a time: each state has a bit for each search.

use rustc_hash::FxHashMap;

use crate::model::{ActionId, Graph, StateId};
use crate::weak::system::{SILENT, visible_and_silent};

const WORDS: usize = 4;
/// Unit tests use few, so that their small models need several batches.
pub(crate) const LANES: usize = if cfg!(test) { 3 } else { 64 * WORDS };

/// A set of the searches of one batch.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Lanes([u64; WORDS]);

impl Lanes {
    pub(super) const ALL: Lanes = Lanes([u64::MAX; WORDS]);

    pub(super) fn only(lane: usize) -> Lanes {
        Lanes(std::array::from_fn(|word| u64::from(word == lane / 64) << (lane % 64)))
    }

    pub(crate) fn has(self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline]
    pub(super) fn and(self, other: Lanes) -> Lanes {
        Lanes(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    #[inline]
    fn or(self, other: Lanes) -> Lanes {
        Lanes(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }
}

/// The searches that cross a step, by its action.
pub(super) type Crossing = FxHashMap<ActionId, Lanes>;

/// Lane `i` crosses the `i`th of `actions`.
pub(super) fn crossing(actions: impl Iterator<Item = ActionId>) -> Crossing {
    let mut crossing = Crossing::default();
    for (lane, action) in actions.enumerate() {
        let lanes = crossing.entry(action).or_default();
        *lanes = lanes.or(Lanes::only(lane));
    }
    crossing
}

/// The searches that have found each state. Every operation costs only the states found, and the
/// steps into them.
pub(super) struct Found<'a> {
    reversed: &'a Graph,
    lanes: Vec<Lanes>,
    is_found: Vec<bool>,
    states: Vec<StateId>,
}

impl<'a> Found<'a> {
    /// `reversed` is a system's graph, turned round.
    pub(super) fn new(reversed: &'a Graph) -> Self {
        let count = reversed.state_count();
        let (lanes, is_found) = (vec![Lanes::default(); count], vec![false; count]);
        Found { reversed, lanes, is_found, states: Vec::new() }
    }

    pub(super) fn get(&self, state: StateId) -> Lanes {
        self.lanes[state.index()]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (StateId, Lanes)> {
        self.states.iter().map(|&state| (state, self.get(state)))
    }

    pub(super) fn clear(&mut self) {
        for state in self.states.drain(..) {
            (self.lanes[state.index()], self.is_found[state.index()]) = Default::default();
        }
    }

    #[inline]
    pub(super) fn add(&mut self, state: StateId, lanes: Lanes) {
        if !lanes.is_empty() {
            self.list(state);
            self.lanes[state.index()] = self.lanes[state.index()].or(lanes);
        }
    }

    #[inline]
    fn list(&mut self, state: StateId) {
        if !std::mem::replace(&mut self.is_found[state.index()], true) {
            self.states.push(state);
        }
    }

    /// Adds the states that have a step into `targets`, in the lanes that cross it.
    pub(super) fn add_sources(&mut self, targets: &Found<'_>, crossing: &Crossing) {
        for (target, lanes) in targets.iter() {
            for branch in self.reversed.branches(target) {
                let Some(&crosses) = crossing.get(&branch[0].action) else { continue };
                branch.iter().for_each(|back| self.add(back.target, lanes.and(crosses)));
            }
        }
    }

    /// Adds the states from which silent steps lead to one that is found. Those above `limit` may
    /// be left out.
    pub(super) fn close(&mut self, limit: StateId) {
        let reversed = self.reversed;
        let sources = |state| {
            let sources = visible_and_silent(reversed, state).1.iter().map(|back| back.target);
            sources.take_while(move |&source| source <= limit)
        };
        let mut next = 0;
        while let Some(&state) = self.states.get(next) {
            next += 1;
            sources(state).for_each(|source| self.list(source));
        }
        // Silent steps lead to lower numbers, so each state is complete when its turn comes.
        self.states.sort_unstable();
        for &state in &self.states {
            let lanes = self.lanes[state.index()];
            for source in sources(state) {
                self.lanes[source.index()] = self.lanes[source.index()].or(lanes);
            }
        }
    }
}

/// Searches for the states that have a path `silent* a silent*` into a set, or `silent*` if `a` is
/// silent itself.
pub(crate) struct Searches<'a> {
    /// The states past the step `a`, and those before it.
    near: Found<'a>,
    far: Found<'a>,
}

impl<'a> Searches<'a> {
    /// `reversed` is a system's graph, turned round.
    pub(crate) fn new(reversed: &'a Graph) -> Self {
        Searches { near: Found::new(reversed), far: Found::new(reversed) }
    }

    /// The states found for a batch of actions and sets, of which each has a lane.
    pub(crate) fn run<'s>(
        &mut self,
        batch: impl Iterator<Item = (ActionId, &'s [StateId])> + Clone,
    ) -> impl Iterator<Item = (StateId, Lanes)> {
        let Searches { near, far } = self;
        near.clear();
        far.clear();
        for (lane, (_, states)) in batch.clone().enumerate() {
            states.iter().for_each(|&state| near.add(state, Lanes::only(lane)));
        }
        near.close(StateId(u32::MAX));
        let mut by_action = crossing(batch.map(|splitter| splitter.0));
        if let Some(silent) = by_action.remove(&SILENT) {
            near.iter().for_each(|(state, lanes)| far.add(state, lanes.and(silent)));
        }
        far.add_sources(near, &by_action);
        far.close(StateId(u32::MAX));
        far.iter()
    }
}

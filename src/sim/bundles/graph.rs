//! A graph with one step for each pair of a source and a target, whose action names a set.

use crate::model::{ActionId, Graph, Interner, StateId, Step};
use crate::partition::Partition;

/// Bundles pay if they have this many steps on average, and one more for each word of a set.
const LEAST_STEPS: usize = 4;

/// The bundles of a graph.
#[derive(Debug)]
pub(in crate::sim) struct Bundles {
    /// Its actions are numbers in `sets`.
    pub(super) graph: Graph,
    sets: Interner<u64>,
    /// The words in each set.
    pub(super) width: usize,
}

/// Makes the bundles of one state after another.
pub(super) struct Bundler {
    sets: Interner<u64>,
    width: usize,
    /// The present state's targets, their sets, and each target's place among them.
    targets: Vec<StateId>,
    words: Vec<u64>,
    places: Vec<u32>,
}

impl Bundler {
    pub(super) fn new(states: usize, width: usize) -> Bundler {
        let (sets, targets, words) = Default::default();
        Bundler { sets, width, targets, words, places: vec![0; states] }
    }

    /// The actions that lead to `target` so far.
    #[inline]
    fn set_to(&mut self, target: StateId) -> &mut [u64] {
        let place = &mut self.places[target.index()];
        if self.targets.get(*place as usize) != Some(&target) {
            *place = self.targets.len() as u32;
            self.targets.push(target);
            self.words.resize(self.words.len() + self.width, 0);
        }
        &mut self.words[*place as usize * self.width..][..self.width]
    }

    pub(super) fn add(&mut self, set: &[u64], target: StateId) {
        unite(self.set_to(target), set);
    }

    /// Gives the bundles that were added, in no particular order, and starts another state.
    pub(super) fn drain(&mut self, steps: &mut Vec<Step>) {
        let bundles = self.targets.drain(..).zip(self.words.chunks(self.width));
        let intern = |(target, set)| Step { action: ActionId::new(self.sets.intern(set)), target };
        steps.extend(bundles.map(intern));
        self.words.clear();
    }

    /// The bundles for which `fill` adds the steps of each of `states`, unless it fails.
    pub(super) fn build(
        mut self,
        states: impl ExactSizeIterator<Item = StateId>,
        mut fill: impl FnMut(&mut Bundler, StateId) -> Option<()>,
    ) -> Option<Bundles> {
        let (mut graph, mut steps) = (Graph::with_capacity(states.len(), 0), Vec::new());
        for state in states {
            fill(&mut self, state)?;
            self.drain(&mut steps);
            graph.push_state(steps.drain(..));
        }
        Some(Bundles { graph, sets: self.sets, width: self.width })
    }
}

impl Bundles {
    pub(in crate::sim) fn new(graph: &Graph) -> Bundles {
        let bundler = Bundler::new(graph.state_count(), graph.action_bound() / 64 + 1);
        let bundles = bundler.build(graph.states(), |bundler, state| {
            for &Step { action, target } in graph.steps(state) {
                bundler.set_to(target)[action.index() / 64] |= 1 << (action.index() % 64);
            }
            Some(())
        });
        bundles.expect("no state fails")
    }

    /// The bundles of `graph`, if they are far fewer than its steps.
    pub(super) fn if_few(graph: &Graph) -> Option<Bundles> {
        let (mut last_source, mut count) = (vec![StateId(u32::MAX); graph.state_count()], 0);
        for state in graph.states() {
            for step in graph.steps(state) {
                let last = std::mem::replace(&mut last_source[step.target.index()], state);
                count += usize::from(last != state);
            }
            if count.max(graph.state_count()) * LEAST_STEPS > graph.transition_count() {
                return None;
            }
        }
        let least = count * (LEAST_STEPS + graph.action_bound() / 64 + 1);
        (least <= graph.transition_count()).then(|| Bundles::new(graph))
    }

    #[inline]
    pub(super) fn set(&self, action: ActionId) -> &[u64] {
        self.sets.lists().get(action.index())
    }

    /// The quotient, in which each class has the steps of its least state.
    pub(super) fn collapse(&self, classes: &Partition) -> Bundles {
        let bundler = Bundler::new(classes.class_count(), self.width);
        let collapsed = bundler.build(classes.leaders().iter().copied(), |bundler, state| {
            let steps = self.graph.steps(state).iter();
            steps.for_each(|step| bundler.add(self.set(step.action), classes.image(step.target)));
            Some(())
        });
        collapsed.expect("no state fails")
    }

    /// The graph that has these bundles.
    pub(in crate::sim) fn expand(&self) -> Graph {
        let size = |step: &Step| self.set(step.action).iter().map(|word| word.count_ones());
        let room = self.graph.all_steps().iter().flat_map(size).map(|size| size as usize).sum();
        let mut graph = Graph::with_capacity(self.graph.state_count(), room);
        let (mut bundles, mut steps) = (Vec::new(), Vec::new());
        for state in self.graph.states() {
            bundles.extend_from_slice(self.graph.steps(state));
            bundles.sort_unstable_by_key(|bundle| bundle.target);
            for Step { action, target } in bundles.drain(..) {
                for (place, &word) in self.set(action).iter().enumerate() {
                    let mut rest = word;
                    while rest != 0 {
                        let action = ActionId(64 * place as u32 + rest.trailing_zeros());
                        steps.push(Step { action, target });
                        rest &= rest - 1;
                    }
                }
            }
            // Each bundle is a sorted run, which the stable sort merges.
            steps.sort_by_key(|step| step.action);
            graph.push_state(steps.drain(..));
        }
        graph
    }
}

#[inline]
pub(super) fn unite(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(own, other)| *own |= other);
}

#[inline]
pub(super) fn subtract(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(own, other)| *own &= !other);
}

#[inline]
pub(super) fn meet(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).any(|(own, other)| own & other != 0)
}

#[inline]
pub(super) fn is_empty(set: &[u64]) -> bool {
    set.iter().all(|&word| word == 0)
}

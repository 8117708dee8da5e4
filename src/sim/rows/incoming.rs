//! The sources of the transitions into a set of states, sorted by action.

use crate::model::{ActionId, Graph, StateId, Step};

/// From this many transitions into one state on, they are searched by action rather than scanned.
const HUB: usize = if cfg!(test) { 2 } else { 64 };

/// Every transition, seen from its target: a step's `target` is the source.
#[derive(Debug)]
pub(super) struct Incoming {
    reversed: Graph,
    /// The actions that enter the block at hand.
    pub(super) actions: Vec<ActionId>,
    /// For each action, 1 + its index in `actions`, or 0.
    slot_of: Vec<u32>,
    gathered: Vec<Step>,
}

/// A list of states for each of [`Incoming::actions`].
#[derive(Debug, Default)]
pub(super) struct Sources {
    states: Vec<StateId>,
    /// The end of each slot's list in `states`. Slot 0 takes the actions that are not wanted.
    ends: Vec<u32>,
}

impl Sources {
    /// The sources under the action with this index, perhaps with repeats.
    #[inline]
    pub(super) fn get(&self, index: usize) -> &[StateId] {
        &self.states[self.ends[index] as usize..self.ends[index + 1] as usize]
    }
}

impl Incoming {
    pub(super) fn new(graph: &Graph) -> Incoming {
        let slot_of = vec![0; graph.action_bound()];
        Incoming { reversed: graph.reversed(), actions: Vec::new(), slot_of, gathered: Vec::new() }
    }

    /// Finds the transitions into `targets` whose source is `wanted`. Their actions become
    /// [`Incoming::actions`]. Returns the work done.
    #[inline(always)]
    pub(super) fn select(
        &mut self,
        targets: &[StateId],
        wanted: impl Fn(StateId) -> bool,
        out: &mut Sources,
    ) -> usize {
        self.actions.drain(..).for_each(|action| self.slot_of[action.index()] = 0);
        self.gathered.clear();
        let mut work = 0;
        for step in targets.iter().flat_map(|&target| self.reversed.steps(target)) {
            work += 1;
            if wanted(step.target) {
                self.gathered.push(*step);
                if self.slot_of[step.action.index()] == 0 {
                    self.actions.push(step.action);
                    self.slot_of[step.action.index()] = self.actions.len() as u32;
                }
            }
        }
        self.sort_into(out);
        work
    }

    /// Finds the transitions into `targets` under the selected actions. Returns the work done.
    #[inline(always)]
    pub(super) fn follow(
        &mut self,
        targets: impl Iterator<Item = StateId>,
        out: &mut Sources,
    ) -> usize {
        self.gathered.clear();
        targets.for_each(|target| {
            let steps = self.reversed.steps(target);
            if steps.len() < HUB * self.actions.len() {
                self.gathered.extend_from_slice(steps);
            } else {
                for &action in &self.actions {
                    self.gathered.extend_from_slice(self.reversed.steps_by(target, action));
                }
            }
        });
        self.sort_into(out);
        self.gathered.len()
    }

    #[inline(always)]
    fn sort_into(&self, out: &mut Sources) {
        let slot = |step: &Step| self.slot_of[step.action.index()] as usize;
        if out.states.len() < self.gathered.len() {
            out.states.resize(self.gathered.len(), StateId::default());
        }
        out.ends.clear();
        out.ends.resize(self.actions.len() + 1, 0);
        self.gathered.iter().for_each(|step| out.ends[slot(step)] += 1);
        let mut total = 0;
        out.ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        for step in &self.gathered {
            let end = &mut out.ends[slot(step)];
            out.states[*end as usize] = step.target;
            *end += 1;
        }
    }
}

//! The sources of the transitions into a set of states, by action.
//!
//! Each target may come with a tag, which is handed on to its sources.

use std::ops::Range;

use crate::model::{ActionId, Graph, StateId, Step};

/// From this many transitions per wanted action on, those into one state are searched, not scanned.
const HUB: usize = if cfg!(test) { 2 } else { 64 };
/// Up to this many actions, a pass per action beats sorting by action.
const FEW_ACTIONS: usize = if cfg!(test) { 1 } else { 4 };
/// Steps that are copied at once, whether or not a state has that many. It spares a call and a
/// mispredicted branch per state.
const STRIDE: usize = 8;

/// Every transition, seen from its target, and the actions that matter at the moment.
#[derive(Debug)]
pub(super) struct Incoming {
    /// A step's `target` is the transition's source.
    pub(super) reversed: Graph,
    actions: Vec<ActionId>,
    /// For each action, 1 + its index in `actions`, or 0.
    slot_of: Vec<u32>,
}

/// A list of tagged states for each selected action. Its buffers only grow.
#[derive(Debug, Default)]
pub(super) struct Sources<T> {
    /// `steps[..count]` and `tags[..count]` are the transitions, before they are sorted.
    steps: Vec<Step>,
    tags: Vec<T>,
    count: usize,
    sorted: Vec<(StateId, T)>,
    /// The end of each slot's list in `sorted`. Slot 0 takes the actions that are not selected.
    ends: Vec<u32>,
}

impl Incoming {
    pub(super) fn new(graph: &Graph) -> Incoming {
        let slot_of = vec![0; graph.action_bound()];
        Incoming { reversed: graph.reversed(), actions: Vec::new(), slot_of }
    }

    /// The selected actions.
    pub(super) fn selected(&self) -> &[ActionId] {
        &self.actions
    }

    /// Finds the transitions into `targets` whose source is `wanted`, and selects their actions.
    /// Returns the work done.
    #[inline(always)]
    pub(super) fn select<T: Copy + Default>(
        &mut self,
        targets: impl Iterator<Item = (StateId, T)>,
        wanted: impl Fn(StateId) -> bool,
        out: &mut Sources<T>,
    ) -> usize {
        out.count = 0;
        for (target, tag) in targets {
            out.append(self.reversed.all_steps(), self.reversed.span(target), tag);
        }
        let all = std::mem::take(&mut out.count);
        for index in 0..all {
            (out.steps[out.count], out.tags[out.count]) = (out.steps[index], out.tags[index]);
            out.count += usize::from(wanted(out.steps[index].target));
        }

        self.actions.drain(..).for_each(|action| self.slot_of[action.index()] = 0);
        for step in &out.steps[..out.count] {
            if self.slot_of[step.action.index()] == 0 {
                self.actions.push(step.action);
                self.slot_of[step.action.index()] = self.actions.len() as u32;
            }
        }
        self.sort(out);
        all
    }

    /// Finds the transitions into `targets` under the selected actions. Returns the work done.
    #[inline(always)]
    pub(super) fn follow(&self, targets: &[StateId], out: &mut Sources<()>) -> usize {
        out.count = 0;
        for &target in targets {
            let span = self.reversed.span(target);
            if span.len() < HUB * self.actions.len() {
                out.append(self.reversed.all_steps(), span, ());
                continue;
            }
            for &action in &self.actions {
                let steps = self.reversed.steps_by(target, action);
                out.append(steps, 0..steps.len(), ());
            }
        }
        self.sort(out);
        out.count
    }

    /// Groups the transitions by action, and keeps their order otherwise.
    #[inline(always)]
    fn sort<T: Copy + Default>(&self, out: &mut Sources<T>) {
        if out.sorted.len() <= out.count {
            out.sorted.resize(out.count + 1, Default::default());
        }
        let (steps, sorted) = (&out.steps[..out.count], &mut out.sorted[..]);
        out.ends.clear();
        if self.actions.len() <= FEW_ACTIONS {
            let mut end = 0;
            out.ends.push(0);
            for &action in &self.actions {
                for (step, &tag) in steps.iter().zip(&out.tags) {
                    sorted[end] = (step.target, tag);
                    end += usize::from(step.action == action);
                }
                out.ends.push(end as u32);
            }
            return;
        }
        let slot = |step: &Step| self.slot_of[step.action.index()] as usize;
        out.ends.resize(self.actions.len() + 1, 0);
        steps.iter().for_each(|step| out.ends[slot(step)] += 1);
        let mut total = 0;
        out.ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        for (step, &tag) in steps.iter().zip(&out.tags) {
            let end = &mut out.ends[slot(step)];
            sorted[*end as usize] = (step.target, tag);
            *end += 1;
        }
    }
}

impl<T: Copy + Default> Sources<T> {
    /// The sources under the selected action with this index, perhaps with repeats.
    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> &[(StateId, T)] {
        &self.sorted[self.ends[index] as usize..self.ends[index + 1] as usize]
    }

    #[inline(always)]
    fn append(&mut self, steps: &[Step], span: Range<usize>, tag: T) {
        let (start, end) = (self.count, self.count + span.len());
        if self.steps.len() < end + STRIDE {
            self.steps.resize(end + 64 * STRIDE, Step::default());
            self.tags.resize(end + 64 * STRIDE, tag);
        }
        match steps.get(span.start..span.start + STRIDE) {
            Some(stride) if span.len() <= STRIDE => {
                self.steps[start..start + STRIDE].copy_from_slice(stride);
                self.tags[start..start + STRIDE].fill(tag);
            }
            _ => {
                self.steps[start..end].copy_from_slice(&steps[span]);
                self.tags[start..end].fill(tag);
            }
        }
        self.count = end;
    }
}

//! Loads into the cache what the next turns will need.
//!
//! A turn follows a chain of dependent loads, and on a large model waits for memory at each. Taking
//! each link of that chain for many blocks in one loop lets the waits overlap. That saves about an
//! eighth of the refinement on models of a million transitions.

use std::hint::black_box;

use super::Rows;
use crate::model::{ClassId, StateId};

/// With fewer states, everything is in the cache already.
pub(super) const WARM_FROM: usize = if cfg!(test) { 8 } else { 1 << 16 };
const BLOCKS: usize = if cfg!(test) { 4 } else { 32 };
/// Predecessors that are looked at per block.
const SOURCES: usize = 8;

impl Rows {
    /// Changes nothing but the cache and scratch space.
    #[inline(always)]
    pub(super) fn warm_up(&mut self) {
        let (mut blocks, mut count) = ([ClassId::default(); BLOCKS], 0);
        for block in self.relation.queue.upcoming(BLOCKS) {
            blocks[count] = block;
            count += 1;
        }
        if count == 0 {
            return;
        }
        let (layout, reversed, rows) = (&self.layout, &self.incoming.reversed, &self.relation.rows);
        let blocks = &blocks[..count];
        touch(blocks, |block| layout.spans[block.index()].0 ^ rows[block.index()].size);

        self.targets.clear();
        self.targets.extend(blocks.iter().map(|&block| layout.states(block)[0]));
        touch(&self.targets, |state| reversed.span(state).start as u32);
        touch(&self.targets, |state| reversed.steps(state).first().map_or(0, |step| step.target.0));

        for index in 0..count {
            let steps = reversed.steps(self.targets[index]).iter().take(SOURCES);
            self.targets.extend(steps.map(|step| step.target));
        }
        let sources = &self.targets[count..];
        let block = |state: StateId| layout.block_of[state.index()];
        let position = |state: StateId| layout.position[state.index()];
        touch(sources, |state| {
            position(state) ^ block(state).0 ^ u32::from(self.alone[state.index()])
        });
        touch(sources, |state| {
            rows[block(state).index()].size ^ layout.state_at[position(state) as usize].0
        });
    }
}

#[inline(always)]
fn touch<T: Copy>(items: &[T], load: impl Fn(T) -> u32) {
    black_box(items.iter().fold(0, |sum, &item| sum ^ load(item)));
}

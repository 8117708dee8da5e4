//! Refinement in rounds: states stay together while their signatures hash alike. A state's
//! *signature* is a set of (action, target block), which each bisimulation defines in its own way.
//!
//! Bisimilar states always hash alike, so the result is never too fine. A round visits only states
//! that still share a block. All but a fixed number of rounds multiply the blocks or shrink those
//! states by a fixed factor, so there are O(log n) of them.

use crate::error::Result;
use crate::hash::mix;
use crate::model::{StateId, Step};
use crate::monitor::{Monitor, Phase};
use crate::partition::Partition;

/// What a round knows.
#[derive(Clone, Copy)]
pub(crate) struct Round<'a> {
    /// A block is known by its first state.
    pub(crate) block_of: &'a [StateId],
    /// The states that still share a block, rising.
    pub(crate) active: &'a [StateId],
    salt: u64,
}

/// A signature as a Bloom filter of 256 bits. Each entry sets a bit in each word, so neither order
/// nor repeats matter.
#[derive(Clone, Copy, Default)]
pub(crate) struct Filter(pub(super) [u64; 4]);

impl Filter {
    /// Adds the entry with this hash.
    #[inline(always)]
    pub(crate) fn with(self, hash: u64) -> Filter {
        Filter(std::array::from_fn(|word| self.0[word] | 1 << (hash >> (16 * word) & 63)))
    }

    #[inline(always)]
    pub(crate) fn union(self, other: Filter) -> Filter {
        Filter(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl Round<'_> {
    /// The entry that `step` gives in a signature.
    #[inline(always)]
    pub(crate) fn lift(self, step: Step) -> Step {
        Step { target: self.block_of[step.target.index()], ..step }
    }

    #[inline(always)]
    pub(crate) fn hash(self, entry: Step) -> u64 {
        mix(entry.key() ^ self.salt << 56)
    }

    /// The block of `state`, and in the lower half a hash of its signature.
    #[inline(always)]
    pub(crate) fn key(self, state: StateId, Filter(words): Filter) -> u64 {
        let fold = |a: u64, b: u64| mix(a.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) ^ b);
        let hash = (fold(words[0], words[1]) >> 32) as u32 ^ fold(words[2], words[3]) as u32;
        u64::from(self.block_of[state.index()].0) << 32 | u64::from(hash)
    }
}

/// A partition between `labels` and bisimilarity. `find_keys` gives each active state its
/// [key](Round::key). It ends after `slow_rounds` rounds that gained little.
pub(crate) fn refine_in_rounds(
    labels: &Partition,
    mut slow_rounds: u32,
    monitor: Monitor<'_>,
    mut find_keys: impl FnMut(Round<'_>, &mut [u64]),
) -> Result<Partition> {
    let count = labels.state_count();
    let mut block_of: Vec<StateId> =
        labels.classes().iter().map(|class| labels.leaders()[class.index()]).collect();
    let mut blocks = labels.class_count();
    let mut active: Vec<StateId> = (0..count).map(StateId::new).collect();
    let mut is_shared = vec![false; count];
    let (mut keys, mut table) = (Vec::new(), Vec::new());

    for salt in 1.. {
        monitor.report(Phase::Bisimulation, blocks, count)?;
        keys.resize(active.len(), 0u64);
        find_keys(Round { block_of: &block_of, active: &active, salt }, &mut keys);

        // Open addressing; a slot holds 1 + the position of the first state with a key.
        table.clear();
        table.resize((2 * active.len()).next_power_of_two(), 0u32);
        let (active_before, blocks_before) = (active.len(), blocks);
        blocks = count - active.len();
        for (position, (&key, &state)) in keys.iter().zip(&active).enumerate() {
            let mut slot = mix(key) as usize & (table.len() - 1);
            while table[slot] != 0 && keys[table[slot] as usize - 1] != key {
                slot = (slot + 1) & (table.len() - 1);
            }
            let joins = table[slot] != 0;
            table[slot] = if joins { table[slot] } else { position as u32 + 1 };
            let first = active[table[slot] as usize - 1];
            block_of[state.index()] = first;
            is_shared[first.index()] = joins;
            blocks += usize::from(!joins);
        }
        active.retain(|state| is_shared[block_of[state.index()].index()]);

        let is_fast = blocks > blocks_before + blocks_before / 3
            || active.len() < active_before - active_before / 4;
        slow_rounds -= u32::from(!is_fast);
        if blocks == blocks_before || active.is_empty() || slow_rounds == 0 {
            break;
        }
    }
    Ok(Partition::from_keys(block_of.iter().map(|first| first.index()), count))
}

//! Refinement in rounds: states stay together while their signatures hash alike. A state's
//! *signature* is its set of (action, target block).
//!
//! Bisimilar states always hash alike, so the result is never too fine. A round visits only states
//! that still share a block. All but a fixed number of rounds multiply the blocks or shrink those
//! states by a fixed factor, so there are O(log n) of them.

use rayon::prelude::*;

use crate::error::Result;
use crate::hash::mix;
use crate::model::{Graph, StateId, Step};
use crate::monitor::{Monitor, Phase};
use crate::parallel::grain;
use crate::partition::Partition;

/// The exact stage takes over after this many rounds that gained little.
const SLOW_ROUNDS: u32 = 2;
/// A signature is hashed through a 256-bit Bloom filter. One with more entries than this would fill
/// the filter, so the sum of its entries' hashes is used as well.
const BLOOM_CAPACITY: usize = if cfg!(test) { 3 } else { 32 };

/// A partition between `labels` and bisimilarity. Only the bits of `mask` count in a hash; tests
/// force collisions with it.
pub(super) fn refine(
    graph: &Graph,
    labels: &Partition,
    mask: u32,
    monitor: Monitor<'_>,
) -> Result<Partition> {
    // A block is known by its first state.
    let mut block_of: Vec<StateId> =
        labels.classes().iter().map(|class| labels.leaders()[class.index()]).collect();
    let mut blocks = labels.class_count();
    // The states that still share a block.
    let mut active: Vec<StateId> = graph.states().collect();
    let mut is_shared = vec![false; graph.state_count()];
    let (mut keys, mut table) = (Vec::new(), Vec::new());
    let mut slow_rounds_left = SLOW_ROUNDS;

    for salt in 1.. {
        monitor.report(Phase::Bisimulation, blocks, graph.state_count())?;
        keys.resize(active.len(), 0u64);
        let hash_all = |(keys, states)| find_keys(graph, &block_of, salt, mask, states, keys);
        match grain(active.len()) {
            Some(size) => keys.par_chunks_mut(size).zip(active.par_chunks(size)).for_each(hash_all),
            None => hash_all((&mut keys, &active)),
        }

        // Open addressing; a slot holds 1 + the position of the first state with a key.
        table.clear();
        table.resize((2 * active.len()).next_power_of_two(), 0u32);
        let (active_before, blocks_before) = (active.len(), blocks);
        blocks = graph.state_count() - active.len();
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
        slow_rounds_left -= u32::from(!is_fast);
        if blocks == blocks_before || active.is_empty() || slow_rounds_left == 0 {
            break;
        }
    }
    Ok(Partition::from_keys(block_of.iter().map(|first| first.index()), graph.state_count()))
}

/// For each state, its block and a hash of its set of (action, target block).
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn find_keys(
    graph: &Graph,
    block_of: &[StateId],
    salt: u64,
    mask: u32,
    states: &[StateId],
    keys: &mut [u64],
) {
    let hash = |step: &Step| {
        mix(Step { target: block_of[step.target.index()], ..*step }.key() ^ salt << 56)
    };
    let mut scratch = Vec::new();
    for (&state, key) in states.iter().zip(keys) {
        // Each step sets a bit in each word, so neither order nor repeats matter.
        let (steps, mut words) = (graph.steps(state), [0u64; 4]);
        for hash in steps.iter().map(hash) {
            words = std::array::from_fn(|word| words[word] | 1 << (hash >> (16 * word) & 63));
        }
        if steps.len() > BLOOM_CAPACITY {
            scratch.clear();
            scratch.extend(steps.iter().map(hash));
            scratch.sort_unstable();
            scratch.dedup();
            if scratch.len() > BLOOM_CAPACITY {
                words[0] = scratch.iter().fold(0, |sum, &hash| sum.wrapping_add(hash));
            }
        }
        let fold = |a: u64, b: u64| mix(a.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) ^ b);
        let hash = (fold(words[0], words[1]) >> 32) as u32 ^ fold(words[2], words[3]) as u32;
        *key = u64::from(block_of[state.index()].0) << 32 | u64::from(hash & mask);
    }
}

//! Refinement in rounds: states stay together while their sets of (action, target block) hash alike.
//!
//! Bisimilar states always hash alike, so the result is never too fine. A round visits only states
//! that still share a block. All but a fixed number of rounds multiply the blocks or shrink those
//! states by a fixed factor, so there are O(log n) of them.

use rayon::prelude::*;

use crate::hash::mix;
use crate::model::{Graph, StateId, Step};
use crate::parallel::grain;
use crate::partition::Partition;

/// Rounds that may gain little before the exact stage takes over.
const PATIENCE: u32 = 6;

/// A partition between `labels` and bisimilarity. Only the bits of `mask` count in a hash; tests
/// force collisions with it.
pub(super) fn refine(graph: &Graph, labels: &Partition, mask: u32) -> Partition {
    // A block is known by its first state.
    let mut block_of: Vec<StateId> =
        labels.classes().iter().map(|class| labels.leaders()[class.index()]).collect();
    let mut blocks = labels.class_count();
    let mut crowded: Vec<StateId> = graph.states().collect();
    let mut has_company = vec![false; graph.state_count()];
    let (mut keys, mut table) = (Vec::new(), Vec::new());
    let mut patience = PATIENCE;

    for salt in 1.. {
        keys.resize(crowded.len(), 0u64);
        let hash_all = |(keys, states): (&mut [u64], &[StateId])| {
            let mut scratch = Vec::new();
            for (key, &state) in keys.iter_mut().zip(states) {
                let hash = hash_steps(graph.steps(state), &block_of, salt, &mut scratch) & mask;
                *key = u64::from(block_of[state.index()].0) << 32 | u64::from(hash);
            }
        };
        match grain(crowded.len()) {
            Some(size) => {
                keys.par_chunks_mut(size).zip(crowded.par_chunks(size)).for_each(hash_all)
            }
            None => hash_all((&mut keys, &crowded)),
        }

        // Open addressing; a slot holds 1 + the position of the first state with a key.
        table.clear();
        table.resize((2 * crowded.len()).next_power_of_two(), 0u32);
        let (crowded_before, blocks_before) = (crowded.len(), blocks);
        blocks = graph.state_count() - crowded.len();
        for (position, (&key, &state)) in keys.iter().zip(&crowded).enumerate() {
            let mut slot = mix(key) as usize & (table.len() - 1);
            while table[slot] != 0 && keys[table[slot] as usize - 1] != key {
                slot = (slot + 1) & (table.len() - 1);
            }
            let joins = table[slot] != 0;
            table[slot] = if joins { table[slot] } else { position as u32 + 1 };
            let first = crowded[table[slot] as usize - 1];
            block_of[state.index()] = first;
            has_company[first.index()] = joins;
            blocks += usize::from(!joins);
        }
        crowded.retain(|state| has_company[block_of[state.index()].index()]);

        let paid = blocks > blocks_before + blocks_before / 8
            || crowded.len() < crowded_before - crowded_before / 8;
        patience -= u32::from(!paid);
        if blocks == blocks_before || crowded.is_empty() || patience == 0 {
            break;
        }
    }
    Partition::from_keys(block_of.iter().map(|first| first.index()), graph.state_count())
}

/// A hash of the set of (action, target block).
#[inline]
fn hash_steps(steps: &[Step], block_of: &[StateId], salt: u64, scratch: &mut Vec<u64>) -> u32 {
    let hash = |step: &Step| {
        mix(Step { target: block_of[step.target.index()], ..*step }.key() ^ salt << 56)
    };
    // A sum counts repeats. They are rare, and a mask of the hashes seen finds all of them.
    let (mut sum, mut seen, mut twice) = (0u64, 0u64, 0u64);
    for hash in steps.iter().map(hash) {
        sum = sum.wrapping_add(hash);
        twice |= seen & 1 << (hash & 63);
        seen |= 1 << (hash & 63);
    }
    if twice != 0 {
        scratch.clear();
        scratch.extend(steps.iter().map(hash).filter(|hash| twice >> (hash & 63) & 1 != 0));
        scratch.sort_unstable();
        for pair in scratch.windows(2).filter(|pair| pair[0] == pair[1]) {
            sum = sum.wrapping_sub(pair[0]);
        }
    }
    (sum >> 32) as u32
}

//! Gathers what holds in each state into a table of distinct sets, at the cost of sorting the pairs.

use super::{Lists, PropositionId, StateId, TextTable};

/// The distinct sets of the `count` propositions in sorted order, the empty one first, and each
/// state's set. A set is interned and sorted as a text: its ids, in as few big-endian bytes as hold
/// them all.
pub(super) fn proposition_sets(
    states: usize,
    count: usize,
    mut holds: Vec<(StateId, PropositionId)>,
) -> (Lists<PropositionId>, Vec<u32>) {
    holds.sort_unstable_by_key(|holds| holds.0);
    let width = count.max(1).ilog2() as usize / 8 + 1;
    let mut table = TextTable::default();
    table.intern(&[]);
    let mut set_of = vec![0; states];
    let (mut set, mut text) = (Vec::new(), Vec::new());
    for group in holds.chunk_by(|a, b| a.0 == b.0) {
        set.clear();
        set.extend(group.iter().map(|holds| holds.1));
        set.sort_unstable();
        set.dedup();
        text.clear();
        for id in &set {
            (0..width).rev().for_each(|byte| text.push((id.0 >> (8 * byte)) as u8));
        }
        set_of[group[0].0.index()] = table.intern(&text) as u32;
    }
    drop(holds);
    let (texts, rank) = table.into_sorted(|_| true);
    if texts.len() > 1 {
        set_of.iter_mut().for_each(|set| *set = rank[*set as usize]);
    }
    let mut sets = Lists::default();
    for text in texts.iter() {
        let id = |bytes: &[u8]| bytes.iter().fold(0, |id, &byte| id << 8 | u32::from(byte));
        set.clear();
        set.extend(text.chunks(width).map(id).map(PropositionId));
        sets.push(&set);
    }
    (sets, set_of)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn states_keep_their_sets_and_the_table_is_sorted() {
        for count in [1, 5, 256, 257, 70_000] {
            let mut rng = fastrand::Rng::with_seed(count.into());
            let mut holds = || (StateId(rng.u32(..300)), PropositionId(rng.u32(..count)));
            let holds: Vec<_> = (0..600).map(|_| holds()).collect();
            let (sets, set_of) = proposition_sets(300, count as usize, holds.clone());
            assert!(sets.get(0).is_empty() && sets.iter().is_sorted_by(|a, b| a < b));
            for (state, &set) in set_of.iter().enumerate() {
                let own = holds.iter().filter(|holds| holds.0.index() == state);
                let twin: BTreeSet<_> = own.map(|holds| &holds.1).collect();
                assert!(sets.get(set as usize).iter().eq(twin), "{count} propositions");
            }
        }
    }
}

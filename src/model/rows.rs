//! Turns a list of transitions into the rows of a [`Graph`](super::Graph).
//!
//! Transitions that come grouped by rising source stay where they are; others take a counting
//! sort, in two levels if they outgrow the cache. Then each row is sorted by itself, on several
//! threads if the model is large.

use rayon::prelude::*;

use super::by_state::{ByState, starts_from_counts};
use super::ids::{ActionId, StateId};
use super::step::Step;

/// Transitions per task. Unit tests use few, so that their small models take the threaded path.
const GRAIN: usize = if cfg!(test) { 4 } else { 1 << 15 };
/// A bucket has two to this power of consecutive states.
const BUCKET_BITS: u32 = if cfg!(test) { 1 } else { 13 };
/// The longest row that is sorted without branching on its steps.
const SHORT_ROW: usize = 16;

/// Groups `steps` by their `sources`.
pub(super) fn group(states: usize, sources: Vec<StateId>, steps: Vec<Step>) -> ByState<Step> {
    if !sources.is_sorted() {
        if is_scattered(states, &sources) {
            return sort_by_buckets(states, sources, steps);
        }
        return ByState::new(states, sources.iter().copied().zip(steps.iter().copied()));
    }
    let mut offsets = vec![0u32; states + 1];
    for (source, end) in sources.iter().zip(1..) {
        offsets[source.index() + 1] = end;
    }
    let mut end = 0;
    for offset in &mut offsets {
        end = end.max(*offset);
        *offset = end;
    }
    ByState { offsets, items: steps }
}

/// Whether a plain counting sort would miss the cache on most transitions, judged by a sample.
fn is_scattered(states: usize, sources: &[StateId]) -> bool {
    let pairs = sources.windows(2).step_by(sources.len() / 256 + 1);
    let jumps = pairs.clone().filter(|pair| pair[0].0.abs_diff(pair[1].0) >> BUCKET_BITS > 0);
    states >> BUCKET_BITS >= 4 && sources.len() >= 16 * GRAIN && 2 * jumps.count() > pairs.count()
}

/// Like [`group`], first into buckets of states and then within each bucket, which fits the cache.
fn sort_by_buckets(states: usize, sources: Vec<StateId>, steps: Vec<Step>) -> ByState<Step> {
    let bucket = |source: &StateId| source.index() >> BUCKET_BITS;
    let mut ends = vec![0; states.div_ceil(1 << BUCKET_BITS)];
    sources.iter().for_each(|source| ends[bucket(source)] += 1);
    starts_from_counts(&mut ends);
    let (mut places, mut sorted) = (vec![0u16; steps.len()], vec![Step::default(); steps.len()]);
    for (source, step) in sources.into_iter().zip(steps) {
        let next = &mut ends[bucket(&source)];
        places[*next as usize] = (source.0 % (1 << BUCKET_BITS)) as u16;
        sorted[*next as usize] = step;
        *next += 1;
    }
    let mut offsets = vec![0u32; states + 1];
    let (mut start, mut copy) = (0, Vec::new());
    for (offsets, end) in offsets[1..].chunks_mut(1 << BUCKET_BITS).zip(ends) {
        let range = start as usize..end as usize;
        places[range.clone()].iter().for_each(|&place| offsets[usize::from(place)] += 1);
        starts_from_counts(offsets);
        offsets.iter_mut().for_each(|offset| *offset += start);
        copy.clear();
        copy.extend_from_slice(&sorted[range.clone()]);
        for (&place, &step) in places[range].iter().zip(&copy) {
            let next = &mut offsets[usize::from(place)];
            sorted[*next as usize] = step;
            *next += 1;
        }
        start = end;
    }
    ByState { offsets, items: sorted }
}

/// Sorts each row and removes its repeats.
pub(super) fn normalize(offsets: &mut [u32], steps: &mut Vec<Step>) {
    let repeats = if steps.len() >= 4 * GRAIN && rayon::current_num_threads() > 1 {
        let (mut tasks, mut offsets, mut steps) = (Vec::new(), &*offsets, &mut steps[..]);
        while offsets.len() > 1 {
            let within = offsets.partition_point(|&end| (end - offsets[0]) as usize <= GRAIN);
            let rows = within.min(offsets.len() - 1);
            let (part, rest) = steps.split_at_mut((offsets[rows] - offsets[0]) as usize);
            tasks.push((&offsets[..=rows], part));
            (offsets, steps) = (&offsets[rows..], rest);
        }
        tasks.into_par_iter().map(|task| sort_rows(task.0, task.1)).reduce(|| false, |a, b| a | b)
    } else {
        sort_rows(offsets, steps)
    };
    if repeats {
        let (mut start, mut written) = (0, 0);
        for offset in &mut offsets[1..] {
            let row = written;
            for index in std::mem::replace(&mut start, *offset as usize)..start {
                if written == row || steps[written - 1] != steps[index] {
                    steps[written] = steps[index];
                    written += 1;
                }
            }
            *offset = written as u32;
        }
        steps.truncate(written);
    }
}

/// Sorts the rows in `steps`, which starts at `offsets[0]`. Returns whether one has a repeat.
fn sort_rows(offsets: &[u32], steps: &mut [Step]) -> bool {
    let mut repeats = false;
    for bounds in offsets.windows(2) {
        let row = &mut steps[(bounds[0] - offsets[0]) as usize..(bounds[1] - offsets[0]) as usize];
        repeats |= match row.len() {
            0 | 1 => false,
            2 => sort_short::<2>(row),
            3 | 4 => sort_short::<4>(row),
            _ if row.is_sorted_by(|a, b| a.key() < b.key()) => false,
            5..=8 => sort_short::<8>(row),
            9..=12 => sort_short::<12>(row),
            13..=SHORT_ROW => sort_short::<SHORT_ROW>(row),
            _ => {
                row.sort_unstable_by_key(|step| step.key());
                row.windows(2).any(|pair| pair[0] == pair[1])
            }
        };
    }
    repeats
}

/// Sorts up to `N` steps by odd-even transposition, and returns whether one repeats.
#[inline(always)]
fn sort_short<const N: usize>(row: &mut [Step]) -> bool {
    // The padding sorts last and does not repeat, since no action has the highest id.
    let padding = |index: usize| u64::MAX - (N - index) as u64;
    let mut keys: [u64; N] = std::array::from_fn(|i| row.get(i).map_or(padding(i), |s| s.key()));
    for _ in 0..N / 2 {
        for first in [0, 1] {
            for [low, high] in keys[first..].as_chunks_mut().0 {
                (*low, *high) = ((*low).min(*high), (*low).max(*high));
            }
        }
    }
    for (step, key) in row.iter_mut().zip(keys) {
        *step = Step { action: ActionId((key >> 32) as u32), target: StateId(key as u32) };
    }
    keys.windows(2).fold(false, |repeats, pair| repeats | (pair[0] == pair[1]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Graph;

    #[test]
    fn rows_hold_the_sorted_distinct_transitions() {
        for seed in 0..400 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (states, actions) = (rng.u32(1..12), rng.u32(1..20));
            let mut all: Vec<(StateId, Step)> = (0..rng.usize(..120))
                .map(|_| {
                    let (action, target) =
                        (ActionId(rng.u32(..actions)), StateId(rng.u32(..states)));
                    (StateId(rng.u32(..states)), Step { action, target })
                })
                .collect();
            if rng.bool() {
                all.sort_by_key(|transition| transition.0);
            }
            let (sources, steps) = all.iter().copied().unzip();
            let graph = Graph::from_columns(states as usize, sources, steps);
            all.sort();
            all.dedup();
            assert!(graph.transitions().map(|t| (t.source, t.step)).eq(all), "seed {seed}");
        }
    }
}

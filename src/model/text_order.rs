//! Sorts texts in byte order, on several threads if they are many.
//!
//! Texts are sorted by eight bytes at a time, held beside their numbers, so that a large alphabet
//! is not fetched from all over memory for every comparison. Where texts must be fetched, a batch
//! of them is touched first, so that the cache misses overlap.

use rayon::prelude::*;

use super::Lists;
use crate::parallel::grain;

const BATCH: usize = 64;

/// Eight bytes of a text, how many of them the text has, and its number.
type Entry = (u64, u32, u32);
/// Entries whose texts agree up to a depth.
type Run<'a> = (&'a mut [Entry], usize);

/// The `wanted` ones of distinct `texts` in byte order, and the new number of each.
pub(super) fn sorted(texts: &Lists<u8>, wanted: impl Fn(usize) -> bool) -> (Lists<u8>, Vec<u32>) {
    let mut order = Vec::with_capacity(texts.len());
    order.extend((0..texts.len()).filter(|&old| wanted(old)).map(|old| (0, 0, old as u32)));
    sort(texts, &mut order);
    let mut rank = vec![0; texts.len()];
    order.iter().zip(0..).for_each(|(entry, new)| rank[entry.2 as usize] = new);
    (gather(texts, &order), rank)
}

fn sort<'a>(texts: &Lists<u8>, order: &'a mut [Entry]) {
    let key = |entry: &Entry| u128::from(entry.0) << 32 | u128::from(entry.1);
    let sort_alone = |stack: &mut Vec<Run<'a>>, run| {
        stack.push(run);
        while let Some((run, depth)) = stack.pop() {
            load(texts, run, depth);
            run.sort_unstable_by_key(key);
            stack.extend(ties((run, depth)));
        }
    };
    if grain(order.len()).is_none() {
        return sort_alone(&mut Vec::new(), (order, 0));
    }
    let (mut stack, mut short) = (vec![(order, 0)], Vec::new());
    while let Some((run, depth)) = stack.pop() {
        if let Some(grain) = grain(run.len()) {
            run.par_chunks_mut(grain).for_each(|chunk| load(texts, chunk, depth));
            run.par_sort_unstable_by_key(key);
            stack.extend(ties((run, depth)));
        } else {
            short.push((run, depth));
        }
    }
    short.into_par_iter().for_each_init(Vec::new, sort_alone);
}

/// The parts of a sorted run that its eight bytes do not tell apart.
fn ties((run, depth): Run<'_>) -> impl Iterator<Item = Run<'_>> {
    let groups = run.chunk_by_mut(|a, b| (a.0, a.1) == (b.0, b.1));
    groups.filter(|group| group.len() > 1).map(move |group| (group, depth + 8))
}

/// Puts the bytes from `depth` on in the entries.
fn load(texts: &Lists<u8>, entries: &mut [Entry], depth: usize) {
    for batch in entries.chunks_mut(BATCH) {
        texts.prefetch(batch.iter().map(|entry| entry.2 as usize), depth);
        for (word, length, old) in batch {
            let (rest, bytes_in_text) = texts.with_rest(*old as usize);
            let rest = &rest[depth..];
            let padded = || std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
            let bytes = rest.first_chunk().copied().unwrap_or_else(padded);
            *length = (bytes_in_text - depth).min(8) as u32;
            *word = u64::from_be_bytes(bytes) & !u64::MAX.unbounded_shr(8 * *length);
        }
    }
}

/// The texts of the entries, in their order.
fn gather(texts: &Lists<u8>, order: &[Entry]) -> Lists<u8> {
    let text = |entry: &Entry| texts.get(entry.2 as usize);
    let mut bounds = Vec::with_capacity(order.len() + 1);
    bounds.push(0);
    let mut end = 0;
    bounds.extend(order.iter().map(|entry| {
        end += text(entry).len();
        end
    }));
    let mut items = vec![0; end];
    let copy = |(entries, mut out): (&[Entry], &mut [u8])| {
        for batch in entries.chunks(BATCH) {
            texts.prefetch(batch.iter().map(|entry| entry.2 as usize), 0);
            for text in batch.iter().map(text) {
                out.split_off_mut(..text.len()).expect("it was measured").copy_from_slice(text);
            }
        }
    };
    if let Some(grain) = grain(order.len()) {
        let mut rest = &mut items[..];
        let tasks = order.chunks(grain).zip((0..).step_by(grain)).map(|(entries, first)| {
            let length = bounds[first + entries.len()] - bounds[first];
            (entries, rest.split_off_mut(..length).expect("it was measured"))
        });
        tasks.collect::<Vec<_>>().into_par_iter().for_each(copy);
    } else {
        copy((order, &mut items));
    }
    Lists { items, bounds }
}

//! Rows and bitmaps against ordered sets.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Bitmap, Chunk, Row, chunks_of, size_of_chunks};

fn members(chunks: &[Chunk]) -> BTreeSet<u32> {
    assert!(chunks.windows(2).all(|pair| pair[0].end <= pair[1].start));
    assert!(chunks.iter().all(|chunk| !chunk.is_run() || chunk.bits == !0));
    let members = BTreeSet::from_iter(chunks.iter().flat_map(|chunk| chunk.positions()));
    assert_eq!(members.len(), size_of_chunks(chunks) as usize);
    members
}

#[test]
fn operations_agree_with_ordered_sets() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let (mut blocks, mut bound) = (Vec::new(), 0);
        for _ in 0..rng.usize(1..25) {
            let size = [1, 1, 64, rng.u32(1..40), rng.u32(1..400)][rng.usize(..5)];
            blocks.push(bound..bound + size);
            bound += size;
        }
        let mut starts = vec![0; bound as usize / 64 + 2];
        for start in blocks.iter().map(|block| block.start).chain([bound]) {
            starts[start as usize / 64] |= 1 << (start % 64);
        }
        let mut some = |of: u8| Vec::from_iter(blocks.iter().filter(|_| rng.u8(..8) < of).cloned());
        let first = some(7);
        let mut expected = BTreeSet::from_iter(first.iter().cloned().flatten());
        let mut row = Row::new(&chunks_of(first));
        let (mut set, mut common, mut rest) = (Bitmap::new(bound as usize), Vec::new(), Vec::new());

        for share in [1, 1, 8, 1, 3] {
            assert_eq!(members(row.chunks()), expected, "seed {seed}");
            assert!((0..bound).all(|at| row.contains(at) == expected.contains(&at)), "seed {seed}");
            let chosen = some(share);
            let other = BTreeSet::from_iter(chosen.iter().cloned().flatten());
            set.reset(other.iter().rev().copied());
            set.seal();
            assert_eq!(members(&Vec::from_iter(set.common(&row))), &expected & &other);

            set.reset(chosen.iter().rev().map(|block| block.start));
            set.seal_blocks(&starts);
            assert_eq!(members(set.chunks()), other, "seed {seed}");
            assert!(set.chunks().len() <= 3 * chosen.len(), "seed {seed}");
            assert!((0..bound).all(|at| set.contains(at) == other.contains(&at)), "seed {seed}");
            assert!(
                !set.surely_contains(row.chunks()) || expected.is_subset(&other),
                "seed {seed}"
            );
            set.intersect(row.chunks(), &mut common);
            assert_eq!(members(&common), &expected & &other, "seed {seed}");
            rest.clear();
            row.append_without(set.chunks(), &mut rest);
            assert_eq!(members(&rest), &expected - &other, "seed {seed}");

            if share < 8 {
                let clone = row.clone();
                row.remove(&common, &mut rest);
                assert_eq!(members(clone.chunks()), expected, "seed {seed}");
                expected = &expected - &other;
            }
        }
    }
}

#[test]
fn a_long_run_is_written_out_only_after_many_losses() {
    let small = (0..10).map(|word| 64 * word..64 * word + 1);
    let mut row = Row::new(&chunks_of(small.chain(std::iter::once(640..64 * 5000))));
    let lengths = Vec::from_iter((1..=100).map(|loss| {
        row.remove(&[Chunk::word(40 * loss, 1)], &mut Vec::new());
        row.chunks().len()
    }));
    assert_eq!((lengths[9], lengths[99]), (31, 5000));
    assert_eq!(size_of_chunks(row.chunks()), 10 + 64 * 4990 - 100);
}

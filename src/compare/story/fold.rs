//! Shortens a long sequence for people: repeats are counted, and what is still too long loses its
//! middle. Each piece of the result costs a pass over the sequence, and there are few pieces.

use std::ops::Range;

/// After this many pieces, only the last [`TAIL`] items are still shown.
const MOST_PIECES: usize = 60;
const TAIL: usize = 10;
/// Shorter repeats are easier to read in full.
const FEWEST_TIMES: usize = 3;
const FEWEST_SAVED: usize = 5;

/// A part of a folded sequence. Each goes on where the one before it ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    /// The item at this place.
    Item(usize),
    /// The items just shown come this many times in all.
    Repeat { items: Range<usize>, times: usize },
    /// Items that are left out.
    Gap(Range<usize>),
}

pub(super) fn fold<T: Eq>(items: &[T]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let reached = fold_from(items, 0, &mut pieces);
    let tail = if items.len() - reached > 2 * TAIL { items.len() - TAIL } else { reached };
    pieces.extend((reached < tail).then_some(Piece::Gap(reached..tail)));
    pieces.extend((tail..items.len()).map(Piece::Item));
    pieces
}

/// Folds until the items or the pieces run out, and returns the place reached. A period is at most
/// a third of its sequence, so the recursion is shallow.
fn fold_from<T: Eq>(items: &[T], mut at: usize, pieces: &mut Vec<Piece>) -> usize {
    while at < items.len() && pieces.len() < MOST_PIECES {
        let Some((period, times)) = longest_repeat(&items[at..]) else {
            pieces.push(Piece::Item(at));
            at += 1;
            continue;
        };
        let reached = fold_from(&items[..at + period], at, pieces);
        if reached < at + period {
            return reached;
        }
        pieces.push(Piece::Repeat { items: at..reached, times });
        at += period * times;
    }
    at
}

/// The period and the count of the repeat that covers most of the start of `items`.
///
/// This is the Z algorithm: `shared[p]` is the length of the start that occurs again at `p`.
fn longest_repeat<T: Eq>(items: &[T]) -> Option<(usize, usize)> {
    let (mut shared, mut window) = (vec![0], 0..0);
    let mut best = (0, 0);
    for period in 1..=items.len() / FEWEST_TIMES {
        let mut length = match window.contains(&period) {
            true => usize::min(shared[period - window.start], window.end - period),
            false => 0,
        };
        while items.get(period + length) == Some(&items[length]) {
            length += 1;
        }
        if period + length > window.end {
            window = period..period + length;
        }
        shared.push(length);
        if length >= (FEWEST_TIMES - 1) * period {
            let times = 1 + length / period;
            if period * times > best.0 * best.1 && period * (times - 1) >= FEWEST_SAVED {
                best = (period, times);
            }
        }
    }
    (best.1 > 0).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A word of a few letters, with repeats within repeats.
    fn word(rng: &mut fastrand::Rng, depth: usize) -> Vec<u8> {
        let part = |_| match depth {
            0 => vec![rng.u8(..3)],
            _ => word(rng, depth - 1).repeat(rng.usize(1..8)),
        };
        (0..1 + depth).flat_map(part).collect()
    }

    #[test]
    fn the_pieces_unfold_to_the_sequence() {
        let (mut repeats, mut gaps) = (0, 0);
        for seed in 0..300 {
            let items = word(&mut fastrand::Rng::with_seed(seed), seed as usize % 4);
            let mut unfolded = Vec::new();
            for piece in fold(&items) {
                match piece {
                    Piece::Item(at) => unfolded.push(items[at]),
                    Piece::Repeat { items, times } => {
                        assert_eq!(items.end, unfolded.len(), "seed {seed}");
                        (1..times).for_each(|_| unfolded.extend_from_within(items.clone()));
                        repeats += 1;
                    }
                    Piece::Gap(range) => {
                        unfolded.extend(&items[range]);
                        gaps += 1;
                    }
                }
            }
            assert_eq!(unfolded, items, "seed {seed}");
        }
        assert!(repeats > 100 && gaps > 5, "{repeats} repeats, {gaps} gaps");
    }

    #[test]
    fn the_longest_repeat_is_the_one_found_by_trying_all() {
        for seed in 0..300 {
            let items = word(&mut fastrand::Rng::with_seed(seed), seed as usize % 3);
            let times = |p| items.chunks_exact(p).take_while(|chunk| **chunk == items[..p]).count();
            let all = (1..=items.len()).rev().map(|period| (period, times(period)));
            let long =
                all.filter(|&(p, times)| times >= FEWEST_TIMES && p * (times - 1) >= FEWEST_SAVED);
            let best = long.max_by_key(|(period, times)| period * times);
            assert_eq!(longest_repeat(&items), best, "seed {seed}");
        }
    }
}

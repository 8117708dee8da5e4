//! Numbers the names of states, actions or propositions in order of first appearance.
//!
//! Most files call their states `17` or `s17`. A name that is the first name's stem and a number is
//! found without hashing: by subtraction as far as the first names count upwards, and beyond that in
//! an array, which stays within a constant factor of the number of names. All other names go to a
//! hash table.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Lists;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct TextTable {
    pub(crate) texts: Lists<u8>,
    /// The first name, less its final digits.
    stem: Vec<u8>,
    /// The numbers of the first names, as far as they are consecutive.
    run: Range<usize>,
    by_number: Vec<u32>,
    /// Half of each name's hash, which spares the table a look at the text, and its index.
    by_hash: HashTable<(u32, u32)>,
}

impl TextTable {
    #[inline]
    pub(crate) fn intern(&mut self, name: &[u8]) -> usize {
        let number = self.number(name);
        self.find_numbered(number).unwrap_or_else(|| self.find_or_add(name, number))
    }

    pub(crate) fn find(&self, name: &[u8]) -> Option<usize> {
        let hashed = || self.find_hashed(name, FxBuildHasher.hash_one(name) as u32);
        self.find_numbered(self.number(name)).or_else(hashed)
    }

    #[inline]
    fn find_numbered(&self, number: Option<usize>) -> Option<usize> {
        let number = number?;
        if self.run.contains(&number) {
            return Some(number - self.run.start);
        }
        self.by_number.get(number).filter(|&&index| index != ABSENT).map(|&index| index as usize)
    }

    #[inline]
    fn find_hashed(&self, name: &[u8], hash: u32) -> Option<usize> {
        let same = |entry: &(u32, u32)| entry.0 == hash && self.texts.is(entry.1 as usize, name);
        self.by_hash.find(spread(hash), same).map(|entry| entry.1 as usize)
    }

    /// The number after the stem, if it has up to nine digits and no leading zero.
    #[inline]
    fn number(&self, name: &[u8]) -> Option<usize> {
        let (stem, digits) = name.split_at_checked(self.stem.len())?;
        if !matches!(digits, [_] | [b'1'..=b'9', ..]) || digits.len() > 9 {
            return None;
        }
        let add =
            |sum, &digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + usize::from(digit - b'0'));
        digits.iter().try_fold(0, add).filter(|_| stem.iter().eq(&self.stem))
    }

    fn find_or_add(&mut self, name: &[u8], mut number: Option<usize>) -> usize {
        let count = self.texts.len();
        if count == 0 {
            let digits = name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
            self.stem = name[..name.len() - digits].to_vec();
            number = self.number(name);
            self.run = number.map_or(0..0, |number| number..number);
        }
        if self.run.len() == count && number == Some(self.run.end) {
            self.run.end += 1;
            self.texts.push(name);
            return count;
        }
        let hash = FxBuildHasher.hash_one(name) as u32;
        let index = self.find_hashed(name, hash).unwrap_or(count);
        if index == count {
            self.texts.push(name);
        }
        match number.filter(|&number| number < 1024 + 8 * count) {
            Some(number) => {
                if self.by_number.len() <= number {
                    self.by_number.resize(number + 1, ABSENT);
                }
                self.by_number[number] = index as u32;
            }
            None if index == count => {
                self.by_hash.insert_unique(spread(hash), (hash, index as u32), |e| spread(e.0));
            }
            None => {}
        }
        index
    }

    /// The `wanted` texts in byte order, and the new number of each.
    ///
    /// Texts are sorted by eight bytes at a time, held beside their numbers, so that a large alphabet
    /// is not fetched from all over memory for every comparison.
    pub(super) fn into_sorted(self, wanted: impl Fn(usize) -> bool) -> (Lists<u8>, Vec<u32>) {
        let texts = { self }.texts;
        // The eight bytes, how many of them the text has, and its number.
        let mut order: Vec<(u64, u32, u32)> =
            (0..texts.len()).filter(|&old| wanted(old)).map(|old| (0, 0, old as u32)).collect();
        let mut unsorted = vec![(0..order.len(), 0)];
        while let Some((range, depth)) = unsorted.pop() {
            let mut start = range.start;
            let run = &mut order[range];
            for (word, length, old) in run.iter_mut() {
                let rest = &texts.get(*old as usize)[depth..];
                let bytes = std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
                (*word, *length) = (u64::from_be_bytes(bytes), rest.len().min(8) as u32);
            }
            run.sort_unstable_by_key(|entry| u128::from(entry.0) << 32 | u128::from(entry.1));
            for tied in run.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
                if tied.len() > 1 {
                    unsorted.push((start..start + tied.len(), depth + 8));
                }
                start += tied.len();
            }
        }
        let (mut sorted, mut rank) = (Lists::default(), vec![0; texts.len()]);
        for (_, _, old) in order {
            rank[old as usize] = sorted.len() as u32;
            sorted.push(texts.get(old as usize));
        }
        (sorted, rank)
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_get_the_numbers_that_a_map_gives_them() {
        for seed in 0..20 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut names, mut twin) = (TextTable::default(), std::collections::HashMap::new());
            let (first, run) = (rng.usize(..20), rng.usize(..30));
            for step in 0..3000 {
                let stem = ["", "s", "s0", "0", "t"][rng.usize(..5)];
                let number = [rng.u64(..50), rng.u64(1000..1400) * 7, rng.u64(..)][rng.usize(..3)];
                let name = if rng.u8(..50) == 0 { stem.into() } else { format!("{stem}{number}") };
                assert_eq!(names.find(name.as_bytes()), twin.get(&name).copied(), "seed {seed}");
                let name = if step < run { format!("s{}", first + step) } else { name };
                let (index, next) = (names.intern(name.as_bytes()), twin.len());
                assert_eq!(names.texts.get(index), name.as_bytes(), "seed {seed}");
                assert_eq!(index, *twin.entry(name).or_insert(next), "seed {seed}");
            }
        }
    }

    #[test]
    fn texts_are_sorted_in_byte_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut table, mut twin) = (TextTable::default(), crate::model::Interner::default());
        for round in 0..3000 {
            let byte = |_| [0, 0, 0, 0, 0, 0, 1, 255][rng.usize(..8)];
            let text: Vec<u8> = (0..round % 29).map(byte).collect();
            assert_eq!(table.intern(&text), twin.intern(&text));
        }
        assert_eq!(table.into_sorted(|_| true), twin.into_sorted());
    }
}

//! Numbers the names of states, actions or propositions in order of first appearance.
//!
//! Most files call their states `17` or `s17`. A name that is the first name's stem and a number is
//! found without hashing: by subtraction as far as the first names count upwards, and beyond that in
//! an array, which stays within a constant factor of the number of names. All other names go to a
//! hash table.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::Lists;
use super::hash_index::HashIndex;
use super::text_order;

const ABSENT: u32 = u32::MAX;
const BATCH: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct TextTable {
    pub(crate) texts: Lists<u8>,
    /// The first name, less its final digits.
    stem: Vec<u8>,
    /// The numbers of the first names, as far as they are consecutive.
    run: Range<usize>,
    by_number: Vec<u32>,
    by_hash: HashIndex,
}

impl TextTable {
    #[inline]
    pub(crate) fn intern(&mut self, name: &[u8]) -> usize {
        let number = self.number(name);
        self.find_numbered(number).unwrap_or_else(|| self.find_or_add(name, number, hash(name)))
    }

    /// Interns `names`, and calls `each` with their numbers. Hashing a batch first lets the table's
    /// cache misses overlap.
    pub(crate) fn intern_all<'a>(
        &mut self,
        names: impl Iterator<Item = &'a [u8]>,
        mut each: impl FnMut(usize),
    ) {
        in_batches(names, |batch| {
            self.by_hash.prefetch(batch.iter().map(|entry| entry.1));
            for &(name, hash) in batch {
                let number = self.number(name);
                each(
                    self.find_numbered(number)
                        .unwrap_or_else(|| self.find_or_add(name, number, hash)),
                );
            }
        });
    }

    /// Brings into the cache what a look-up of `names` will need, if the table is too large to be
    /// there anyway. A look-up misses three times in a row, and here many do so at once.
    pub(crate) fn prefetch<'a>(&self, names: impl Iterator<Item = &'a [u8]>) {
        if self.by_hash.is_large() {
            in_batches(names, |batch| {
                self.by_hash.prefetch(batch.iter().map(|entry| entry.1));
                let mut found = [0; BATCH];
                for (index, &(_, hash)) in found.iter_mut().zip(batch) {
                    *index = self.by_hash.find(hash, |_| true).unwrap_or(0);
                }
                self.texts.prefetch(found.into_iter(), 0);
            });
        }
    }

    pub(crate) fn find(&self, name: &[u8]) -> Option<usize> {
        let hashed = || self.find_hashed(name, hash(name));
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
        self.by_hash.find(hash, |index| self.texts.is(index, name))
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

    fn find_or_add(&mut self, name: &[u8], mut number: Option<usize>, hash: u32) -> usize {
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
            None if index == count => self.by_hash.insert(hash, index),
            None => {}
        }
        index
    }

    /// The `wanted` texts in byte order, and the new number of each.
    pub(super) fn into_sorted(self, wanted: impl Fn(usize) -> bool) -> (Lists<u8>, Vec<u32>) {
        let texts = { self }.texts;
        text_order::sorted(&texts, wanted)
    }
}

/// Calls `each` with a few `names` at a time, and their hashes.
fn in_batches<'a>(
    mut names: impl Iterator<Item = &'a [u8]>,
    mut each: impl FnMut(&[(&'a [u8], u32)]),
) {
    let mut batch = Vec::new();
    loop {
        batch.extend(names.by_ref().take(BATCH).map(|name| (name, hash(name))));
        each(&batch);
        if batch.drain(..).len() < BATCH {
            return;
        }
    }
}

#[inline]
fn hash(name: &[u8]) -> u32 {
    (FxBuildHasher.hash_one(name).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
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
                names.prefetch([name.as_bytes()].into_iter());
                let name = if step < run { format!("s{}", first + step) } else { name };
                let (index, next) = (names.intern(name.as_bytes()), twin.len());
                assert_eq!(names.texts.get(index), name.as_bytes(), "seed {seed}");
                assert_eq!(index, *twin.entry(name).or_insert(next), "seed {seed}");
            }
        }
    }

    #[test]
    fn a_batch_gets_the_numbers_that_single_names_get() {
        let (mut rng, mut names) = (fastrand::Rng::with_seed(1), Lists::default());
        for _ in 0..1000 {
            names.push(format!("{}{}", ["s", "t"][rng.usize(..2)], rng.u32(..400)).as_bytes());
        }
        let (mut table, mut twin, mut numbers) =
            (TextTable::default(), TextTable::default(), vec![]);
        for indices in [0..0, 0..3, 3..3 + BATCH, 3 + BATCH..1000] {
            table.intern_all(indices.map(|index| names.get(index)), |number| numbers.push(number));
        }
        assert!(names.iter().map(|name| twin.intern(name)).eq(numbers));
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

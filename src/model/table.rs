//! Flat storage for many short lists, with and without interning.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A list of lists in two arrays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists<T> {
    pub(super) items: Vec<T>,
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`.
    pub(super) bounds: Vec<usize>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { items: Vec::new(), bounds: vec![0] }
    }
}

impl<T: Copy> Lists<T> {
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[T] {
        &self.items[self.bounds[index]..self.bounds[index + 1]]
    }

    /// The items of list `index` and all later ones, and the length of that list.
    #[inline(always)]
    pub(crate) fn with_rest(&self, index: usize) -> (&[T], usize) {
        let bounds = &self.bounds[index..][..2];
        (&self.items[bounds[0]..], bounds[1] - bounds[0])
    }

    /// Whether list `index` is `list`.
    #[inline]
    pub(super) fn is(&self, index: usize, list: &[T]) -> bool
    where
        T: PartialEq,
    {
        // `memcmp` on an empty slice's dangling pointer is very slow with AVX-512.
        if list.is_empty() { self.get(index).is_empty() } else { self.get(index) == list }
    }

    pub(crate) fn push(&mut self, list: &[T]) {
        self.items.extend_from_slice(list);
        self.bounds.push(self.items.len());
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}

impl Lists<u8> {
    /// The index of `text`, if the texts are sorted and have it.
    pub(crate) fn find_sorted(&self, text: &[u8]) -> Option<usize> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.get(middle).cmp(text) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    /// Brings the byte at `depth` of these texts into the cache. Since nothing waits for one of
    /// them, the misses overlap.
    #[inline]
    pub(crate) fn prefetch(&self, indices: impl Iterator<Item = usize>, depth: usize) {
        let bytes = indices.filter_map(|index| self.items.get(self.bounds[index] + depth));
        std::hint::black_box(bytes.fold(0, |all, byte| all ^ byte));
    }
}

/// Gives each distinct list a number, in order of first appearance.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    lists: Lists<T>,
    numbers: HashTable<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { lists: Lists::default(), numbers: HashTable::new() }
    }
}

impl<T: Copy + Ord + Hash> Interner<T> {
    /// An interner that takes `count` lists without hashing any of them twice.
    pub(crate) fn with_capacity(count: usize) -> Self {
        Interner { lists: Lists::default(), numbers: HashTable::with_capacity(count) }
    }

    pub(crate) fn lists(&self) -> &Lists<T> {
        &self.lists
    }

    pub(crate) fn into_lists(self) -> Lists<T> {
        self.lists
    }

    #[inline]
    pub(crate) fn find(&self, list: &[T]) -> Option<usize> {
        let same = |&number: &u32| self.lists.is(number as usize, list);
        self.numbers.find(FxBuildHasher.hash_one(list), same).map(|&number| number as usize)
    }

    #[inline]
    pub(crate) fn intern(&mut self, list: &[T]) -> usize {
        self.find(list).unwrap_or_else(|| {
            let number = self.lists.len();
            self.lists.push(list);
            let hash = |&number: &u32| FxBuildHasher.hash_one(self.lists.get(number as usize));
            self.numbers.insert_unique(FxBuildHasher.hash_one(list), number as u32, hash);
            number
        })
    }

    /// The lists in sorted order, and the new number for each old one.
    pub(crate) fn into_sorted(self) -> (Lists<T>, Vec<u32>) {
        let mut order: Vec<usize> = (0..self.lists.len()).collect();
        order.sort_unstable_by_key(|&number| self.lists.get(number));
        let mut sorted = Lists::default();
        let mut rank = vec![0; order.len()];
        for (new, &old) in order.iter().enumerate() {
            sorted.push(self.lists.get(old));
            rank[old] = new as u32;
        }
        (sorted, rank)
    }
}

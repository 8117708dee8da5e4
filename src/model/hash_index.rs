//! From 32-bit hashes to indices, by linear probing.
//!
//! It is not hashbrown's table because a look-up here touches one cache line, which can be fetched
//! ahead, and because growing walks both tables in order. That counts with millions of entries.

/// A hash and one more than its index. A free slot is all zeros.
type Slot = [u32; 2];

/// Up to this many slots the table is at most a quarter full, which spares mispredicted probes.
const SPARSE: usize = if cfg!(test) { 64 } else { 1 << 15 };

#[derive(Clone, Debug, Default)]
pub(super) struct HashIndex {
    /// None or a power of two, at most three quarters of them taken.
    slots: Vec<Slot>,
    taken: usize,
}

impl HashIndex {
    /// The first slot to try. It rises with the hash.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 32) as usize
    }

    /// The index with this hash that `is_wanted`.
    #[inline]
    pub(super) fn find(&self, hash: u32, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let mut at = self.home(hash);
        loop {
            let [other, entry] = *self.slots.get(at)?;
            let index = entry.checked_sub(1)? as usize;
            if other == hash && is_wanted(index) {
                return Some(index);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    /// Whether the table is unlikely to stay in the cache.
    pub(super) fn is_large(&self) -> bool {
        self.slots.len() > SPARSE
    }

    /// Brings the slots for these hashes into the cache.
    pub(super) fn prefetch(&self, hashes: impl Iterator<Item = u32>) {
        // A probe often runs on into the next cache line.
        let lines = hashes.map(|hash| self.home(hash)).flat_map(|home| [home, home + 7]);
        let slots = lines.filter_map(|at| self.slots.get(at));
        std::hint::black_box(slots.fold(0, |all, slot| all ^ slot[0]));
    }

    /// Adds an index that is not there.
    #[inline]
    pub(super) fn insert(&mut self, hash: u32, index: usize) {
        let size = self.slots.len();
        if self.taken >= if size < SPARSE { size / 4 } else { size / 4 * 3 } {
            self.grow();
        }
        self.place([hash, (index as u32).wrapping_add(1)]);
        self.taken += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![[0; 2]; (2 * self.slots.len()).max(16)];
        let old = std::mem::replace(&mut self.slots, larger);
        old.into_iter().filter(|slot| slot[1] != 0).for_each(|slot| self.place(slot));
    }

    #[inline]
    fn place(&mut self, slot: Slot) {
        let mut at = self.home(slot[0]);
        while self.slots[at][1] != 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.slots[at] = slot;
    }
}

//! Remembers what a stretch of a line stands for, so that the grammar sees it only once.
//!
//! Open addressing. A key of up to 16 bytes is hashed and compared as two words, without a loop.
//! The table and its keys stay near 1 MB each: when either is full it forgets everything.

use super::scan::word;

const FEWEST_SLOTS: usize = 256;
const MOST_SLOTS: usize = 1 << 14;
const MOST_KEY_BYTES: usize = 1 << 20;

/// A stretch of text, with its first and last eight bytes.
#[derive(Clone, Copy)]
pub(crate) struct Key<'a> {
    head: u64,
    tail: u64,
    pub(super) text: &'a [u8],
}

impl<'a> Key<'a> {
    /// The key for `text[start..end]`, unless that is too near an edge of `text`.
    #[inline(always)]
    pub(crate) fn new(text: &'a [u8], start: usize, end: usize) -> Option<Self> {
        let key = text.get(start..end).filter(|key| !key.is_empty())?;
        let unused = 64 - 8 * key.len().min(8);
        let head = word(text, start)? << unused;
        let tail = word(text, end.checked_sub(8)?)? >> unused;
        Some(Key { head, tail, text: key })
    }

    #[inline(always)]
    fn hash(&self) -> usize {
        let mix = |a: u64, b: u64| {
            let product =
                u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xd1b5_4a32_d192_ed03);
            product as u64 ^ (product >> 64) as u64
        };
        let mut hash = mix(self.head, self.tail);
        if self.text.len() > 16 {
            for eight in self.text[8..self.text.len() - 1].as_chunks().0 {
                hash = mix(hash, u64::from_le_bytes(*eight));
            }
        }
        (hash ^ hash >> 32) as usize
    }
}

/// A slot is free if its length is 0.
#[derive(Clone, Copy, Default)]
struct Slot<T> {
    head: u64,
    tail: u64,
    length: usize,
    /// Where a key of more than 16 bytes is in `long_keys`.
    offset: u32,
    label: T,
}

pub(crate) struct LabelCache<T> {
    /// A power of two, at most half of them taken.
    slots: Vec<Slot<T>>,
    taken: usize,
    long_keys: Vec<u8>,
}

impl<T: Copy + Default> Default for LabelCache<T> {
    fn default() -> Self {
        LabelCache { slots: vec![Slot::default(); FEWEST_SLOTS], taken: 0, long_keys: Vec::new() }
    }
}

impl<T: Copy + Default> LabelCache<T> {
    #[inline(always)]
    pub(crate) fn get(&self, key: Key<'_>) -> Option<T> {
        let mut index = key.hash();
        loop {
            let slot = &self.slots[index & (self.slots.len() - 1)];
            if (slot.head, slot.tail, slot.length) == (key.head, key.tail, key.text.len())
                && (slot.length <= 16
                    || self.long_keys[slot.offset as usize..][..slot.length] == *key.text)
            {
                return Some(slot.label);
            }
            if slot.length == 0 {
                return None;
            }
            index = index.wrapping_add(1);
        }
    }

    /// Adds a key that is not there.
    pub(crate) fn insert(&mut self, key: Key<'_>, label: T) {
        let size = self.slots.len();
        let room = if size < MOST_SLOTS { size / 8 } else { size / 2 };
        if self.taken >= room || self.long_keys.len() > MOST_KEY_BYTES {
            self.clear();
            self.slots.resize(MOST_SLOTS.min(size * 4), Slot::default());
        }
        let mask = self.slots.len() - 1;
        let mut index = key.hash() & mask;
        while self.slots[index].length != 0 {
            index = (index + 1) & mask;
        }
        let Key { head, tail, text } = key;
        let offset = self.long_keys.len() as u32;
        self.slots[index] = Slot { head, tail, length: text.len(), offset, label };
        self.taken += 1;
        if text.len() > 16 {
            self.long_keys.extend_from_slice(text);
        }
    }

    pub(crate) fn clear(&mut self) {
        self.slots.fill(Slot::default());
        self.taken = 0;
        self.long_keys.clear();
    }
}

//! The account of the quadratic tables. Each allocation is charged before it is made, so a run
//! that cannot fit ends in an error. Arrays that are linear in the input are not charged.

use crate::error::{Error, Result};

/// The bytes that the tables take, and may take.
pub(super) struct Budget {
    limit: u64,
    used: u64,
}

impl Budget {
    pub(super) fn new(limit: Option<u64>) -> Budget {
        Budget { limit: limit.unwrap_or(u64::MAX), used: 0 }
    }

    pub(super) fn used(&self) -> u64 {
        self.used
    }

    pub(super) fn limit(&self) -> u64 {
        self.limit
    }

    /// Fails unless tables of `needed` bytes in all would fit.
    pub(super) fn admit(&self, needed: u64) -> Result<()> {
        if needed > self.limit {
            return Err(refusal(needed, &format!("the memory limit is {}", size(self.limit))));
        }
        Ok(())
    }

    pub(super) fn charge(&mut self, bytes: u64) -> Result<()> {
        self.admit(self.used + bytes)?;
        self.used += bytes;
        Ok(())
    }

    pub(super) fn release(&mut self, bytes: u64) {
        self.used -= bytes;
    }

    /// Makes room in `items` for `len` of them in all. It grows by an eighth at least, which keeps
    /// the amortized cost constant and wastes little.
    #[inline]
    pub(super) fn reserve<T>(&mut self, items: &mut Vec<T>, len: usize) -> Result<()> {
        if len <= items.capacity() { Ok(()) } else { self.grow(items, len) }
    }

    /// A copy of `items` with room for `capacity` of them.
    pub(super) fn copy<T: Copy>(&mut self, items: &[T], capacity: usize) -> Result<Vec<T>> {
        let mut copy = Vec::new();
        self.reserve(&mut copy, capacity)?;
        copy.extend_from_slice(items);
        Ok(copy)
    }

    #[cold]
    fn grow<T>(&mut self, items: &mut Vec<T>, len: usize) -> Result<()> {
        let old = items.capacity();
        let new = len.max(old + old.div_ceil(8).max(old.min(16)));
        self.charge(((new - old) * size_of::<T>()) as u64)?;
        items
            .try_reserve_exact(new - items.len())
            .map_err(|_| refusal(self.used, "the system has no more memory to give"))
    }
}

fn refusal(needed: u64, obstacle: &str) -> Error {
    Error::TooLarge(format!(
        "ESim needs at least {} for its tables, but {obstacle}; \
         --engine auto gives the same result without them",
        size(needed)
    ))
}

fn size(bytes: u64) -> String {
    let power = (bytes.max(1).ilog2() / 10).min(4);
    match ["bytes", "KiB", "MiB", "GiB", "TiB"][power as usize] {
        unit if power == 0 => format!("{bytes} {unit}"),
        unit => format!("{:.1} {unit}", bytes as f64 / (1u64 << (10 * power)) as f64),
    }
}

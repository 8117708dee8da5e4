//! Stores the labels of TLC, `/\ x = 1\n/\ y = 2`, as lists of conjuncts.
//!
//! Such labels are most of a dump, and a few thousand conjuncts make up all of them. So each
//! conjunct is stored once, and `tlc` reads it once.

use memchr::memchr_iter;

use crate::model::{Lists, TextTable};

/// How a conjunct starts, and what stands between two, with Graphviz's escapes.
const AND: &[u8] = br"/\\ ";
const BREAK: &[u8] = br"\n";

#[derive(Default)]
pub(super) struct Conjuncts {
    table: TextTable,
    /// The conjuncts of the last label.
    last: Vec<[u8; 4]>,
}

pub(super) fn is_conjunction(raw: &[u8]) -> bool {
    raw.starts_with(AND)
}

/// The numbers of the conjuncts in a packed label.
pub(super) fn numbers(packed: &[u8]) -> impl ExactSizeIterator<Item = usize> + Clone {
    packed.as_chunks().0.iter().copied().map(number)
}

fn number(bytes: [u8; 4]) -> usize {
    u32::from_le_bytes(bytes) as usize
}

impl Conjuncts {
    pub(super) fn texts(&self) -> &Lists<u8> {
        &self.table.texts
    }

    /// The numbers of the conjuncts of `raw`, in four bytes each.
    pub(super) fn pack(&mut self, raw: &[u8]) -> &[u8] {
        let opens = |text: &[u8]| text.strip_prefix(BREAK).is_some_and(is_conjunction);
        let (mut rest, mut count) = (raw, 0);
        loop {
            // A step changes few variables, so the last label is a good guess.
            let guess = self.last.get(count).map(|&bytes| self.texts().get(number(bytes)));
            let after = guess.and_then(|guess| rest.strip_prefix(guess));
            rest = after.filter(|after| after.is_empty() || opens(after)).unwrap_or_else(|| {
                let mut starts =
                    memchr_iter(AND[0], rest).filter_map(|at| at.checked_sub(BREAK.len()));
                let end = starts.find(|&at| opens(&rest[at..])).unwrap_or(rest.len());
                self.last.resize(self.last.len().max(count + 1), [0; 4]);
                self.last[count] = (self.table.intern(&rest[..end]) as u32).to_le_bytes();
                &rest[end..]
            });
            count += 1;
            match rest.strip_prefix(BREAK) {
                Some(more) => rest = more,
                None => return self.last[..count].as_flattened(),
            }
        }
    }

    /// The label that was packed.
    pub(super) fn unpack(&self, packed: &[u8]) -> Vec<u8> {
        numbers(packed).map(|number| self.texts().get(number)).collect::<Vec<_>>().join(BREAK)
    }
}

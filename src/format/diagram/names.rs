//! Numbers the names of nodes in order of first mention, in constant expected time each.
//!
//! Large graphs name their nodes `17`, `s17` or `n17`. Such a name indexes an array, which costs
//! one memory access where a hash table costs three. The array grows only with the number of
//! nodes, so a name that lies beyond it is hashed, and enters the array once that reaches it.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::NodeId;
use super::labels::split_number;
use crate::error::{Error, Result};
use crate::model::Lists;
use crate::model::limits::MAX_STATES;

const ABSENT: NodeId = NodeId(u32::MAX);
/// The length of `state`. Longer prefixes belong to helper nodes such as `__start0`.
const LONGEST_PREFIX: usize = 5;

#[derive(Default)]
pub(in crate::format) struct NodeNames {
    names: Lists<u8>,
    /// What stands before the number in the first numbered name.
    prefix: Option<Vec<u8>>,
    by_number: Vec<NodeId>,
    by_hash: HashTable<NodeId>,
}

impl NodeNames {
    pub(in crate::format) fn len(&self) -> usize {
        self.names.len()
    }

    pub(in crate::format) fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    #[inline]
    pub(in crate::format) fn get(&self, node: NodeId) -> &[u8] {
        self.names.get(node.index())
    }

    /// The number in `name`, if it is the prefix and a number without leading zeros.
    #[inline]
    fn number(&self, name: &[u8]) -> Option<usize> {
        let prefix = self.prefix.as_deref()?;
        let (head, digits) = name.split_at_checked(prefix.len())?;
        let canonical = matches!(digits, [_] | [b'1'..=b'9', ..]) && digits.len() <= 9;
        if !canonical || !head.iter().eq(prefix) {
            return None;
        }
        digits.iter().try_fold(0, |number, digit| {
            digit.is_ascii_digit().then(|| number * 10 + usize::from(digit - b'0'))
        })
    }

    #[inline]
    fn find_numbered(&self, name: &[u8]) -> Option<NodeId> {
        self.by_number.get(self.number(name)?).copied().filter(|&node| node != ABSENT)
    }

    fn find_hashed(&self, name: &[u8]) -> Option<NodeId> {
        self.by_hash.find(FxBuildHasher.hash_one(name), |&node| self.get(node) == name).copied()
    }

    pub(in crate::format) fn find(&self, name: &[u8]) -> Option<NodeId> {
        self.find_numbered(name).or_else(|| self.find_hashed(name))
    }

    /// The node with this name, which is added if it is new.
    #[inline]
    pub(in crate::format) fn intern(&mut self, name: &[u8]) -> Result<NodeId> {
        self.find_numbered(name).map_or_else(|| self.intern_slowly(name), Ok)
    }

    fn intern_slowly(&mut self, name: &[u8]) -> Result<NodeId> {
        if self.prefix.is_none() {
            let (prefix, digits) = split_number(name);
            if prefix.len() <= LONGEST_PREFIX && !digits.is_empty() {
                self.prefix = Some(prefix.to_vec());
            }
        }
        let known = self.find_hashed(name);
        let node = known.unwrap_or(NodeId(self.len() as u32));
        if known.is_none() {
            if self.len() >= MAX_STATES {
                let message = format!("there are more nodes than the limit of {MAX_STATES}");
                return Err(Error::TooLarge(message));
            }
            self.names.push(name);
        }
        match self.number(name).filter(|number| number / 8 < self.len() + (1 << 14)) {
            Some(number) => {
                if number >= self.by_number.len() {
                    self.by_number.resize(number + 1, ABSENT);
                }
                self.by_number[number] = node;
            }
            None if known.is_none() => {
                let hash = |node: &NodeId| FxBuildHasher.hash_one(self.names.get(node.index()));
                self.by_hash.insert_unique(FxBuildHasher.hash_one(name), node, hash);
            }
            None => {}
        }
        Ok(node)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::NodeNames;

    #[test]
    fn numbers_names_as_a_map_does() {
        for seed in 0..3 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut names, mut map) = (NodeNames::default(), HashMap::new());
            for _ in 0..30_000 {
                // The highest numbers lie beyond the array at first, and within it later.
                let number = [0, 140_000, 999_999_990][rng.usize(..3)] + rng.usize(..1500);
                let name = format!("{}{number}", ["", "s", "s0", "0", "-"][rng.usize(..5)]);
                let found = names.find(name.as_bytes()).map(|node| node.index());
                assert_eq!(found, map.get(&name).copied(), "seed {seed}");
                let (node, next) = (names.intern(name.as_bytes()).unwrap(), map.len());
                assert_eq!(names.get(node), name.as_bytes());
                assert_eq!(node.index(), *map.entry(name).or_insert(next), "seed {seed}");
            }
        }
    }
}

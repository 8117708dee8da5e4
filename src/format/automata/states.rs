//! Gives ids to the named states of an automaton while it is read, and their final order.
//!
//! The states that the file lists come first, in that order. The others follow by the length of
//! their names and then by their bytes, so `q9` is before `q10`. A writer can thus fix the order
//! without a list, and the order of the transitions does not matter.
//!
//! Most files call their states `17` or `q17`. Such a state has its number as its id, and costs one
//! bit. If the numbers have no gaps, no id changes at the end.

use std::cmp::Ordering;

use crate::model::{Lists, Names, StateId, TextTable};

/// Ids below this are the numbers in names. The others count the remaining names from here.
const NUMBERS: usize = 1 << 26;

#[derive(Default)]
pub(crate) struct States {
    /// What precedes the number in the first name that ends in one.
    stem: Option<Vec<u8>>,
    /// A bit for each number that has occurred after the stem.
    seen: Vec<u64>,
    others: TextTable,
    listed: Vec<StateId>,
}

/// The final order of the states.
pub(crate) struct Order {
    seen: Vec<u64>,
    /// The set bits before each word of `seen`, and at the end all of them.
    before: Vec<u32>,
    /// The index for each rank among the ids, or nothing if the two are equal.
    indices: Vec<StateId>,
    pub(crate) count: usize,
    /// How many states the file has listed.
    pub(crate) listed: usize,
    pub(crate) names: Names,
}

/// The order of the states that no list places.
pub(crate) fn by_name(a: &[u8], b: &[u8]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.cmp(b))
}

impl States {
    pub(crate) fn stem(&self) -> Option<&[u8]> {
        self.stem.as_deref()
    }

    /// The state with this name, which is added if it is new.
    pub(crate) fn named(&mut self, name: &[u8]) -> StateId {
        let numbered = self.number(name).and_then(|number| self.numbered(number));
        numbered.unwrap_or_else(|| StateId::new(NUMBERS + self.others.intern(name)))
    }

    /// The state whose name is the stem and `number`, unless that is too high.
    #[inline(always)]
    pub(crate) fn numbered(&mut self, number: u64) -> Option<StateId> {
        let word = (number < NUMBERS as u64).then_some(number as usize / 64)?;
        if self.seen.len() <= word {
            self.seen.resize(word + 1, 0);
        }
        self.seen[word] |= 1 << (number % 64);
        Some(StateId(number as u32))
    }

    /// The number after the stem, if it has no leading zero.
    fn number(&mut self, name: &[u8]) -> Option<u64> {
        let length = name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let (stem, digits) = name.split_at(name.len() - length);
        let is_plain = matches!(digits, [_] | [b'1'..=b'9', ..]) && length < 10;
        let add = |sum, digit: &u8| sum * 10 + u64::from(digit - b'0');
        (is_plain && self.stem.get_or_insert_with(|| stem.to_vec()) == stem)
            .then(|| digits.iter().fold(0, add))
    }

    /// Whether a state has this name, which must not end in a digit.
    pub(crate) fn has(&self, name: &[u8]) -> bool {
        self.others.find(name).is_some()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.seen.is_empty() && self.others.texts.len() == 0
    }

    /// Gives the state with this name the next place.
    pub(crate) fn list(&mut self, name: &[u8]) {
        let state = self.named(name);
        self.listed.push(state);
    }

    /// Adds a state with a new name.
    pub(crate) fn fresh(&mut self) -> StateId {
        let mut name = b"qinit".to_vec();
        while self.has(&name) {
            name.push(b'_');
        }
        self.named(&name)
    }

    pub(crate) fn into_order(self) -> Order {
        let (stem, others) = (self.stem.unwrap_or_default(), self.others.texts);
        let mut before = vec![0];
        before.extend(self.seen.iter().scan(0, |sum, word| {
            *sum += word.count_ones();
            Some(*sum)
        }));
        let (mut names, mut name) = (Lists::default(), stem.clone());
        for (index, mut word) in self.seen.iter().copied().enumerate() {
            while word != 0 {
                let number = index * 64 + word.trailing_zeros() as usize;
                name.truncate(stem.len());
                name.extend(itoa::Buffer::new().format(number).as_bytes());
                names.push(&name);
                word &= word - 1;
            }
        }
        others.iter().for_each(|name| names.push(name));
        let (seen, count, indices) = (self.seen, names.len(), Vec::new());
        let mut order = Order { seen, before, indices, count, listed: 0, names: Names::Numbers(0) };
        if others.len() > 0 || !self.listed.is_empty() {
            order.names = Names::Texts(order.arrange(&names, &self.listed));
        } else if !stem.is_empty() || order.changes_ids() {
            order.names = Names::Texts(names);
        }
        order
    }
}

impl Order {
    /// Puts the `listed` states first and sorts the others. Returns `names` in the new order.
    fn arrange(&mut self, names: &Lists<u8>, listed: &[StateId]) -> Lists<u8> {
        let mut is_placed = vec![false; self.count];
        let mut ranks = Vec::from_iter(listed.iter().map(|&id| self.index(id).index()));
        ranks.retain(|&rank| !std::mem::replace(&mut is_placed[rank], true));
        self.listed = ranks.len();
        ranks.extend((0..self.count).filter(|&rank| !is_placed[rank]));
        ranks[self.listed..].sort_by(|&a, &b| by_name(names.get(a), names.get(b)));
        let mut sorted = Lists::default();
        self.indices = vec![StateId(0); self.count];
        for (index, rank) in ranks.into_iter().enumerate() {
            self.indices[rank] = StateId::new(index);
            sorted.push(names.get(rank));
        }
        sorted
    }

    /// Whether [`Order::index`] may differ from its argument.
    pub(crate) fn changes_ids(&self) -> bool {
        let unused = self.seen.last().map_or(0, |word| word.leading_zeros() as usize);
        !self.indices.is_empty() || 64 * self.seen.len() - unused != self.count
    }

    /// The place in the model of the state that had this id.
    #[inline]
    pub(crate) fn index(&self, id: StateId) -> StateId {
        let rank = match id.index().checked_sub(NUMBERS) {
            Some(other) => self.before[self.seen.len()] + other as u32,
            None => {
                let lower = self.seen[id.index() / 64] & ((1 << (id.0 % 64)) - 1);
                self.before[id.index() / 64] + lower.count_ones()
            }
        };
        self.indices.get(rank as usize).copied().unwrap_or(StateId(rank))
    }
}

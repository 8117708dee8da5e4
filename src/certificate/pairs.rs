//! One relation of a certificate, indexed by both of its sides. It takes 8 bytes per pair and 8
//! per state, and is built by counting sort.

use crate::model::{ActionId, StateId, Step};

/// Pairs of a lower state and an upper state that is claimed to simulate it.
pub(super) struct Pairs {
    by_lower: Rows,
    by_upper: Rows,
}

impl Pairs {
    /// Indexes `pairs`, whose states are below these counts.
    pub(super) fn new(
        pairs: impl Iterator<Item = (StateId, StateId)> + Clone,
        lower_count: usize,
        upper_count: usize,
    ) -> Pairs {
        let by_upper = Rows::new(pairs.clone().map(|(lower, upper)| (upper, lower)), upper_count);
        Pairs { by_lower: Rows::new(pairs, lower_count), by_upper }
    }

    pub(super) fn above(&self, lower: StateId) -> &[StateId] {
        self.by_lower.get(lower)
    }

    pub(super) fn below(&self, upper: StateId) -> &[StateId] {
        self.by_upper.get(upper)
    }

    /// Whether one of `steps`, which are sorted, leads by `action` to a state listed above `lower`.
    /// It goes through the shorter of the two lists, and searches the other.
    pub(super) fn leads_above(&self, steps: &[Step], action: ActionId, lower: StateId) -> bool {
        let offered = |&target: &StateId| {
            steps.binary_search_by_key(&Step { action, target }.key(), |step| step.key()).is_ok()
        };
        let above = self.above(lower);
        if above.len() > 1 {
            let fitting = Step::under(steps, action);
            if fitting.len() < above.len() {
                return fitting.iter().any(|step| self.contains(lower, step.target));
            }
        }
        above.iter().any(offered)
    }

    pub(super) fn contains(&self, lower: StateId, upper: StateId) -> bool {
        let (above, below) = (self.above(lower), self.below(upper));
        if above.len() <= below.len() {
            above.binary_search(&upper).is_ok()
        } else {
            below.binary_search(&lower).is_ok()
        }
    }
}

/// For each first state, the second states of its pairs, in the order they came.
struct Rows {
    bounds: Vec<usize>,
    states: Vec<StateId>,
}

impl Rows {
    fn new(pairs: impl Iterator<Item = (StateId, StateId)> + Clone, count: usize) -> Rows {
        let mut bounds = vec![0; count + 1];
        pairs.clone().for_each(|(first, _)| bounds[first.index() + 1] += 1);
        let mut total = 0;
        for bound in &mut bounds {
            total += std::mem::replace(bound, total);
        }
        let mut states = vec![StateId::default(); total];
        for (first, second) in pairs {
            let next = &mut bounds[first.index() + 1];
            states[*next] = second;
            *next += 1;
        }
        Rows { bounds, states }
    }

    fn get(&self, first: StateId) -> &[StateId] {
        &self.states[self.bounds[first.index()]..self.bounds[first.index() + 1]]
    }
}

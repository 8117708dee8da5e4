//! Traces, failures and divergences, straight from their definitions.
//!
//! What a model can do after a trace depends only on the set of states that the trace leads to. So
//! all traces are covered by visiting each pair of such sets once, shortest trace first.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use simq::{Model, Relation, StateId};

pub type States = BTreeSet<StateId>;
pub type Actions = BTreeSet<Vec<u8>>;
/// A visible step's action, or none for the start, and the propositions that it leads to.
pub type Letter = (Option<Vec<u8>>, Vec<Vec<u8>>);

/// A model as a relation sees it. The internal action is `tau`.
#[derive(Clone, Copy)]
pub struct Observed<'a>(pub &'a Model, pub Relation);

impl Observed<'_> {
    pub fn letter(self, action: Option<&[u8]>, target: StateId) -> Letter {
        (action.map(<[u8]>::to_vec), self.0.propositions(target).map(<[u8]>::to_vec).collect())
    }

    pub fn is_silent(self, source: StateId, action: &[u8], target: StateId) -> bool {
        self.1 != Relation::Trace
            && action == b"tau"
            && self.0.propositions(source).eq(self.0.propositions(target))
    }

    fn silent_targets(self, state: StateId) -> States {
        let steps = self.0.successors(state);
        steps.filter(|step| self.is_silent(state, step.0, step.1)).map(|step| step.1).collect()
    }

    fn closure(self, mut states: States) -> States {
        let mut todo = Vec::from_iter(states.iter().copied());
        while let Some(state) = todo.pop() {
            todo.extend(self.silent_targets(state).into_iter().filter(|&next| states.insert(next)));
        }
        states
    }

    /// The letters that can follow `states`, or else the start, and the states after each.
    pub fn next(self, states: Option<&States>) -> BTreeMap<Letter, States> {
        let mut next: BTreeMap<Letter, States> = BTreeMap::new();
        let mut add =
            |action, target| next.entry(self.letter(action, target)).or_default().insert(target);
        for &state in states.into_iter().flatten() {
            let visible = self.0.successors(state).filter(|s| !self.is_silent(state, s.0, s.1));
            visible.for_each(|(action, target)| _ = add(Some(action), target));
        }
        if states.is_none() {
            self.0.initial_states().iter().for_each(|&state| _ = add(None, state));
        }
        next.into_iter().map(|(letter, targets)| (letter, self.closure(targets))).collect()
    }

    /// The actions of each of `states` that has no silent step. It refuses any set of the others.
    pub fn offers(self, states: &States) -> BTreeSet<Actions> {
        let stable = states.iter().filter(|&&state| self.silent_targets(state).is_empty());
        stable
            .map(|&state| self.0.successors(state).map(|step| step.0.to_vec()).collect())
            .collect()
    }

    /// Whether the relation sees divergence, and one of `states` is on a silent cycle.
    pub fn diverges(self, states: &States) -> bool {
        self.1 == Relation::FailuresDivergence
            && states.iter().any(|state| self.closure(self.silent_targets(*state)).contains(state))
    }
}

/// The visible steps of a shortest trace that shows a behaviour of `lower` which `upper` lacks.
pub fn shortest_difference(lower: &Model, upper: &Model, relation: Relation) -> Option<usize> {
    let has_refusals = [Relation::WeakFailures, Relation::FailuresDivergence].contains(&relation);
    let (lower, upper) = (Observed(lower, relation), Observed(upper, relation));
    let (mut queue, mut seen) = (VecDeque::from([(0, None, None)]), BTreeSet::new());
    while let Some((length, ours, theirs)) = queue.pop_front() {
        let answers = upper.next(theirs.as_ref());
        for (letter, ours) in lower.next(ours.as_ref()) {
            let Some(theirs) = answers.get(&letter) else { return Some(length) };
            if upper.diverges(theirs) || !seen.insert((ours.clone(), theirs.clone())) {
                continue;
            }
            let offers = upper.offers(theirs);
            let refuses_more = |own: &Actions| !offers.iter().any(|offer| offer.is_subset(own));
            if lower.diverges(&ours) || has_refusals && lower.offers(&ours).iter().any(refuses_more)
            {
                return Some(length);
            }
            queue.push_back((length + 1, Some(ours), Some(theirs.clone())));
        }
    }
    None
}

/// Checks that `result` is the smallest deterministic model with the traces of `model`.
pub fn assert_minimal_deterministic(model: &Model, result: &Model, relation: Relation) {
    assert_eq!(shortest_difference(model, result, relation), None, "{relation}");
    assert_eq!(shortest_difference(result, model, relation), None, "{relation}");
    let observed = Observed(result, relation);
    let alone = result.states().map(|state| Some(States::from([state])));
    let rows = Vec::from_iter(alone.chain([None]).map(|states| observed.next(states.as_ref())));
    assert!(rows.iter().flat_map(BTreeMap::values).all(|states| states.len() == 1), "{relation}");
    let letters: usize = rows.iter().map(BTreeMap::len).sum();
    assert_eq!(letters, result.transition_count() + result.initial_states().len(), "{relation}");
    // Deterministic states with the same traces are bisimilar.
    assert_eq!(
        super::naive::smallest(result, Relation::Bisim).0,
        result.state_count(),
        "{relation}"
    );
}

/// Any word over `a` and `b`, and then an action that tells which letter came `distance` steps
/// before. Words lead to 2^`distance` sets of states, of which none includes another.
pub fn marked_letters(distance: usize) -> Vec<(usize, &'static str, usize)> {
    let branch = |first: usize, letter, end| {
        let last = first + distance - 1;
        let rest = (first..last).flat_map(|at| [(at, "a", at + 1), (at, "b", at + 1)]);
        rest.chain([(0, letter, 0), (0, letter, first), (last, end, last + 1)])
    };
    branch(1, "a", "was_a").chain(branch(distance + 2, "b", "was_b")).collect()
}

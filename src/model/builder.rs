//! Collects states, labels and transitions in any order, and normalizes them into a [`Model`]:
//! labels interned and sorted, repeated transitions removed, equal proposition sets shared.

use super::limits::{MAX_LABEL, MAX_STATES, MAX_TRANSITIONS};
use super::{
    ActionId, Graph, Interner, Lists, Model, Names, PropositionId, StateId, Step, Transition,
};
use crate::error::{Error, Result, show};

/// Builds a [`Model`].
///
/// ```
/// let mut builder = simq::ModelBuilder::new();
/// let (idle, busy) = (builder.state("idle"), builder.state("busy"));
/// builder.add_initial(idle);
/// builder.add_proposition(busy, "locked");
/// builder.add_transition(idle, "acquire", busy);
/// builder.add_transition(busy, "release", idle);
/// assert_eq!(builder.build()?.transition_count(), 2);
/// # Ok::<(), simq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ModelBuilder {
    states: usize,
    /// The number that names state 0 while `names` is empty.
    first_number: u32,
    /// Empty, or one name per state.
    names: Interner<u8>,
    actions: Interner<u8>,
    propositions: Interner<u8>,
    holds: Vec<(StateId, PropositionId)>,
    transitions: Vec<Transition>,
    initial: Vec<StateId>,
}

impl ModelBuilder {
    /// A builder without states.
    pub fn new() -> Self {
        Self::default()
    }

    /// A builder with `count` states, named by their indices. [`StateId::new`] gives their ids.
    pub fn with_states(count: usize) -> Self {
        Self::numbered(count, 0)
    }

    /// A builder with `count` states, named by the numbers from `first_number` on.
    pub(crate) fn numbered(count: usize, first_number: u32) -> Self {
        ModelBuilder { states: count, first_number, ..Self::default() }
    }

    /// The state with this name, which is added if it is new.
    pub fn state(&mut self, name: impl AsRef<[u8]>) -> StateId {
        for index in self.names.lists().len()..self.states {
            let number = index as u64 + u64::from(self.first_number);
            self.names.intern(itoa::Buffer::new().format(number).as_bytes());
        }
        let index = self.names.intern(name.as_ref());
        self.states = self.names.lists().len();
        StateId::new(index)
    }

    /// Makes `state` initial. The order of the calls is kept, and repeats count once.
    pub fn add_initial(&mut self, state: StateId) {
        self.initial.push(state);
    }

    /// Makes `proposition` hold in `state`.
    pub fn add_proposition(&mut self, state: StateId, proposition: impl AsRef<[u8]>) {
        let proposition = self.proposition(proposition.as_ref());
        self.push_proposition(state, proposition);
    }

    /// Adds a transition. The empty action stands for none, as in a Kripke structure.
    pub fn add_transition(&mut self, source: StateId, action: impl AsRef<[u8]>, target: StateId) {
        let action = self.action(action.as_ref());
        self.push_transition(source, action, target);
    }

    /// Interns an action. The id is good for this builder only; an unused action is dropped.
    pub(crate) fn action(&mut self, text: &[u8]) -> ActionId {
        ActionId::new(self.actions.intern(text))
    }

    /// Interns a proposition. The id is good for this builder only; the model keeps the
    /// proposition in its table even if it holds nowhere.
    pub(crate) fn proposition(&mut self, text: &[u8]) -> PropositionId {
        PropositionId::new(self.propositions.intern(text))
    }

    pub(crate) fn push_proposition(&mut self, state: StateId, proposition: PropositionId) {
        self.holds.push((state, proposition));
    }

    #[inline]
    pub(crate) fn push_transition(&mut self, source: StateId, action: ActionId, target: StateId) {
        self.transitions.push(Transition { source, step: Step { action, target } });
    }

    /// Finishes the model.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if no state is initial or an id is not this builder's, and
    /// [`Error::TooLarge`] beyond the limits on states, transitions and label length.
    pub fn build(mut self) -> Result<Model> {
        self.validate()?;

        let mut used = vec![false; self.actions.lists().len()];
        self.transitions.iter().for_each(|t| used[t.step.action.index()] = true);
        let (actions, rank) = sorted_actions(self.actions.lists(), &used);
        for transition in &mut self.transitions {
            transition.step.action = rank[transition.step.action.index()];
        }
        let graph = Graph::from_transitions(self.states, self.transitions.iter().copied());
        drop(self.transitions);

        let (propositions, rank) = self.propositions.into_sorted();
        self.holds.iter_mut().for_each(|(_, p)| *p = PropositionId(rank[p.index()]));
        let (proposition_sets, set_of) = proposition_sets(self.states, self.holds);

        let mut seen = rustc_hash::FxHashSet::default();
        self.initial.retain(|&state| seen.insert(state));
        let names = match self.names.lists().len() {
            0 => Names::Numbers(self.first_number),
            _ => Names::Texts(self.names.into_lists()),
        };
        let initial = self.initial;
        Ok(Model {
            graph,
            actions,
            propositions,
            proposition_sets,
            set_of,
            initial,
            names,
            internal: None,
        })
    }

    fn validate(&self) -> Result<()> {
        for (count, limit, what) in [
            (self.states, MAX_STATES, "states"),
            (self.transitions.len(), MAX_TRANSITIONS, "transitions"),
        ] {
            if count > limit {
                return Err(Error::TooLarge(format!(
                    "{count} {what} are more than the limit of {limit}"
                )));
            }
        }
        let tables = [&self.names, &self.actions, &self.propositions];
        let mut texts = tables.iter().flat_map(|table| table.lists().iter());
        if let Some(text) = texts.find(|text| text.len() > MAX_LABEL) {
            let message =
                format!("the label {} is longer than the limit of {MAX_LABEL} bytes", show(text));
            return Err(Error::TooLarge(message));
        }
        let ends = self.transitions.iter().map(|t| t.source.max(t.step.target));
        let mentioned =
            ends.chain(self.holds.iter().map(|h| h.0)).chain(self.initial.iter().copied());
        match mentioned.max() {
            Some(state) if state.index() >= self.states => Err(Error::Invalid(format!(
                "state {} does not exist in a model of {} states",
                state.index(),
                self.states
            ))),
            _ if self.initial.is_empty() => {
                Err(Error::Invalid("the model has no initial state".into()))
            }
            _ => Ok(()),
        }
    }
}

/// The used actions in byte order, and the new id of each.
fn sorted_actions(texts: &Lists<u8>, used: &[bool]) -> (Lists<u8>, Vec<ActionId>) {
    let mut order: Vec<usize> = (0..texts.len()).filter(|&old| used[old]).collect();
    order.sort_unstable_by_key(|&old| texts.get(old));
    let mut sorted = Lists::default();
    let mut rank = vec![ActionId::default(); texts.len()];
    for old in order {
        rank[old] = ActionId::new(sorted.len());
        sorted.push(texts.get(old));
    }
    (sorted, rank)
}

/// The distinct proposition sets in sorted order, the empty one first, and each state's set.
fn proposition_sets(
    states: usize,
    mut holds: Vec<(StateId, PropositionId)>,
) -> (Lists<PropositionId>, Vec<u32>) {
    holds.sort_unstable();
    holds.dedup();
    let mut sets = Interner::default();
    sets.intern(&[]);
    let mut set_of = vec![0; states];
    let mut set = Vec::new();
    for group in holds.chunk_by(|a, b| a.0 == b.0) {
        set.clear();
        set.extend(group.iter().map(|h| h.1));
        set_of[group[0].0.index()] = sets.intern(&set) as u32;
    }
    let (sets, rank) = sets.into_sorted();
    if !holds.is_empty() {
        set_of.iter_mut().for_each(|set| *set = rank[*set as usize]);
    }
    (sets, set_of)
}

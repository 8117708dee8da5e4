//! One type for Kripke structures and labelled transition systems, in flat arrays.

pub(crate) mod automaton;
mod builder;
mod by_state;
mod components;
pub(crate) mod condition;
pub(crate) mod drawn;
mod graph;
mod hash_index;
mod ids;
mod inventory;
pub(crate) mod label;
pub(crate) mod limits;
mod lookup;
pub(crate) mod paths;
mod proposition_sets;
mod relabel;
mod rows;
mod step;
mod summary;
mod table;
mod text_order;
mod text_table;

use std::borrow::Cow;

pub use builder::ModelBuilder;
pub(crate) use by_state::{ByState, starts_from_counts};
pub(crate) use components::components;
pub(crate) use graph::Graph;
pub(crate) use ids::BlockId;
pub use ids::{ActionId, ClassId, PropositionId, StateId};
pub use inventory::{Inventory, Tally};
pub use lookup::Predecessors;
pub(crate) use relabel::PARTIAL_LABEL;
pub(crate) use step::{Step, Transition};
pub use summary::Summary;
pub(crate) use table::{Interner, Lists};
pub(crate) use text_table::TextTable;

use crate::error::{Error, Result};

/// States with sets of propositions, transitions with actions, and one or more initial states.
///
/// A Kripke structure has only the empty action, and a labelled transition system has no
/// propositions. Labels are bytes and are compared as such. [`ModelBuilder`] and
/// [`read`](crate::read) make a model. Its states are then fixed, and [`Model::hide`],
/// [`Model::keep`], [`Model::rename`] and [`Model::observe`] abstract its labels.
///
/// Methods that take a [`StateId`] panic if the model has no such state.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) graph: Graph,
    /// Sorted, distinct, and each on some transition.
    pub(crate) actions: Lists<u8>,
    /// Sorted and distinct. A declared proposition stays here even if it holds nowhere.
    pub(crate) propositions: Lists<u8>,
    /// The propositions in the order of the input, if it lists them. It has no bearing on the
    /// meaning; a writer that numbers propositions follows it.
    pub(crate) listed_order: Lists<u8>,
    /// Sorted, distinct sets, each sorted itself. Set 0 is empty; a set may be unused.
    pub(crate) proposition_sets: Lists<PropositionId>,
    /// Each state's index into `proposition_sets`.
    pub(crate) set_of: Vec<u32>,
    /// Distinct, and not empty.
    pub(crate) initial: Vec<StateId>,
    pub(crate) names: Names,
    /// The internal action, if the user named one.
    pub(crate) internal: Option<Vec<u8>>,
    /// Whether the input itself shows that its `i` is internal, as CADP's files do.
    pub(crate) marks_internal: bool,
    /// The transitions as they were before hiding and renaming, if the user asked to remember them.
    pub(crate) originals: Option<Box<Originals>>,
    /// Set by the readers of automata.
    pub(crate) signature: Option<Box<automaton::Signature>>,
    /// Set by the reader of DOT, and by a reduction of the language.
    pub(crate) drawn: drawn::Drawn,
}

/// A model's transitions at an earlier time, and what has become of their actions.
#[derive(Clone, Debug)]
pub(crate) struct Originals {
    graph: Graph,
    actions: Lists<u8>,
    /// For each of `actions`, the model's action that stands for it now.
    now: Vec<ActionId>,
}

/// What the input called its states.
#[derive(Clone, Debug)]
pub(crate) enum Names {
    /// Consecutive numbers, starting with this one.
    Numbers(u32),
    /// One distinct text per state.
    Texts(Lists<u8>),
}

impl Model {
    /// The start of a model, whose propositions, their sets and `set_of` the caller must fill in.
    pub(crate) fn unlabelled(
        graph: Graph,
        actions: Lists<u8>,
        initial: Vec<StateId>,
        names: Names,
    ) -> Model {
        let (propositions, listed_order, proposition_sets, set_of) = Default::default();
        Model {
            graph,
            actions,
            propositions,
            listed_order,
            proposition_sets,
            set_of,
            initial,
            names,
            internal: None,
            marks_internal: false,
            originals: None,
            signature: None,
            drawn: Default::default(),
        }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.graph.state_count()
    }

    /// The number of distinct transitions.
    pub fn transition_count(&self) -> usize {
        self.graph.transition_count()
    }

    /// All states, by rising index.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        self.graph.states()
    }

    /// The initial states, of which there is at least one.
    pub fn initial_states(&self) -> &[StateId] {
        &self.initial
    }

    /// The action and target of each transition from `state`, sorted in that order.
    pub fn successors(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (&[u8], StateId)> + Clone {
        self.graph.steps(state).iter().map(|step| (self.action(step.action), step.target))
    }

    /// The propositions that hold in `state`, sorted.
    pub fn propositions(&self, state: StateId) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.proposition_ids(state).iter().map(|id| self.propositions.get(id.index()))
    }

    /// The name or number that `state` had in the input.
    pub fn state_name(&self, state: StateId) -> Cow<'_, [u8]> {
        match &self.names {
            Names::Numbers(first) => {
                (u64::from(state.0) + u64::from(*first)).to_string().into_bytes().into()
            }
            Names::Texts(texts) => texts.get(state.index()).into(),
        }
    }

    /// The state with this name. It may take time linear in the number of states.
    pub fn find_state(&self, name: impl AsRef<[u8]>) -> Option<StateId> {
        let name = name.as_ref();
        let index = match &self.names {
            Names::Numbers(first) => {
                str::from_utf8(name).ok()?.parse::<usize>().ok()?.checked_sub(*first as usize)?
            }
            Names::Texts(texts) => texts.iter().position(|text| text == name)?,
        };
        (index < self.state_count()).then(|| StateId::new(index))
    }

    /// Names the internal action, in place of `tau` or `i`.
    pub fn set_internal_action(&mut self, action: impl AsRef<[u8]>) {
        self.internal = Some(action.as_ref().to_vec());
    }

    /// Whether some proposition holds in some state.
    pub(crate) fn has_propositions(&self) -> bool {
        self.set_of.iter().any(|&set| set != 0)
    }

    /// Whether neither the user nor the input has said which action is internal.
    pub(crate) fn internal_is_guessed(&self) -> bool {
        self.internal.is_none() && !self.marks_internal
    }

    /// The internal action, if the model uses it: the one the user named, else `tau` or `i`. In an
    /// automaton, `i` is a letter.
    pub(crate) fn internal_action(&self) -> Result<Option<ActionId>> {
        if let Some(text) = &self.internal {
            return Ok(self.find_action(text));
        }
        match (self.find_action(b"tau"), self.find_action(b"i").filter(|_| self.signature.is_none())) {
            (Some(_), Some(_)) => Err(Error::Invalid(
                "the model uses both \"tau\" and \"i\"; say which is internal with --internal LABEL".into(),
            )),
            (tau, i) => Ok(tau.or(i)),
        }
    }

    /// A model over this one's labels, with numbered states. State `s` of `graph` has the
    /// propositions of this model's state `origins[s]`.
    pub(crate) fn derive(
        &self,
        mut graph: Graph,
        origins: &[StateId],
        initial: Vec<StateId>,
    ) -> Model {
        let mut actions = Lists::default();
        for old in graph.compact_actions(self.actions.len()) {
            actions.push(self.action(old));
        }
        Model {
            graph,
            actions,
            propositions: self.propositions.clone(),
            listed_order: self.listed_order.clone(),
            proposition_sets: self.proposition_sets.clone(),
            set_of: origins.iter().map(|origin| self.set_of[origin.index()]).collect(),
            initial,
            names: Names::Numbers(0),
            internal: self.internal.clone(),
            marks_internal: self.marks_internal,
            originals: None,
            signature: self.signature.clone(),
            drawn: self.drawn.clone(),
        }
    }
}

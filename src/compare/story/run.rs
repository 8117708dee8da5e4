//! The story as users of the library see it: plain data about the two models as they were given.

use std::sync::Arc;

use crate::model::{Model, StateId};

/// A run of two models side by side, from initial states to a place where they differ.
///
/// It is one play of the simulation game, in which the attacker follows the distinguishing formula.
/// Where the defender has several [answers](Round::answers), the story follows one that holds out
/// long. The others fail as well, perhaps in another way, and only the formula covers them all.
///
/// Under a [linear-time](crate::Relation::LINEAR_TIME) relation it is a shortest [trace](Story::is_trace)
/// after which the models differ.
///
/// A *side* is 0 for the first model and 1 for the second, and arrays of two are indexed by it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Story {
    /// The side that picks its initial state first. The formula holds there, and in none of the
    /// other side's initial states.
    pub attacker: usize,
    /// An initial state of each model.
    pub start: [StateId; 2],
    /// The steps that both models take.
    pub rounds: Vec<Round>,
    /// What differs after them.
    pub difference: Difference,
    /// Whether the difference speaks of all the other side's runs with the trace of the attacker's.
    /// The one shown is then only an example, and its answers are not counted.
    pub is_trace: bool,
}

/// One model takes a step, and the other answers with the same action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Round {
    /// The side that moves first.
    pub attacker: usize,
    /// Each model's transitions. The last has the round's action, and any before it are silent.
    /// Under the bisimulations that skip silent steps, all may be silent, or there may be none, and
    /// under the weak ones silent steps may follow the action.
    pub paths: [Arc<[Move]>; 2],
    /// How many states the other side could have answered with, the one shown among them. `None` if
    /// they lie behind so many silent steps that they were not counted. Under the bisimulations
    /// that skip silent steps, equivalent answers count as one.
    pub answers: Option<usize>,
    /// What the other side has to answer.
    pub challenge: Challenge,
}

/// What the attacker of a [`Round`] asks of the other side.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Challenge {
    /// To match its path.
    Path,
    /// To match this transition, which it can take at the end of its silent path. The other side can
    /// do so only after the silent steps shown, and under branching bisimulation those must lead to
    /// an equivalent state. The story goes on from there, and neither side takes the step.
    Before(Box<Move>),
    /// To stay silent for ever. Both paths are silent, and go round a cycle on their way.
    Divergence,
}

/// A transition of one of the two models.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The state that it leaves.
    pub source: StateId,
    /// Its action, as its model spells it.
    pub action: Vec<u8>,
    /// The state that it enters.
    pub target: StateId,
    /// Whether `action` is the internal one.
    pub is_internal: bool,
    /// The action that it had before it was hidden or renamed, if it was and the model
    /// [remembers](crate::Model::remember_actions) that.
    pub original: Option<Vec<u8>>,
}

impl Move {
    /// The transition of `model` by this action.
    pub(in crate::compare) fn new(
        model: &Model,
        source: StateId,
        action: &[u8],
        target: StateId,
        is_internal: bool,
    ) -> Move {
        let original = model.original_action(source, action, target).map(<[u8]>::to_vec);
        Move { source, action: action.to_vec(), target, is_internal, original }
    }
}

/// How a [`Story`] ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Difference {
    /// One model takes a step that the other cannot answer.
    #[non_exhaustive]
    Action {
        /// The side that takes the step.
        attacker: usize,
        /// Its transitions. The last has the action, and any before it are silent.
        path: Arc<[Move]>,
        /// The actions that the other side could answer there, after silent steps if the relation
        /// allows those. After a [trace](Story::is_trace), those of all its runs.
        enabled: Vec<Vec<u8>>,
    },
    /// The two states have different propositions.
    #[non_exhaustive]
    Propositions {
        /// For each side, those that hold on that side alone.
        only: [Vec<Vec<u8>>; 2],
    },
    /// One model can come to a *stable* state, which has no silent step, and refuse a set of actions
    /// there. No stable state of the other refuses that set after the same trace.
    #[non_exhaustive]
    Refusal {
        /// The side that refuses.
        attacker: usize,
        /// Its silent steps to the stable state, if it is not in one yet.
        path: Arc<[Move]>,
        /// The actions of that state.
        offered: Vec<Vec<u8>>,
        /// Some actions that it lacks: one of each of the `other_offers`.
        refused: Vec<Vec<u8>>,
        /// The actions of stable states of the other side. Each of its stable states after the
        /// trace has all actions of one of these.
        other_offers: Vec<Vec<Vec<u8>>>,
    },
    /// One model can stay silent for ever, and the other cannot.
    #[non_exhaustive]
    Divergence {
        /// The side that can.
        attacker: usize,
        /// Its silent steps to the cycle, if it is not on it yet.
        path: Arc<[Move]>,
        /// The silent steps that it can repeat.
        cycle: Arc<[Move]>,
    },
    /// One automaton accepts a word, and the other does not. The story has a round for each letter.
    /// The other side's paths are empty from where none of its runs can still come to accept.
    #[non_exhaustive]
    Word {
        /// The side that accepts.
        attacker: usize,
        /// The letters. In place of a formula, each is one valuation of all variables.
        word: Vec<Vec<u8>>,
        /// The ε-steps from the last round to an accepting state.
        path: Arc<[Move]>,
    },
}

impl Difference {
    /// The difference between a state of each model, by their propositions.
    pub(in crate::compare) fn of_propositions(
        models: [&Model; 2],
        states: [StateId; 2],
    ) -> Difference {
        let sets = [0, 1].map(|side| Vec::from_iter(models[side].propositions(states[side])));
        let only = [0, 1].map(|side| {
            let own = sets[side].iter().filter(|name| sets[1 - side].binary_search(name).is_err());
            own.map(|name| name.to_vec()).collect()
        });
        Difference::Propositions { only }
    }
}

impl Story {
    /// The state of each model after this many rounds.
    pub(super) fn after(&self, rounds: usize) -> [StateId; 2] {
        end_of(self.start, &self.rounds[..rounds])
    }

    /// The state of each model after the last round, where the difference is.
    pub fn end(&self) -> [StateId; 2] {
        self.after(self.rounds.len())
    }
}

/// The state of each model after `rounds` from `start`.
pub(super) fn end_of(start: [StateId; 2], rounds: &[Round]) -> [StateId; 2] {
    [0, 1].map(|side| {
        let last = rounds.iter().rev().find_map(|round| round.paths[side].last());
        last.map_or(start[side], |step| step.target)
    })
}

//! The story as users of the library see it: plain data about the two models as they were given.

use std::sync::Arc;

use crate::model::StateId;

/// A run of two models side by side, from initial states to a place where they differ.
///
/// It is one play of the simulation game, in which the attacker follows the distinguishing formula.
/// Where the defender has several [answers](Round::answers), the story follows one that holds out
/// long. The others fail as well, perhaps in another way, and only the formula covers them all.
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
}

/// One model takes a step, and the other answers with the same action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Round {
    /// The side that moves first.
    pub attacker: usize,
    /// Each model's transitions. The last has the round's action, and any before it are silent.
    pub paths: [Arc<[Move]>; 2],
    /// How many states the other side could have answered with, the one shown among them. `None` if
    /// they lie behind so many silent steps that they were not counted.
    pub answers: Option<usize>,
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
        /// allows those.
        enabled: Vec<Vec<u8>>,
    },
    /// The two states have different propositions.
    #[non_exhaustive]
    Propositions {
        /// For each side, those that hold on that side alone.
        only: [Vec<Vec<u8>>; 2],
    },
}

impl Story {
    /// The state of each model after this many rounds.
    pub(super) fn after(&self, rounds: usize) -> [StateId; 2] {
        let Some(round) = self.rounds[..rounds].last() else { return self.start };
        round.paths.each_ref().map(|path| path[path.len() - 1].target)
    }

    /// The state of each model after the last round, where the difference is.
    pub fn end(&self) -> [StateId; 2] {
        self.after(self.rounds.len())
    }
}

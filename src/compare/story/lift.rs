//! Finds the states and transitions of the two inputs for a play between their classes.
//!
//! The game has only undominated steps, and each state of a class has all of them: a step by the
//! same action into the same class. Under a weak relation silent steps come first, and a
//! breadth-first search finds the fewest. It enters only states whose class has the step too.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::path::shortest_path;
use super::play::Exchange;
use super::run::{Challenge, Difference, Move, Round, Story};
use crate::compare::game::Game;
use crate::compare::union::{Union, visible_text};
use crate::model::{ActionId, ClassId, Model, StateId, Step};

/// The answers behind silent steps are counted until that has taken this many looks at a step, and
/// [`LOOKS_PER_TRANSITION`] more. Counting them in every round could take quadratic time.
const LEAST_LOOKS: usize = 1_000_000;
const LOOKS_PER_TRANSITION: usize = 8;

/// The story of a play whose first exchange picks the initial classes, with the model on side
/// `lower` below. `class_of` has the class of each state of the union.
pub(in crate::compare) fn lift(
    union: &Union,
    class_of: &[ClassId],
    game: &Game,
    lower: usize,
    play: &[Exchange],
) -> Story {
    let mut inputs = [0, 1].map(|side| Input::new(union, side, class_of, game));
    let start = [0, 1].map(|side| {
        let class = if side == lower { Some(play[0].step.target) } else { play[0].answer };
        let mut initial = union.sides()[side].initial.iter().copied();
        initial.find(|&s| Some(inputs[side].class(s)) == class).expect("the class is initial")
    });
    let (mut states, mut rounds) = (start, Vec::with_capacity(play.len()));
    for &Exchange { from_above, step, answer } in &play[1..] {
        let attacker = lower ^ usize::from(from_above);
        let defender = 1 - attacker;
        let path = inputs[attacker].path(states[attacker], step);
        let Some(target) = answer else {
            let enabled = inputs[defender].enabled(states[defender]);
            let difference = Difference::Action { attacker, path, enabled };
            return Story { attacker: lower, start, rounds, difference, is_trace: false };
        };
        let answers = inputs[defender].answers(states[defender], step.action);
        let mut paths = [path, inputs[defender].path(states[defender], Step { target, ..step })];
        paths.rotate_left(attacker);
        states = paths.each_ref().map(|path| path[path.len() - 1].target);
        rounds.push(Round { attacker, paths, answers, challenge: Challenge::Path });
    }
    let difference = Difference::of_propositions(union.sides(), states);
    Story { attacker: lower, start, rounds, difference, is_trace: false }
}

/// One of the two models, beside the game.
struct Input<'a> {
    model: &'a Model,
    game: &'a Game<'a>,
    image: &'a [StateId],
    class_of: &'a [ClassId],
    /// The model's own number for each action of the game.
    actions: Vec<Option<ActionId>>,
    internal: Option<ActionId>,
    /// A long play may pass one place many times. It shares the path, which may be long too.
    paths: FxHashMap<(StateId, Step), Arc<[Move]>>,
    answers: FxHashMap<(StateId, ActionId), usize>,
    /// The looks that are left for counting answers.
    budget: usize,
}

impl<'a> Input<'a> {
    fn new(union: &'a Union, side: usize, class_of: &'a [ClassId], game: &'a Game<'a>) -> Self {
        let model = union.sides()[side];
        let internal = model.internal_action().ok().flatten();
        let number = |action| visible_text(action).map_or(internal, |text| model.find_action(text));
        let actions = game.labels.actions.iter().map(number).collect();
        let budget = LEAST_LOOKS + LOOKS_PER_TRANSITION * model.transition_count();
        let (image, (paths, answers)) = (&union.images[side], Default::default());
        Input { model, game, image, class_of, actions, internal, paths, answers, budget }
    }

    /// The state of the game that stands for `state`.
    fn class(&self, state: StateId) -> StateId {
        self.class_of[self.image[state.index()].index()].as_state()
    }

    fn is_silent(&self, source: StateId, step: Step) -> bool {
        self.game.rules.is_weak && self.model.is_silent(self.internal, source, step)
    }

    /// The steps of `state` by an action of the game.
    fn visible_steps(&self, state: StateId, action: ActionId) -> impl Iterator<Item = Step> {
        let steps = self.actions[action.index()].map(|own| self.model.graph.steps_by(state, own));
        steps.into_iter().flatten().copied().filter(move |&step| !self.is_silent(state, step))
    }

    fn silent_steps(&self, state: StateId) -> impl Iterator<Item = Step> {
        let silent = self.internal.filter(|_| self.game.rules.is_weak);
        let steps = silent.map(|action| self.model.graph.steps_by(state, action));
        steps.into_iter().flatten().copied().filter(move |&step| self.is_silent(state, step))
    }

    /// A shortest path from `source` that takes a step of the game.
    fn path(&mut self, source: StateId, wanted: Step) -> Arc<[Move]> {
        if let Some(path) = self.paths.get(&(source, wanted)) {
            return path.clone();
        }
        let can_take = |s| self.game.graph.steps(self.class(s)).binary_search(&wanted).is_ok();
        let silent = |state| self.silent_steps(state).filter(|step| can_take(step.target));
        let last = |state| {
            self.visible_steps(state, wanted.action)
                .find(|step| self.class(step.target) == wanted.target)
        };
        let steps = shortest_path(source, silent, last);
        let path: Arc<[Move]> = steps.map(|(state, step)| self.transition(state, step)).collect();
        self.paths.insert((source, wanted), path.clone());
        path
    }

    fn transition(&self, source: StateId, step: Step) -> Move {
        let is_internal = Some(step.action) == self.internal;
        Move::new(self.model, source, self.model.action(step.action), step.target, is_internal)
    }

    /// The number of states that `source` can answer an action of the game with, within the budget.
    fn answers(&mut self, source: StateId, action: ActionId) -> Option<usize> {
        if self.silent_steps(source).next().is_none() {
            return Some(self.visible_steps(source, action).count());
        }
        if let Some(&count) = self.answers.get(&(source, action)) {
            return Some(count);
        }
        let (mut seen, mut targets) = (FxHashSet::from_iter([source]), FxHashSet::default());
        let mut stack = vec![source];
        while let Some(state) = stack.pop() {
            self.budget = self.budget.checked_sub(self.model.graph.steps(state).len())?;
            targets.extend(self.visible_steps(state, action).map(|step| step.target));
            let can_answer = |s| !self.game.graph.steps_by(self.class(s), action).is_empty();
            let onward = self.silent_steps(state).map(|step| step.target);
            stack.extend(onward.filter(|&next| can_answer(next) && seen.insert(next)));
        }
        self.answers.insert((source, action), targets.len());
        Some(targets.len())
    }

    /// The actions that `state` can answer, in byte order.
    fn enabled(&self, state: StateId) -> Vec<Vec<u8>> {
        let branches = self.game.graph.branches(self.class(state));
        let mut own = Vec::from_iter(branches.filter_map(|b| self.actions[b[0].action.index()]));
        own.sort_unstable();
        own.into_iter().map(|action| self.model.action(action).to_vec()).collect()
    }
}

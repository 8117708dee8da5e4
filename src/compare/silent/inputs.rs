//! Finds the states and transitions of an input for a path in the quotient.
//!
//! The quotient has no step that other paths imply. So from each state of a class, silent steps
//! within that class lead to each of its steps, and in a class that diverges they never end.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::quotient::Quotient;
use crate::compare::story::{Move, shortest_path};
use crate::compare::union::{Union, visible};
use crate::model::{ActionId, ClassId, Model, StateId, Step};
use crate::weak::{DIVERGES, SILENT};

/// A path of more transitions than this is shared by the rounds that take it.
const MOST_UNSHARED: usize = 4;

/// One of the two models, beside the quotient.
pub(super) struct Input<'a> {
    pub(super) model: &'a Model,
    quotient: &'a Quotient<'a>,
    image: &'a [StateId],
    class_of: &'a [ClassId],
    /// The quotient's action for each of the model's, unless no reachable step has it.
    actions: Vec<Option<ActionId>>,
    paths: FxHashMap<(StateId, Vec<Step>), Arc<[Move]>>,
}

impl<'a> Input<'a> {
    pub(super) fn new(
        union: &'a Union,
        side: usize,
        class_of: &'a [ClassId],
        quotient: &'a Quotient<'a>,
    ) -> Self {
        let model = union.sides()[side];
        let action = |text| match union.hides_actions || Some(text) == union.internal[side] {
            true => Some(quotient.internal),
            false => quotient.labels.find_action(visible(text)),
        };
        let actions = model.actions.iter().map(action).collect();
        let (image, paths) = (&union.images[side], FxHashMap::default());
        Input { model, quotient, image, class_of, actions, paths }
    }

    /// The state of the quotient that stands for `state`.
    pub(super) fn class(&self, state: StateId) -> StateId {
        self.quotient.image[self.class_of[self.image[state.index()].index()].index()]
    }

    /// The distinct states of the quotient that stand for initial ones.
    pub(super) fn initial(&self) -> Vec<StateId> {
        let mut classes = Vec::from_iter(self.model.initial.iter().map(|&state| self.class(state)));
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// The model's spellings of these sorted actions of the quotient, in byte order.
    pub(super) fn spell(&self, actions: &[ActionId]) -> Vec<Vec<u8>> {
        let is_meant = |own: &Option<_>| own.is_some_and(|own| actions.binary_search(&own).is_ok());
        let texts = self.model.actions.iter().zip(&self.actions);
        texts.filter(|(_, own)| is_meant(own)).map(|(text, _)| text.to_vec()).collect()
    }

    /// The steps of `state` that are `wanted` in the quotient.
    fn steps_as(&self, state: StateId, wanted: Step) -> impl Iterator<Item = Step> {
        let set = |state: StateId| self.model.set_of[state.index()];
        self.model.graph.steps(state).iter().copied().filter(move |step| {
            let action = self.actions[step.action.index()];
            let is_silent =
                action == Some(self.quotient.internal) && set(state) == set(step.target);
            let action = if is_silent { Some(SILENT) } else { action };
            action == Some(wanted.action) && self.class(step.target) == wanted.target
        })
    }

    fn inert_steps(&self, state: StateId) -> impl Iterator<Item = Step> {
        self.steps_as(state, Step { action: SILENT, target: self.class(state) })
    }

    /// A path from `start` that takes these steps of the quotient. It goes once round a cycle for a
    /// step `DIVERGES`.
    pub(super) fn path(&mut self, start: StateId, steps: Vec<Step>) -> Arc<[Move]> {
        let key = (start, steps);
        if let Some(path) = self.paths.get(&key) {
            return path.clone();
        }
        let mut moves: Vec<Move> = Vec::new();
        for &step in &key.1 {
            let state = moves.last().map_or(start, |last| last.target);
            match step.action {
                DIVERGES => moves.extend(self.lasso(state).into_iter().flatten()),
                _ => self.take(state, step, &mut moves),
            }
        }
        let path: Arc<[Move]> = moves.into();
        if path.len() > MOST_UNSHARED {
            self.paths.insert(key, path.clone());
        }
        path
    }

    /// Adds to `moves` a shortest path from `start` that takes one step of the quotient.
    fn take(&self, start: StateId, wanted: Step, moves: &mut Vec<Move>) {
        let last = |state| self.steps_as(state, wanted).next();
        let steps = shortest_path(start, |state| self.inert_steps(state), last);
        moves.extend(steps.map(|step| self.transition(step)));
    }

    /// Silent steps from `state`, whose class diverges, and a silent cycle at their end.
    pub(super) fn lasso(&self, mut state: StateId) -> [Vec<Move>; 2] {
        let (mut moves, mut places) = (Vec::new(), FxHashMap::default());
        while let Entry::Vacant(place) = places.entry(state) {
            place.insert(moves.len());
            let step =
                self.inert_steps(state).min_by_key(|step| !places.contains_key(&step.target));
            moves.push(self.transition((state, step.expect("the class diverges"))));
            state = moves[moves.len() - 1].target;
        }
        let cycle = moves.split_off(places[&state]);
        [moves, cycle]
    }

    fn transition(&self, (source, step): (StateId, Step)) -> Move {
        let is_internal = self.actions[step.action.index()] == Some(self.quotient.internal);
        Move::new(self.model, source, self.model.action(step.action), step.target, is_internal)
    }
}

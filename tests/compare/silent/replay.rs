//! Replays a story on the models that it speaks of.

use std::collections::BTreeSet;

use simq::{Challenge, Difference, Model, Move, Relation, StateId, Story};

use crate::common::{bisimilar, naive};

/// One of the two models, as a relation sees it. A visible internal step has the action `tau`.
#[derive(Clone, Copy)]
struct Side<'a>(&'a Model, Relation);

impl<'a> Side<'a> {
    fn is_internal(self, action: &[u8]) -> bool {
        self.1 == Relation::Stuttering || crate::internal(self.0) == Some(action)
    }

    /// The action of a step, unless it is silent.
    fn seen(self, source: StateId, (action, target): (&'a [u8], StateId)) -> Option<&'a [u8]> {
        let keeps = self.0.propositions(source).eq(self.0.propositions(target));
        if self.is_internal(action) { (!keeps).then_some(b"tau") } else { Some(action) }
    }

    /// Checks that `path` is real, moves `state` along it, and returns its visible actions.
    fn follow(self, state: &mut StateId, path: &'a [Move]) -> Vec<&'a [u8]> {
        let mut actions = Vec::new();
        for step in path {
            assert_eq!((step.source, step.is_internal), (*state, self.is_internal(&step.action)));
            assert!(self.0.successors(*state).any(|to| to == (&step.action, step.target)));
            actions.extend(self.seen(*state, (&step.action, step.target)));
            *state = step.target;
        }
        actions
    }

    fn after(self, state: StateId, action: Option<&'a [u8]>) -> impl Iterator<Item = StateId> {
        let steps = self.0.successors(state).filter(move |&step| self.seen(state, step) == action);
        steps.map(|step| step.1)
    }

    fn closure(self, state: StateId) -> BTreeSet<StateId> {
        let (mut seen, mut todo) = (BTreeSet::new(), vec![state]);
        while let Some(state) = todo.pop() {
            todo.extend(seen.insert(state).then(|| self.after(state, None)).into_iter().flatten());
        }
        seen
    }

    fn diverges(self, state: StateId) -> bool {
        let mut able = self.closure(state);
        loop {
            let before = able.clone();
            able.retain(|&state| self.after(state, None).any(|next| before.contains(&next)));
            if able == before {
                return !able.is_empty();
            }
        }
    }
}

/// Checks that the story is a run of both models to a real difference, and that the states between
/// its rounds are not `related`.
pub fn check(
    story: &Story,
    models: [&Model; 2],
    relation: Relation,
    related: Option<&naive::Table>,
) {
    let (sides, mut states) = (models.map(|model| Side(model, relation)), story.start);
    let sets =
        |states: [StateId; 2]| [0, 1].map(|s| Vec::from_iter(models[s].propositions(states[s])));
    let differ = |[s, t]: [StateId; 2]| related.is_none_or(|table| !table[s.index()][t.index()]);
    assert!((0..2).all(|side| models[side].initial_states().contains(&states[side])));
    for round in &story.rounds {
        assert!(differ(states) && sets(states)[0] == sets(states)[1]);
        let (attacker, defender, before) = (round.attacker, 1 - round.attacker, states);
        let actions = [0, 1].map(|side| sides[side].follow(&mut states[side], &round.paths[side]));
        assert!(actions[0] == actions[1] && actions[0].len() <= 1 && states != before);
        match &round.challenge {
            Challenge::Path => {}
            Challenge::Before(step) => {
                assert!(actions[0].is_empty() && !bisimilar::is_weak(relation));
                let mut state = states[attacker];
                let action = sides[attacker].follow(&mut state, std::slice::from_ref(step)).pop();
                let mut sources = sides[defender].closure(states[defender]).into_iter();
                assert!(sources.any(|source| sides[defender].after(source, action).count() > 0));
            }
            Challenge::Divergence => {
                assert!(actions[0].is_empty() && bisimilar::keeps_divergence(relation));
                for path in &round.paths {
                    let sources = BTreeSet::from_iter(path.iter().map(|step| step.source));
                    assert!(
                        sources.len() < path.len()
                            || sources.contains(&path[path.len() - 1].target)
                    );
                }
            }
            other => panic!("{other:?}"),
        }
        // If there was no choice, all other answers are equivalent to the one shown.
        if let (Some(1), &[action]) = (round.answers, &actions[0][..]) {
            let sources = sides[defender].closure(before[defender]).into_iter();
            for target in sources.flat_map(|source| sides[defender].after(source, Some(action))) {
                let mut pair = states;
                pair[defender] = target;
                assert!(differ(pair));
            }
        }
    }
    assert!(story.end() == states && differ(states));
    let sets = sets(states);
    match &story.difference {
        &Difference::Action { attacker, ref path, ref enabled, .. } => {
            let (silent, last) = path.split_at(path.len() - 1);
            assert!(sides[attacker].follow(&mut states[attacker], silent).is_empty());
            let action = sides[attacker].follow(&mut states[attacker], last)[0];
            let (side, mut actions) = (sides[1 - attacker], BTreeSet::new());
            for state in side.closure(states[1 - attacker]) {
                actions.extend(side.0.successors(state).filter_map(|step| side.seen(state, step)));
            }
            assert!(!actions.contains(action) && actions.into_iter().eq(enabled));
        }
        &Difference::Divergence { attacker, ref path, ref cycle, .. } => {
            assert!(bisimilar::keeps_divergence(relation));
            for silent in [path, cycle] {
                assert!(sides[attacker].follow(&mut states[attacker], silent).is_empty());
            }
            assert_eq!(states[attacker], cycle[0].source);
            assert!(!sides[1 - attacker].diverges(states[1 - attacker]));
        }
        Difference::Propositions { only, .. } => {
            assert_ne!(sets[0], sets[1]);
            for side in 0..2 {
                assert!(sets[side].iter().filter(|p| !sets[1 - side].contains(p)).eq(&only[side]));
            }
        }
        other => panic!("{other:?}"),
    }
    let has_choice = story.rounds.iter().any(|round| round.answers != Some(1))
        || models[1 - story.attacker].initial_states().len() > 1;
    assert_eq!(story.describe(models, ["A", "B"]).contains("no proof"), has_choice);
}

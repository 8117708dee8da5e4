//! The relations and the smallest model, straight from their definitions.

use std::collections::BTreeSet;

use simq::{Model, Relation, StateId};

use super::bisimilar;

/// `table[s][t]` says that state `t` of one model is above state `s` of another, or the same.
pub type Table = Vec<Vec<bool>>;

/// The steps of a state that `relation` sees. For weak simulation those are `tau* a`, where a
/// `tau` that changes propositions is visible.
pub fn steps(model: &Model, state: StateId, relation: Relation) -> BTreeSet<(&[u8], usize)> {
    let (mut seen, mut todo, mut found) = (BTreeSet::from([state]), vec![state], BTreeSet::new());
    while let Some(from) = todo.pop() {
        for (action, target) in model.successors(from) {
            let same = model.propositions(from).eq(model.propositions(target));
            if !(relation == Relation::WeakSim && action == b"tau" && same) {
                found.insert((action, target.index()));
            } else if seen.insert(target) {
                todo.push(target);
            }
        }
    }
    found
}

/// The greatest relation of this kind from the states of `lower` to those of `upper`.
pub fn between(lower: &Model, upper: &Model, relation: Relation) -> Table {
    if bisimilar::RELATIONS.contains(&relation) {
        return bisimilar::between(lower, upper, relation);
    }
    let left: Vec<_> = lower.states().map(|s| steps(lower, s, relation)).collect();
    let right: Vec<_> = upper.states().map(|t| steps(upper, t, relation)).collect();
    let same = |s, t| lower.propositions(s).eq(upper.propositions(t));
    let mut table: Table =
        lower.states().map(|s| upper.states().map(|t| same(s, t)).collect()).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (s, moves) in left.iter().enumerate() {
            for (t, answers) in right.iter().enumerate() {
                if !table[s][t] {
                    continue;
                }
                let forth =
                    moves.iter().all(|x| answers.iter().any(|y| x.0 == y.0 && table[x.1][y.1]));
                let back = answers.iter().all(|y| match relation {
                    Relation::Bisim => moves.iter().any(|x| x.0 == y.0 && table[x.1][y.1]),
                    Relation::ReadySim => moves.iter().any(|x| x.0 == y.0),
                    Relation::Sim | Relation::WeakSim => true,
                    other => panic!("{other} has no twin yet"),
                });
                if !(forth && back) {
                    table[s][t] = false;
                    changed = true;
                }
            }
        }
    }
    table
}

/// Whether each initial state of `lower` is below some initial state of `upper`.
pub fn below(lower: &Model, upper: &Model, relation: Relation) -> bool {
    let table = between(lower, upper, relation);
    lower
        .initial_states()
        .iter()
        .all(|s| upper.initial_states().iter().any(|t| table[s.index()][t.index()]))
}

/// Whether each model is below the other.
pub fn equivalent(a: &Model, b: &Model, relation: Relation) -> bool {
    below(a, b, relation) && below(b, a, relation)
}

/// The numbers of states, transitions and initial states of the smallest equivalent model.
pub fn smallest(model: &Model, relation: Relation) -> (usize, usize, usize) {
    if bisimilar::RELATIONS.contains(&relation) {
        return bisimilar::smallest(model, relation);
    }
    let le = between(model, model, relation);
    let class = |s: usize| (0..=s).find(|&t| le[s][t] && le[t][s]).unwrap();
    let maximal = |all: Vec<(&[u8], usize)>| -> BTreeSet<(Vec<u8>, usize)> {
        let beaten =
            |x: &(&[u8], usize)| all.iter().any(|y| x.0 == y.0 && le[x.1][y.1] && !le[y.1][x.1]);
        all.iter().filter(|x| !beaten(x)).map(|x| (x.0.to_vec(), class(x.1))).collect()
    };
    let initial = maximal(model.initial_states().iter().map(|s| (&b""[..], s.index())).collect());
    let mut seen: BTreeSet<usize> = initial.iter().map(|x| x.1).collect();
    let mut todo: Vec<usize> = seen.iter().copied().collect();
    let mut transitions = 0;
    while let Some(state) = todo.pop() {
        let kept = maximal(steps(model, StateId::new(state), relation).into_iter().collect());
        transitions += kept.len();
        todo.extend(kept.iter().map(|x| x.1).filter(|&target| seen.insert(target)));
    }
    (seen.len(), transitions, initial.len())
}

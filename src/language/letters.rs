//! The classes of letters that an automaton tells apart, so that each class can cost as one letter.

use rustc_hash::FxHashMap;

use crate::hash::mix;
use crate::model::{ActionId, Graph, Step};
use crate::partition::Partition;

/// Classes of the actions below `bound`, taken as states, whose members have the same edges. A
/// hash proposes them and a second pass tests them, so a collision only leaves a class split.
pub(crate) fn classes(graph: &Graph, bound: usize) -> Partition {
    classes_by(graph, bound, mix)
}

fn classes_by(graph: &Graph, bound: usize, hash: impl Fn(u64) -> u64) -> Partition {
    let mut keys = vec![(0u32, 0u64); bound];
    for state in graph.states() {
        for step in graph.steps(state) {
            let (count, sum) = &mut keys[step.action.index()];
            *count += 1;
            *sum = sum.wrapping_add(hash(u64::from(state.0) << 32 | u64::from(step.target.0)));
        }
    }
    let mut first = FxHashMap::default();
    let leaders = keys.iter().enumerate().map(|(action, key)| *first.entry(key).or_insert(action));
    let mut leaders = Vec::from_iter(leaders);

    // A leader has as many edges as its members, so it is enough that it has all of theirs.
    if first.len() < bound {
        let mut last_branch: Vec<(_, &[Step])> = vec![(None, &[]); bound];
        for state in graph.states() {
            for branch in graph.branches(state) {
                let action = branch[0].action.index();
                last_branch[action] = (Some(state), branch);
                let (source, other) = last_branch[leaders[action]];
                let targets = branch.iter().map(|step| step.target);
                if source != Some(state) || !targets.eq(other.iter().map(|step| step.target)) {
                    leaders[action] = action;
                }
            }
        }
    }
    Partition::from_keys(leaders.into_iter(), bound)
}

/// `graph` with one action for each of its `classes`, which has the number of that class.
pub(crate) fn merged(graph: &Graph, classes: &Partition) -> Graph {
    let mut renamed = vec![None; classes.state_count()];
    for (class, leader) in classes.leaders().iter().enumerate() {
        renamed[leader.index()] = Some(ActionId::new(class));
    }
    let keep = |step: &Step| Some(Step { action: renamed[step.action.index()]?, ..*step });
    let room = graph.all_steps().iter().filter_map(keep).count();
    let mut merged = Graph::with_capacity(graph.state_count(), room);
    graph.states().for_each(|state| merged.push_state(graph.steps(state).iter().filter_map(keep)));
    merged
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random;

    #[test]
    fn letters_share_a_class_exactly_if_they_have_the_same_edges() {
        random::for_models(500, 4, |model, seed| {
            // Each action gets a twin, which lacks the steps of one state in half of the cases.
            let (count, mut graph) = (model.actions.len(), Graph::with_capacity(0, 0));
            for state in model.states() {
                let steps = model.graph.steps(state).iter().copied();
                let twin = |s: Step| Step { action: ActionId::new(s.action.index() + count), ..s };
                let twins = steps.clone().map(twin).filter(|_| state.0 != seed as u32 % 6);
                graph.push_state(steps.chain(twins));
            }
            let edges = |action: usize| {
                let own = graph.transitions().filter(|edge| edge.step.action.index() == action);
                Vec::from_iter(own.map(|edge| (edge.source, edge.step.target)))
            };
            let [exact, colliding] =
                [classes(&graph, 2 * count), classes_by(&graph, 2 * count, |_| 0)];
            for (a, b) in (0..2 * count).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let together = |classes: &Partition| classes.classes()[a] == classes.classes()[b];
                assert_eq!(together(&exact), edges(a) == edges(b), "seed {seed}");
                assert!(!together(&colliding) || edges(a) == edges(b), "seed {seed}");
            }
        });
    }
}

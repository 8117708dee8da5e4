//! A formula that is linear in the history, after Korver: each class is described exactly, by the
//! tests that its states have passed and failed. It is long, but takes no search.

use super::history::{Class, History, Split, Test};
use super::logic::Logic;
use super::quotient::Quotient;
use crate::compare::formula::{NodeId, Nodes, Operator};
use crate::model::{ActionId, StateId};
use crate::weak::{DIVERGES, Matching, SILENT};

/// A formula that holds in `state` and in none of `others`.
pub(super) fn formula(
    quotient: &Quotient,
    history: &History,
    state: StateId,
    others: &[StateId],
) -> (Nodes, NodeId) {
    let partings = Vec::from_iter(others.iter().map(|&other| history.parting(state, other)));
    let splits = history.splits();
    let mut is_needed = vec![false; splits.len()];
    partings.iter().for_each(|&split| is_needed[split] = true);
    for (number, split) in splits.iter().enumerate().rev() {
        if let Some(test) = is_needed[number].then_some(split.test) {
            let goal = if let Test::Reaches(_, goal) = test { goal.split() } else { None };
            goal.into_iter().chain(split.class.split()).for_each(|older| is_needed[older] = true);
        }
    }

    let mut nodes = Nodes::default();
    // For each class, its description and the negation of that; and the same for its last test.
    let mut members = vec![[None; 2]; 2 * splits.len() + 1];
    let mut tests = members.clone();
    // For each class, the class of all states with its propositions.
    let mut labelled = vec![0; members.len()];
    let mut lasting = vec![[Vec::new(), Vec::new()]; history.traces.len()];
    for (number, &Split { class, test }) in splits.iter().enumerate().filter(|s| is_needed[s.0]) {
        let passing = Class::passing(number).index();
        for sign in 0..2 {
            let mut logic = Logic { nodes: &mut nodes, is_negated: sign == 1 };
            let exactly = |class: usize| members[class][sign].as_slice();
            let alike = |class: Class| exactly(labelled[class.index()]);
            let node = match (test, quotient.matching) {
                (Test::Has(proposition), _) => logic.add(Operator::Has(proposition), &[]),
                (Test::Lasts { traces, length }, _) => {
                    let actions = &history.traces[traces].actions;
                    lasts(&mut logic, actions, length as usize, &mut lasting[traces][sign])
                }
                (Test::Reaches(action, goal), matching) => {
                    let goal_itself = exactly(goal.index());
                    let (hold, then) = match matching {
                        Matching::Branching => (exactly(class.index()), goal_itself.to_vec()),
                        Matching::Weak => {
                            (alike(class), vec![logic.reach(alike(goal), goal_itself)])
                        }
                    };
                    if action == SILENT || action == quotient.internal {
                        logic.reach(hold, &then)
                    } else if action == DIVERGES {
                        let diverges = logic.add(Operator::Diverges, &[hold, &then].concat());
                        logic.reach(hold, &[diverges])
                    } else {
                        let step = logic.add(Operator::Diamond(action), &then);
                        logic.reach_within(hold, &[step])
                    }
                }
            };
            (tests[passing][sign], tests[passing + 1][1 - sign]) = (Some(node), Some(node));
        }
        for part in [passing, passing + 1] {
            members[part] = [0, 1].map(|sign| {
                let both = [members[class.index()][sign], tests[part][sign]];
                let mut logic = Logic { nodes: &mut nodes, is_negated: sign == 1 };
                Some(logic.all(&Vec::from_iter(both.into_iter().flatten())))
            });
            labelled[part] = if let Test::Has(_) = test { part } else { labelled[class.index()] };
        }
    }
    let verdicts = partings.iter().filter_map(|&split| {
        let passing = Class::passing(split);
        tests[passing.index()][usize::from(!history.contains(passing, state))]
    });
    let root = nodes.add(Operator::And, &mut verdicts.collect());
    (nodes, root)
}

/// The formula for a trace of `length` steps by `actions`. `known` keeps them, from one step up.
fn lasts(
    logic: &mut Logic,
    actions: &[ActionId],
    length: usize,
    known: &mut Vec<NodeId>,
) -> NodeId {
    while known.len() < length {
        let rest = known.last().copied();
        let steps = actions.iter().map(|&a| logic.add(Operator::Diamond(a), rest.as_slice()));
        let steps = Vec::from_iter(steps);
        let step = if let [only] = steps[..] { only } else { logic.add(Operator::Or, &steps) };
        known.push(logic.reach(&[], &[step]));
    }
    known[length - 1]
}

//! The bisimulations with silent steps, straight from their definitions, on pairs of states.
//! `naive` hands these relations on to here. The internal action is `tau`.

use std::collections::BTreeSet;

use simq::{Model, Relation, StateId};

/// The relations that are defined here.
pub const RELATIONS: [Relation; 5] = [
    Relation::BranchingBisim,
    Relation::DpBranchingBisim,
    Relation::WeakBisim,
    Relation::DpWeakBisim,
    Relation::Stuttering,
];

/// Whether an answer may change its class by silent steps, before its action and after it.
pub fn is_weak(relation: Relation) -> bool {
    matches!(relation, Relation::WeakBisim | Relation::DpWeakBisim)
}

/// Whether staying silent for ever within a class tells states apart.
pub fn keeps_divergence(relation: Relation) -> bool {
    matches!(relation, Relation::DpBranchingBisim | Relation::DpWeakBisim | Relation::Stuttering)
}

/// An action, which a silent step lacks, and a target.
type Step<'a> = (Option<&'a [u8]>, usize);

/// The steps of each state, and the states that it reaches by any number of silent ones.
struct System<'a> {
    steps: Vec<BTreeSet<Step<'a>>>,
    after_silence: Vec<BTreeSet<usize>>,
}

impl<'a> System<'a> {
    fn of(model: &'a Model, relation: Relation) -> Self {
        let step = |source, (action, target): (&'a [u8], StateId)| {
            let action: &[u8] = if relation == Relation::Stuttering { b"tau" } else { action };
            let is_silent =
                action == b"tau" && model.propositions(source).eq(model.propositions(target));
            ((!is_silent).then_some(action), target.index())
        };
        let steps = |source| model.successors(source).map(|next| step(source, next)).collect();
        System::new(model.states().map(steps).collect())
    }

    fn new(steps: Vec<BTreeSet<Step<'a>>>) -> Self {
        let after_silence =
            (0..steps.len()).map(|state| reach(&steps, [state], |step| step.0.is_none())).collect();
        System { steps, after_silence }
    }

    /// Where the steps of `state` under `action` lead.
    fn after(&self, state: usize, action: Option<&[u8]>) -> impl Iterator<Item = usize> {
        self.steps[state].iter().filter(move |step| step.0 == action).map(|step| step.1)
    }

    /// Whether `silent* action silent*` leads from `state` to a goal. `silent*` alone answers silence.
    fn answers_weakly(
        &self,
        state: usize,
        action: Option<&[u8]>,
        is_goal: impl Fn(usize) -> bool,
    ) -> bool {
        let ends_well = |from: usize| self.after_silence[from].iter().any(|&end| is_goal(end));
        (action.is_none() && ends_well(state))
            || self.after_silence[state].iter().any(|&on| self.after(on, action).any(ends_well))
    }

    /// Whether each step of `s` has an answer from the state `t` of `other`.
    fn is_answered(
        &self,
        (s, t): (usize, usize),
        other: &System,
        relation: Relation,
        related: impl Fn(usize, usize) -> bool,
    ) -> bool {
        self.steps[s].iter().all(|&(action, next)| {
            if is_weak(relation) {
                return other.answers_weakly(t, action, |end| related(next, end));
            }
            let takes_it =
                |&on: &usize| related(s, on) && other.after(on, action).any(|to| related(next, to));
            (action.is_none() && related(next, t)) || other.after_silence[t].iter().any(takes_it)
        })
    }

    /// Whether `state` starts an endless run of silent steps, all of whose states are `inside`.
    fn diverges(&self, state: usize, inside: impl Fn(usize) -> bool) -> bool {
        let mut able = self.after_silence[state].clone();
        loop {
            let before = able.clone();
            able.retain(|&s| inside(s) && self.after(s, None).any(|next| before.contains(&next)));
            if able == before {
                return able.contains(&state);
            }
        }
    }
}

/// `roots`, and all that the steps which it `follows` lead to from there.
fn reach(
    steps: &[BTreeSet<Step>],
    roots: impl IntoIterator<Item = usize>,
    follows: impl Fn(&Step) -> bool,
) -> BTreeSet<usize> {
    let (mut seen, mut todo) = (BTreeSet::new(), Vec::from_iter(roots));
    while let Some(state) = todo.pop() {
        if seen.insert(state) {
            todo.extend(steps[state].iter().filter(|step| follows(step)).map(|step| step.1));
        }
    }
    seen
}

/// The greatest relation of this kind from the states of `first` to those of `second`.
pub fn between(first: &Model, second: &Model, relation: Relation) -> Vec<Vec<bool>> {
    let (left, right) = (System::of(first, relation), System::of(second, relation));
    let same = |s, t| first.propositions(s).eq(second.propositions(t));
    let mut table: Vec<Vec<bool>> =
        first.states().map(|s| second.states().map(|t| same(s, t)).collect()).collect();
    loop {
        let those_that = |pass: &dyn Fn(usize, usize) -> bool| {
            let row = |s: usize| (0..table[s].len()).map(|t| table[s][t] && pass(s, t)).collect();
            Vec::<Vec<bool>>::from_iter((0..table.len()).map(row))
        };
        let mut next = those_that(&|s, t| {
            left.is_answered((s, t), &right, relation, |s, t| table[s][t])
                && right.is_answered((t, s), &left, relation, |t, s| table[s][t])
        });
        // Only in a bisimulation are the states that are related to `t` the class of `s`.
        if next == table && keeps_divergence(relation) {
            next = those_that(&|s, t| {
                left.diverges(s, |s| table[s][t]) == right.diverges(t, |t| table[s][t])
            });
        }
        if next == table {
            return table;
        }
        table = next;
    }
}

/// The numbers of states, transitions and initial states of the smallest equivalent model.
pub fn smallest(model: &Model, relation: Relation) -> (usize, usize, usize) {
    let (related, system) = (between(model, model, relation), System::of(model, relation));
    let class = |state: usize| related[state].iter().position(|&related| related).unwrap();
    let mut steps = vec![BTreeSet::new(); model.state_count()];
    for (state, own) in system.steps.iter().enumerate() {
        let lifted = own.iter().map(|&(action, target)| (action, class(target)));
        steps[class(state)].extend(lifted.filter(|&step| step != (None, class(state))));
    }
    for state in (0..steps.len()).filter(|_| is_weak(relation)) {
        for step in steps[state].clone() {
            steps[state].remove(&step);
            if !System::new(steps.clone()).answers_weakly(state, step.0, |end| end == step.1) {
                steps[state].insert(step);
            }
        }
    }
    let initial = BTreeSet::from_iter(model.initial_states().iter().map(|s| class(s.index())));
    let kept = reach(&steps, initial.iter().copied(), |_| true);
    let loops = |c| keeps_divergence(relation) && system.diverges(c, |state| related[c][state]);
    let transitions = kept.iter().map(|&c| steps[c].len() + usize::from(loops(c))).sum();
    (kept.len(), transitions, initial.len())
}

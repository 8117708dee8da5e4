//! A trace that shows a difference, and a run of each side along it.
//!
//! The search leaves runs between the states of its problem, without their silent steps. Each state
//! of the model is equivalent to its image there, so it can follow each such step after some silent
//! ones. No run is ever taken back, and a long trace costs only the silent searches on its way.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Letter, Walk};
use super::faults::Fault;
use super::problem::{Problem, Question};
use super::subsets::{SetId, Subsets};
use crate::error::Result;
use crate::model::{ActionId, Lists, Model, StateId, Step, Transition};
use crate::relation::Linear;

/// Why one side is not below the other. The labels are those of the question's model.
pub(crate) struct Counterexample {
    pub(crate) relation: Linear,
    /// The side that has the trace and the fault after it.
    pub(crate) lower: usize,
    pub(crate) trace: Vec<Letter>,
    pub(crate) fault: Fault,
    /// For each letter, the other sets of propositions that the upper side can enter by its action.
    pub(crate) other_sets: Lists<u32>,
    /// The actions that the upper side can do in place of the last letter, sorted.
    pub(crate) enabled: Vec<ActionId>,
    /// Each side's letters, and the problem's state after each. Where the upper side lacks the last
    /// letter, it has one with the same action and other propositions instead, or else none. On a word
    /// it may stop earlier.
    runs: [Vec<(Letter, StateId)>; 2],
    image: Vec<Option<StateId>>,
}

/// The runs of a counterexample in the question's model, as paths of type `P`.
pub(crate) struct Runs<P> {
    pub(crate) start: [StateId; 2],
    /// Each side's path for each further letter: silent steps, and then the visible one.
    pub(crate) paths: [Vec<P>; 2],
    /// The lower side's silent steps after the trace, to the state that shows the fault.
    pub(crate) tail: P,
    /// For a divergence, a silent cycle through that state.
    pub(crate) cycle: P,
}

impl Counterexample {
    /// Completes the lower side's `run`, which a search with these `subsets` has found.
    pub(super) fn new(
        problem: &Problem,
        subsets: &mut Subsets,
        lower: usize,
        fault: Fault,
        run: &[Step],
    ) -> Result<Counterexample> {
        let automaton = &problem.automaton;
        let letter = |action: ActionId| automaton.letters[action.index()];
        let mut row = subsets.initial_row(problem, 1 - lower)?;
        let (mut other_sets, mut enabled) = (Lists::default(), Vec::new());
        let mut kernels: Vec<(ActionId, SetId)> = Vec::new();
        for (at, step) in run.iter().enumerate() {
            let (entries, own) = (subsets.kernels(&row), letter(step.action));
            let rest = &entries[entries.partition_point(|e| letter(e.0).action < own.action)..];
            let alike = &rest[..rest.partition_point(|e| letter(e.0).action == own.action)];
            let sets = alike.iter().map(|entry| letter(entry.0).set);
            other_sets.push(&Vec::from_iter(sets.filter(|&set| set != own.set)));
            kernels.extend(alike.iter().find(|entry| entry.0 == step.action).or(alike.first()));
            if at + 1 < run.len() && at < kernels.len() {
                let set = subsets.closure(problem, kernels[at].1)?;
                row = subsets.row(problem, set)?;
            } else {
                enabled.extend(entries.iter().map(|entry| letter(entry.0).action));
                enabled.dedup();
                break;
            }
        }

        let &(_, last) = kernels.last().expect("a side has an initial state");
        let answer = subsets.run(problem, &kernels, subsets.states(last)[0]);

        let spell = |step: &Step| (letter(step.action), step.target);
        let mut runs = [run, &answer].map(|run| run.iter().map(spell).collect());
        runs.rotate_left(lower);
        let (trace, image) =
            (run.iter().map(|step| letter(step.action)).collect(), problem.image.clone());
        Ok(Counterexample {
            relation: problem.relation,
            lower,
            trace,
            fault,
            other_sets,
            enabled,
            runs,
            image,
        })
    }

    /// Follows the runs in the model. `make` gets a side and its transitions. A path that comes
    /// many times is made once, and cloned.
    pub(crate) fn runs<P: Clone>(
        &self,
        model: &Model,
        initial: &[Vec<StateId>; 2],
        mut make: impl FnMut(usize, &[Transition]) -> P,
    ) -> Runs<P> {
        let question = Question { model, initial, relation: self.relation };
        let automaton = question.automaton().expect("the search had the internal action");
        let (mut walk, internal) = (Walk::new(&automaton), model.internal_action().ok().flatten());
        let silent = |states: &[StateId]| {
            Vec::from_iter(states.windows(2).map(|ends| Transition {
                source: ends[0],
                step: Step { action: internal.expect("it has silent steps"), target: ends[1] },
            }))
        };
        let enters = |steps: &[Step], (letter, image): (Letter, StateId)| {
            let action = ActionId::new(automaton.letters.binary_search(&letter).ok()?);
            let mut targets = Step::under(steps, action).iter().map(|step| step.target);
            targets.find(|target| self.image[target.index()] == Some(image))
        };
        let start = [0, 1].map(|side| {
            enters(&automaton.initial[side], self.runs[side][0]).expect("the state is initial")
        });
        let mut ends = start;
        let paths = [0, 1].map(|side| {
            let mut known = FxHashMap::default();
            Vec::from_iter(self.runs[side][1..].iter().map(|&next| {
                let source = ends[side];
                let (path, target) = known.get(&(source, next)).cloned().unwrap_or_else(|| {
                    let takes = |state| enters(automaton.graph.steps(state), next);
                    let states = walk.path(&automaton, [source], |state| takes(state).is_some());
                    let states = states.expect("a state can follow its image");
                    let (mut path, last) = (silent(&states), states[states.len() - 1]);
                    let step = Step {
                        action: next.0.action,
                        target: takes(last).expect("it is the goal"),
                    };
                    path.push(Transition { source: last, step });
                    let found = (make(side, &path), step.target);
                    if path.len() > 1 {
                        known.insert((source, next), found.clone());
                    }
                    found
                });
                ends[side] = target;
                path
            }))
        });
        let [tail, cycle] = ending(&automaton, &mut walk, ends[self.lower], &self.fault);
        let [tail, cycle] = [tail, cycle].map(|states| make(self.lower, &silent(&states)));
        Runs { start, paths, tail, cycle }
    }
}

/// The states of a silent path from `source` to where the fault shows, and of a cycle there.
fn ending(
    automaton: &Automaton,
    walk: &mut Walk,
    source: StateId,
    fault: &Fault,
) -> [Vec<StateId>; 2] {
    let successors = |state| automaton.silent_steps(state).iter().map(|step| step.target);
    let mut path = |sources: Vec<StateId>, is_goal: &mut dyn FnMut(StateId) -> bool| {
        walk.path(automaton, sources, is_goal).expect("a state has the faults of its image")
    };
    match fault {
        Fault::Trace => [vec![source], Vec::new()],
        Fault::Refusal { offered, .. } => {
            let mut actions = Vec::new();
            let mut refuses = |state| {
                automaton.enabled(state, &mut actions);
                actions == *offered && successors(state).next().is_none()
            };
            [path(vec![source], &mut refuses), Vec::new()]
        }
        Fault::Divergence => {
            let diverges = automaton.divergent();
            let (mut state, mut is_passed) = (source, vec![false; diverges.len()]);
            while !std::mem::replace(&mut is_passed[state.index()], true) {
                state = successors(state).find(|next| diverges[next.index()]).expect("it diverges");
            }
            let mut is_end = |other| other == state;
            let cycle = [vec![state], path(successors(state).collect(), &mut is_end)].concat();
            [path(vec![source], &mut is_end), cycle]
        }
    }
}

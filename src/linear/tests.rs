//! Each form of a problem against the definitions, whichever the budgets would choose.

use super::acceptance::{Acceptance, Wanted};
use super::budget::Watch;
use super::counterexample::Counterexample;
use super::determinize::Construction;
use super::faults::Refinement;
use super::inclusion::{Check, counterexamples};
use super::problem::{Problem, Question};
use crate::model::{Model, ModelBuilder, StateId, Transition};
use crate::monitor::Monitor;
use crate::relation::{Family, Linear, Relation};
use crate::testing::automata::{Automaton, Kind, for_automata};
use crate::testing::behaviours::{assert_minimal_deterministic, shortest_difference};
use crate::testing::random;

fn linear(relation: Relation) -> Linear {
    let Family::Linear(linear) = relation.definition().family else { panic!("{relation}") };
    linear
}

/// Calls `check` with and without the reduction, and at each stage of simulation.
fn for_forms(question: Question, mut check: impl FnMut(&Problem)) {
    for problem in [Problem::plain(question), Problem::reduced(question, Monitor::NONE)] {
        let mut problem = problem.unwrap();
        check(&problem);
        for _ in 0..2 {
            problem.simulate(Monitor::NONE).unwrap();
            check(&problem);
            // Without the proof, the search must come to the same verdict.
            problem.is_proved = [false; 2];
            check(&problem);
        }
    }
}

fn side_by_side(sides: [&Model; 2]) -> (Model, [Vec<StateId>; 2]) {
    let mut builder = ModelBuilder::with_states(sides[0].state_count() + sides[1].state_count());
    let initial = [0, 1].map(|side| {
        let (model, offset) = (sides[side], side * sides[0].state_count());
        let moved = |state: StateId| StateId::new(offset + state.index());
        for state in model.states() {
            model.propositions(state).for_each(|name| builder.add_proposition(moved(state), name));
            model
                .successors(state)
                .for_each(|(a, to)| builder.add_transition(moved(state), a, moved(to)));
        }
        Vec::from_iter(model.initial.iter().copied().map(moved))
    });
    builder.add_initial(initial[0][0]);
    (builder.build().unwrap(), initial)
}

/// The number of visible steps, once it is checked that the runs are real.
fn replayed(found: &Counterexample, Question { model, initial, .. }: Question) -> usize {
    let runs = found.runs(model, initial, |_, path| path.to_vec());
    for (side, initial) in initial.iter().enumerate() {
        let ending = [&runs.tail, &runs.cycle].into_iter().filter(|_| side == found.lower);
        let mut state = runs.start[side];
        assert!(initial.contains(&state));
        for &Transition { source, step } in runs.paths[side].iter().chain(ending).flatten() {
            assert!(source == state && model.graph.steps(state).contains(&step));
            state = step.target;
        }
    }
    runs.paths[found.lower].len()
}

#[test]
fn every_form_finds_a_shortest_difference() {
    let (mut included, mut deep) = (0, 0);
    random::for_models(500, 9, |first, seed| {
        let second =
            if seed % 4 == 0 { random::model(seed, 6) } else { random::mutant(&first, seed) };
        let sides = [&first, &second];
        let (model, initial) = &side_by_side(sides);
        for &relation in Relation::LINEAR_TIME {
            let question = Question { model, initial, relation: linear(relation) };
            let expected =
                [0, 1].map(|side| shortest_difference(sides[side], sides[1 - side], relation));
            for_forms(question, |problem| {
                for advance in [Check::advance, Check::advance_product] {
                    let lengths = [0, 1].map(|side| {
                        let watch = Watch::new(Monitor::NONE, None);
                        let check = Check::new(problem, side, Refinement::default(), watch);
                        let found =
                            advance(&mut check.unwrap(), problem, usize::MAX).unwrap().unwrap();
                        found.map(|found| replayed(&found, question))
                    });
                    assert_eq!(lengths, expected, "{relation}");
                }
            });
            // The budgets are tiny here, so the search is paused and started anew.
            let found = counterexamples(question, &[0, 1], None, Monitor::NONE).unwrap();
            let lengths = found.iter().map(|found| replayed(found, question));
            assert!(lengths.eq(expected.into_iter().flatten()), "{relation}");
            included += usize::from(expected[0].is_none());
            deep += usize::from(expected[0] > Some(2));
        }
    });
    assert!(included > 400 && deep > 30, "{included} inclusions, {deep} long traces");
}

/// An automaton's model with acceptance as its least action, and `tau` for ε.
fn with_accepting_steps(automaton: &Automaton) -> Model {
    let mut builder = ModelBuilder::with_states(automaton.marks.len());
    automaton.initial.iter().for_each(|&state| builder.add_initial(StateId::new(state)));
    for edge in &automaton.edges {
        let action = edge.letter.map_or("tau".into(), |letter| letter.to_string());
        builder.add_transition(StateId::new(edge.source), action, StateId::new(edge.target));
    }
    let [unreachable, end] = [(); 2].map(|()| builder.add_state());
    let accepting = automaton.states().filter(|&state| automaton.marks[state] != 0);
    for state in accepting.map(StateId::new).chain([unreachable]) {
        builder.add_transition(state, "!", end);
    }
    builder.build().unwrap()
}

#[test]
fn every_form_finds_a_word_and_a_shortest_one() {
    let mut longer = 0;
    for_automata(Kind::Epsilon, 200, 9, |mut lower, seed| {
        // With few accepting states, the words are longer.
        lower.marks.iter_mut().rev().skip(2).for_each(|marks| *marks = 0);
        let mut rng = fastrand::Rng::with_seed(seed);
        let uppers = (0..40).map(|_| lower.altered(&mut rng));
        let cases = uppers.map(|upper| (lower.word_outside(&upper).map(|word| word.len()), upper));
        let (expected, upper) = cases.max_by_key(|case| case.0).unwrap();
        let sides = [&lower, &upper].map(with_accepting_steps);
        let (model, initial) = &side_by_side(sides.each_ref());
        let question = Question { model, initial, relation: Linear::WeakTraces };
        for_forms(question, |problem| {
            for advance in [Check::advance, Check::advance_product] {
                let length = |wanted| {
                    let goal = Acceptance::new(&problem.automaton, wanted);
                    let check = Check::new(problem, 0, goal, Watch::new(Monitor::NONE, None));
                    let found = advance(&mut check.unwrap(), problem, usize::MAX).unwrap().unwrap();
                    found.map(|found| replayed(&found, question) - 1)
                };
                let any = length(Wanted::Any);
                assert!(any.is_some() == expected.is_some() && any >= expected);
                assert_eq!(length(Wanted::Below(expected.map_or(99, |least| least + 1))), expected);
                assert_eq!(length(Wanted::Below(expected.unwrap_or(0))), None);
                longer += usize::from(expected > Some(1));
            }
        });
    });
    assert!(longer > 50, "{longer} words of several letters");
}

#[test]
fn every_form_gives_the_same_deterministic_model() {
    random::for_models(250, 9, |model, _| {
        for relation in [Relation::Trace, Relation::WeakTrace] {
            let expected = crate::reduce(&model, relation).unwrap().model;
            assert_minimal_deterministic(&model, &expected, relation);
            let initial = &[model.initial.clone(), model.initial.clone()];
            for_forms(Question { model: &model, initial, relation: linear(relation) }, |problem| {
                let job = Construction::new(problem, Watch::new(Monitor::NONE, None));
                let sets = job.unwrap().advance(&model, problem, usize::MAX).unwrap().unwrap();
                let found = crate::reduce(&sets, Relation::Bisim).unwrap().model;
                assert_eq!((&found.graph, &found.set_of), (&expected.graph, &expected.set_of));
                assert_eq!(
                    (&found.actions, &found.initial),
                    (&expected.actions, &expected.initial)
                );
            });
        }
    });
}

//! Each form of a problem against the definitions, whichever the budgets would choose.

use super::budget::Watch;
use super::counterexample::Counterexample;
use super::determinize::Construction;
use super::inclusion::{Check, counterexamples};
use super::problem::{Problem, Question};
use crate::model::{Model, ModelBuilder, StateId, Transition};
use crate::monitor::Monitor;
use crate::relation::{Family, Linear, Relation};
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
                        let check = Check::new(problem, side, Watch::new(Monitor::NONE, None));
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

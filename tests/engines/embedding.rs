//! What a program that embeds simq uses: numbers, lookups, names of values, progress and cancelling.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use simq::{Engine, Error, ModelBuilder, Phase, Progress, Relation, StateId};

use crate::common::{families, random};
use crate::{method, options, text};

#[test]
fn numbers_come_back_from_a_reduction() {
    let mut builder = ModelBuilder::new();
    let [start, stuck, ready] = [(); 3].map(|()| builder.add_state());
    builder.add_initial(start);
    builder.add_numbered_proposition(start, 7);
    for (source, action, target) in [(start, 10, stuck), (start, 10, ready), (ready, 9, stuck)] {
        builder.add_numbered_transition(source, action, target);
    }
    let small = simq::reduce(&builder.build().unwrap(), Relation::Sim).unwrap().model;
    let steps = small.states().flat_map(|state| small.steps(state));
    let steps = steps.map(|(action, target)| (small.action_number(action), target.index()));
    assert_eq!(Vec::from_iter(steps), [(Some(10), 2), (Some(9), 1)]);
    let &[proposition] = small.proposition_ids(StateId::new(0)) else { panic!() };
    assert_eq!(small.proposition_number(proposition), Some(7));
}

#[test]
fn an_added_state_is_new_whatever_the_others_are_called() {
    let mut builder = ModelBuilder::new();
    let states = [builder.add_state(), builder.state("2"), builder.add_state()];
    builder.add_initial(states[0]);
    let model = builder.build().unwrap();
    assert_eq!(states.map(|state| model.state_name(state).into_owned()), [&b"0"[..], b"2", b"2'"]);
}

#[test]
fn lookups_agree_with_the_texts() {
    for model in (0..200).map(|seed| random::model(seed, 9)) {
        for text in ["", "a", "aa", "b", "p", "q", "tau", "z"].map(str::as_bytes) {
            let action = model.actions().find(|&action| model.action(action) == text);
            assert_eq!(model.find_action(text), action);
            let proposition = model.all_propositions().find(|&p| model.proposition(p) == text);
            assert_eq!(model.find_proposition(text), proposition);
        }
        let predecessors = model.predecessors();
        for state in model.states() {
            let named = model.steps(state).map(|(action, target)| (model.action(action), target));
            assert!(named.eq(model.successors(state)));
            let from = |source| {
                let steps = model.steps(source).filter(move |step| step.1 == state);
                steps.map(move |step| (step.0, source))
            };
            let mut expected = Vec::from_iter(model.states().flat_map(from));
            expected.sort();
            assert_eq!(Vec::from_iter(predecessors.of(state)), expected);
        }
    }
}

#[test]
fn values_are_parsed_from_their_names() {
    for &relation in Relation::ALL {
        assert_eq!(relation.to_string().parse::<Relation>().unwrap(), relation);
    }
    for &format in simq::Format::ALL {
        assert_eq!(format.to_string().parse::<simq::Format>().unwrap(), format);
    }
    for &dialect in simq::AutDialect::ALL {
        assert_eq!(dialect.to_string().parse::<simq::AutDialect>().unwrap(), dialect);
    }
    assert_eq!("ESim".parse::<Engine>().unwrap(), Engine::Esim);
    let error = "fast".parse::<Engine>().unwrap_err().to_string();
    assert_eq!(error, "\"fast\" is no engine; expected one of auto, esim");
}

#[test]
fn a_reduction_reports_its_phases_and_can_be_cancelled_at_each_report() {
    let model = families::counter_net(12, 14);
    let options = options(Relation::WeakSim.into(), false, false).with_certify(true);
    let mut hidden = model.clone();
    hidden.set_internal_action(model.action(model.actions().next().unwrap()));
    let reports = Mutex::new(Vec::new());
    let reduction = simq::reduce_with(&hidden, options, |progress: Progress| {
        assert!(progress.done <= progress.total, "{progress:?}");
        reports.lock().unwrap().push(progress.phase);
        ControlFlow::Continue(())
    });
    let plain = simq::reduce(&hidden, options).unwrap();
    assert_eq!(text(&reduction.unwrap().model), text(&plain.model));

    let mut phases = reports.into_inner().unwrap();
    for last in 0..phases.len() {
        let calls = AtomicUsize::new(0);
        let result = simq::reduce_with(&hidden, options, |_| {
            if calls.fetch_add(1, Relaxed) == last {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        assert!(matches!(result, Err(Error::Cancelled)), "report {last}");
        assert_eq!(calls.into_inner(), last + 1);
    }
    phases.dedup();
    assert_eq!(phases[..2], [Phase::Bisimulation, Phase::WeakClosure]);
    assert!(phases.ends_with(&[Phase::Quotient, Phase::Certificate]), "{phases:?}");
}

#[test]
fn each_engine_can_be_cancelled_in_the_middle_of_its_run() {
    let model = families::counter_net(200, 24);
    let stop_once_under_way = |progress: Progress| match progress {
        Progress { phase: Phase::Simulation, done: 2.., .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    for &engine in Engine::ALL {
        let method = method(Relation::Sim, engine);
        let preorder = simq::preorder_with(&model, method, stop_once_under_way);
        assert!(matches!(preorder, Err(Error::Cancelled)), "{engine}");
        let options = simq::CompareOptions::default().with_method(method);
        let decision = simq::decide_with(&model, &model, options, stop_once_under_way);
        assert!(matches!(decision, Err(Error::Cancelled)), "{engine}");
    }
}

#[test]
fn the_search_for_a_certificate_can_be_cancelled_midway() {
    let options = simq::ReduceOptions::default().with_certify(true);
    let result = simq::reduce_with(&families::hub(3000), options, |progress| match progress {
        Progress { phase: Phase::Certificate, done: 1.., .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert!(matches!(result, Err(Error::Cancelled)));
}

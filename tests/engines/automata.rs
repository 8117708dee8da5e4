//! Reductions and orders of automata, against their definitions.

use simq::{Engine, Model, Preorder, ReduceOptions, Relation, StateId, Verdict, reduce, verify};

use crate::common::automata::{Automaton, PAIRINGS, for_automata};
use crate::common::naive::Table;
use crate::{method, options, sizes, text};

fn reduced(model: &Model, relation: Relation, engine: Engine) -> Model {
    reduce(model, options(method(relation, engine), false, false)).unwrap().model
}

#[test]
fn reductions_keep_the_language_and_leave_nothing_to_do() {
    for (kind, relation) in PAIRINGS {
        let mut shrunk = 0;
        for_automata(kind, 120, 9, |automaton, _| {
            let input = automaton.model();
            let output = reduced(&input, relation, Engine::Auto);
            let result = automaton.with_model(&output);
            assert_eq!(automaton.difference(&result, relation), None, "{relation}\n{result:?}");

            let ([states, transitions], [most_states, most]) = (sizes(&output), sizes(&input));
            assert!(states <= most_states && transitions <= most, "{relation}\n{result:?}");
            let has_edge_marks = |own: &Automaton| own.edges.iter().any(|edge| edge.marks != 0);
            assert!(has_edge_marks(&automaton) || !has_edge_marks(&result));
            assert_eq!(text(&reduced(&input, relation, Engine::Esim)), text(&output), "{relation}");
            assert_eq!(
                text(&reduced(&output, relation, Engine::Auto)),
                text(&output),
                "{relation}"
            );
            shrunk += usize::from(1 < states && states < most_states);
        });
        assert!(shrunk > 15, "{kind:?}, {relation}: {shrunk}");
    }
}

#[test]
fn both_orders_are_the_naive_ones() {
    for (kind, relation) in PAIRINGS {
        for_automata(kind, 60, 9, |automaton, _| {
            let model = automaton.model();
            let table = |order: Preorder| -> Table {
                let row = |s: StateId| model.states().map(|t| order.le(s, t)).collect();
                model.states().map(row).collect()
            };
            let backward = automaton.backward_simulation(relation == Relation::OmegaLanguage);
            let forward = automaton.forward_simulation();
            for method in Engine::ALL.iter().map(|&engine| method(relation, engine)) {
                assert_eq!(table(simq::preorder(&model, method).unwrap()), forward, "{method:?}");
                let order = simq::backward_preorder(&model, method).unwrap();
                assert_eq!(table(order), backward, "{method:?}");
            }
        });
    }
}

#[test]
#[ignore = "needs SIMQ_DATA"]
fn real_automata_get_as_small_as_with_the_peers_and_are_proved() {
    let folder = crate::common::data_dir().join("automata");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(table.lines().count() > 1);
    for line in table.lines().skip(1) {
        let [name, _, _, peer_states, _] = Vec::from_iter(line.split('\t'))[..] else {
            panic!("{line}")
        };
        let input =
            simq::read_file(folder.join(format!("{name}.zst")), &Default::default()).unwrap();
        let options = ReduceOptions::from(Relation::default_for(&input.model)).with_certify(true);
        let reduction = reduce(&input.model, options).unwrap();
        let mut text = Vec::new();
        simq::write(&reduction.model, input.format, &mut text, &Default::default()).unwrap();
        let output = simq::read(&text[..], &Default::default()).unwrap().model;
        let verdict = verify(&input.model, &output, &reduction.certificate.unwrap());
        assert_eq!(verdict.unwrap(), Verdict::Proved, "{name}");
        if peer_states != "-" {
            let (states, listed) = (output.state_count(), peer_states.parse::<usize>().unwrap());
            assert!(100 * states <= 102 * listed, "{name}: {states} against {listed}");
        }
    }
}

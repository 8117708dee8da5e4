//! `compare` under `language`, against the acceptance of words by the definition.

use fastrand::Rng;
use simq::{Difference, Explanation, Model, ModelBuilder, Relation, StateId, WarningKind};

use crate::common::automata::{Automaton, Kind, automaton, for_automata};
use crate::explained;

/// The word of an explanation, once it is checked that the runs are real and that the holder's accepts.
fn replayed(sides: [&Automaton; 2], models: [&Model; 2], found: &Explanation) -> Vec<usize> {
    let (story, holder) = (found.story(), usize::from(!found.holds_in_first()));
    let Difference::Word { word, path, .. } = &story.difference else { panic!("{story:?}") };
    let chain = found.counterexample().unwrap();
    let steps = chain.states().flat_map(|state| chain.successors(state));
    assert!(steps.map(|step| step.0).eq(word) && story.rounds.len() == word.len());
    let edges = sides[holder].with_model(&chain).edges;
    let letters = edges.chunk_by(|a, b| a.source == b.source).map(|same| same[0].letter.unwrap());
    let letters = Vec::from_iter(letters);

    for (side, automaton) in sides.into_iter().enumerate() {
        let name = |state| String::from_utf8(models[side].state_name(state).into()).unwrap();
        let number = |state| name(state).trim_start_matches('q').parse::<usize>().unwrap();
        let mut state = story.start[side];
        assert!(models[side].initial_states().contains(&state));
        let paths = story.rounds.iter().map(|round| &round.paths[side]);
        for (at, path) in paths.chain(Some(path).filter(|_| side == holder)).enumerate() {
            for step in path.iter() {
                let letter = (!step.is_internal).then(|| letters[at]);
                let wanted = (number(state), letter, number(step.target));
                assert!(automaton.edges.iter().any(|e| (e.source, e.letter, e.target) == wanted));
                assert_eq!(std::mem::replace(&mut state, step.target), step.source);
            }
        }
        assert!(side != holder || automaton.marks[number(state)] != 0);
    }
    assert!(story.describe(models, ["A", "B"]).contains("the difference: "));
    letters
}

fn finds_a_shortest_word(kind: Kind) {
    let (mut included, mut long) = (0, 0);
    for_automata(kind, 300, 10, |mut first, seed| {
        // With few accepting states, the words are longer.
        first.marks.iter_mut().rev().skip(1 + seed as usize % 5).for_each(|marks| *marks = 0);
        let mut second = first.altered(&mut Rng::with_seed(seed));
        let stranger = automaton(kind, seed, 6);
        if seed % 4 == 0 && stranger.letters == first.letters {
            second = stranger;
        }
        let (sides, owned) = ([&first, &second], [first.model(), second.model()]);
        let models = owned.each_ref();
        if !sides.iter().any(|side| side.marks.contains(&1)) {
            return;
        }
        let lengths = [0, 1].map(|side| Some(sides[side].word_outside(sides[1 - side])?.len()));
        for preorder in [false, true] {
            let found = explained(models[0], models[1], Relation::Language, preorder);
            assert_eq!(found.first_below_second, lengths[0].is_none());
            assert_eq!(found.second_below_first, (!preorder).then_some(lengths[1].is_none()));
            let asked = (0..if preorder { 1 } else { 2 }).filter_map(|s| Some((lengths[s]?, s)));
            let actual = found.explanation.map(|explanation| {
                let holder = usize::from(!explanation.holds_in_first());
                let word = replayed(sides, models, &explanation);
                assert!(sides[holder].accepts(&word) && !sides[1 - holder].accepts(&word));
                assert!(explanation.has_least_depth());
                let chain = explanation.counterexample().unwrap();
                let has = |side| explained(&chain, models[side], Relation::Language, true).holds;
                assert!(has(holder) && !has(1 - holder));
                (word.len(), holder)
            });
            assert_eq!(actual, asked.min());
        }
        included += usize::from(lengths[0].is_none());
        long += usize::from(lengths[0] > Some(2));
    });
    assert!(included > 50 && long > 3, "{included} inclusions, {long} long words");
}

#[test]
fn named_letters() {
    finds_a_shortest_word(Kind::Plain);
}

#[test]
fn epsilon_steps() {
    finds_a_shortest_word(Kind::Epsilon);
}

#[test]
fn formulas() {
    finds_a_shortest_word(Kind::Bits);
}

/// An automaton whose initial state is 0.
fn built(edges: &[(usize, &str, usize)], accepting: &[usize]) -> Model {
    let last = edges.iter().map(|edge| edge.0.max(edge.2)).max().unwrap_or(0);
    let mut builder = ModelBuilder::with_states(last + 1);
    builder.add_initial(StateId::new(0));
    for &(source, letter, target) in edges {
        builder.add_transition(StateId::new(source), letter, StateId::new(target));
    }
    accepting.iter().for_each(|&state| builder.add_proposition(StateId::new(state), "accepting"));
    builder.build().unwrap()
}

fn formula(first: &Model, second: &Model) -> Option<String> {
    explained(first, second, Relation::Language, false).explanation.map(|found| found.to_string())
}

#[test]
fn internal_actions_are_letters_and_epsilon_is_none() {
    let [tau, i, drawn, empty] = ["tau", "i", "ε", ""].map(|text| built(&[(0, text, 1)], &[1]));
    assert_eq!(formula(&tau, &i).unwrap(), "<tau>accepting");
    assert_eq!(formula(&drawn, &empty), None);
    assert_eq!(formula(&drawn, &built(&[], &[0])), None);
    let both = built(&[(0, "", 1), (0, "a", 1), (0, "b", 1)], &[1]);
    let lacking = built(&[(0, "", 1), (0, "a", 1)], &[1]);
    assert_eq!(
        explained(&both, &lacking, Relation::Language, true).explanation.unwrap().depth(),
        2
    );
}

#[test]
fn a_model_without_accepting_states_has_no_word() {
    let (some, none) = (built(&[(0, "a", 1)], &[1]), built(&[(0, "a", 1)], &[]));
    let found = explained(&none, &some, Relation::Language, true);
    assert!(found.holds && found.diagnostics[0].kind() == WarningKind::InitialState);
    let error = simq::compare(&none, &none, Relation::Language).unwrap_err();
    assert!(error.to_string().contains("needs accepting states"), "{error}");
}

#[test]
fn a_long_word_is_found_and_folded() {
    const LENGTH: usize = 5_000;
    let edges = Vec::from_iter((0..LENGTH).map(|state| (state, "a", state + 1)));
    let (long, short) = (built(&edges, &[9, LENGTH]), built(&edges, &[9]));
    let found = explained(&long, &short, Relation::Language, false).explanation.unwrap();
    assert_eq!(found.depth(), LENGTH);
    let text = found.story().describe([&long, &short], ["long", "short"]);
    assert!(text.lines().count() < 20 && text.ends_with("up to step 10\n"));
}

#[test]
#[ignore = "needs SIMQ_DATA"]
fn real_inclusions_have_the_listed_verdicts() {
    let folder = crate::common::data_dir().join("automata");
    let table = std::fs::read_to_string(folder.join("inclusions.tsv")).unwrap();
    let rows = Vec::from_iter(table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))));
    assert!(!rows.is_empty());
    for row in rows {
        let read = |name| simq::read_file(folder.join(format!("{name}.zst")), &Default::default());
        let models = [row[0], row[1]].map(|name| read(name).unwrap().model);
        let found = explained(&models[0], &models[1], Relation::Language, true);
        assert_eq!(found.holds, row[2] == "yes", "{row:?}");
        if let Some(word) = found.explanation.and_then(|found| found.counterexample()) {
            let accepts =
                models.map(|model| explained(&word, &model, Relation::Language, true).holds);
            assert_eq!(accepts, [true, false], "{row:?}");
        }
    }
}

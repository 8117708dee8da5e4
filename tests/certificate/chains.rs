//! Version 4: that the maker's chains pass, and that no altered one proves another language.

use fastrand::Rng;
use simq::{Certificate, Error, Format, Model, Relation, Verdict, verify};

use crate::common::automata::{Automaton, Edge, Kind, PAIRINGS, for_automata};
use crate::{certified, text_of, verdict};

/// `model` as it is read back from `format`, unless that cannot hold it.
fn through(model: &Model, format: Format) -> Option<Model> {
    let mut text = Vec::new();
    match simq::write(model, format, &mut text, &Default::default()) {
        Err(Error::Unwritable(_)) => return None,
        written => _ = written.unwrap(),
    }
    Some(simq::read(&text[..], &simq::ReadOptions::default().with_format(format)).unwrap().model)
}

#[test]
fn every_reduction_of_an_automaton_is_proved() {
    let mut texts = String::new();
    for (kind, relation) in PAIRINGS {
        for_automata(kind, 100, 12, |automaton, _| {
            let input = automaton.model();
            let (output, text) = certified(&input, relation);
            assert_eq!(verdict(&input, &output, &text), Verdict::Proved, "{relation}\n{text}");
            assert_eq!(text_of(&Certificate::read(text.as_bytes()).unwrap()), text);
            let formats = match (kind, relation) {
                (Kind::Plain | Kind::Epsilon, Relation::Language) => {
                    &[Format::Dot, Format::Mata, Format::Vtf, Format::Ba][..]
                }
                (Kind::Plain | Kind::Epsilon, _) => &[Format::Aut, Format::Ba],
                (Kind::Bits, _) => &[Format::Mata],
                (Kind::Buchi | Kind::AnyCondition, _) => &[Format::Hoa],
            };
            for &format in formats {
                let Some(output) = through(&output, format) else { continue };
                let found = verdict(&input, &output, &text);
                assert_eq!(found, Verdict::Proved, "{relation}, {format}\n{text}");
            }
            texts += &text;
        });
    }
    for word in ["letter", "trim", "marks", "forward", "backward"] {
        assert!(texts.matches(word).count() > 20, "{word}");
    }
}

/// `text` with a line dropped or repeated, or with a word of one changed.
fn mutated(text: &str, rng: &mut Rng) -> String {
    let mut lines = Vec::from_iter(text.lines().map(String::from));
    let at = rng.usize(1..lines.len());
    let mut words = Vec::from_iter(lines[at].split(' ').map(String::from));
    let word = rng.usize(..words.len());
    words[word] = match words[word].as_str() {
        "forward" => "backward".into(),
        "backward" => "forward".into(),
        "language" => "omega-language".into(),
        "omega-language" => "language".into(),
        "=" | "<" | ">" => rng.choice(["=", "<", ">"]).unwrap().into(),
        "initial" | "{0}" => String::new(),
        _ => rng.usize(..6).to_string(),
    };
    match rng.u8(..6) {
        0 => _ = lines.remove(at),
        1 => lines.insert(at, lines[rng.usize(..lines.len())].clone()),
        2 => lines[at] += rng.choice([" {0}", " {1}", " initial"]).unwrap(),
        _ => lines[at] = words.join(" "),
    }
    lines.join("\n")
}

#[test]
fn a_chain_that_is_altered_proves_nothing_false() {
    let mut outcomes = [0; 2];
    for (kind, relation) in PAIRINGS {
        for_automata(kind, 35, 8, |automaton, seed| {
            let (model, text) = certified(&automaton.model(), relation);
            let (reduced, mut rng) = (automaton.with_model(&model), Rng::with_seed(seed));
            for round in 0..12 {
                let (mut input, mut output) = (automaton.clone(), reduced.clone());
                match round % 3 {
                    0 => input = input.altered(&mut rng),
                    1 => output = output.altered(&mut rng),
                    _ => {}
                }
                let text = if round < 5 { text.clone() } else { mutated(&text, &mut rng) };
                let Ok(certificate) = Certificate::read(text.as_bytes()) else { continue };
                let found = verify(&input.model(), &output.model(), &certificate).unwrap();
                if found == Verdict::Proved {
                    let relation = certificate.relation_name().parse().unwrap();
                    let difference = input.difference(&output, relation);
                    assert_eq!(difference, None, "{text}\n{input:?}\n{output:?}");
                }
                outcomes[usize::from(found == Verdict::Proved)] += 1;
            }
        });
    }
    assert!(outcomes.iter().all(|&count| count > 150), "{outcomes:?}");
}

/// The lines for `automaton` in a chain. Its letters must be numbered as the input's, and its
/// condition must mention each mark.
pub fn listed(automaton: &Automaton) -> String {
    let braces = |marks: u8| {
        let marks = (0..8).filter(|mark| marks >> mark & 1 == 1).map(|mark| format!("{mark} "));
        format!("{{{}}}", String::from_iter(marks))
    };
    let mut text = String::new();
    for state in automaton.states() {
        let initial = if automaton.initial.contains(&state) { "initial" } else { "" };
        text += &format!("state {state} {initial} {}\n", braces(automaton.marks[state]));
        for Edge { letter, marks, target, .. } in
            automaton.edges.iter().filter(|e| e.source == state)
        {
            text += &format!("edge {} {target} {}\n", letter.unwrap(), braces(*marks));
        }
    }
    text
}

/// A step to `after` that lists the greatest simulations in `direction`, both ways. For backward
/// ones, `sees_acceptance` says which kind. There must be no marks on edges.
pub fn by_simulation(
    before: &Automaton,
    after: &Automaton,
    direction: &str,
    sees_acceptance: bool,
) -> String {
    let (mut both, shift) = (before.clone(), before.marks.len());
    let moved = |e: &Edge| Edge { source: e.source + shift, target: e.target + shift, ..*e };
    both.edges.extend(after.edges.iter().map(moved));
    both.initial.extend(after.initial.iter().map(|state| state + shift));
    both.marks.extend(&after.marks);
    let table = match direction {
        "forward" => both.forward_simulation(),
        _ => both.backward_simulation(sees_acceptance),
    };
    let mut text = format!("{direction} 1\n{}", listed(after));
    for (s, t) in before.states().flat_map(|s| after.states().map(move |t| (s, t))) {
        text.extend(table[s][shift + t].then(|| format!("{s} < {t}\n")));
        text.extend(table[shift + t][s].then(|| format!("{s} > {t}\n")));
    }
    text + "end\n"
}

pub fn chain(relation: Relation, steps: &str) -> String {
    format!("simq-certificate 4\nrelation {relation}\n{steps}")
}

#[test]
fn a_step_to_any_automaton_passes_only_if_it_keeps_the_language() {
    let mut outcomes = [[0; 2]; 5];
    for (kind, relation) in PAIRINGS.into_iter().filter(|&(kind, _)| kind != Kind::Epsilon) {
        for_automata(kind, 60, 6, |mut before, seed| {
            // One more state tells all letters apart, so that each has a number in the chain.
            let (last, mut rng) = (before.marks.len(), Rng::with_seed(seed));
            before.letters = 2;
            before.marks.push(0);
            before.edges.retain(|edge| edge.letter < Some(2));
            let edge = |at| Edge { source: last, letter: Some(at), marks: 0, target: at * last };
            before.edges.extend([edge(0), edge(1)]);
            let input = before.model();
            for round in 0..10 {
                let mut after = before.altered(&mut rng);
                let step = match round % 5 {
                    0 => by_simulation(&before, &after, "forward", true),
                    1 => by_simulation(&before, &after, "backward", true),
                    2 => by_simulation(&before, &after, "backward", false),
                    3 => format!("marks\n{}end\n", listed(&after)),
                    _ => {
                        let dropped = rng.usize(before.states());
                        let Some(rest) = without(&before, dropped) else { continue };
                        after = rest;
                        let kept = before.states().filter(|&state| state != dropped);
                        format!(
                            "trim\n{}end\n",
                            String::from_iter(kept.map(|s| format!("keep {s}\n")))
                        )
                    }
                };
                let proved =
                    verdict(&input, &after.model(), &chain(relation, &step)) == Verdict::Proved;
                if proved {
                    assert_eq!(before.difference(&after, relation), None, "{relation}\n{step}");
                }
                outcomes[round % 5][usize::from(proved)] += 1;
            }
        });
    }
    assert!(outcomes.as_flattened().iter().all(|&count| count > 15), "{outcomes:?}");
}

/// `automaton` without the state `dropped`, if some initial state stays.
fn without(automaton: &Automaton, dropped: usize) -> Option<Automaton> {
    let number = |state: usize| (state != dropped).then(|| state - usize::from(state > dropped));
    let moved =
        |e: &Edge| Some(Edge { source: number(e.source)?, target: number(e.target)?, ..*e });
    let mut rest = automaton.clone();
    rest.marks.remove(dropped);
    rest.edges = automaton.edges.iter().filter_map(moved).collect();
    rest.initial = automaton.initial.iter().filter_map(|&state| number(state)).collect();
    (!rest.initial.is_empty()).then_some(rest)
}

#[test]
fn a_result_is_not_written_as_an_automaton_over_the_other_words() {
    let text = "digraph { s [shape=point]; s -> 0; 0 [shape=doublecircle]; 0 -> 0 [label=a] }";
    let drawn = simq::read(text.as_bytes(), &Default::default()).unwrap().model;
    for (relation, fits, other) in [
        (Relation::Language, Format::Mata, Format::Hoa),
        (Relation::OmegaLanguage, Format::Hoa, Format::Mata),
    ] {
        let result = simq::reduce(&drawn, relation).unwrap().model;
        let write = |format| simq::write(&result, format, Vec::new(), &Default::default());
        assert!(write(fits).is_ok());
        assert!(matches!(write(other), Err(simq::Error::Unwritable(_))), "{relation}");
    }
}

#[test]
fn no_proof_equates_two_letters_or_two_conditions() {
    let read = |text: String| simq::read(text.as_bytes(), &Default::default()).unwrap().model;
    let [tau, i] =
        ["tau", "i"].map(|letter| read(format!("@NFA\n%Initial q0\n%Final q1\nq0 {letter} q1\n")));
    let respelling = "simq-certificate 4\nrelation language\noutput-internal \"i\"\n";
    assert_eq!(verdict(&tau, &tau, respelling), Verdict::Proved);
    assert_ne!(verdict(&tau, &i, respelling), Verdict::Proved);

    let [inf, fin] = ["Inf", "Fin"].map(|word| {
        read(format!(
            "HOA: v1 Start: 0 Acceptance: 1 {word}(0) --BODY-- State: 0 [t] 0 {{0}} --END--"
        ))
    });
    let identity = "simq-certificate 1\nrelation sim\n0 = 0\n";
    assert_eq!(verdict(&inf, &inf, identity), Verdict::Proved);
    assert_ne!(verdict(&inf, &fin, identity), Verdict::Proved);
}

//! The checker of version 3, against arguments that support themselves and against the definitions.

use std::collections::BTreeMap;

use fastrand::Rng;
use simq::{Model, ReduceOptions, Relation, Verdict};

use crate::common::bisimilar::{RELATIONS, is_weak};
use crate::common::rewrite::{altered, disguised};
use crate::common::silent::FAMILIES;
use crate::common::{naive, random};
use crate::{certified, lts, verdict};

/// Why the proof fails, if it does. `;` separates its lines.
fn fault(input: &Model, output: &Model, relation: &str, lines: &str) -> String {
    let text = format!("simq-certificate 3\nrelation {relation}\n{}", lines.replace(';', "\n"));
    match verdict(input, output, &text) {
        Verdict::Proved => String::new(),
        Verdict::Failed(why) => why,
    }
}

fn images_in(text: &str) -> Vec<(usize, usize)> {
    let pairs = text.lines().filter_map(|line| line.split_once(" = "));
    pairs.map(|(state, image)| (state.parse().unwrap(), image.parse().unwrap())).collect()
}

fn passes(input: &Model, output: &Model, relation: Relation, images: &[(usize, usize)]) -> bool {
    let lines = String::from_iter(images.iter().map(|(state, image)| format!("{state}={image};")));
    fault(input, output, relation.name(), &lines).is_empty()
}

#[test]
fn each_version_covers_its_own_claims_alone() {
    // These are simulation equivalent, and under none of the bisimulations.
    let (input, output) = (lts([(0, "a", 1), (0, "a", 2), (2, "a", 2)]), lts([(0, "a", 0)]));
    for &relation in Relation::ALL {
        let versions = if RELATIONS.contains(&relation) { 1..=2 } else { 3..=3 };
        for version in versions {
            let text = format!("simq-certificate {version}\nrelation {relation}\n0 = 0");
            let why = Verdict::Failed(format!("version {version} does not cover {relation}"));
            assert_eq!(verdict(&input, &output, &text), why);
            assert_eq!(verdict(&output, &output, &text), why);
        }
    }
}

#[test]
fn a_silent_cycle_cannot_supply_a_step() {
    let (output, cycle) = (lts([(0, "a", 0)]), [(0, "tau", 1), (1, "tau", 0), (1, "tau", 1)]);
    for relation in ["branching-bisim", "weak-bisim"] {
        for lines in ["0=0; 1=0", "1=0; 0=0"] {
            assert!(fault(&lts(cycle), &output, relation, lines).contains("not every input state"));
            let input = lts(cycle.into_iter().chain([(1, "a", 0)]));
            assert_eq!(fault(&input, &output, relation, lines), "");
        }
    }
}

#[test]
fn steps_cannot_imply_each_other() {
    // Each `a` has a path through the other one, and the output has neither.
    let cycle = [(0, "tau", 1), (1, "tau", 0), (0, "b", 2), (2, "a", 2)];
    let input = lts(cycle.into_iter().chain([(0, "a", 2), (1, "a", 2)]));
    for lines in ["2=2; 1=1; 0=0", "2=2; 0=0; 1=1"] {
        assert!(fault(&input, &lts(cycle), "weak-bisim", lines).contains("must be listed first"));
    }
}

#[test]
fn divergence_must_be_the_same_on_both_sides() {
    let path = [(0, "tau", 1), (1, "tau", 2)];
    let (ends, spins) = (lts(path), lts(path.into_iter().chain([(2, "tau", 1)])));
    let (stop, spin) = (lts([(1, "tau", 1)]), lts([(0, "tau", 0)]));
    for relation in ["dpbranching-bisim", "dpweak-bisim", "stuttering"] {
        assert_eq!(fault(&ends, &stop, relation, "2=0; 1=0; 0=0"), "");
        assert_eq!(fault(&spins, &spin, relation, "2=0; 1=0; 0=0"), "");
        for lines in ["2=0; 1=0; 0=0", "0=0; 1=0; 2=0", "1=0; 2=0; 0=0"] {
            assert!(fault(&spins, &stop, relation, lines).contains("has no silent loop"));
            assert!(fault(&ends, &spin, relation, lines).contains("has a silent loop"));
        }
        // A longer cycle in the output is no loop, and needs its steps in the input.
        let ring = lts([(0, "tau", 1), (1, "tau", 0)]);
        assert_ne!(fault(&ends, &ring, relation, "2=1; 1=1; 0=0"), "");
    }
}

#[test]
fn a_fault_is_named() {
    let (input, output) = (lts([(0, "a", 1), (1, "b", 2)]), lts([(0, "a", 1), (1, "b", 2)]));
    for (lines, why) in [
        ("", "input state 0 has no image"),
        ("0=0; 1=1", "input state 2 has no image"),
        ("0=0; 1=1; 2=2; 1=1", "input state 1 is listed twice"),
        ("0=0; 3=1", "there is no input state 3"),
        ("0=4294967296", "there is no output state"),
        ("0=1; 1=1; 2=2", "the image of initial input state 0 is not initial"),
        ("0=0; 1=2; 2=2", "with the image 0 answers its step \"a\" to state 1"),
    ] {
        assert!(fault(&input, &output, "branching-bisim", lines).contains(why), "{lines}");
    }
}

#[test]
fn an_altered_proof_passes_only_if_all_its_lines_are_true() {
    let mut outcomes: BTreeMap<(u8, bool), usize> = BTreeMap::new();
    random::for_silent_models(2500, 6, |model, seed| {
        let rng = &mut Rng::with_seed(seed);
        let made_for = rng.choice(RELATIONS).unwrap();
        let input = if rng.bool() { disguised(&model, made_for, rng) } else { model };
        let options = ReduceOptions::from(made_for).with_keep_dominated(rng.bool());
        let (output, text) = certified(&input, options.with_keep_unreachable(rng.bool()));
        assert_eq!(verdict(&input, &output, &text), Verdict::Proved, "{made_for}");
        for kind in 0..7 {
            let (mut input, mut output) = (input.clone(), output.clone());
            let (mut relation, mut images) = (made_for, images_in(&text));
            let line = rng.usize(..images.len());
            match kind {
                0 => images[line].1 = rng.usize(..output.state_count()),
                1 => relation = rng.choice(RELATIONS).unwrap(),
                2 | 3 => input = altered(&input, rng),
                4 | 5 => output = altered(&output, rng),
                // An output that is not reduced, and may have silent cycles.
                _ => {
                    output = altered(&input, rng);
                    images.iter_mut().for_each(|(state, image)| *image = *state);
                }
            }
            if rng.u8(..3) == 0 {
                rng.shuffle(&mut images);
            }
            let passed = passes(&input, &output, relation, &images);
            if passed {
                let related = naive::between(&input, &output, relation);
                assert!(images.iter().all(|&(s, t)| related[s][t]), "{kind}, {relation}");
                assert!(naive::equivalent(&input, &output, relation), "{kind}, {relation}");
            }
            *outcomes.entry((kind, passed)).or_default() += 1;
        }
    });
    assert!(outcomes.len() == 14 && outcomes.values().all(|&count| count > 200), "{outcomes:?}");
}

/// Each state has an action of its own, so the search for implied steps decides alone.
#[test]
fn a_further_step_passes_exactly_if_the_others_imply_it() {
    let mut outcomes = [0; 2];
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(2..16);
        let step = |rng: &mut Rng| match (rng.usize(1..size), rng.u8(..3)) {
            (source, 0) => (source, "a".to_string(), rng.usize(..size)),
            (source, _) => (source, "tau".into(), rng.usize(source.saturating_sub(4)..source)),
        };
        let mut steps = Vec::from_iter((0..size).map(|state| (state, format!("own{state}"), 0)));
        steps.extend((0..2 * size).map(|_| step(rng)));
        let (few, images) = (lts(steps.clone()), Vec::from_iter((0..size).zip(0..)));
        for _ in 0..6 {
            let many = lts(steps.iter().cloned().chain([step(rng), step(rng)]));
            let related = naive::between(&few, &many, Relation::WeakBisim);
            let is_implied = (0..size).all(|state| related[state][state]);
            assert_eq!(passes(&few, &many, Relation::WeakBisim, &images), is_implied, "{seed}");
            assert_eq!(passes(&many, &few, Relation::WeakBisim, &images), is_implied, "{seed}");
            outcomes[usize::from(is_implied)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
}

/// A search that went state by state would take a square of steps here.
#[test]
fn steps_that_long_silent_paths_imply_are_proved() {
    const SIZE: usize = 30_000;
    let mut rng = Rng::with_seed(1);
    let own = |state: usize| (state, format!("own{state}"), 0);
    let mut steps = Vec::from_iter((1..SIZE).flat_map(|s| [(s, "tau".into(), s - 1), own(s)]));
    let output = lts(steps.clone());
    for state in 2..SIZE {
        steps.push((state, "tau".into(), rng.usize(..state)));
        steps.push((state, own(rng.usize(1..state)).1, 0));
    }
    let images = Vec::from_iter((0..SIZE).zip(0..));
    assert!(passes(&lts(steps.clone()), &output, Relation::WeakBisim, &images));
    steps.push((SIZE - 2, own(SIZE - 1).1, 0));
    assert!(!passes(&lts(steps), &output, Relation::WeakBisim, &images));
}

#[test]
fn the_hard_families_are_proved_with_a_line_per_state() {
    for (name, make) in FAMILIES {
        let model = make(100);
        for relation in RELATIONS {
            for keeps in [false, true].into_iter().filter(|&keeps| !keeps || is_weak(relation)) {
                let options = ReduceOptions::from(relation).with_keep_dominated(keeps);
                let (output, text) = certified(&model, options);
                assert_eq!(verdict(&model, &output, &text), Verdict::Proved, "{name}, {relation}");
                assert!(text.lines().count() <= model.state_count() + 3, "{name}, {relation}");
            }
        }
    }
}

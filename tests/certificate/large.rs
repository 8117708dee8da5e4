//! Shapes that small random models lack, and real models.

use simq::{ReduceOptions, Relation, Verdict};

use crate::{certified, common, lts, verdict};

#[test]
fn wide_choices_are_proved() {
    for seed in 0..3 {
        // Two equivalent hubs with different dominated targets. Leaf `n` enables the bits of `n`.
        let (mut rng, names) = (fastrand::Rng::with_seed(seed), "abcdefghi");
        let (end, hubs) = (512, [513, 514]);
        let mut transitions = vec![(0, "left", hubs[0]), (0, "right", hubs[1])];
        for leaf in (1..512usize).filter(|leaf| leaf.count_ones() <= 5) {
            let bits = (0..9).filter(|bit| leaf >> bit & 1 == 1);
            transitions.extend(bits.map(|bit| (leaf, &names[bit..=bit], end)));
            let from = hubs.iter().filter(|_| leaf.count_ones() == 5 || rng.u8(..4) > 0);
            transitions.extend(from.map(|&hub| (hub, "pick", leaf)));
        }
        let model = lts(transitions);
        let mut options = ReduceOptions::default();
        options.keep_dominated = seed > 0;
        let (output, text) = certified(&model, options);
        assert_eq!(verdict(&model, &output, &text), Verdict::Proved, "seed {seed}");
    }
}

#[test]
fn a_silent_region_is_not_listed() {
    let length = 20_000;
    let path = (0..length).map(|state| (state, "tau", state + 1));
    let model = lts(path.chain([(length, "a", 0)]));
    let (output, text) = certified(&model, Relation::WeakSim);
    assert_eq!(text, "simq-certificate 1\nrelation weak-sim\ninternal \"tau\"\n0 = 0\n");
    assert_eq!(verdict(&model, &output, &text), Verdict::Proved);
}

#[test]
fn the_first_failure_is_the_same_for_any_number_of_threads() {
    let ring = lts((0..5000).map(|state| (state, "a", (state + 1) % 5000)));
    let pairs = (0..5000).filter(|state| state % 100 != 99).map(|s| format!("{s} = {s}\n"));
    let text = format!("simq-certificate 1\nrelation sim\n{}", String::from_iter(pairs));
    let why =
        "output state 98 has no listed answer to the step \"a\" from input state 98 to state 99";
    for threads in [1, 2, 7] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(pool.install(|| verdict(&ring, &ring, &text)), Verdict::Failed(why.into()));
    }
}

#[test]
#[ignore = "needs the corpus in SIMQ_DATA"]
fn every_corpus_model_is_proved_under_the_simulations_and_bisimulation() {
    for (mut model, row) in common::corpus::rows("expected.tsv") {
        let name = &row[0];
        if model.states().any(|s| model.successors(s).any(|(action, _)| action == b"tau")) {
            model.set_internal_action("tau");
        }
        // The other relations have `hidden.tsv`.
        for &relation in &Relation::ALL[..4] {
            let (output, text) = certified(&model, relation);
            assert_eq!(verdict(&model, &output, &text), Verdict::Proved, "{name}, {relation}");
            let (pairs, size) =
                (text.lines().count(), model.state_count() + model.transition_count());
            assert!(pairs <= 2 * size, "{name}, {relation}: {pairs} pairs");
        }
    }
}

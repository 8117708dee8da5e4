//! The checker of version 2, against arguments that support themselves and against the definitions.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use simq::{Model, Relation, StateId, Verdict, reduce};

use crate::common::rewrite::altered;
use crate::common::{families, naive, random};
use crate::{lts, verdict};

/// Why the proof fails, if it does. `;` separates its lines.
fn fault(input: &Model, output: &Model, relation: &str, lines: &str) -> String {
    let text = format!("simq-certificate 2\nrelation {relation}\n{}", lines.replace(';', "\n"));
    match verdict(input, output, &text) {
        Verdict::Proved => String::new(),
        Verdict::Failed(why) => why,
    }
}

#[test]
fn a_derived_pair_rests_on_earlier_pairs_only() {
    let output = lts([(0, "pick", 1), (1, "step", 2), (2, "step", 3), (3, "step", 4)]);
    let covers = "0=0; 1=1; 2=2; 3=3; 4=4; output 2<1; output 3<2; output 4<3";
    let check = |rest| fault(&families::hub(4), &output, "sim", &format!("{covers}; {rest}"));
    assert_eq!(check("output 3<1 via 2; output 4<1 via 3"), "");
    assert!(check("output 3<1 via 2").contains("no listed answer"));
    for unfounded in [
        "output 4<1 via 3; output 3<1 via 2",
        "output 3<1 via 4; output 4<1 via 3; output 3<4 via 1",
        "output 3<1 via 3; output 4<1 via 3",
        "output 3<3; output 3<1 via 3; output 4<1 via 3",
        "output 1<1; output 3<1 via 1; output 4<1 via 3",
    ] {
        assert!(check(unfounded).contains("does not follow"), "{unfounded}");
    }
}

#[test]
fn a_silent_cycle_cannot_supply_a_step() {
    let (output, cycle) = (lts([(0, "a", 0)]), [(0, "tau", 1), (1, "tau", 0), (1, "tau", 1)]);
    for lines in ["0=0; 1=0", "1=0; 0=0"] {
        assert!(fault(&lts(cycle), &output, "weak-sim", lines).contains("no listed answer"));
        let input = lts(cycle.into_iter().chain([(1, "a", 0)]));
        assert_eq!(fault(&input, &output, "weak-sim", lines), "");
    }
    assert!(fault(&lts(cycle), &output, "weak-sim", "0=0; 1=0; 0=0").contains("twice"));
}

#[test]
fn a_silent_step_cannot_hide_a_visible_one() {
    let (input, output) =
        (lts([(0, "a", 2), (0, "tau", 1), (1, "b", 2)]), lts([(0, "a", 1), (2, "b", 1)]));
    for rest in ["1=0", "1=2", "1=2; output 2<0"] {
        let why = fault(&input, &output, "weak-sim", &format!("2=1; {rest}; 0=0"));
        assert!(why.contains("no listed answer"), "{rest}: {why}");
    }
}

#[test]
fn extra_states_cannot_change_the_output() {
    let (input, output) = (lts([(0, "a", 1), (1, "a", 2)]), lts([(0, "a", 1)]));
    for (lines, why) in [
        ("0=0; 1=1; 2=2; extra 2 like 2; step 1 0 2", "no extra step"),
        ("0=0; 1=1; 2=1; extra 1 like 1; step 1 0 1", "next extra state must be 2"),
        ("0=2; 1=0; 2=1; extra 2 like 0; step 2 0 0", "initial"),
        ("0=2; 1=0; 2=1; extra 2 like 0; step 2 0 0; output 2<0; output 0<2", "no listed answer"),
        ("0=0; extra 2 like 0; step 2 0 3", "no extra step"),
        ("0=0; extra 2 like 0; step 2 1 0", "action number 1"),
        ("0=0; extra 2 like 3", "no input state 3"),
        ("0=2", "no output state 2"),
        ("0=0; output 0<2", "no output state 2"),
        ("0=0", "no image"),
    ] {
        assert!(fault(&input, &output, "sim", lines).contains(why), "{lines}");
    }
    assert!(fault(&output, &output, "bisim", "0=0; 1=1").contains("version 1"));
}

/// A proof without extra states. A pair of the order may have a middle.
#[derive(Clone)]
struct Proof {
    images: Vec<(usize, usize)>,
    order: Vec<(usize, usize, Option<usize>)>,
}

impl Proof {
    /// The whole order of `output`, in which covers alone are plain.
    fn new(map: &[Option<StateId>], output: &Model, relation: Relation) -> Proof {
        let below = naive::between(output, output, relation);
        let states = || 0..below.len();
        let between = |s: usize, t: usize| {
            Vec::from_iter(states().filter(|&m| m != s && m != t && below[s][m] && below[m][t]))
        };
        let pairs = states().flat_map(|s| states().map(move |t| (s, t)));
        let mut pairs = Vec::from_iter(pairs.filter(|&(s, t)| s != t && below[s][t]));
        pairs.sort_by_key(|&(s, t)| between(s, t).len());
        Proof {
            images: map.iter().map(|image| image.unwrap().index()).enumerate().collect(),
            order: pairs.into_iter().map(|(s, t)| (s, t, between(s, t).pop())).collect(),
        }
    }

    fn text(&self) -> String {
        let images = self.images.iter().map(|(s, t)| format!("{s} = {t};"));
        let order = self.order.iter().map(|(s, t, middle)| match middle {
            Some(middle) => format!("output {s} < {t} via {middle};"),
            None => format!("output {s} < {t};"),
        });
        images.chain(order).collect()
    }

    /// Whether every line says something true.
    fn is_true(&self, input: &Model, output: &Model, relation: Relation) -> bool {
        let [up, down, order] = [(input, output), (output, input), (output, output)]
            .map(|(lower, upper)| naive::between(lower, upper, relation));
        self.images.iter().all(|&(s, t)| up[s][t] && down[t][s])
            && self.order.iter().all(|&(s, t, _)| order[s][t])
    }
}

#[test]
fn an_altered_proof_passes_only_if_all_its_lines_are_true() {
    let mut rejected: BTreeMap<u8, usize> = BTreeMap::new();
    let mut passed = BTreeSet::new();
    random::for_models(1500, 8, |input, seed| {
        let mut rng = Rng::with_seed(seed);
        let relation = rng.choice([Relation::Sim, Relation::ReadySim, Relation::WeakSim]).unwrap();
        let mut options = simq::ReduceOptions::from(relation);
        options.keep_unreachable = true;
        let reduction = reduce(&input, options).unwrap();
        let whole = Proof::new(&reduction.map, &reduction.model, relation);
        assert_eq!(fault(&input, &reduction.model, relation.name(), &whole.text()), "");
        for kind in 0..8 {
            let (mut input, mut output, mut proof) =
                (input.clone(), reduction.model.clone(), whole.clone());
            let [s, t, middle] = [(); 3].map(|()| rng.usize(..output.state_count()));
            rng.shuffle(&mut proof.images);
            match kind {
                0 => proof.images[0].1 = t,
                1 => _ = proof.images.pop(),
                2 => proof.order.push((s, t, None)),
                3 => proof.order.push((s, t, Some(middle))),
                4 => proof.order.extend([
                    (s, t, Some(middle)),
                    (s, middle, Some(t)),
                    (middle, t, Some(s)),
                ]),
                5 => proof.order.retain(|_| rng.u8(..4) > 0),
                6 => input = altered(&input, &mut rng),
                _ => output = altered(&output, &mut rng),
            }
            if fault(&input, &output, relation.name(), &proof.text()).is_empty() {
                assert!(proof.is_true(&input, &output, relation), "{kind}");
                assert!(naive::equivalent(&input, &output, relation), "{kind}");
                passed.insert(kind);
            } else {
                *rejected.entry(kind).or_default() += 1;
            }
        }
    });
    assert!(rejected.len() == 8 && rejected.values().all(|&count| count > 50), "{rejected:?}");
    assert!(passed.len() >= 7, "{passed:?}");
}

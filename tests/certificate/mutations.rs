//! The checker of version 1 against the definitions, on proofs that are altered at random.

use std::collections::BTreeSet;

use fastrand::Rng;
use simq::{Model, Relation, StateId, Verdict};

use crate::common::rewrite::altered;
use crate::common::{naive, random};
use crate::{certified, verdict};

/// The relations that version 1 covers.
const COVERED: [Relation; 4] =
    [Relation::Sim, Relation::ReadySim, Relation::Bisim, Relation::WeakSim];

/// Two states and a sign, which is `o` for a line between output states.
type Line = (usize, char, usize);

fn lines_of(text: &str) -> Vec<Line> {
    let parse = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        [s, sign, t] => Some((s.parse().ok()?, sign.parse().ok()?, t.parse().ok()?)),
        ["output", s, "<", t] => Some((s.parse().ok()?, 'o', t.parse().ok()?)),
        _ => None,
    };
    text.lines().filter_map(parse).collect()
}

fn to_text(relation: Relation, lines: &[Line]) -> String {
    let line = |&(s, sign, t): &Line| match sign {
        'o' => format!("output {s} < {t}\n"),
        _ => format!("{s} {sign} {t}\n"),
    };
    let body: String = lines.iter().map(line).collect();
    format!("simq-certificate 1\nrelation {relation}\n{body}")
}

/// Whether `pairs` covers the initial states of `lower`, and each of its steps has an answer that
/// ends in `goals`.
fn is_simulation(
    lower: &Model,
    upper: &Model,
    relation: Relation,
    pairs: &BTreeSet<(usize, usize)>,
    goals: &BTreeSet<(usize, usize)>,
) -> bool {
    let holds = |&(s, t): &(usize, usize)| {
        let (s, t) = (StateId::new(s), StateId::new(t));
        let (moves, answers) = (naive::steps(lower, s, relation), naive::steps(upper, t, relation));
        lower.propositions(s).eq(upper.propositions(t))
            && moves
                .iter()
                .all(|x| answers.iter().any(|y| x.0 == y.0 && goals.contains(&(x.1, y.1))))
            && (relation != Relation::ReadySim
                || answers.iter().all(|y| moves.iter().any(|x| x.0 == y.0)))
    };
    let covered = |s: &StateId| {
        upper.initial_states().iter().any(|t| pairs.contains(&(s.index(), t.index())))
    };
    pairs.iter().all(holds) && lower.initial_states().iter().all(covered)
}

fn is_proof(input: &Model, output: &Model, relation: Relation, lines: &[Line]) -> bool {
    let with = |signs: &'static str| lines.iter().filter(move |l| signs.contains(l.1));
    let up: BTreeSet<_> = with("<=").map(|l| (l.0, l.2)).collect();
    let down = with(">=").map(|l| (l.2, l.0)).collect();
    let same = (0..output.state_count()).map(|state| (state, state));
    let order: BTreeSet<_> = with("o").map(|l| (l.0, l.2)).chain(same).collect();
    let raise = |&(s, t): &(usize, usize)| order.range((t, 0)..(t + 1, 0)).map(move |o| (s, o.1));
    let first_side = |l: &Line| if l.1 == 'o' { output } else { input };
    lines.iter().all(|l| l.0 < first_side(l).state_count() && l.2 < output.state_count())
        && (relation != Relation::Bisim || lines.iter().all(|l| l.1 == '='))
        && is_simulation(output, output, relation, &order, &order)
        && is_simulation(input, output, relation, &up, &up.iter().flat_map(raise).collect())
        && is_simulation(output, input, relation, &down, &down)
}

#[test]
fn an_altered_proof_passes_exactly_if_it_still_is_one() {
    let mut outcomes = [0; 2];
    random::for_models(1200, 8, |input, seed| {
        let mut rng = Rng::with_seed(seed);
        let made_for = rng.choice(COVERED).unwrap();
        let (reduced, text) = certified(&input, made_for);
        for kind in 0..8 {
            let (mut output, mut relation, mut lines) =
                (reduced.clone(), made_for, lines_of(&text));
            let place = rng.usize(..lines.len());
            let (s, t) = (rng.usize(..=input.state_count()), rng.usize(..=output.state_count()));
            let sign = rng.choice(['<', '=', '>', 'o']).unwrap();
            match kind {
                0 => _ = lines.remove(place),
                1 => lines[place].1 = sign,
                2 => lines[place].2 = t,
                3 => lines.push((s, sign, t)),
                4 => relation = rng.choice(COVERED).unwrap(),
                _ => output = altered(&output, &mut rng),
            }
            let proved = verdict(&input, &output, &to_text(relation, &lines)) == Verdict::Proved;
            assert_eq!(proved, is_proof(&input, &output, relation, &lines), "{kind}");
            assert!(!proved || naive::equivalent(&input, &output, relation), "{kind}");
            outcomes[usize::from(proved)] += 1;
        }
    });
    assert!(outcomes.iter().all(|&count| count > 1000), "{outcomes:?}");
}

#[test]
fn the_greatest_relations_pass_exactly_for_equivalent_models() {
    let mut outcomes = [0; 2];
    random::for_models(500, 9, |a, seed| {
        let b = altered(&a, &mut Rng::with_seed(seed));
        for relation in COVERED {
            let (up, down) = (naive::between(&a, &b, relation), naive::between(&b, &a, relation));
            let all = (0..up.len()).flat_map(|s| (0..down.len()).map(move |t| (s, t)));
            let lines = Vec::from_iter(all.filter_map(|(s, t)| match (up[s][t], down[t][s]) {
                (true, true) => Some((s, '=', t)),
                (true, false) => Some((s, '<', t)),
                (false, true) => Some((s, '>', t)),
                (false, false) => None,
            }));
            let proved = verdict(&a, &b, &to_text(relation, &lines)) == Verdict::Proved;
            assert_eq!(proved, naive::equivalent(&a, &b, relation), "{relation}");
            outcomes[usize::from(proved)] += 1;
        }
    });
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

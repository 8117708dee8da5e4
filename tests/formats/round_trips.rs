//! Any model, written in one format and then in another, is read back as the same model.

use std::collections::BTreeSet;

use fastrand::Rng;
use simq::{Format, Model, ModelBuilder, StateId};

use crate::checks::{round_trip, same, text};
use crate::common;
use crate::helpers::read;

/// Labels that every format must hold.
#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "", " ", " a", "a ", "a  b", "a", "A", "tau", "i", "0", "1", "-1", "0.5", "a:0.5", "0:go", "true", "false",
    "\\", "a\\", "\\\\", "\\n", "\\N", "\\l", "\\x41", "'", "''", ",", "a,b", "a, b", ";", ":", "#", "# a", "%", "%41",
    "]]>", "<![CDATA[", "<b>a</b>", "<", "&", "&amp;", "&#10;", "-->", "//", "/*", "*/", "*",
    "(", ")", "a(1,2)", "|", "a|b", "{a}", "{a, b}", "[0]", "!a", "a & !b", "a / x", "/\\ x = 1", "->", "---", "--END--",
    "=", "x=", "=1", "x=1", "x=2", "x = 1", "x=1=2", "y=true",
    "é", "日本語", "🙂", "\u{a0}", "\u{feff}", "\u{2028}",
    "initial", "init", "accepting", "label", "node", "digraph", "des", "kripke", "__start0", "Start", "...",
];

/// Labels that some format has no way to spell.
#[rustfmt::skip]
const HOSTILE: &[&[u8]] = &[
    b"\"", b"\"a\"", b"a\"b", b"\\\"", b"a\", \"b", b"\n", b"a\nb", b"a\r\nb", b"\r", b"a\tb", b"\0", b"\x04", b"\x1b[0m",
    b"caf\xe9", b"\xff\xfe",
];

/// Whether `format` has a reason to refuse `label`.
fn may_refuse(format: Format, label: &[u8]) -> bool {
    let has = |bytes: &[u8]| label.iter().any(|byte| bytes.contains(byte));
    match format {
        Format::Aut => has(b"\n\r"),
        Format::GraphMl => str::from_utf8(label).is_err(),
        _ => false,
    }
}

fn labels(model: &Model) -> impl Iterator<Item = &[u8]> {
    model.states().flat_map(|s| model.propositions(s).chain(model.successors(s).map(|step| step.0)))
}

/// The model after a trip through `format`, unless that refuses it for a good reason and names it.
fn trip(model: &Model, format: Format) -> Option<Model> {
    let refusal = match round_trip(model, format) {
        Ok(model) => return Some(model),
        Err(refusal) => refusal,
    };
    let is_named = |label: &[u8]| match str::from_utf8(label) {
        Ok(label) => refusal.contains(&format!("{label:?}")[..label.len().min(40)]),
        Err(_) => refusal.contains(&label.escape_ascii().to_string()),
    };
    let mut actions = model.states().flat_map(|state| model.successors(state));
    let justified = match format {
        Format::Hoa => {
            actions.any(|(action, _)| !action.is_empty())
                && (refusal.contains("action") || refusal.contains("in an automaton"))
        }
        _ => labels(model).any(|label| may_refuse(format, label) && is_named(label)),
    };
    assert!(justified, "{format}: {refusal}");
    None
}

fn through_all_pairs(model: &Model) {
    for &first in Format::ALL {
        let Some(between) = trip(model, first) else { continue };
        for &second in Format::ALL {
            trip(&between, second);
        }
    }
}

/// Up to five states, some isolated and some initial, with labels and names from `pool`.
fn random_model(seed: u64, pool: &[Vec<u8>], names: &[&str]) -> Model {
    let mut rng = Rng::with_seed(seed);
    let mut some = |most: usize| -> Vec<&[u8]> {
        (0..rng.usize(..=most)).map(|_| &pool[rng.usize(..pool.len())][..]).collect()
    };
    let (actions, propositions) = (some(2), some(3));
    let mut builder = ModelBuilder::new();
    let named = !names.is_empty() && rng.bool();
    let states: Vec<StateId> = (0..rng.usize(1..=5))
        .map(|index| {
            builder.state(if named {
                names[rng.usize(..names.len())].into()
            } else {
                index.to_string()
            })
        })
        .collect();
    let state = |rng: &mut Rng| states[rng.usize(..states.len())];
    for _ in 0..rng.usize(..=2 * states.len()) {
        let action = rng.choice(&actions).copied().unwrap_or_default();
        builder.add_transition(state(&mut rng), action, state(&mut rng));
    }
    for proposition in propositions {
        (0..rng.usize(1..=states.len()))
            .for_each(|_| builder.add_proposition(state(&mut rng), proposition));
    }
    (0..rng.usize(..4).max(1)).for_each(|_| builder.add_initial(state(&mut rng)));
    builder.build().unwrap()
}

fn awkward_labels() -> Vec<Vec<u8>> {
    AWKWARD
        .iter()
        .map(|label| label.as_bytes())
        .chain(HOSTILE.iter().copied())
        .map(Vec::from)
        .collect()
}

/// Models for which the writers need every kind of marker.
fn marked_models() -> Vec<Model> {
    let partial = "HOA: v1 Start: 0 AP: 2 \"p\" \"q\" Acceptance: 0 t --BODY-- State: [0] 0 1 State: [t] 1 --END--";
    let native =
        "kripke 1\ninitial a b\na: p q\nb:\nc: p\na -> b\nb -> c : go\nc -> a : \"\\\"\"\n";
    vec![read(native), read(partial), read("kripke 1\ninitial a\na:\na -> a\n")]
}

/// The quoted texts and the words with `simq` in what the writers make of `models`, and the
/// models' own labels.
fn markers(models: &[Model]) -> Vec<Vec<u8>> {
    let mut found = BTreeSet::new();
    for model in models {
        found.extend(labels(model).map(Vec::from));
        for written in Format::ALL.iter().filter_map(|&format| text(model, format).ok()) {
            let quoted = written.split(|&byte| byte == b'"').skip(1).step_by(2);
            let words = written.split(|byte| b" \n\"<>=".contains(byte));
            let words = words.filter(|word| word.windows(4).any(|part| part == b"simq"));
            found.extend(quoted.chain(words).filter(|text| !text.contains(&b'\n')).map(Vec::from));
        }
    }
    found.into_iter().collect()
}

/// Models with `label` as the only action, as the only proposition, and beside others.
fn models_with(label: &[u8]) -> Vec<Model> {
    let build = |actions: [&[u8]; 2], sets: [&[&[u8]]; 2]| {
        let mut builder = ModelBuilder::with_states(2);
        builder.add_initial(StateId::new(0));
        for (state, (action, set)) in (0..).map(StateId::new).zip(actions.into_iter().zip(sets)) {
            builder.add_transition(state, action, state);
            set.iter().for_each(|proposition| builder.add_proposition(state, proposition));
        }
        builder.build().unwrap()
    };
    vec![
        build([label, label], [&[], &[]]),
        build([b"", b""], [&[label], &[]]),
        build([b"", b""], [&[label], &[label, b"p"]]),
        build([label, b""], [&[b"p"], &[label]]),
    ]
}

#[test]
fn plain_models_survive_all_pairs_of_formats() {
    for seed in 0..40 {
        println!("seed {seed}");
        through_all_pairs(&common::random::model(seed, 7));
    }
}

#[test]
fn awkward_labels_and_names_survive_all_pairs_of_formats() {
    let pool = awkward_labels();
    for seed in 0..80 {
        println!("seed {seed}");
        through_all_pairs(&random_model(seed, &pool, AWKWARD));
    }
}

#[test]
fn each_awkward_label_survives_each_format() {
    for model in awkward_labels().iter().flat_map(|label| models_with(label)) {
        Format::ALL.iter().for_each(|&format| _ = trip(&model, format));
    }
}

#[test]
fn labels_that_look_like_markers_stay_labels() {
    let first = markers(&marked_models());
    let own: Vec<Vec<u8>> =
        first.iter().filter(|text| text.starts_with(b"simq")).cloned().collect();
    assert!(own.len() >= 5, "the writers' markers were not found");
    // The markers of markers: whatever the writers do to protect the first ones.
    let models: Vec<Model> = own.iter().flat_map(|label| models_with(label)).collect();
    let second = markers(&models).into_iter().filter(|text| text.starts_with(b"simq"));
    for model in first.iter().cloned().chain(second).flat_map(|label| models_with(&label)) {
        Format::ALL.iter().for_each(|&format| _ = trip(&model, format));
    }
    for seed in 0..40 {
        println!("seed {seed}");
        through_all_pairs(&random_model(seed, &own, &[]));
    }
}

#[test]
fn a_model_with_the_very_shape_of_an_encoding_stays_itself() {
    for mut model in marked_models() {
        for _ in 0..3 {
            // What another tool sees in simq's `.aut`, with every marker as a plain action.
            let written = String::from_utf8(text(&model, Format::Aut).unwrap()).unwrap();
            let mut builder = ModelBuilder::new();
            let initial = builder.state("0");
            builder.add_initial(initial);
            for line in written.lines().skip(1) {
                let (source, rest) = line.trim_matches(['(', ')']).split_once(',').unwrap();
                let (label, target) = rest.rsplit_once(',').unwrap();
                let (source, target) = (builder.state(source.trim()), builder.state(target.trim()));
                let label = label.trim();
                builder.add_transition(source, &label[1..label.len() - 1], target);
            }
            model = builder.build().unwrap();
            through_all_pairs(&model);
        }
    }
}

#[test]
fn a_line_break_in_an_action_is_refused_by_name_in_aut() {
    let refusal = round_trip(&models_with(b"two\nlines")[0], Format::Aut).unwrap_err();
    assert!(refusal.contains(r#""two\nlines""#), "{refusal}");
}

#[test]
fn state_names_survive_the_formats_that_have_names() {
    let pool = [b"p".to_vec(), Vec::new()];
    for seed in 0..200 {
        let model = random_model(seed, &pool, AWKWARD);
        for format in [Format::Kripke, Format::Dot, Format::GraphMl, Format::Hoa, Format::Json] {
            let Some(again) = trip(&model, format) else { continue };
            for (before, after) in
                model.states().map(|s| (model.state_name(s), again.state_name(s)))
            {
                assert_eq!(
                    String::from_utf8_lossy(&before),
                    String::from_utf8_lossy(&after),
                    "{format}, seed {seed}"
                );
            }
        }
    }
}

#[test]
fn the_comparison_sees_each_kind_of_difference() {
    let base = "kripke 1\ninitial a\na: p\nb:\nc:\na -> b : x\n";
    for (from, to) in [
        ("initial a", "initial a b"),
        (": p", ": q"),
        ("c:\n", ""),
        ("-> b", "-> c"),
        (": x", ": y"),
    ] {
        assert!(!same(&read(base), &read(base.replace(from, to))), "{to}");
    }
}

//! The block reader, at any pace and with any number of threads, against its naive twin: the
//! format's grammar applied to one line after another.

use fastrand::Rng;

use super::comments::next_statement;
use super::scan::{digits, likely_names, number_before, number_from};
use super::states::States;
use super::syntax::{Item, Syntax};
use super::transitions::{Pace, read_at_pace};
use crate::error::Result;
use crate::format::source::Source;
use crate::format::{aut::line::Aut, bcg::read::Bcg, fsm::read::Fsm};
use crate::model::{Lists, ModelBuilder, StateId};

const STATES: usize = 1_500_000_000;

/// The transitions and the numbered lines after them, or the error with its excerpt.
fn outcome(text: &[u8], read: impl Fn(&mut Source<'_>, &mut ModelBuilder) -> Result<()>) -> String {
    let (mut source, mut builder) = (Source::new(text), ModelBuilder::with_states(STATES));
    if let Err(error) = read(&mut source, &mut builder) {
        return format!("{error:?}");
    }
    let mut all = format!("{} lines:", builder.transitions_added());
    builder.add_initial(StateId(0));
    builder.drop_unmentioned_states([].into_iter());
    let model = builder.build().unwrap();
    for state in model.states() {
        for (action, target) in model.successors(state) {
            let [from, to] = [state, target].map(|state| model.state_name(state));
            all += &format!(
                "{} {} {};",
                from.escape_ascii(),
                action.escape_ascii(),
                to.escape_ascii()
            );
        }
    }
    while let Some(line) = source.next_line().unwrap() {
        all += &format!("{}: {}", line.number, line.text.escape_ascii());
    }
    all
}

fn naive(source: &mut Source<'_>, syntax: &impl Syntax, builder: &mut ModelBuilder) -> Result<()> {
    while let Some((line, text)) = next_statement(source)? {
        match line.finish(syntax.parse(text))? {
            Item::Transition(from, label, to) => builder.add_transition(from, label, to),
            Item::End => break,
        }
    }
    Ok(())
}

/// `shapes` are lines in which `N` stands for a state and `L` for one of `labels`.
fn agree(syntax: &impl Syntax, shapes: &[&str], labels: &[&str], end: &str) {
    let pools = [1, 3].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build());
    let pools = pools.map(Result::unwrap);
    let mut accepted = 0;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let mut text = Vec::new();
        for _ in 0..rng.usize(..60) {
            let shape = shapes[rng.usize(..2 * shapes.len()).saturating_sub(shapes.len())];
            let shape = if rng.u8(..100) == 0 { end } else { shape };
            for c in shape.chars().chain(['\n']) {
                text.extend(
                    match c {
                        'N' => format!(
                            "{:01$}",
                            1 + (rng.u32(..1 << 30) >> rng.u32(..30)),
                            rng.usize(..22).saturating_sub(10)
                        ),
                        'L' => labels[rng.usize(..labels.len())].into(),
                        _ => c.into(),
                    }
                    .bytes(),
                );
            }
        }
        text.truncate(text.len().saturating_sub(rng.usize(..2)));
        for _ in 0..rng.usize(..4).saturating_sub(1).min(text.len()) {
            let at = rng.usize(..text.len());
            text[at] = rng.choice(*b"(),\" \n\t#09/:\0\xb1").unwrap();
        }
        let expected = outcome(&text, |source, builder| naive(source, syntax, builder));
        accepted += usize::from(!expected.starts_with("Parse"));
        for (pool, block) in [(0, 1 << 16), (0, rng.usize(1..99)), (1, rng.usize(1..300))] {
            let read = |source: &mut Source<'_>, builder: &mut ModelBuilder| {
                read_at_pace(source, syntax, seed as usize, builder, Pace { alone: 0, block })?;
                source.next_line().map(drop)
            };
            assert_eq!(pools[pool].install(|| outcome(&text, read)), expected, "seed {seed}");
        }
    }
    assert!((50..145).contains(&accepted), "{accepted} texts are well formed");
}

/// Labels that differ only in the middle, in length, or in a digit next to a state's.
const LABELS: [&str; 9] = [
    "a",
    "a\0",
    "1",
    "11",
    "f(1, 2)",
    "sixteen bytes a and more",
    "sixteen bytes b and more",
    "aaaaaaaaaaaaaaaaaaaa",
    "aaaaaaaaaaaaaaaaaaaaa",
];

#[test]
fn aut_blocks_agree_with_the_grammar() {
    let shapes = [
        "(N,\"L\",N)",
        "(N, \"L\", N)",
        "(N,L,N)",
        "(N, L, N)  ",
        " ( N ,L, N )",
        "",
        "(N,L,N) # (0,L,N)",
        "(N,\"L\",7), // (0,L,N)",
        "/* (N,L,N)\n(N,L,N)\n\n*/",
        "(* N *) (N,L,N);",
    ];
    agree(&Aut::new(States { first: 0, count: STATES }), &shapes, &LABELS, "\x04");
}

#[test]
fn bcg_blocks_agree_with_the_grammar() {
    let mut labels = Lists::default();
    (0..12).for_each(|label| labels.push(&[label]));
    let shapes = ["N L N", "N  L N", "N L N # N", " N L\tN ", "# N L N"];
    let syntax = Bcg { states: States { first: 0, count: STATES }, labels };
    agree(&syntax, &shapes, &["0", "1", "11", "01"], "");
}

#[test]
fn fsm_blocks_agree_with_the_grammar() {
    let shapes = [
        "N N \"L\"",
        "N N",
        "N N N",
        "N N \"L\" \"L\"",
        " N\tN \"L\" ",
        "",
        "N N -N % N",
        "(*\n---\n*)",
    ];
    agree(&Fsm(States { first: 1, count: STATES }), &shapes, &LABELS, "---");
}

#[test]
fn numbers_are_read_in_both_directions_up_to_any_other_byte() {
    for other in (0..=255u8).filter(|byte| !byte.is_ascii_digit()) {
        for length in 1..=12 {
            let spelled = &"908172635445"[..length];
            let text = [&[other; 8], spelled.as_bytes(), &[other; 8]].concat();
            let number = spelled.parse().unwrap();
            assert_eq!(number_from(&text, 8), Some((number, 8 + length)));
            assert_eq!(number_before(&text, 8 + length), Some((number, 8)));
            assert_eq!(digits(&text[8..]), Some(length));
            assert_eq!(digits(&text[8..8 + length]), None);
            assert_eq!((number_from(&text, 7), number_before(&text, 8)), (None, None));
        }
    }
}

#[test]
fn the_names_in_usual_lines_are_foreseen() {
    let text = b"cut\na -> b : c\n\t\"d\" -> \"e\";\nf: g -> h\n-1 [label=i]\n";
    let names: Vec<_> = likely_names(text).filter(|name| !name.is_empty()).collect();
    assert_eq!(names.join(&b' '), b"a b d e f -1");
}

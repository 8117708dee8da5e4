//! The examples that come with the format pages. `X.expected` holds the model in `X`, as simq writes
//! it in `.kripke`. An example without such a file must be refused.

use std::fs;
use std::path::PathBuf;

use simq::{Format, ReadOptions};

use crate::checks;
use crate::helpers::files;

/// Each example of `format`, and the text of its model unless it must be refused.
pub fn examples(format: Format) -> Vec<(PathBuf, Option<Vec<u8>>)> {
    let (expectations, inputs): (Vec<_>, Vec<_>) = files(&format!("formats/examples/{format}"))
        .into_iter()
        .partition(|path| path.extension().is_some_and(|suffix| suffix == "expected"));
    assert!(expectations.iter().all(|path| inputs.contains(&path.with_extension(""))));
    assert!(!expectations.is_empty(), "{format} has no example");
    let expected = |input: &PathBuf| {
        let path = expectations.iter().find(|path| path.with_extension("") == *input)?;
        Some(fs::read(path).unwrap())
    };
    inputs.iter().map(|input| (input.clone(), expected(input))).collect()
}

#[test]
fn each_example_gives_its_expected_model() {
    for &format in Format::ALL.iter().chain(Format::AUTOMATA) {
        for (path, expected) in examples(format) {
            // From the bytes alone, so that the format must be recognised.
            let input = simq::read(&fs::read(&path).unwrap()[..], &ReadOptions::default());
            let Some(expected) = expected else {
                assert!(input.is_err(), "{path:?} is read, and has no expected model");
                continue;
            };
            let input = input.unwrap_or_else(|error| panic!("{path:?}: {error}"));
            assert_eq!(input.format, format, "{path:?}");
            let actual = checks::text(&input.model, Format::Kripke).unwrap();
            assert!(
                actual == expected,
                "{path:?} is read as\n{}",
                String::from_utf8_lossy(&actual)
            );
        }
    }
}

#[test]
fn an_example_that_is_cut_or_lacks_a_byte_is_refused_or_read_consistently() {
    let mut rng = fastrand::Rng::with_seed(1);
    for &format in Format::ALL.iter().chain(Format::AUTOMATA) {
        for (path, _) in examples(format) {
            let bytes = fs::read(path).unwrap();
            checks::reader(format, &bytes);
            for at in std::iter::repeat_with(|| rng.usize(..bytes.len())).take(15) {
                checks::reader(format, &bytes[..at]);
                checks::reader(format, &[&bytes[..at], &bytes[at + 1..]].concat());
            }
        }
    }
}

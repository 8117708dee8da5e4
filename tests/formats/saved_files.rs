//! A file as an editor or another system saved it gives the same model as the clean one.

use std::fs;

use simq::{Format, Model, ReadOptions};

use crate::checks::{same, text};
use crate::examples::examples;
use crate::helpers::read;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same characters in other bytes.
fn encodings(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{clean}");
    vec![
        ("CRLF", clean.replace('\n', "\r\n").into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE and CRLF", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16LE without a mark", utf16(clean, u16::to_le_bytes)),
        ("no last newline", clean.trim_end_matches('\n').into()),
        ("empty lines at both ends", format!("\n\n{clean}\n\n").into()),
    ]
}

/// Changes between the lines of a text in which no label spans lines.
fn layouts(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("empty lines", clean.replace('\n', "\n\n").into()),
        ("lines of blanks", clean.replace('\n', "\n \t\n").into()),
        ("blanks after lines", clean.replace('\n', " \t \n").into()),
        ("blanks before lines", format!("  {}", clean.replace('\n', "\n\t ")).into()),
    ]
}

/// What simq writes in each format for some models whose labels have no lower-case letter.
fn clean_files() -> Vec<(Format, Model, String)> {
    let models = [
        "kripke 1\ninitial 0\n0:\n1:\n2:\n0 -> 1 : \"GET É\"\n1 -> 0 1 : \"PUT(1, 2)\"\n",
        "kripke 1\ninitial A B\nA: \"É\" \"X=1\"\nB: \"X=2\"\nC:\nA -> B C\nB -> A\n",
    ];
    let mut files = Vec::new();
    for model in models.map(read) {
        for &format in Format::ALL {
            let written = text(&model, format).into_iter();
            files.extend(
                written.map(|text| (format, model.clone(), String::from_utf8(text).unwrap())),
            );
        }
    }
    files
}

fn assert_reads_as(saved: &[u8], format: Format, clean: &Model, how: &str) {
    let input = simq::read(saved, &ReadOptions::default());
    let input = input.unwrap_or_else(|error| panic!("{format} with {how}: {error}"));
    assert!(input.format == format && same(clean, &input.model), "{format} with {how}");
}

#[test]
fn encodings_line_ends_and_blanks_do_not_matter() {
    for (format, model, clean) in clean_files() {
        for (how, saved) in encodings(&clean).into_iter().chain(layouts(&clean)) {
            assert_reads_as(&saved, format, &model, how);
        }
    }
}

#[test]
fn nor_do_they_in_the_examples() {
    for &format in Format::ALL {
        for (path, _) in examples(format).iter().filter(|(_, expected)| expected.is_some()) {
            let Ok(clean) = fs::read_to_string(path) else { continue };
            for (how, saved) in encodings(&clean.replace("\r\n", "\n")) {
                assert_reads_as(&saved, format, &read(&clean), &format!("{how}, {path:?}"));
            }
        }
    }
}

#[test]
fn keywords_may_be_in_upper_case() {
    // The second model needs markers in some formats, and those are labels, whose case counts.
    let is_marked = |format, clean: &str| format != Format::GraphMl && clean.contains("simq_");
    for (format, model, clean) in
        clean_files().iter().filter(|(format, _, clean)| !is_marked(*format, clean))
    {
        let upper = clean.to_uppercase().replace("\\N", "\\n");
        assert_reads_as(upper.as_bytes(), *format, model, "upper case");
    }
}

#[test]
fn a_path_may_have_blanks_and_an_upper_case_suffix() {
    let folder = tempfile::tempdir().unwrap();
    for (format, model, clean) in clean_files() {
        let path = folder.path().join(format!("my model v1.2.{}", format.suffix().to_uppercase()));
        assert_eq!(Format::from_path(&path), Some(format));
        fs::write(&path, clean).unwrap();
        assert!(same(&model, &simq::read_file(&path, &ReadOptions::default()).unwrap().model));
    }
}

#[test]
fn a_label_in_a_legacy_code_page_passes_through_or_the_message_says_why_not() {
    let latin1 = read(b"kripke 1\ninitial a\na: \"caf\xe9\"\na -> a\n");
    assert!(latin1.propositions(latin1.initial_states()[0]).eq([b"caf\xe9"]));
    for &format in Format::ALL {
        match text(&latin1, format) {
            Ok(written) => assert_reads_as(&written, format, &latin1, "Latin-1"),
            Err(error) => assert!(error.to_string().contains("UTF-8"), "{format}: {error}"),
        }
    }
}

#[test]
fn tokens_may_straddle_the_blocks_in_which_input_is_read() {
    const BLOCK: usize = 64 << 10;
    for (format, model, clean) in clean_files() {
        let (first, rest) = clean.split_once('\n').unwrap();
        for inside in (0..rest.len()).step_by(1 + rest.len() / 8) {
            let padding = " ".repeat(BLOCK - first.len() - 2 - inside);
            let mut options = ReadOptions::default();
            options.format = Some(format);
            let input = simq::read(format!("{first}\n{padding}\n{rest}").as_bytes(), &options);
            assert!(same(&model, &input.unwrap().model), "{format}, {inside}");
        }
    }
}

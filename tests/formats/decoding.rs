//! Files as people save them, and files that simq does not read.

use std::io::{self, Read};

use simq::{Format, ReadOptions};

use crate::helpers::{facts, read, refusal, try_write};

const CLEAN: [&str; 4] = [
    "des (0,2,2)\n(0,\"é𝄞\",1)\n(1,\"b\",0)\n",
    "kripke 1\ninitial s\ns: é𝄞\nt:\ns -> t : b\n",
    "bcg-text 1\n2 states\n1 transitions\n1 labels\ninitial state: 0\nlabels:\n0 \"é𝄞\"\n\
     transitions:\n0 0 1\n",
    "x(2) Nat \"é𝄞\" \"1\"\n---\n0\n1\n---\n1 2 \"b\"\n---\n2\n",
];

/// A pipe that yields one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(out)
    }
}

#[track_caller]
fn assert_same(bytes: &[u8], clean: &str) {
    let trickled = simq::read(Trickle(bytes), &ReadOptions::default()).unwrap();
    assert!(trickled.warnings.is_empty());
    assert_eq!(facts(&trickled.model), facts(&read(clean)), "{}", bytes.escape_ascii());
    assert_eq!(facts(&read(bytes)), facts(&read(clean)), "{}", bytes.escape_ascii());
}

fn encodings(text: &str) -> [Vec<u8>; 5] {
    [
        text.into(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ]
}

fn compressions(text: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    let encoders: [(_, Box<dyn Read>); 4] = [
        ("gzip", Box::new(flate2::read::GzEncoder::new(text, flate2::Compression::fast()))),
        ("zstd", Box::new(zstd::stream::read::Encoder::new(text, 1).unwrap())),
        ("bzip2", Box::new(bzip2::read::BzEncoder::new(text, bzip2::Compression::fast()))),
        ("xz", Box::new(liblzma::read::XzEncoder::new(text, 0))),
    ];
    encoders.map(|(name, mut encoder)| {
        let mut bytes = Vec::new();
        encoder.read_to_end(&mut bytes).unwrap();
        (name, bytes)
    })
}

#[test]
fn line_ends_blanks_case_and_encodings_do_not_matter() {
    let keywords = ["des", "kripke", "initial", "bcg-text", "state", "transitions", "labels"];
    for clean in CLEAN {
        let texts = [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.trim_end().into(),
            format!("\n \t{}", clean.replace(' ', " \t ").replace('\n', " \t\n\n  ")),
            keywords.iter().fold(clean.into(), |t: String, k| t.replace(k, &k.to_uppercase())),
        ];
        for text in texts.iter().flat_map(|text| [text.clone(), format!("\u{feff}{text}")]) {
            encodings(&text).iter().for_each(|bytes| assert_same(bytes, clean));
        }
    }
}

#[test]
fn a_crlf_is_one_line_end_however_it_arrives() {
    let text = b"des (0,1,1)\r\n\r\n\r\r\nx";
    let message = simq::read(Trickle(text), &ReadOptions::default()).unwrap_err().to_string();
    assert!(message.starts_with("5:1:"), "{message}");
    assert_eq!(refusal(text), message);
}

#[test]
fn wide_characters_may_straddle_blocks() {
    let text = format!("des (0,1,1)\n(0,\"{}\",0)\n", "𝄞a".repeat(20_000));
    assert_eq!(facts(&read(&encodings(&text)[1])), facts(&read(&text)));
}

#[test]
fn damaged_wide_text_is_named() {
    let [_, little, ..] = encodings(CLEAN[0]);
    assert!(refusal(&little[..little.len() - 1]).contains("UTF-16 text ends within a character"));
    assert!(refusal([&little[..], b"\0\xdc"].concat()).contains("UTF-16 text has an invalid"));
}

#[test]
fn a_legacy_code_page_passes_byte_for_byte() {
    let model = read(b"des (0,1,1)\n(0,\"\xa0caf\xe9\x85\",0)\n");
    for format in [Format::Aut, Format::Bcg, Format::Fsm, Format::Kripke] {
        let text = try_write(&model, format, None).unwrap().0;
        assert!(text.windows(6).any(|window| window == b"\xa0caf\xe9\x85"), "{format}");
        assert_eq!(facts(&read(text)), facts(&model));
    }
}

#[test]
fn all_members_of_a_compressed_stream_are_read() {
    let [_, wide, ..] = encodings(CLEAN[0]);
    let (first, second) = wide.split_at(15);
    for (first, second) in compressions(first).into_iter().zip(compressions(second)) {
        assert_same(&[first.1, second.1].concat(), CLEAN[0]);
    }
}

#[test]
fn zeros_after_a_member_are_padding_and_other_bytes_are_refused() {
    let (first, second) = CLEAN[0].as_bytes().split_at(15);
    for ((name, first), (_, second)) in compressions(first).into_iter().zip(compressions(second)) {
        for zeros in [1, 4, 513, 70_000].map(|count| vec![0; count]) {
            let padded = [&first[..], &zeros, &second, &zeros].concat();
            assert_same(&padded, CLEAN[0]);
            let message = refusal([&padded[..], b"more"].concat());
            assert!(message.contains(name) && message.contains("other data follows"), "{message}");
        }
    }
}

#[test]
fn a_compressed_stream_that_is_cut_short_is_refused() {
    for (name, bytes) in compressions(CLEAN[1].as_bytes()) {
        for length in 6..bytes.len() {
            assert!(refusal(&bytes[..length]).contains(name), "{name}, {length} bytes");
        }
    }
}

#[test]
fn what_simq_does_not_read_is_named() {
    for (text, words) in [
        (&b""[..], "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (b"\x01\x02\0\0\0created by x\0", "bcg_io"),
        (b"\x7fELF\x02\x01\x01\0\0", "binary"),
        (b"\0\0\0\0\0", "binary"),
        (b"<?xml version=\"1.0\"?><!-- a > b -->\n<gxl><graph/></gxl>", "GXL"),
        (b"# Transitions (MDP)\n2 2 2\n0 0 1 1\n", "PRISM"),
        (b"2 1\n0 1 0.5\n", "PRISM"),
        (b"MDP\n0 0 1 1\n", "Storm"),
        (b"0=\"init\" 1=\"deadlock\"\n0: 0\n", "PRISM"),
        (b"(x,y)\n0:(1,2)\n", "PRISM"),
        (b"0,1,2->3\n", "CSV"),
        (b"0,1,\"a\"\n", "CSV"),
        (b"hello\n", "--from"),
    ] {
        assert!(refusal(text).contains(words), "{}: {}", text.escape_ascii(), refusal(text));
    }
}

#[test]
fn suffixes_count_in_any_case_and_under_a_compression() {
    assert_eq!(Format::from_path("a b/x.AUT.Bz2"), Some(Format::Aut));
    assert_eq!(Format::from_path("x.bcg"), Some(Format::Bcg));
    assert_eq!(Format::from_path("x.gz"), None);
}

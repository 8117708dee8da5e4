//! The readers' shortcuts for plain statements agree with their general parsers, on good and bad
//! input. Each random text is read twice: as it is, and respelled so that no shortcut applies.

use fastrand::Rng;
use simq::{Error, Format, ReadOptions};

use crate::helpers::{options_for, sketch};

/// The model and warnings, or the line of the fault.
fn outcome(options: &ReadOptions, text: &str) -> Result<(String, Vec<String>), Option<u64>> {
    match simq::read(text.as_bytes(), options) {
        Ok(input) => Ok((sketch(&input.model), input.warnings)),
        Err(Error::Parse(error)) => Err(Some(error.line)),
        Err(_) => Err(None),
    }
}

/// Compares the readings of texts of three random lines. A line has a piece from each of `slots`,
/// most often the first of those that `~` separates.
fn agree(
    options: &ReadOptions,
    frame: [&str; 2],
    slots: &[&str],
    respell: impl Fn(&str) -> String,
) {
    let mut good = 0;
    for seed in 0..600 {
        let (mut rng, mut text) = (Rng::with_seed(seed), frame[0].to_owned());
        for _ in 0..3 {
            for slot in slots {
                let pieces: Vec<&str> = slot.split('~').collect();
                text += pieces[if rng.u8(..4) == 0 { rng.usize(..pieces.len()) } else { 0 }];
            }
            text.push('\n');
        }
        text += frame[1];
        let result = outcome(options, &text);
        assert_eq!(result, outcome(options, &respell(&text)), "seed {seed}: {text}");
        good += usize::from(result.is_ok());
    }
    assert!((80..560).contains(&good), "{good} good texts");
}

#[test]
fn plain_dot_edges() {
    let slots = [
        "~{~edge [label=d]~node [label=p] ~x -> ~x, ~x = ",
        r#"a~b~-1~12~1.5~"a b"~"a\"b"~Node~é~a:p~1a~-"#,
        " -> ~->",
        r#"b~c~-1~2.~"c"+"d"~subgraph{e}~c:n~c,d~c -> d~c/**/:n"#,
        r#" [label="x"]~~[]~[label=y,style=invis]~[LABEL=z]~[label="a" + "b"]~[label="\n"][dir=back]~[label = 1 color=2,]~[label=a;x=y]~[label]~[label=<h>]~[label="a"/**/+"b"]"#,
        ";~~ ~;;~}~ -> f~// c",
    ];
    agree(&options_for(Format::Dot), ["digraph {", "}"], &slots, |text| {
        text.replace("->", "/**/->")
    });
}

#[test]
fn dot_strings_before_a_comma_or_bracket() {
    let piece = "x~\\\"~\\\\~\\\\\\\"~\\n~\\\n~\n~\"+\"~\\~";
    let slots = [
        "a~b~a -> b",
        " [label=\"",
        piece,
        piece,
        "\",tooltip=\"~\",xlabel=\"",
        piece,
        piece,
        "\"];",
    ];
    let respell = |text: &str| text.replace("\",", "\" ,").replace("\"]", "\" ]");
    agree(&options_for(Format::Dot), ["digraph {", "}"], &slots, respell);
}

#[test]
fn conjuncts_of_tlc() {
    let frame = [r#"digraph DiskGraph { i [label="/\\ x = 0\n/\\ y = 0",style=filled]"#, "}"];
    let slots = [
        "a~b~c~-~a b",
        r#" [label="/\\ x = 1~ [label="/\\ x = 12~ [label="/\\ accepting~ [label="/\\ simq:partial[y]"#,
        r#"~ ~\n  2~\N~\l~\\~\"~\l/\\ z = 1~\n/\\ ~\~\n"#,
        r#"\n/\\ y = 2~~\n/\\ y = 2\n/\\ z = 3~\n/\\ y => 2~\n/\\ y = 2\l~\n/\\ "#,
        r#"",tooltip="/\\ x = 1\n/\\ y = 2"]~"]~",tooltip="/\\ x = 12"]~",xlabel="/\\ x = 1"]"#,
    ];
    // A label that starts with a blank means the same, and is stored whole.
    let respell = |text: &str| text.replace("=\"/", "=\" /");
    for observe in [None, Some(vec![]), Some(vec!["y".into(), "w".into()])] {
        let mut options = options_for(Format::Dot);
        options.observe = observe;
        agree(&options, frame, &slots, respell);
    }
}

#[test]
fn kripke_lines_with_a_known_end() {
    let frame =
        ["kripke 1\ninitial a\na: p q\na -> a : go\nb -> a\nb -> b a : x\n", "b: p q\n# the end\n"];
    let transitions = [
        "a~b~c~\"a\"~initial~a-~#",
        " -> ~->~ ->  ~ -> b ",
        "b~a~\"b\"~b\"~~b\u{a0}",
        " : go~~ a : x~: go~ : \"go on\"~ :~ : go # c~ # c~ : go on",
    ];
    let declarations =
        ["c~d~e~f~initial~a", "1~2~3~4~5~6~7~8", "~0~1~2", ": p q~:~: p,~: \"p~ : p q~: q # p"];
    for slots in [&transitions, &declarations] {
        agree(&options_for(Format::Kripke), frame, slots, |text| text.replace('\n', "\n "));
    }
}

#[test]
fn plain_graphml_elements() {
    let frame = [
        r#"<graphml><key id="l" attr.name="label"><default>d</default></key><key id="g" yfiles.type="nodegraphics"/>
           <graph><node id="a"><data key="g">t</data><data key="l">é</data></node><node id="b" />"#,
        "</graph></graphml>",
    ];
    let slots = [
        r#"~<node id="c"/>~<node id="d"><data key="initial">1</data> </node>~<node id="e"><data key="initial">x</data></node>"#,
        r#"<edge source="a"~<edge id="e" source="b"~<edge source="c"~<edge source="&#97;"~<edge"#,
        r#" target="b"~ target="a" id="e"~ target="a" directed="false"~ target="a" target="b"~ target="a" label="t""#,
        ">~ >~> ~/>",
        r#"<data key="l">x</data>~~<data key="l"></data>~<data key="l"> a&amp;b</data>~<data key="w">1</data><data key="l">y</data>~<data key="l">x<b>y</b></data>~<data key="l">x</edge>"#,
        "</edge>~ </edge>~</node>",
    ];
    agree(&options_for(Format::GraphMl), frame, &slots, |text| text.replace('"', "'"));
}

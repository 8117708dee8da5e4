//! The readers' shortcuts for plain statements agree with their general parsers, on good and bad
//! input. Each random text is read twice: as it is, and respelled so that no shortcut applies.

use fastrand::Rng;
use simq::{Error, Format};

use crate::helpers::{options_for, sketch};

/// The model and warnings, or the line of the fault.
fn outcome(format: Format, text: &str) -> Result<(String, Vec<String>), Option<u64>> {
    match simq::read(text.as_bytes(), &options_for(format)) {
        Ok(input) => Ok((sketch(&input.model), input.warnings)),
        Err(Error::Parse(error)) => Err(Some(error.line)),
        Err(_) => Err(None),
    }
}

/// Compares the readings of texts of three random lines. A line has a piece from each of `slots`,
/// most often the first of those that `~` separates.
fn agree(format: Format, frame: [&str; 2], slots: &[&str], respell: impl Fn(&str) -> String) {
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
        let result = outcome(format, &text);
        assert_eq!(result, outcome(format, &respell(&text)), "seed {seed}: {text}");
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
    agree(Format::Dot, ["digraph {", "}"], &slots, |text| text.replace("->", "/**/->"));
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
    agree(Format::GraphMl, frame, &slots, |text| text.replace('"', "'"));
}

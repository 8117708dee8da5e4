//! Drawings with two readings get a warning, and their neighbours with one reading get none.

use simq::Format::Dot;
use simq::Input;

use crate::helpers::{options_for, read_as, refusal_as, sketch, warned};

/// Checks the model of each graph, and a word of its only warning, or that it has none.
#[track_caller]
pub fn check(start: &str, cases: &[(&str, &str, &str)]) {
    for (body, expected, word) in cases {
        let input = read_as(Dot, format!("{start} {body} }}"));
        assert_eq!(sketch(&input.model), *expected, "{body}");
        let count = usize::from(!word.is_empty());
        let found = (input.warnings.len(), warned(&input, word));
        assert_eq!(found, (count, count), "{body}: {:?}", input.warnings);
        assert!(input.diagnostics.iter().all(|warning| !warning.to_string().contains("--")));
    }
}

pub const FROM_A: &str = "digraph { __start0 -> a;";

fn observing(names: &[&str], text: &str) -> Input {
    let mut options = options_for(Dot);
    options.observe = Some(names.iter().map(|&name| name.into()).collect());
    simq::read(text.as_bytes(), &options).unwrap()
}

#[test]
fn outlines() {
    check(
        "digraph {",
        &[
            ("0 [peripheries=2] 0 -> 1 -> 0", ">0 1 0--1 1--0", ""),
            ("1 [peripheries=2] 1 -> 2 0 -> 1", ">1 2 0 1--2 0--1", "peripheries"),
            ("2 [peripheries=2] 0 -> 1 -> 2", "2{accepting} >0 1 0--1 1--2", "peripheries"),
            (
                "a -> {b c} b, c [peripheries=2]",
                ">a b{accepting} c{accepting} a--b a--c",
                "peripheries",
            ),
            ("a -> b -> a b [peripheries=2]", "a >b a--b b--a", "peripheries"),
            ("even [peripheries=2] even -> odd", ">even odd even--odd", "peripheries"),
            (
                "__start0 -> a a [peripheries=3] b [shape=tripleoctagon]",
                ">a{accepting} b{accepting}",
                "",
            ),
        ],
    );
    let mcrl2 = r#"s1 [peripheries=2] s0 -> s1 [label="a|b"] s0 -> s1 [label=a]"#;
    check("digraph G { node [label=\"\"]", &[(mcrl2, ">s1 s0 s0-a-s1 s0-a|b-s1", "")]);
}

#[test]
fn guesses() {
    check(
        "digraph {",
        &[
            (
                "c [shape=doublecircle] a -> b -> {a c}",
                "c{accepting} >a b a--b b--c b--a",
                "\"a\" is taken",
            ),
            (
                "a [shape=doublecircle] a -> b -> a",
                ">a{accepting} b a--b b--a",
                "is an accepting state",
            ),
            ("b a -> b", ">b a a--b", "reaches nothing else, while \"a\" reaches all"),
            ("a -> b c", ">a b c a--b", "only 2 of the 3"),
        ],
    );
}

#[test]
fn start_points() {
    let point = "[shape=point]";
    let machine =
        |name: &str| format!("subgraph cluster_{name} {{ {name}0 {point} {name}0 -> {name}");
    let (a, b) = (machine("a"), machine("b"));
    check(
        "digraph {",
        &[
            (&format!("{a} }}"), ">a", ""),
            (&format!("{a} }} b [initial=true]"), "a >b", "cluster_a"),
            (&format!("b subgraph cluster_b {{ x {point} x -> a }}"), "b >a", "cluster"),
            ("node [penwidth=0] a x [shape=point] x -> a", ">a", ""),
            ("a [initial=1] subgraph cluster_a { b [initial=1] }", ">a >b", "cluster"),
            ("subgraph cluster_a { a [initial=1] } a -> b", ">a b a--b", ""),
            ("a x [peripheries=0, label=\"\"] x -> a", ">a", ""),
            (r#"a [label="/\\ x = 0", style=filled]"#, ">a{x=0}", "filled"),
            (&format!("{a} {b} }} }}"), ">a b", "cluster_b"),
            (&format!("{a} }} {b} }}"), ">a >b", "several clusters"),
            (&format!("x {point} x -> a subgraph cluster_a {{ a }}"), ">a", ""),
        ],
    );
    check(
        FROM_A,
        &[
            ("t [shape=none, label=Title] t -> a", ">a t{Title} t--a", "caption"),
            ("end [shape=point] a -> end", ">a end a--end", "accepting"),
            ("end [shape=point] a -> end [label=quit]", ">a end a-quit-end", ""),
            (
                "a -> x subgraph cluster_b { x [shape=point] x -> b }",
                ">a x b a--x x--b",
                "cluster_b",
            ),
            ("a -> b [ltail=cluster_a]", ">a b a--b", "ltail"),
        ],
    );
}

#[test]
fn captions() {
    check(
        FROM_A,
        &[
            (r#"a [label=a] WarmUp [label="warm\nup"]"#, ">a WarmUp", ""),
            (r#"a [label=A] b [label=B]"#, ">a{A} b{B}", ""),
            (r#"a [label=a] w [label="Warming up"]"#, ">a w{Warming up}", "their names"),
            (r#"a [label="p,q"] b [label="p, q"]"#, ">a{p,q} b{p, q}", "two propositions"),
            (r#"a [label="p,q"] b [label="q,p"]"#, ">a{p,q} b{q,p}", "same words"),
            (r#"a [label="0,1"] b [label="1,0"]"#, ">a{0,1} b{1,0}", ""),
            (r#"a, b [label="x=..."]"#, ">a{x=...} b{x=...}", "cut short"),
            (r#"w_1 [label="w 1"]"#, ">a w_1{w 1}", "their names"),
            (r#"a [label=a] b [label="{p}"] c [label="x=1"]"#, ">a b{p} c{x=1}", ""),
        ],
    );
}

#[test]
fn lines_of_a_label() {
    let text = r#"digraph { a [label="a\np\nq"] b [label="x = 1\np"] c [label="c: \n p,\n r"] }"#;
    assert_eq!(sketch(&read_as(Dot, text).model), ">a{p\nq} b{x = 1\np} c{p;r}");
    assert_eq!(sketch(&observing(&["p"], text).model), ">a{p} b{p} c{p}");
    assert_eq!(sketch(&observing(&["x"], text).model), ">a b{x = 1} c");
}

#[test]
fn attributes_of_nodes() {
    let text = r#"digraph { node [Mode=off, color=red] a [initial=true, n=1] b [Mode=on] b [n=2]
        subgraph s { node [n=3] } c [Mode=""] subgraph s { d } }"#;
    assert_eq!(warned(&read_as(Dot, text), r#""Mode", "n""#), 1);
    assert_eq!(warned(&observing(&["mode"], text), r#""Mode", "n""#), 1);
    let input = observing(&["Mode", "n"], text);
    assert_eq!(sketch(&input.model), ">a{Mode=off;n=1} b{Mode=on;n=2} c d{Mode=off;n=3}");
    assert_eq!(input.warnings, [""; 0]);
    assert!(sketch(&observing(&["color"], text).model).starts_with(">a{color=red}"));
    let labelled = r#"digraph { a [label="color=1", color=red] }"#;
    assert_eq!(sketch(&observing(&["color"], labelled).model), ">a{color=1}");
}

#[test]
fn labels_of_edges() {
    for (labels, word) in [
        (&["0, 1"][..], "comma"),
        (&["put(1,2),get"], "comma"),
        (&["a / 0, b / 1"], "comma"),
        (&["turn on, turn off", "turn on"], "comma"),
        (&[r"a\nb"], "line break"),
        (&["go;stop", "go"], "semicolon"),
        (&["go | stop", "go"], "bar"),
        (&[r"turn\non", "turn on"], "differ only"),
        (&["a / x", "a/ x"], "differ only"),
        (&[" a ", "a"], "differ only"),
        (&["send_...", "send_..."], "cut short"),
        (&["0.5:toss", "1:stay"], "probabilities"),
        (&["x + y", "x", "y"], "plus sign"),
        (&["x y", "x", "y"], "blank"),
        (&["[x, y]", "x", "y"], "brackets"),
        (&[r"re_\nsend", "re_send"], "differ only"),
        (&["x", "{x}"], "only in braces"),
        (&["x + 1", "x", "{x, y}", "{z}", "0..9", "0..9"], ""),
        (&["wait..."], ""),
        (&[",", "a", "a b", "ab"], ""),
        (&["a|b", "a"], ""),
        (&["<P@a,Q@b>", "x>0, y:=1", r"turn\non", "a / x, y"], ""),
    ] {
        let edges =
            labels.iter().enumerate().map(|(to, text)| format!("a -> {to} [label=\"{text}\"]"));
        let input = read_as(Dot, format!("{FROM_A} {} }}", String::from_iter(edges)));
        let count = usize::from(!word.is_empty());
        assert_eq!((input.warnings.len(), warned(&input, word)), (count, count), "{labels:?}");
    }
}

#[test]
fn tooltips() {
    check(
        FROM_A,
        &[
            (r#"a -> a [label="se…", edgetooltip=send]"#, ">a a-send-a", ""),
            (r#"a -> a [label="se..", tooltip=send]"#, ">a a-send-a", ""),
            (r#"a -> a [label="s...d", labeltooltip=send]"#, ">a a-send-a", ""),
            (r#"a [label="{p, ...", tooltip="{p, q}"]"#, ">a{p;q}", ""),
            (
                r#"a -> a [label=go, tooltip="from a"] a -> b [label=go, tooltip=x]"#,
                ">a b a-go-a a-go-b",
                "",
            ),
            (r#"a -> a [label="x...", tooltip=y]"#, ">a a-x...-a", "tooltip"),
            (
                "a -> a [label=se, tooltip=send] a -> a [label=se, tooltip=seek]",
                ">a a-se-a",
                "tooltip",
            ),
            ("a -> a [tooltip=x] a -> a [tooltip=y]", ">a a--a", "tooltip"),
        ],
    );
}

#[test]
fn keys_and_strict_graphs() {
    check(
        FROM_A,
        &[
            ("a -> b [key=0] a -> b [key=1]", ">a b a--b", ""),
            ("a -> b [key=k, label=x] a -> b [key=l, label=y]", ">a b a-x-b a-y-b", ""),
            ("a -> b [key=k] a -> b [key=k, label=x] b -> a [key=0]", ">a b a-x-b b--a", ""),
            ("edge [label=d] a -> b [key=0, label=x] a -> b [key=0]", ">a b a-x-b", ""),
            ("a -> b [key=0, label=x] a -> b [key=0, label=y]", ">a b a-x-b a-y-b", "key"),
            ("a -> b [key=e1] b -> a [key=e2]", ">a b a--b b--a", "key"),
            ("a -> b [label=x] a -> b [color=red]", ">a b a--b a-x-b", ""),
        ],
    );
    check(
        &format!("strict {FROM_A}"),
        &[
            ("a -> b [color=2] a -> b [label=x] b -> a", ">a b a-x-b b--a", ""),
            ("edge [label=d] a -> b [label=x] a -> b -> a", ">a b a-x-b b-d-a", ""),
            ("a -> b [label=x] a -> b [label=y] a -> b", ">a b a-x-b a-y-b", "strict"),
        ],
    );
    let undirected = read_as(Dot, "strict graph { a -- b [label=x] b -- a [color=red] }");
    assert_eq!(sketch(&undirected.model), ">a b a-x-b b-x-a");
}

#[test]
fn habits_of_typing() {
    check(
        FROM_A,
        &[
            ("a ⟶ b ⇒ {c} [label=x]", ">a b c a-x-b b-x-c", "arrow"),
            ("a -> b → c", ">a b c a--b b--c", "arrow"),
            ("a→b", ">a a→b", "arrow"),
            ("a ← b", ">a ← b", "arrow"),
            ("a — b", ">a — b", "arrow"),
            ("a -> \"x→y\" [label=p→q]", ">a x→y a-p→q-x→y", ""),
            ("a -> a [label=“go”]", ">a a-“go”-a", "quotes"),
            ("a -> b : go", ">a b a--b", "port"),
            ("a:n -> b:f [label=x] b [label=\"<f>\"]", ">a b{<f>} a-x-b", ""),
        ],
    );
    assert!(refusal_as(Dot, "digraph { a [label=“go on”] }").contains("typographic quote"));
    for text in ["digraph { a –> b }", "digraph { 0→1 }"] {
        assert!(refusal_as(Dot, text).contains("arrow"), "{text}");
    }
}

#[test]
fn tlc() {
    let place = "line 1, col 2 to line 3, col 4 of module M";
    let yellow = "style = filled, fillcolor=lightyellow";
    let legend = "subgraph cluster_legend { node [ style=filled ]\n";
    let steps = r#"1 -> 1 [label="",color="2"] 1 -> 1 [label="",color="3"]"#;
    check(
        r#"strict digraph DiskGraph { 1 [label="x = 0",style = filled]"#,
        &[
            (&format!(r#"1 -> 2 [label="\n{place}"] 2 [label="x = 1",{yellow}]"#), ">1{x=0}", ""),
            (
                &format!(
                    r#"1 -> 2 [label="A\n{place}"] 2 [label="x = 1",{yellow}] 1 -> 2 [label=B] 2 [label="x = 1"]"#
                ),
                ">1{x=0} 2{x=1} 1-B-2",
                "",
            ),
            (r#"1 -> 1 [label=A] 1 -> 1 [style="dashed"]"#, ">1{x=0} 1--1 1-A-1", ""),
            (
                &format!(
                    r#"{steps} {legend} Edge [label="Edge",fillcolor=2] A:B:C:D [label="A!B!C!D",fillcolor=3] }}"#
                ),
                ">1{x=0} 1-A!B!C!D-1 1-Edge-1",
                "",
            ),
            (steps, ">1{x=0} 1--1", "legend"),
        ],
    );
    for body in [r#""-7.0" [style = filled] [label="x = 0\n#-7.0#"]"#, r#"7 -> 7 [label="[tf]"]"#] {
        assert!(
            refusal_as(Dot, format!("digraph DiskGraph {{ {body} }}")).contains("liveness graph")
        );
    }
}

#[test]
fn storm_and_spot() {
    let choice = |label| {
        format!(
            r#"0 [label="0[x=1\ny=2]\n: {{init}}"] "0c0" [shape=point] "0c0" -> 0 [label=1] 0 -> "0c0" [label="{label}"]"#
        )
    };
    let spot = r#"I [label="", style=invis] I -> 0 0 -> 1 -> 1"#;
    check(
        "digraph {",
        &[
            (&choice(r"{a, b\nc\n}"), ">0{x=1;y=2} 0-a, b, c:1-0", "probabilities"),
            (&choice(r"3 | {a\n}"), ">0{x=1;y=2} 0-3 | {a}:1-0", "probabilities"),
            (
                &format!(r#"{spot} 0 [label=0, tooltip="x\np"] 1 [label=1, tooltip="!p"]"#),
                ">0{p} 1 0--1 1--1",
                "",
            ),
        ],
    );
}

#[test]
fn labels_that_miss_their_edge() {
    check(
        FROM_A,
        &[
            ("a -> warm up [label=go]", ">a warm up{go} a--warm", "needs quotes"),
            ("a -> b -> warm up [label=go]", ">a b warm up{go} a--b b--warm", "needs quotes"),
            ("a -> b label=go", ">a b a--b", "that of the graph"),
            ("a -> b; c [label=p] label=title", ">a b c{p} a--b", ""),
            ("a -> b\n c [label=p] a -> c\n label=title", ">a b c{p} a--b a--c", ""),
            ("a -> b b [label=p]", ">a b{p} a--b", ""),
            ("a -> b b -> c; d [label=p]", ">a b c d{p} a--b b--c", ""),
        ],
    );
}

#[test]
fn a_point_among_bare_text_marks_the_start() {
    let body = "node [shape=plaintext] a -> b; i [shape=point] i -> b";
    check("digraph {", &[(body, "a >b a--b", "")]);
}

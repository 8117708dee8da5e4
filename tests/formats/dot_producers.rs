//! The edges of the producers' conventions. `formats/examples/dot` has the usual cases.

use simq::Format::Dot;

use crate::helpers::{options_for, read_as, refusal_as, sketch, warned};

fn check(cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        assert_eq!(sketch(&read_as(Dot, format!("digraph {{{body}}}")).model), *expected, "{body}");
    }
}

#[test]
fn start_markers_are_told_from_states() {
    check(&[
        ("a -> b __start0 -> b", "a >b a--b"),
        ("a b x [shape=point] x -> {a b}", ">a >b"),
        ("a \"\" [shape=none] \"\" -> b", "a >b"),
        ("a start [shape=plaintext] start -> b [label=start]", "a >b"),
        ("a b [initial=True] c [initial=False]", "a >b c"),
        ("a x [style=invis] x -> a [style=invis]", ">a"),
        (r#"simq=1 a [label="a\np"] b [label=q] x [shape=point] x -> b"#, "a{p} >b{q}"),
        (r#"a [label="a\np\nq"] x [shape=point, simq=1] x -> a"#, ">a{p;q}"),
        ("init -> a", ">init a init--a"),
        ("I -> a", ">I a I--a"),
        ("a -> __start0 -> b", ">a __start0 b a--__start0 __start0--b"),
        ("x [shape=point] x -> a [label=go]", ">x a x-go-a"),
        ("x [shape=plaintext] x -> a", ">x a x--a"),
        ("node [shape=point] a -> b", ">a b a--b"),
        ("a [style=filled] b [style=filled]", ">a b"),
    ]);
}

#[test]
fn a_second_outline_is_initial_only_without_another_marker() {
    check(&[
        ("a b [peripheries=2]", "a >b"),
        ("a b [peripheries=2] __start0 -> a", ">a b{accepting}"),
        ("a b [shape=doublecircle]", ">a b{accepting}"),
        ("a [label=accepting] b [shape=doublecircle]", ">a{accepting} b{(accepting)}"),
    ]);
}

#[test]
fn labels_that_repeat_the_name_are_not_observed() {
    check(&[
        (r#"a [label=a] s1 [label=1] 2 [label=q2] b [label="\N"] c [label=p]"#, ">a s1 2 b c{p}"),
        (r#"s0 [label="0 / x"] s1 [label="{s1|y}"] s2 [label="s2\nz"]"#, ">s0{x} s1{y} s2{z}"),
        ("s1 [label=p1] s10 [label=s1]", ">s1{p1} s10{s1}"),
        // Outputs that happen to equal a number or a name.
        ("s0 [label=0] s1 [label=0] s2 [label=2]", ">s0{0} s1{0} s2{2}"),
        ("on [label=on] off [label=off] again [label=on]", ">on{on} off{off} again{on}"),
    ]);
}

#[test]
fn labels_are_split_only_where_they_have_a_shape() {
    check(&[
        (r#"a [label="(1, f(2,3), [4,5])"]"#, ">a{v1=1;v2=f(2,3);v3=[4,5]}"),
        (r#"a [label="x = 1, y = {1,2}\nz=\"a,b\""]"#, ">a{x=1;y={1,2};z=\"a,b\"}"),
        (r#"a [label="a\n{q, p}"] b [label="{}"]"#, ">a{p;q} b"),
        (r#"a [label="(x) or (y)"] b [label="x == 1, y"]"#, ">a{(x) or (y)} b{x == 1, y}"),
        ("a [xlabel=p] b [label=p, xlabel=q]", ">a{p} b{p;xlabel=q}"),
    ]);
}

#[test]
fn tlc_states_are_completed_from_tooltips() {
    let text = r#"strict digraph DiskGraph {
        1 [label="/\\ x = 0\n/\\ y = << 1,\n   2 >>", style = filled]
        1 -> -2 [label="",color="black"];
        -2 [label="/\\ x = 1", tooltip="/\\ x = 1\n/\\ y = <<>>"];
        -2 -> 3; 3 [label="/\\ x = 2"]; }"#;
    let input = read_as(Dot, text);
    assert_eq!(sketch(&input.model), ">1{x=0;y=<< 1, 2 >>} -2{x=1;y=<<>>} 3{x=2} 1---2 -2--3");
    assert_eq!(warned(&input, "do not show all variables"), 1);
}

#[test]
fn spot_conditions_become_sets_only_if_all_are_valuations() {
    let start = "I [label=\"\", style=invis] I -> 0";
    let full = format!(r#"{start} 0 [label="x\na & !b"] 1 [label="y\n!b & !a"]"#);
    let partial = format!(r#"{start} 0 [label="0\na & !b"] 1 [label="1\na"]"#);
    check(&[(&full, ">0{a} 1"), (&partial, ">0{a & !b} 1{a}")]);

    let cut = format!("digraph {{ {start} u0 [label=\"...\", shape=none] 0 -> u0 }}");
    assert!(refusal_as(Dot, cut).contains("cut this graph short"));
    let alternating = format!("digraph {{ {start} -1 [shape=point] 0 -> -1 -> {{0 1}} }}");
    assert!(refusal_as(Dot, alternating).contains("alternating"));
}

#[test]
fn numbers_on_edges_stay_unless_they_count_choices() {
    let boxes = r#"node [shape=box] 0 [label="0"] 1 [label="1"]"#;
    check(&[
        (&format!(r#"{boxes} 0 -> 1 [label="0:a"] 0 -> 0 [label="1"]"#), ">0 1 0--0 0-a-1"),
        (&format!(r#"{boxes} 0 -> 1 [label="1:a"]"#), ">0 1 0-1:a-1"),
        (&format!(r#"{boxes} 0 -> 1 [label="0"] 0 -> 0 [label="1"]"#), ">0 1 0-0-1 0-1-0"),
    ]);
}

#[test]
fn probabilities_are_mentioned_once() {
    for (body, count) in [
        (r#"a -> b [label="x:0.5"] a -> a [label="x:0.5"] b -> b [label="y:1.0"]"#, 1),
        (r#"a -> b [label="0.25"] b -> b [label=1]"#, 1),
        (r#"0 -> n0_0 [label=x] n0_0 [shape=point] n0_0 -> 0 [label=1]"#, 1),
        ("a -> b [label=0] b -> b [label=1]", 0),
    ] {
        assert_eq!(
            warned(&read_as(Dot, format!("digraph {{{body}}}")), "probabilities"),
            count,
            "{body}"
        );
    }
}

#[test]
fn ltsmin_vectors_are_observed_on_request() {
    let text = r#"digraph g { "0 1" -> "1 1" }"#;
    assert_eq!(sketch(&read_as(Dot, text).model), ">0 1 1 1 0 1--1 1");
    let mut chosen = options_for(Dot);
    chosen.observe = Some(vec!["v1".into()]);
    let model = simq::read(text.as_bytes(), &chosen).unwrap().model;
    assert_eq!(sketch(&model), ">0 1{v1=0} 1 1{v1=1} 0 1--1 1");
}

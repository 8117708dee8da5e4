//! What a drawing says by boxes, shapes and colours alone.

use crate::dot_doubts::{FROM_A, check};

#[test]
fn an_attribute_makes_a_cluster() {
    let start = "x [shape=point] x -> b";
    let inner = "subgraph cluster_c { y [shape=point] y -> c }";
    check(
        FROM_A,
        &[
            (&format!("subgraph On {{ cluster=true {start} }}"), ">a b", "cluster \"On\""),
            (&format!("subgraph On {{ {start} graph [cluster=true] }}"), ">a b", "\"On\""),
            (&format!("subgraph On {{ {start} }} subgraph On {{ cluster=1 }}"), ">a b", "\"On\""),
            (&format!("{{ cluster=true {start} }}"), ">a b", "nested machine"),
            (&format!("subgraph On {{ cluster=false {start} }}"), ">a >b", ""),
            (&format!("cluster=true {start}"), ">a >b", ""),
        ],
    );
    let late = format!("subgraph On {{ {start} {inner} cluster=true }}");
    check("digraph {", &[(&late, ">b c", "cluster_c")]);
}

#[test]
fn a_note_may_be_a_remark() {
    check(
        FROM_A,
        &[
            ("n [shape=note]", ">a n", "remark"),
            ("n [shape=note] a -> n [style=dashed]", ">a n a--n", "remark"),
            ("n [shape=note] a -> n [label=print]", ">a n a-print-n", ""),
            ("n [shape=note] a -> n -> a", ">a n a--n n--a", ""),
            ("a, n [shape=note] a -> n", ">a n a--n", ""),
        ],
    );
}

#[test]
fn parallel_edges_that_only_look_different() {
    let step = ">a b a--b";
    check(
        FROM_A,
        &[
            ("a -> b [color=red] a -> b [color=blue]", step, "colour"),
            ("a -> b [color=1] a -> b [color=2]", step, "colour"),
            ("a -> b; edge [style=dashed] a -> b", step, "style"),
            ("a -> b [id=send] a -> b [id=lose]", step, "id"),
            ("a -> b [id=1] a -> b [id=2]", step, ""),
            ("a -> b; a -> b [color=black, style=solid]", step, ""),
            ("a -> b [color=red] a -> b [color=red] b -> a", ">a b a--b b--a", ""),
            ("a -> b [key=0] a -> b [key=0, color=red]", step, ""),
            ("a -> b [key=x, color=red] a -> b [key=y]", ">a b a-x-b a-y-b", ""),
        ],
    );
    check(&format!("strict {FROM_A}"), &[("a -> b [color=red] a -> b [color=blue]", step, "")]);
}

#[test]
fn an_outline_that_does_not_show() {
    check(
        "digraph { a;",
        &[
            (r#"t [color=white, label=""] t -> b"#, "a >b", ""),
            (r##"t [color="#00000000", label=""] t -> b"##, "a >b", ""),
        ],
    );
    check(
        FROM_A,
        &[
            ("t [color=transparent, label=Begin] t -> a", ">a t{Begin} t--a", "caption"),
            ("t [color=white, style=filled] t -> a", ">a t t--a", ""),
        ],
    );
    let dark = r#"node [color=white, label=""] s [shape=point] s -> a; b -> a"#;
    check("digraph {", &[(dark, ">a b b--a", "")]);
}

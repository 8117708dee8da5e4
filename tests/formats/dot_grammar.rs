//! Graphviz's grammar, apart from any producer.

use simq::Format::Dot;

use crate::helpers::{options_for, read_as, refusal_as, sketch, warned};

#[test]
fn statements_mean_what_they_mean_to_graphviz() {
    for (body, expected) in [
        ("a -> b -> c [label=x]", ">a b c a-x-b b-x-c"),
        ("a->b b->a;;", ">a b a--b b--a"),
        ("{a b} -> {c; d}", ">a b c d a--c a--d b--c b--d"),
        ("a, b -> c", ">a b c a--c b--c"),
        ("a -> {b -> c [label=y]} -> d [label=x]", ">a b c d a-x-b a-x-c b-x-d b-y-c c-x-d"),
        ("a -> subgraph s {{b} subgraph t {c b}}", ">a b c a--b a--c"),
        ("subgraph s {a} b subgraph s {c} b -> subgraph s {}", ">a b c b--a b--c"),
        ("subgraph s {a} subgraph t {b -> subgraph s {}}", ">a b"),
        ("{a b} {c -> {a}}", ">a b c c--a"),
        ("a:p:ne -> b:\"q r\"", ">a b a--b"),
        ("-1 -> -.5 -> 2. -> 007 -> 7", ">-1 -.5 2. 007 7 -1---.5 -.5--2. 2.--007 007--7"),
        ("\"a\" -> a -> <a> -> \"node\"", ">a node a--a a--node"),
        ("é -> 状", ">é 状 é--状"),
        ("a -> b [label=\"x\" + /* */ \"y\\\nz\"]", ">a b a-xyz-b"),
        (r#"a -> b [label="q\"\\\n/\ \l"]"#, ">a b a-q\"\\\n/\\ -b"),
        (r#"edge [label="\T,\H,\E"] a -> b -> a"#, ">a b a-a,b,a->b-b b-b,a,b->a-a"),
        ("a -> b [label=<<b>x</b> &amp; y<BR/>z&#33;>]", ">a b a-x & y\nz!-b"),
        ("a [label=<<table><tr><td>a</td> <td>p</td></tr></table>>]", ">a{p}"),
        ("a -> b [color=red; label=x, weight=2 w=3][label=y] []", ">a b a-y-b"),
        ("# 1 \"cpp\"\n a // -> b\n /* -> c\n */ -> d", ">a d a--d"),
        ("rankdir = LR a GRAPH [x=y] EDGE [label=x] SubGraph {a -> a}", ">a a-x-a"),
        ("a node [label=p] b a -> c", ">a b{p} c{p} a--c"),
        ("{node [label=p] edge [label=x] a -> b} b -> c", ">a{p} b{p} c a-x-b b--c"),
        ("subgraph s {node [label=p]} a subgraph s {b}", ">a b{p}"),
        ("node [label=p] a [label=\"\"] b [label=q] b [color=red]", ">a b{q}"),
        ("{a b} [label=p]", ">a b"),
        ("edge [label=x] a -> b [label=\"\"] a -> b [xlabel=y, label=\"\"]", ">a b a--b a-y-b"),
    ] {
        assert_eq!(sketch(&read_as(Dot, format!("digraph {{{body}}}")).model), expected, "{body}");
    }
}

#[test]
fn is_recognised_after_comments_and_in_any_case() {
    let text = "\n// made by\n/* a tool */ STRICT DiGraph \"a b\"\n\n{ a -> b [label=x] a -> b [label=y] }";
    let input = simq::read(text.as_bytes(), &Default::default()).unwrap();
    assert_eq!((input.format, sketch(&input.model).as_str()), (Dot, ">a b a-x-b a-y-b"));
}

#[test]
fn says_what_it_had_to_decide() {
    let input = read_as(Dot, "graph { a -- b }");
    assert_eq!(sketch(&input.model), ">a b a--b b--a");
    assert_eq!((warned(&input, "both directions"), warned(&input, "no initial state")), (1, 1));

    let input = read_as(Dot, "digraph { a -> b [style=invis] b -> a [dir=back] }");
    assert_eq!(sketch(&input.model), ">a b b--a");
    assert_eq!((warned(&input, "invisible"), warned(&input, "dir=back")), (1, 1));

    let mut chosen = options_for(Dot);
    chosen.initial = vec![b"b".to_vec()];
    let input = simq::read(&b"digraph { a -> b }"[..], &chosen).unwrap();
    assert_eq!((sketch(&input.model).as_str(), input.warnings.len()), ("a >b a--b", 0));
}

#[test]
fn faults_are_reported_where_they_are() {
    for (text, expected) in [
        ("digraph {\n a -> ;\n}", "2:7: expected the edge's target"),
        ("digraph { a -> node }", "1:16: expected the edge's target, found the keyword"),
        ("digraph { node -> a }", "1:16: expected `[`"),
        ("digraph { a -- b }", "1:13: expected `->`"),
        ("graph { a -> b }", "1:11: expected `--`"),
        ("digraph { a [x] }", "1:15: expected `=`"),
        ("digraph { 2nd }", "1:11: expected quotes"),
        ("digraph { a - b }", "1:13: expected a statement"),
        ("digraph { \"a\" + b }", "1:17: expected a quoted string"),
        ("digraph {\n \"a }", "2:2: expected `\"`"),
        ("digraph { <a<b> }", "1:11: expected `>`"),
        ("digraph {\n /* a }", "2:2: expected `*/`"),
        ("digraph { a } digraph { b }", "1:15: expected the end of the file"),
        ("digraph { }", "the graph has no states"),
    ] {
        let message = refusal_as(Dot, text);
        assert!(message.starts_with(expected), "{text}: {message}");
    }
}

/// Every kind of token and comment meets the end of the reader's window at every byte.
#[test]
fn tokens_may_straddle_blocks() {
    let body = "ab->-1.5[label=\"x\\\"\\\\\\\ny\"+\"z\"]/* * */<h<i>>// c\nsubgraph{}}";
    let expected = sketch(&read_as(Dot, format!("digraph{{{body}")).model);
    for shift in 0..body.len() {
        let text = format!("digraph{{{}{body}", " ".repeat((64 << 10) - 8 - shift));
        assert_eq!(sketch(&read_as(Dot, text).model), expected, "shift {shift}");
    }
}

#[test]
fn nesting_uses_no_stack_and_has_a_limit() {
    let nested =
        |depth| format!("digraph {{ a -> {} b {} }}", "{".repeat(depth), "}".repeat(depth));
    assert_eq!(sketch(&read_as(Dot, nested(100_000)).model), ">a b a--b");
    assert!(refusal_as(Dot, nested(1_000_001)).contains("deeper than the limit"));
}

#[test]
fn groups_cannot_ask_for_more_edges_than_the_limit() {
    let nodes: String = (0..64_000).map(|node| format!("{node} ")).collect();
    let message =
        refusal_as(Dot, format!("digraph {{ subgraph s {{{nodes}}} -> subgraph s {{}} }}"));
    assert!(message.contains("4096000000 edges are more than the limit"), "{message}");
}

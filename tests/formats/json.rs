//! Node-link JSON: its structure, attributes and faults.

use simq::Format::Json;
use simq::{Error, Input};

use crate::helpers::{options_for, read, read_as, refusal, refusal_as, sketch, try_write, write};

/// Single quotes stand for double ones.
fn json(text: &str) -> String {
    text.replace('\'', "\"")
}

fn graph(nodes: &str, links: &str) -> String {
    json(&format!("{{'nodes': [{nodes}], 'links': [{links}]}}"))
}

/// Checks the model, and that the warnings are one for each of `words`.
#[track_caller]
fn check_input(input: &Input, expected: &str, words: &[&str]) {
    assert_eq!(sketch(&input.model), expected);
    let named = |words: &&str| input.warnings.iter().any(|warning| warning.contains(words));
    assert!(input.warnings.len() == words.len() && words.iter().all(named), "{:?}", input.warnings);
}

#[track_caller]
fn check(text: &str, expected: &str, words: &[&str]) {
    check_input(&read_as(Json, json(text)), expected, words);
}

#[track_caller]
fn check_observing(name: &str, text: &str, expected: &str) {
    let mut options = options_for(Json);
    options.observe = Some(vec![name.into()]);
    check_input(&simq::read(text.as_bytes(), &options).unwrap(), expected, &[]);
}

const AB: &str = "{'id': 'a', 'initial': true}, {'id': 'b'}";

#[test]
fn the_lists_have_several_names_and_any_order() {
    for text in [
        "{'links': [{'target': 'b', 'source': 'a'}], 'nodes': ['a', 'b'], 'initial': 'a'}",
        "{'graph': {'initial': ['a']}, 'vertices': ['a', 'b'], 'edges': [['a', 'b']], 'z': [{}]}",
        "{'states': ['a', 'b'], 'transitions': [{'from': 'a', 'to': 'b'}], 'startState': 'a'}",
        "{'nodes': ['a', 'b'], 'links': [['a', 'b']], 'edges': [['a', 'b']], 'start': 'a'}",
    ] {
        check(text, ">a b a--b", &[]);
    }
    let both = "{'from': 'b', 'source': 'a', 'target': 'b', 'to': 'nobody'}";
    check(&graph(AB, both), ">a b a--b", &["\"from\", \"to\""]);
    let undirected = "{'nodes': ['a', 'b'], 'links': [['a', 'b']], 'directed': false}";
    check(undirected, ">a b a--b b--a", &["both directions", "first node"]);
}

#[test]
fn ids_are_any_values_and_ends_may_be_places() {
    let guess = "first node";
    for (nodes, links, expected, words) in [
        ("{'id': 1}, {'id': 0}", "[1, 0]", ">1 0 1--0", &[guess][..]),
        (
            "{'id': [0, 'x']}, [1,2]",
            "[[0,'x'], [1, 2]]",
            ">[0,\"x\"] [1,2] [0,\"x\"]--[1,2]",
            &[guess],
        ),
        ("1, '1'", "['1', 1]", ">1 \"1\" \"1\"--1", &[guess]),
        ("'7', 8, 9.0", "[7, '8'], [8.0, 9]", ">7 8 9.0 7--8 8--9.0", &[guess]),
        ("'b', 'a'", "[1, 0]", ">b a a--b", &[guess]),
        ("'b', 'a'", "[1.0, '0']", ">b a a--b", &[guess]),
        ("1, 2", "[0, 1]", ">1 2 1--2", &[guess, "places"]),
        ("'1', '0'", "[0, 1]", ">1 0 1--0", &[guess, "places"]),
        ("{'name': 'a'}, {'name': 'b'}", "[1, 0]", ">a b b--a", &[guess]),
        ("{'name': 'a'}, {'name': 'b'}", "['b', 'a']", ">a b b--a", &[guess]),
        ("{'name': 'a'}, {'name': 'a'}", "[1, 0]", ">0{name=a} 1{name=a} 1--0", &[guess]),
        (AB, "{'source': {'id': 'b', 'index': 1}, 'target': {'id': 'a'}}", ">a b b--a", &[]),
    ] {
        check(&graph(nodes, links), expected, words);
    }
    let old = "{'graph': [['initial', 0]], 'nodes': [{'id': 1}, {'id': 0}], 'links': [[0, 1]]}";
    check(old, "1 >0 1--0", &["NetworkX 1"]);
}

#[test]
fn attributes_of_nodes_are_variables_unless_there_are_labels() {
    for (node, expected, words) in [
        ("'pc': 'idle', 'n': 1.50, 'up': false", "{n=1.50;pc=idle;up=false}", &[][..]),
        ("'n': '1', 'm': NaN, 'next': null", "{m=NaN;n=\"1\";next=null}", &[]),
        ("'can': {'w': 1, 'b': [2, 'a']}", "{can={\"b\":[2,\"a\"],\"w\":1}}", &[]),
        ("'label': '{p, q}', 'n': 1", "{p;q}", &["\"n\""]),
        ("'label': 'a', 'n': 1", "{n=1}", &[]),
        ("'label': ['p, q', 'r']", "{p, q;r}", &[]),
        ("'propositions': ['p'], 'label': 'q'", "{p}", &["\"label\""]),
        ("'propositions': 'p, q'", "{p;q}", &[]),
        ("'labels': ['q', 'p'], 'props': 2, 'n': 1", "{n=1;p;props=2;q}", &[]),
        ("'final': true", "{accepting}", &[]),
        ("'final': 3, 'start': true", "{final=3;start=true}", &[]),
    ] {
        let text = graph(&format!("{{'id': 'a', 'initial': 1, {node}}}"), "");
        check(&text, &format!(">a{expected}"), words);
    }
    let labelled = graph("{'id': 'a', 'initial': true, 'label': 'p', 'n': 1}", "");
    check_observing("n", &labelled, ">a{n=1}");
}

#[test]
fn layout_is_told_from_variables_by_its_values() {
    let node = |node| graph(&format!("{{'id': 'a', 'initial': true, {node}}}"), "");
    for (attributes, expected, words) in [
        ("'x': 1, 'y': 2, 'color': 'red'", ">a{color=red;x=1;y=2}", &[][..]),
        ("'x': 1.5, 'pos': [0.5, 1], 'color': '#f00'", ">a", &["\"color\", \"pos\", \"x\""]),
        ("'x': 1, 'y': 2, 'vx': 0, 'vy': 0, 'index': 0, 'fx': null, 'n': 1", ">a{n=1}", &[]),
        ("'pos': 'left.door', 'fontname': 'Times'", ">a{pos=left.door}", &[]),
    ] {
        check(&node(attributes), expected, words);
    }
    check_observing("x", &node("'x': 1.5"), ">a{x=1.5}");
}

#[test]
fn the_graph_may_name_initial_and_accepting_states_and_defaults() {
    let with = |graph| format!("{{'graph': {{{graph}}}, 'nodes': [0, [0], 2], 'links': [[0, 2]]}}");
    for (graph, expected, words) in [
        ("'initial_states': [2, 0], 'final': [2]", ">0 [0] >2{accepting} 0--2", &[][..]),
        ("'initialNodes': [2], 'labels': {'2': ['p']}", "0 [0] >2 0--2", &["\"labels\""]),
        ("'initial': [0]", "0 >[0] 2 0--2", &[]),
        ("'start': 2, 'final': true", ">0 [0] 2 0--2", &["first node", "\"final\", \"start\""]),
        (
            "'node_default': {'initial': true, 'n': 1}, 'edge_default': {'label': 'go'}",
            ">0{n=1} >[0]{n=1} >2{n=1} 0-go-2",
            &[],
        ),
    ] {
        check(&with(graph), expected, words);
    }
}

#[test]
fn an_action_is_the_label_or_the_only_text_or_the_key() {
    for (links, expected, words) in [
        (&["'label': 'x', 'key': 'k', 'color': 'red'", "'action': 7"][..], "a-7-b a-x-b", &[][..]),
        (
            &["'action': 'y', 'label': 'x'", "'label': '', 'action': 'z'"],
            "a-x-b a-z-b",
            &["\"action\""],
        ),
        (&["'label': 'x', 'tooltip': 'y'"], "a-x-b", &["\"tooltip\""]),
        (
            &["'event': 'x', 'note': null", "'weight': 2"],
            "a--b a-x-b",
            &["\"event\"", "\"weight\""],
        ),
        (&["'event': 1", "'event': 'x'"], "a--b", &["not read: \"event\""]),
        (&["'in': 'x', 'out': 'y'"], "a--b", &["\"in\", \"out\""]),
        (&["'key': 0", "'key': 1, 'id': 'e1'"], "a--b", &[]),
        (&["'key': 'push'", "'key': 'pull'"], "a-pull-b a-push-b", &[]),
        (&["'key': 'push'", "'key': 0, 'label': 'x'"], "a--b a-x-b", &["key \"push\""]),
        (&["'key': '+'", "'key': 'e'", "'key': 'e1'"], "a-+-b a-e-b a-e1-b", &[]),
        (&["'key': [0, 1]", "'key': [1, 0]"], "a-[0,1]-b a-[1,0]-b", &[]),
        (&["'key': 'e1'", "'key': 'e2'"], "a-e1-b a-e2-b", &["their keys"]),
        (&["'key': 'e1'"], "a--b", &[]),
        (&["'color': 'red'", "'color': 'blue', 'arrows': 'to'"], "a--b", &["not read: \"color\""]),
        (&["'arrows': 'from'"], "a--b", &["\"arrows\""]),
        (&["'id': 'push'"], "a--b", &["\"push\""]),
        (&["'key': 0, 'label': 'x'", "'key': 0, 'color': 'red'"], "a-x-b", &["same key"]),
        (&["'key': 0, 'label': 'x'", "'key': 1"], "a--b a-x-b", &[]),
        (&["'label': ['x']"], "a-[\"x\"]-b", &["list"]),
    ] {
        let links: Vec<_> =
            links.iter().map(|rest| format!("{{'source': 'a', 'target': 'b', {rest}}}")).collect();
        check(&graph(AB, &links.join(",")), &format!(">a b {expected}"), words);
    }
    let links = "{'source': 'a', 'target': 'b', 'label': 'x'}, ['a', 'b'], ['b', 'a']";
    let simple = format!("{{'multigraph': false, 'nodes': [{AB}], 'links': [{links}]}}");
    check(&simple, ">a b a-x-b b--a", &["multigraph"]);
}

#[test]
fn faults_are_reported_where_they_are() {
    for (nodes, links, expected) in [
        ("'a',\n 'a'", "", "2:2: expected a new id"),
        ("'a',\n{'n': 1}", "", "2:1: expected this node to have an id"),
        ("\n{'id': 1, 'id': 2}", "", "2:16: expected the name \"id\" only once"),
        ("\n{'v': {'a': 1, 'b': 2, 'a': 3}}", "", "2:31: expected the name \"a\" only once"),
        ("\n{'initial': 'maybe'}", "", "2:20: expected true or false"),
        ("\n{'propositions': [1]}", "", "2:21: expected a list of strings"),
        ("\n{id: 1}", "", "2:2: expected a name in double quotes"),
        ("\n1,", "", "2:3: expected another item; JSON allows no comma"),
        ("\n1 // one", "", "2:3: expected `,` or `]`; JSON has no comments"),
        ("\nidle", "", "2:1: expected a value"),
        ("\n1.2.3", "", "2:1: expected a value"),
        ("\n'a\n'", "", "2:1: expected `\"` to close"),
        ("\n'a\\x'", "", "2:3: expected an escape"),
        ("\n'\\ud800'", "", "2:2: expected an escape"),
        ("'a'", "\n['a', 'b']", "2:1: expected a link between nodes, but there is no node \"b\""),
        (
            "'a', 'b'",
            "[0, 1],\n[1, 2]",
            "2:1: expected a link between nodes, but there is no node \"2\"",
        ),
        (
            "5, 6",
            "[5, 6],\n[5, 0]",
            "2:1: expected a link between nodes, but there is no node \"0\"",
        ),
        ("0", "\n{'source': 0}", "2:1: expected a link with \"source\" and \"target\""),
        ("0", "\n{'source': 0, 'source': 0}", "2:24: expected the name \"source\" only once"),
        ("0", "\n[0, 'a', 0]", "2:10: expected only a source and a target"),
        ("0", "],\n'links': [", "2:9: expected the name \"links\" only once"),
        ("0", "],\n'edges': [[0, 0]", "2:10: expected only one list of links"),
        ("0", "],\n'initial': [1", "2:12: expected the id of a node"),
        ("0", "]}\n{'a': [", "2:1: expected the end of the file"),
        ("", "", "the graph has no states"),
    ] {
        let message = refusal_as(Json, graph(nodes, links));
        assert!(message.starts_with(expected), "{nodes} {links}: {message}");
    }
    assert!(refusal("{'nodes': []}").contains("single quotes"));
    let long = graph(&format!("'{}'", "x".repeat((4 << 20) + 1)), "");
    assert!(refusal(long).contains("longer than the limit"));
}

#[test]
fn other_json_is_refused_by_name() {
    for (text, name) in [
        ("{'nodes': [{'id': 0}], 'adjacency': [[]]}", "adjacency"),
        ("{'id': 0, 'children': []}", "tree"),
        ("{'data': [], 'elements': {'nodes': [], 'edges': []}}", "Cytoscape"),
        ("{'nodes': [{'data': {'id': 0}}], 'edges': [{'data': {'source': 0}}]}", "Cytoscape"),
        ("{'graph': {'nodes': {'a': {}}, 'edges': []}}", "JGF"),
        ("{'_subgraph_cnt': 0, 'objects': [], 'edges': [{'tail': 0, 'head': 0}]}", "Graphviz"),
        ("{'#meta': {}, 'states': [{'x': 1}]}", "trace"),
        ("{'nodes': [0]}", "\"links\" or \"edges\""),
        ("[{'source': 0, 'target': 1}]", "node-link"),
        ("{}", "node-link"),
    ] {
        let message = refusal(json(text));
        assert!(message.contains(name), "{text}: {message}");
    }
    let error = simq::read(&br#"{"adjacency": []}"#[..], &Default::default()).unwrap_err();
    assert!(matches!(error, Error::Unsupported(_)));
}

#[test]
fn ids_are_written_as_numbers_only_where_nothing_is_lost() {
    for (name, id) in [("70", "70"), ("07", "\"07\""), ("9007199254740993", "\"9007199254740993\"")]
    {
        let text = write(&read(format!("kripke 1\ninitial {name}\n{name}:\n")), Json);
        assert!(text.contains(&format!("{{\"id\": {id},")), "{text}");
    }
}

#[test]
fn a_byte_that_is_not_unicode_is_a_lone_surrogate() {
    let model = read(b"des (0,1,1)\n(0,\"caf\xe9\",0)\n");
    let (text, written) = try_write(&model, Json, None).unwrap();
    assert!(str::from_utf8(&text).unwrap().contains(r#""caf\udce9""#));
    assert!(written.warnings[0].contains("not UTF-8"));
    let again = read(text);
    assert!(again.successors(again.initial_states()[0]).map(|step| step.0).eq([b"caf\xe9"]));
}

#[test]
fn a_helper_node_marks_the_start() {
    let nodes = "{'id': '__start0'}, {'id': 'a'}, {'id': 'b'}";
    check(&graph(nodes, "['__start0', 'b'], ['b', 'a']"), "a >b b--a", &[]);
    check(&graph("{'id': 'a'}, {'id': 'i', 'shape': 'point'}", "['i', 'a']"), ">a", &[]);
    let labelled = "{'source': '__start0', 'target': 'b', 'label': 'go'}";
    check(&graph(nodes, labelled), ">__start0 a b __start0-go-b", &["first node"]);
    check(&graph(nodes, "['a', '__start0']"), ">__start0 a b a--__start0", &["first node"]);
    let marked = "{'id': '__start0', 'initial': true}, {'id': 'a'}";
    check(&graph(marked, "['__start0', 'a']"), ">__start0 a __start0--a", &[]);
}

#[test]
fn marks_that_are_numbers() {
    let nodes = |last| {
        graph(
            &format!(
                "{{'id': 'a', 'initial': 0, 'final': 1}}, {{'id': 'b', 'initial': 1, 'final': {last}}}"
            ),
            "",
        )
    };
    check(&nodes(0), "a{final=1} >b{final=0}", &["no Boolean"]);
    check(&nodes(2), "a{final=1} >b{final=2}", &[]);
    check_observing("final", &nodes(0), "a{final=1} >b{final=0}");
}

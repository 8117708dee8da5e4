//! GraphML's structure, attributes, encodings and entities.

use simq::Format::GraphMl;

use crate::helpers::{options_for, read_as, refusal_as, sketch, warned};

fn document(keys: &str, body: &str) -> String {
    format!("<graphml>{keys}<graph edgedefault='directed'>{body}</graph></graphml>")
}

/// A document whose one edge has this XML as its label.
fn with_label(label: &str) -> String {
    let edge =
        format!("<node id='a'/><edge source='a' target='a'><data key='l'>{label}</data></edge>");
    document("<key id='l' for='edge' attr.name='label'/>", &edge)
}

#[test]
fn attributes_are_found_by_name() {
    for (keys, body, expected) in [
        (
            "<key id='d0' for='all' attr.name='Label'><default>x</default></key>",
            "<edge source='b' target='a'/><node id='a'/><node id='b'><data key='d0'>b</data></node>
             <edge source='a' target='b'><data key='d0'/></edge>",
            ">a{x} b a--b b-x-a",
        ),
        (
            "<key id='i' for='node' attr.name='initial' attr.type='boolean'><default>1</default></key>",
            "<node id='a'><data key='i'> False </data></node><node id='b'/>",
            "a >b",
        ),
        (
            "<key id='p' for='node' attr.name='pc' attr.type='int'/>
             <key id='q' for='node' attr.name='up' attr.type='boolean'><default>0</default></key>",
            "<node id='a'><data key='p'> 1</data><data key='q'>True</data></node><node id='b'/>",
            ">a{pc=1;up=true} b{up=false}",
        ),
        (
            "<key id='label' for='node'/><key id='label' for='edge'/><key id='initial' for='graph'/>",
            "<data key='initial'>b</data><node id='a'><data key='label'>{q,p}</data></node><node id='b'/>",
            "a{p;q} >b",
        ),
        (
            "",
            r#"<node id='a'><data key='propositions'>['p', "\ud83d\ude00"]</data></node>
               <node id='b'><data key='propositions'>p, q</data></node>"#,
            ">a{p;😀} b{p;q}",
        ),
        (
            "<key id='n' for='node' attr.name='name'/>",
            "<node id='n0'><data key='n'>x</data></node><node id='n1'><data key='n'>y</data></node>",
            ">x y",
        ),
        (
            "<key id='n' for='node' attr.name='name'/>",
            "<node id='n0'><data key='n'>x</data></node><node id='n1'><data key='n'>x</data></node>",
            ">n0{name=x} n1{name=x}",
        ),
        (
            "<key id='e' for='edge' attr.name='event'/><key id='w' for='edge' attr.type='int'/>",
            "<node id='a'/><edge source='a' target='a'><data key='e'>x</data></edge>",
            ">a a-x-a",
        ),
        (
            "<desc>a <b>c</b></desc>",
            "<NODE ID='a'><port name='p'><data key='x'>y</data></port></NODE>
             <g:edge source='a' sourceport='p' target='a' label='x &amp; y'/>",
            ">a a-x & y-a",
        ),
    ] {
        assert_eq!(sketch(&read_as(GraphMl, document(keys, body)).model), expected, "{body}");
    }
}

#[test]
fn text_is_kept_as_it_is_unless_a_formatter_indented_it() {
    for (label, expected) in
        [(" a &lt;<![CDATA[ & ]]>&#x42;<!-- c --> ", " a < & B "), ("\n    a b\n  ", "a b")]
    {
        assert_eq!(
            sketch(&read_as(GraphMl, with_label(label)).model),
            format!(">a a-{expected}-a")
        );
    }
}

#[test]
fn attributes_beside_a_label_are_read_on_request() {
    let text = document(
        "",
        "<node id='a'><data key='label'>p</data><data key='x'>1</data></node>
         <edge source='a' target='a'><data key='weight'>2</data></edge>",
    );
    let input = read_as(GraphMl, &text);
    assert_eq!(sketch(&input.model), ">a{p} a--a");
    assert_eq!((warned(&input, "\"x\""), warned(&input, "\"weight\"")), (1, 1));
    let mut chosen = options_for(GraphMl);
    chosen.observe = Some(vec!["x".into()]);
    assert_eq!(sketch(&simq::read(text.as_bytes(), &chosen).unwrap().model), ">a{x=1} a--a");
}

#[test]
fn undirected_edges_and_nested_graphs_get_a_warning() {
    let body = "<node id='g'><graph edgedefault='undirected'><node id='a'/><node id='b'/>
        <edge source='a' target='b'/><edge source='b' target='c' directed='true'/></graph></node>
        <node id='c'/><edge source='c' target='a'/>";
    let input = read_as(GraphMl, document("", body));
    assert_eq!(sketch(&input.model), ">a b c a--b b--a b--c c--a");
    assert_eq!((warned(&input, "both directions"), warned(&input, "nested")), (1, 1));
}

#[test]
fn declared_entities_are_never_expanded() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("entity.txt");
    std::fs::write(&path, "outside").unwrap();
    for entity in [format!("SYSTEM 'file://{}'", path.display()), "'inside'".to_owned()] {
        let prologue = format!("<!DOCTYPE graphml [<!ENTITY e {entity}>]>");
        for text in [with_label("&e;"), document("", "<node id='&e;'/>")] {
            assert!(refusal_as(GraphMl, format!("{prologue}{text}")).contains("never expands"));
        }
        assert_eq!(sketch(&read_as(GraphMl, prologue + &with_label("x")).model), ">a a-x-a");
    }
}

#[test]
fn the_declared_encoding_is_honoured() {
    let encoded = |encoding: &str, label: &[u8]| {
        let text = format!("<?xml version='1.0' encoding='{encoding}'?>{}", with_label("@"));
        let (before, after) = text.split_once('@').unwrap();
        [before.as_bytes(), label, after.as_bytes()].concat()
    };
    for (encoding, label, expected) in [
        ("ISO-8859-1", &b"\xe9\xc3\xa9"[..], "éÃ©"),
        ("windows-1252", b"\x80\x9f\xe9", "€Ÿé"),
        ("iso-8859-15", b"\xa4", "€"),
        ("Shift_JIS", b"plain", "plain"),
    ] {
        let input = simq::read(&encoded(encoding, label)[..], &Default::default()).unwrap();
        assert_eq!(sketch(&input.model), format!(">a a-{expected}-a"));
    }
    let wide: Vec<u8> = encoded("ISO-8859-1", b"\xe9").iter().flat_map(|&byte| [byte, 0]).collect();
    assert_eq!(sketch(&read_as(GraphMl, wide).model), ">a a-é-a");
    assert!(refusal_as(GraphMl, encoded("KOI8-R", b"\xe9")).contains("KOI8-R"));
    assert!(refusal_as(GraphMl, encoded("UTF-8", b"\xe9")).contains("legacy code page"));
}

#[test]
fn faults_are_reported_where_they_are() {
    for (body, expected) in [
        ("\n <node/>", "2:2: expected the attribute `id`"),
        ("\n<node id='a' id='b'/>", "2:1: expected the attribute `id` only once"),
        ("<node id='a'/>\n<node id='a'/>", "2:1: expected a new id"),
        ("<node id='a'/>\n<edge source='a' target='b'/>", "2:1: expected the id of a node"),
        ("\n<hyperedge/>", "2:1: expected <edge>: a hyperedge"),
        ("<node id='a'>\n<locator/></node>", "2:1: expected the graph itself"),
        ("\n<egde/>", "2:1: expected <node> or <edge>"),
        ("\nnode id='a'/>", "2:1: expected an element"),
        ("<node id='a'>\n", "2:1: expected the end tag"),
        ("<node id='a'/></graph>\n<graph>", "2:1: expected </graphml>"),
        ("<node id='a'><data key='initial'>\n2</data></node>", "2:2: expected true or false"),
        ("<node id='a'><data key='propositions'>\n[1]</data></node>", "2:4: expected a JSON list"),
        ("", "the graph has no states"),
    ] {
        let message = refusal_as(GraphMl, document("", body));
        assert!(message.starts_with(expected), "{body}: {message}");
    }
}

#[test]
fn nesting_uses_no_stack() {
    let deep = format!("{}x{}", "<b>".repeat(100_000), "</b>".repeat(100_000));
    assert_eq!(sketch(&read_as(GraphMl, with_label(&deep)).model), ">a a-x-a");
}

/// Checks the model, and that the warnings but the one on nested graphs are one for each of `words`.
#[track_caller]
fn check(keys: &str, body: &str, expected: &str, words: &[&str]) {
    let input = read_as(GraphMl, document(keys, body));
    assert_eq!(sketch(&input.model), expected, "{body}");
    let count = input.warnings.len() - warned(&input, "read as one graph");
    let named = words.iter().all(|words| warned(&input, words) == 1);
    assert!(count == words.len() && named, "{body}: {:?}", input.warnings);
}

#[test]
fn start_is_a_variable_beside_a_mark_and_doubtful_beside_variables() {
    let keys = "<key id='start' for='node' attr.type='boolean'/>
                <key id='heat' for='node' attr.type='boolean'/>";
    let [start, heat, initial] =
        ["start", "heat", "initial"].map(|key| format!("<data key='{key}'>true</data>"));
    let nodes = |a: &str, b: &str| format!("<node id='a'>{a}</node><node id='b'>{b}</node>");
    check(keys, &nodes("", &start), "a >b", &[]);
    check(keys, &nodes(&initial, &start), ">a b{start=true}", &[]);
    check(keys, &nodes(&heat, &start), "a{heat=true} >b", &["\"start\""]);
    check(keys, &nodes(&start, &start), ">a >b", &["\"start\""]);

    let mut options = options_for(GraphMl);
    (options.observe, options.initial) = (Some(vec!["start".into()]), vec![b"a".into()]);
    let input = simq::read(document(keys, &nodes(&heat, &start)).as_bytes(), &options).unwrap();
    assert_eq!((sketch(&input.model).as_str(), input.warnings.len()), (">a b{start=true}", 0));
}

#[test]
fn marks_that_may_mean_something_else_get_a_warning() {
    let mark = "<data key='initial'>true</data>";
    let group = |inner| format!("<node id='g'><graph>{inner}</graph></node>");
    let marked = group(format!("<node id='b'>{mark}</node>"));
    check("", &format!("<node id='a'>{mark}</node>{marked}"), ">a >b", &["within a nested"]);
    check("", &format!("<node id='a'/>{marked}"), "a >b", &[]);
    let entered = group("<data key='initial'>b</data><node id='b'/>".into());
    check("", &format!("<data key='initial'>a</data><node id='a'/>{entered}"), ">a b", &[]);
    let listed = format!("<data key='final_states'>a</data><node id='a'>{mark}</node>");
    check("", &listed, ">a", &["\"final_states\""]);

    let keys = "<key id='g' yfiles.type='nodegraphics'/>";
    let nodes =
        "<node id='a'/><node id='b'><data key='g'><NodeLabel>Start</NodeLabel></data></node>";
    check(keys, &format!("{nodes}<edge source='a' target='b'/>"), "a >b{Start} a--b", &["Start"]);
    for (head, words) in [("none", &[][..]), ("standard", &["arrowhead"])] {
        let drawing = format!("<data key='g'><y:Arrows source='{head}'/></data>");
        let edge = format!("<edge source='b' target='a'>{drawing}</edge>");
        check(keys, &format!("{nodes}{edge}"), "a >b{Start} b--a", words);
    }
}

#[test]
fn the_ids_of_edges_may_be_the_keys_of_a_multigraph() {
    let nodes = "<node id='a'><data key='initial'>1</data></node><node id='b'/>";
    for (edges, expected, words) in [
        (&["a b push", "a b pull", "b a 0"][..], "a-pull-b a-push-b b--a", &["keys"][..]),
        (&["a b n", "a b -", "b a e1"], "a---b a-n-b b-e1-a", &["keys"]),
        (&["a b go", "b a go"], "a-go-b b-go-a", &["keys"]),
        (&["a b push", "b a pull"], "a--b b--a", &["\"push\""]),
        (&["a b 0", "a b e1", "b a n0::e0", "b a b-a", "a b edge_a_to_b"], "a--b b--a", &[]),
    ] {
        let mut body = nodes.to_owned();
        for edge in edges {
            let [source, target, id] = edge.split(' ').collect::<Vec<_>>()[..] else { panic!() };
            body += &format!("<edge source='{source}' target='{target}' id='{id}'/>");
        }
        for body in [body.replace('\'', "\""), body] {
            check("", &body, &format!(">a b {expected}"), words);
        }
    }
}

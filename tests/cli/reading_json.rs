//! JSON and GraphML at the command line, and with NetworkX where it is installed.

use serde_json::json;

use crate::scratch::{Scratch, installed, json};

/// Runs a Python script that may use `json` and `nx`. False if that cannot be done here.
fn networkx(scratch: &Scratch, script: &str) -> bool {
    let check = "python3 -c 'import networkx as nx; nx.node_link_data(nx.Graph())[\"edges\"]'";
    if !installed("python3") || scratch.run(check).status != Some(0) {
        eprintln!("NetworkX 3.6 is not installed, so what needs it is skipped");
        return false;
    }
    scratch.write("script.py", format!("import json, networkx as nx\n{script}"));
    scratch.ok("python3 script.py");
    true
}

#[test]
fn the_suffix_and_the_content_both_choose_json() {
    let scratch = Scratch::new();
    scratch
        .ok("simq reduce --strict late.aut -o out.json; simq compare --strict late.aut out.json");
    assert_eq!(json(&scratch.read("out.json"))["directed"], true);
    assert_eq!(json(&scratch.ok("simq info --json < out.json"))["format"], "json");
}

#[test]
fn what_simq_prints_as_json_is_no_model() {
    let scratch = Scratch::new();
    for (command, name) in [
        ("info --json late.aut", "`simq info`"),
        ("preorder --format json late.aut", "`simq preorder`"),
    ] {
        scratch.refused(&format!("simq {command} | simq reduce"), name);
    }
}

#[test]
fn a_graph_of_networkx_is_the_same_model_in_each_form() {
    let scratch = Scratch::empty();
    let script = r#"
g = nx.MultiDiGraph()
g.add_node(2, pc="idle", up=False, n=0)
g.add_node(0, pc="busy", up=True, n=1, initial=True)
g.add_node(1, pc="idle", up=False, n=0)
g.add_edges_from([(0, 1, {"label": "go"}), (0, 1, {"label": "é"}), (1, 2, {}), (2, 0, {"label": "go"})])
nx.write_graphml(g, "g.graphml")
json.dump(nx.node_link_data(g), open("edges.json", "w"))
json.dump(nx.node_link_data(g, edges="links"), open("links.json", "w"), indent=1, sort_keys=True)
json.dump(nx.node_link_data(nx.read_graphml("g.graphml")), open("again.json", "w"))
json.dump(nx.node_link_data(nx.relabel_nodes(g, lambda n: (n, "x"))), open("tuples.json", "w"))
json.dump(nx.adjacency_data(g), open("adjacency.json", "w"))
json.dump(nx.cytoscape_data(g), open("cytoscape.json", "w"))
keyed = nx.MultiDiGraph([(0, 1, "push", {}), (0, 1, "pull", {}), (1, 0, "release", {})], initial=0)
nx.write_graphml(keyed, "keyed.graphml")
json.dump(nx.node_link_data(keyed), open("keyed.json", "w"))
"#;
    if !networkx(&scratch, script) {
        return;
    }
    for name in ["edges", "links", "again", "tuples"] {
        scratch.ok(&format!("simq compare --strict -e bisim g.graphml {name}.json"));
        assert_eq!(scratch.size(&format!("simq convert {name}.json")), (3, 4));
    }
    scratch.refused("simq info adjacency.json", "adjacency form");
    scratch.refused("simq info cytoscape.json", "Cytoscape");
    for name in ["keyed.json", "keyed.graphml"] {
        assert_eq!(json(&scratch.ok(&format!("simq info --json {name}")))["actions"], 3);
    }
}

#[test]
fn networkx_loads_what_simq_writes_and_keeps_the_model() {
    let scratch = Scratch::empty();
    let model = b"kripke 1\ninitial b a\na: p \"caf\xe9\"\nb:\na -> b : x\na -> b : y\nb -> a\n";
    scratch.write("in.kripke", model);
    scratch.ok("simq convert in.kripke -o out.json");
    let script = r#"
g = nx.node_link_graph(json.load(open("out.json")))
assert g.is_directed() and list(g.edges(data="label")) == [("a", "b", "x"), ("a", "b", "y"), ("b", "a", None)]
assert [p.encode(errors="surrogateescape") for p in g.nodes["a"]["propositions"]] == [b"caf\xe9", b"p"]
json.dump(nx.node_link_data(g), open("again.json", "w"))
"#;
    if networkx(&scratch, script) {
        scratch.ok(
            "simq convert --strict again.json -o a.kripke; simq convert in.kripke | cmp - a.kripke",
        );
    }
}

/// Writes a graph as `g.json` and as `g.graphml`, and returns those names. A node is its id and its
/// label, and the first is initial. An edge is its source, target, label and tooltip.
fn in_both_formats(
    scratch: &Scratch,
    nodes: &[[&str; 2]],
    edges: &[[&str; 4]],
) -> [&'static str; 2] {
    let mut xml = String::from("<graphml><graph>");
    let (mut node_list, mut links) = (Vec::new(), Vec::new());
    for &[id, label] in nodes {
        let initial = node_list.is_empty();
        node_list.push(json!({"id": id, "label": label, "initial": initial}));
        xml += &format!(
            "<node id='{id}'><data key='label'>{label}</data><data key='initial'>{initial}</data></node>"
        );
    }
    for [source, target, label, tooltip] in edges {
        links.push(json!({"source": source, "target": target, "tooltip": tooltip, "label": label}));
        xml += &format!(
            "<edge source='{source}' target='{target}'>\
             <data key='label'>{label}</data><data key='tooltip'>{tooltip}</data></edge>"
        );
    }
    scratch.write("g.json", json!({"nodes": node_list, "links": links}).to_string());
    scratch.write("g.graphml", xml + "</graph></graphml>");
    ["g.json", "g.graphml"]
}

/// The lines after the header and the initial state, of a model that must give no warning.
#[track_caller]
fn lines(scratch: &Scratch, arguments: &str) -> Vec<String> {
    let text = scratch.ok(&format!("simq convert --strict --to kripke {arguments}"));
    text.lines().skip(2).map(String::from).collect()
}

#[test]
fn merged_edges_get_a_warning_unless_simq_wrote_them() {
    let scratch = Scratch::empty();
    for file in in_both_formats(&scratch, &[["s", ""]], &[["s", "s", "a,b", ""]]) {
        scratch.refused(&format!("simq info --strict {file}"), "--split-actions");
        let split = lines(&scratch, &format!("{file} --split-actions"));
        assert_eq!(split, ["s:", "s -> s : a", "s -> s : b"]);
        scratch.ok(&format!("simq convert {file} -o own-{file}; simq info --strict own-{file}"));
    }
}

#[test]
fn a_shortened_label_is_completed_from_its_tooltip() {
    let scratch = Scratch::empty();
    let edges = ["move_in", "move_out"].map(|whole| ["s", "s", "move_...", whole]);
    for file in in_both_formats(&scratch, &[["s", ""]], &edges) {
        assert_eq!(lines(&scratch, file), ["s:", "s -> s : move_in", "s -> s : move_out"]);
    }
    for file in in_both_formats(&scratch, &[["s", ""]], &[["s", "s", "move_...", "go"]]) {
        scratch.refused(&format!("simq info --strict {file}"), "tooltip");
    }
}

#[test]
fn captions_are_decided_for_the_whole_file() {
    let scratch = Scratch::empty();
    for file in in_both_formats(&scratch, &[["Idle", "Idle"], ["Warm_up", "Warm up"]], &[]) {
        assert_eq!(lines(&scratch, file), ["Idle:", "Warm_up:"]);
    }
    for file in in_both_formats(&scratch, &[["Idle", "Idle"], ["Warm_up", "Heating"]], &[]) {
        scratch.refused(&format!("simq info --strict {file}"), "captions");
    }
}

#[test]
fn a_label_may_have_a_proposition_on_each_line() {
    let scratch = Scratch::empty();
    for label in ["S1:\nempty\nsafe", "empty\nsafe"] {
        for file in in_both_formats(&scratch, &[["S1", label], ["S2", "full"]], &[]) {
            assert_eq!(lines(&scratch, &format!("{file} --observe safe")), ["S1: safe", "S2:"]);
        }
    }
}

#[test]
fn observe_reaches_into_nested_values_also_beside_a_label() {
    let scratch = Scratch::empty();
    for label in ["", "p"] {
        let nodes = [(2, 1), (2, 0), (1, 0)].map(|(black, white)| {
            json!({"label": label, "can": {"white": white, "black": black}, "pc": [white, white]})
        });
        let graph = json!({"initial": [0, 1, 2], "nodes": nodes, "links": []});
        scratch.write("g.json", graph.to_string());
        let same = |path: &str| {
            let lines = lines(&scratch, &format!("g.json --observe '{path}'"));
            [0, 1].map(|state| lines[state][1..] == lines[state + 1][1..])
        };
        assert_eq!((same("can.black"), same("pc[1]")), ([true, false], [false, true]));
    }
}

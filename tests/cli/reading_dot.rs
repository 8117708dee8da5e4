//! DOT files as tools and people write them, and what Graphviz makes of those that simq writes.

use crate::scratch::{Scratch, installed};

/// The model in a case, with `; ` between the lines of its `.kripke` text and no quotes, and the warnings.
#[track_caller]
fn read(case: &str, flags: &str) -> (String, String) {
    let script = format!("simq convert cases/reading/{case}.dot --to kripke {flags}");
    let run = Scratch::new().expect(0, &script);
    (Vec::from_iter(run.stdout.lines().skip(1)).join("; ").replace('"', ""), run.stderr)
}

#[track_caller]
fn is_clean(case: &str, flags: &str, expected: &str) {
    assert_eq!(read(case, &format!("--strict {flags}")), (expected.into(), String::new()));
}

#[track_caller]
fn is_doubted(case: &str, expected: &str, words: &[&str]) {
    let (model, warnings) = read(case, "");
    assert_eq!(model, expected);
    assert!(words.iter().all(|word| warnings.contains(word)), "{warnings}");
}

#[test]
fn an_outline_at_a_dead_end_is_accepting() {
    let model =
        "initial cart; cart:; paid:; sent: accepting; cart -> paid : pay; paid -> sent : ship";
    is_doubted("accepting-not-initial", model, &["peripheries", "--initial"]);
    is_clean("accepting-not-initial", "--initial cart", model);
}

#[test]
fn cadps_outline_is_initial() {
    is_clean("outline-is-initial", "", "initial 0; 0:; 1:; 2:; 0 -> 1 : PAY; 1 -> 2 : SHIP");
}

#[test]
fn captions_are_no_propositions() {
    let model = "initial Idle; Idle:; Warm_up:; Ready:; \
                 Idle -> Warm_up : press; Warm_up -> Ready : press; Ready -> Idle : press";
    is_clean("names-per-file", "", model);
}

#[test]
fn merged_edges_are_split_on_request() {
    let whole = "initial even; even:; odd:; even -> odd : a,b; odd -> even : a; odd -> odd : b";
    is_doubted("merged-edges", whole, &["comma", "--split-actions"]);
    is_clean("merged-edges", "--split-actions=", whole);
    let split = whole.replace("a,b", "a; even -> odd : b");
    is_clean("merged-edges", "--split-actions", &split);
}

#[test]
fn commas_in_arguments_separate_no_actions() {
    let model = "initial empty; empty:; full:; \
                 empty -> full : put(1,2); full -> empty : get(1, 2)";
    is_clean("commas-in-arguments", "", model);
}

#[test]
fn a_shortened_label_is_completed_from_its_tooltip() {
    let model = "initial 0; 0:; 1:; 2:; \
                 0 -> 1 : transfer_in; 0 -> 2 : transfer_out; 1 -> 0 : log; 2 -> 0 : log";
    is_clean("shortened-label", "", model);
}

#[test]
fn a_start_point_in_a_cluster_marks_no_initial_state() {
    let model = "initial Off; Off:; On:; Dim:; Bright:; Off -> On : plug; Dim -> Bright : turn";
    is_doubted("start-in-cluster", model, &["cluster_On", "--initial"]);
    is_clean("start-in-cluster", "--initial Off", model);
}

#[test]
fn a_final_state_that_is_declared_first_is_not_initial() {
    let model = "initial q1; q3: accepting; q1:; q2:; q1 -> q2 : x; q2 -> q3 : y";
    is_doubted("final-declared-first", model, &["accepting", "reaches nothing", "--initial"]);
    is_clean("final-declared-first", "--initial q1", model);
}

#[test]
fn a_start_arrow_may_come_from_a_caption() {
    is_clean("captioned-start", "", "initial 2; 0:; 1: accepting; 2:; 0 -> 1 : y; 2 -> 0 : x");
}

#[test]
fn rebeca_lists_a_proposition_on_each_line() {
    let (model, warnings) = read("proposition-per-line", "--observe safe --initial S1_0");
    assert!(model.starts_with("initial S1_0; S1_0: safe; S2_0: safe; S3_0:; "), "{model}");
    assert_eq!(warnings, "");
}

#[test]
fn attributes_of_nodes_can_be_observed() {
    let (_, warnings) = read("states-in-attributes", "");
    assert!(warnings.contains("\"vloc\"") && warnings.contains("--observe"), "{warnings}");
    let (model, _) = read("states-in-attributes", "--strict --observe vloc");
    assert!(model.contains("2: vloc=<near,down>; 0 -> 1 : <Train@come>"), "{model}");
    let (model, _) = read("states-in-attributes", "--strict --observe 'vloc[1]'");
    assert!(
        model.starts_with("initial 0; 0: vloc[1]=up; 1: vloc[1]=up; 2: vloc[1]=down"),
        "{model}"
    );
    let reduce = "simq reduce cases/reading/states-in-attributes.dot --hide '.*' --observe";
    let scratch = Scratch::new();
    assert_eq!(scratch.size(&format!("{reduce} vloc")), (3, 3));
    assert_eq!(scratch.size(&format!("{reduce} none")), (1, 1));
}

#[test]
fn a_typographic_arrow_is_an_edge() {
    let model = "initial red; red:; green:; red -> green : go; green -> red : stop";
    is_doubted("unicode-arrow", model, &["arrow →", "line 5"]);
}

#[test]
fn keys_that_alone_tell_edges_apart_are_actions() {
    let model = "initial shut; shut:; open:; \
                 shut -> open : pull; shut -> open : push; open -> shut : release";
    is_clean("edge-keys", "", model);
}

#[test]
fn a_restyled_edge_is_one_transition() {
    for case in ["repeated-key", "strict-restyled"] {
        is_clean(case, "", "initial shut; shut:; open:; shut -> open : push");
    }
}

#[test]
fn tlcs_legend_may_name_any_action() {
    let door = "initial 11; 11: open=FALSE; -22: open=TRUE; \
                11 -> -22 : Door!Open; -22 -> 11 : Door!Shut";
    is_clean("tlc-legend-bang", "", door);
    is_clean("tlc-instance-colours", "", door);
    let vote =
        "initial 11; 11: voted=FALSE; -22: voted=TRUE; 11 -> -22 : 2PCVote; -22 -> 11 : Undo";
    is_clean("tlc-legend-digit", "", vote);
}

#[test]
fn steps_outside_tlcs_constraints_are_left_out() {
    is_clean("tlc-constrained", "", "initial 10 20; 10: n=0; 20: n=1; 10 -> 20 : Up");
}

#[test]
fn storms_line_breaks_stand_for_commas() {
    let (labels, _) = read("storm-wrapped-labels", "");
    let states = "initial 1; 0: channel_is_idle; 1: buffers_are_empty channel_is_idle";
    assert_eq!(labels, format!("{states}; 0 -> 0 : 1; 1 -> 0 : 1"));
    let model = "initial 0; 0:; 0 -> 0 : retransmit_the_oldest_lost_frame:1";
    is_doubted("storm-wrapped-action", model, &["probabilities"]);
}

#[test]
fn spots_deadlock_leaves_the_other_states_their_propositions() {
    let model = "initial 0; 0: lit; 1: simq:partial[false]; 0 -> 0 1";
    is_doubted("spot-deadlock", model, &["deadlock"]);
}

#[test]
fn graphviz_makes_well_formed_svg_of_any_label() {
    let scratch = Scratch::new();
    let texts =
        r#"R&D; &; &#0; &#x; &amp; a&b <b> ]]> --> \"q\" \\ \\N \x01 \xe9 \xef\xbf\xbf %1 a\nb"#;
    let mut model = String::from("kripke 1\ninitial s\ns:\n");
    for text in texts.split(' ') {
        model += &format!("\"{text}\": \"{text}\"\ns -> \"{text}\" : \"{text}\"\n");
    }
    scratch.write("labels.kripke", model);
    for file in ["labels.kripke", "cases/reading/entity-in-name.kripke"] {
        let back =
            scratch.ok(&format!("simq convert {file} -o x.dot; simq convert x.dot --to kripke"));
        assert_eq!(back, scratch.ok(&format!("simq convert {file} --to kripke")));
        if installed("dot") && installed("xmllint") {
            scratch.ok("dot -Tsvg x.dot > x.svg; xmllint --noout x.svg");
        }
    }
}

//! The dialects of `.aut`.

use simq::{AutDialect, Format};

use crate::helpers::{first_actions, read, try_read, try_write, write};

#[test]
fn labels_run_from_the_first_comma_to_the_last() {
    let model = read(
        "  DES( 0, 7\t, 2)   \n\n(0,\"a\",1)\n( 0 , a , 1 )\n(0,\"say \"x\", y\",1)\n\
         (0,move(1, 2),1)\n(0, *, 1)  \n(0,\"back\\\",1)\n(0,\" \",1)",
    );
    assert_eq!(first_actions(&model), [" ", "*", "a", "back\\", "move(1, 2)", "say \"x\", y"]);
}

#[test]
fn an_lts_keeps_its_labels_and_mcrl2_users_are_warned() {
    let text = "des (0,6,2)\n(0,\"\",1)\n(0,\"a)\",1)\n(0,\"a|\",1)\n(0,\"a|b\",1)\n(0,\"b|a\",1)\n\
                (0,\"q\"\",1)\n";
    let (out, written) = try_write(&read(text), Format::Aut, None).unwrap();
    assert_eq!(out, text.as_bytes());
    assert!(written.warnings[0].ends_with(r#": "", "a)", "a|", "q\"""#), "{written:?}");
    assert!(written.warnings[1].contains(r#""a|b" and "b|a""#), "{written:?}");
}

#[test]
fn the_initial_state_changes_places_with_state_0() {
    let model = read("des (2,2,3)\n(2,a,0)\n(1,b,2)\n");
    assert_eq!(write(&model, Format::Aut), "des (0,2,3)\n(0,\"a\",2)\n(1,\"b\",0)\n");
}

#[test]
fn extra_transitions_and_text_after_eot_get_warnings() {
    let input = try_read("des (0,1,2)\n(0,a,1)\n(0,b,1)\n\x04des (0,0,1)\n").unwrap();
    assert_eq!(input.model.transition_count(), 2);
    assert!(input.warnings[0].contains("announces 1 transitions, but the file has 2"));
    assert!(input.warnings[1].contains("from line 4 on"));
    assert!(try_read("des (0,1,2)\n(0,a,1)\n\x04\n").unwrap().warnings.is_empty());
}

fn in_dialect(labels: &[&str], internal: Option<&str>, dialect: AutDialect) -> String {
    let lines: String = labels.iter().map(|label| format!("s -> s : \"{label}\"\n")).collect();
    let mut model = read(format!("kripke 1\ninitial s\ns:\n{lines}"));
    internal.inspect(|action| model.set_internal_action(action));
    match try_write(&model, Format::Aut, Some(dialect)) {
        Ok((text, _)) => String::from_utf8(text).unwrap(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn dialects_spell_the_internal_action() {
    use AutDialect::{Cadp, Mcrl2};
    assert_eq!(in_dialect(&["a", "tau"], None, Cadp), "des (0, 2, 1)\n(0, \"a\", 0)\n(0, i, 0)\n");
    assert_eq!(in_dialect(&["i"], None, Mcrl2), "des (0,1,1)\n(0,\"tau\",0)\n");
    assert_eq!(in_dialect(&["i"], Some("tau"), Mcrl2), "des (0,1,1)\n(0,\"i\",0)\n");
    assert_eq!(in_dialect(&["τ"], Some("τ"), Cadp), "des (0, 1, 1)\n(0, i, 0)\n");
    assert!(in_dialect(&["", "a"], None, Mcrl2).contains("simq_step"));
}

#[test]
fn what_a_dialect_cannot_hold_is_refused_by_name() {
    use AutDialect::{Cadp, Mcrl2};
    assert!(in_dialect(&["i", "tau"], Some("tau"), Cadp).contains("collide"));
    assert!(in_dialect(&["i"], Some("tau"), Cadp).contains("collide"));
    assert!(in_dialect(&["i", "tau"], Some("i"), Mcrl2).contains("collide"));
    assert!(in_dialect(&["i", "tau"], None, Cadp).contains("--internal"));
    assert!(in_dialect(&["é"], None, Cadp).contains("\"é\" is not printable 7-bit"));
    assert!(in_dialect(&["a\\nb"], None, Mcrl2).contains(r#""a\nb" has a line break"#));
    assert!(in_dialect(&["a\\rb"], None, Mcrl2).contains(r#""a\rb" has a line break"#));
}

//! Observing a part of a value, such as `pc[1]` or `can.black`.

use fastrand::Rng;
use simq::{Model, ModelBuilder, StateId, Warning};

/// A model with a state for each of these propositions.
fn model(propositions: &[impl AsRef<[u8]>]) -> Model {
    let mut builder = ModelBuilder::with_states(propositions.len());
    builder.add_initial(StateId::new(0));
    for (index, proposition) in propositions.iter().enumerate() {
        builder.add_proposition(StateId::new(index), proposition);
    }
    builder.build().unwrap()
}

/// What each state has, and the warnings.
fn observed(mut model: Model, names: &[&str]) -> (Vec<String>, Vec<String>) {
    let warnings = model.observe(names).unwrap();
    let label =
        |state| Vec::from_iter(model.propositions(state).map(String::from_utf8_lossy)).join(" ");
    (model.states().map(label).collect(), warnings.iter().map(Warning::to_string).collect())
}

#[test]
fn a_path_reaches_into_each_kind_of_value() {
    let cases = [
        (r#"v=<<"a, b", "c\">>">>"#, "v[2]", r#""c\">>""#),
        ("v=<< <<1, 2>>,\n   << 3,\n 4 >> >>", "v[2]", "<<3, 4>>"),
        ("v=[a |-> {1, 2}, b |-> [c |-> -1]]", "v.b.c", "-1"),
        ("v=[ a |->\n 1, b |-> 2 ]", r#"v["a"]"#, "1"),
        ("v=(p1 :> <<1>> @@ p2 :> (0 :> 1..2 @@ 1 :> {}))", "v[p2][0]", "1..2"),
        (r#"v=("a]" :> 1)"#, r#"v["a]"]"#, "1"),
        (r#"v=("1" :> a @@ 1 :> b)"#, "v[1]", "b"),
        ("v=(<<1, 2>> :> a @@ <<2, 1>> :> b)", "v[2,1]", "b"),
        ("v=([k |-> 1] :> a @@ [k |-> 2] :> b)", "v[[k|->2]]", "b"),
        ("v=a :> 1 @@ b :> 2", "v.b", "2"),
        (r#"v={"a b":[1,{"c":"x:y,z"}]}"#, r#"v["a b"][1].c"#, r#""x:y,z""#),
        ("v={'a': 'x, y', 'b': 2}", "v.a", "'x, y'"),
        ("v=<idle,busy>", "v[1]", "busy"),
        ("v=<<a,b>,<c,d>>", "v[1][0]", "c"),
        ("v = (a, f(b, c))", "v.1", "f(b, c)"),
        ("v=[a,b]", "v[0]", "a"),
        ("v=x=1,y=2", "v.y", "2"),
        ("P.v[0]=(x=1, y=2)", "P.v[0].y", "2"),
    ];
    for (proposition, path, part) in cases {
        let expected = (vec![format!("{path}={part}")], vec![]);
        assert_eq!(observed(model(&[proposition]), &[path]), expected);
    }
}

#[test]
fn a_name_that_selects_a_proposition_is_no_path() {
    let all = || model(&["v[1]=own", "v=<<part>>", "ok?", "ok"]);
    assert_eq!(observed(all(), &["v[1]", "ok?"]).0, ["v[1]=own", "", "ok?", ""]);
}

#[test]
fn a_path_can_ask_for_one_value() {
    let found = observed(model(&["v=<<1, 2>>", "v=<<2, 2>>"]), &["v[1]=2"]);
    assert_eq!(found, (vec![String::new(), "v[1]=2".into()], vec![]));
}

#[test]
fn states_that_lack_a_path_are_reported_and_unknown_values_stay_apart() {
    let all = || model(&["q=<<a>>", "q=<<>>", "q=Lost", "q=<<a, ...", "other"]);
    let expected = ["q[1]=a", "", "q[1]=?Lost", "q[1]=?<<a, ...", ""];
    let (labels, warnings) = observed(all(), &["q[1]"]);
    assert_eq!(labels, expected);
    assert!(warnings[0].contains("4 of 5 states") && warnings[0].ends_with(r#""q[1]?""#));

    let mut once = all();
    assert_eq!(once.observe(["q[1]?"]).unwrap(), []);
    assert_eq!(observed(once, &["q[1]?"]), (labels, vec![]));
}

#[test]
fn a_path_that_no_state_has_gets_advice() {
    for (path, advice) in [
        ("can.blak", r#"did you mean "can.black"?"#),
        ("cna.black", r#"did you mean "can"?"#),
        ("can.black[0]", r#"are "can.black[1]", "can.black[2]""#),
        ("can.white.x", r#"without parts, such as "0""#),
        ("can.white=1", r#"are "can.white=0""#),
        ("can[", r#"are "can""#),
    ] {
        let (labels, warnings) =
            observed(model(&["can=[black |-> <<1, 2>>, white |-> 0]"]), &[path]);
        assert!(
            labels == [""] && warnings.len() == 1 && warnings[0].contains(advice),
            "{warnings:?}"
        );
    }
}

/// A random value on one line, the same value as TLC might wrap it, and each path into it with the
/// part at its end.
fn value(rng: &mut Rng, depth: usize, is_json: bool) -> (String, String, Vec<(String, String)>) {
    if depth == 0 || rng.u8(..4) == 0 {
        let atoms = ["-1", "p1", "{1, 2}", r#""a,  b""#, r#""\"]>> |-> :>""#, r#""it's""#, "[]"];
        let atom = atoms[rng.usize(..atoms.len())];
        return (atom.into(), atom.into(), Vec::new());
    }
    let tla = [["<<", "", ",", ">>"], ["[", " |-> ", ",", "]"], ["(", " :> ", " @@", ")"]];
    let json = [["[", "", ",", "]"], ["{", ": ", ",", "}"]];
    let [open, arrow, comma, close] =
        if is_json { json[rng.usize(..2)] } else { tla[rng.usize(..3)] };
    let (mut flat, mut wrapped, mut paths) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..rng.usize(1..4) {
        let (key, step) = match arrow {
            "" => (String::new(), format!("[{}]", index + usize::from(!is_json))),
            ": " => (format!(r#""k{index}""#), format!(".k{index}")),
            _ => (format!("k{index}"), format!("[k{index}]")),
        };
        let (part, wrapped_part, inner) = value(rng, depth - 1, is_json);
        flat.push(format!("{key}{arrow}{part}"));
        wrapped.push(format!("{key}{arrow}{wrapped_part}"));
        paths.extend(inner.into_iter().map(|(rest, part)| (format!("{step}{rest}"), part)));
        paths.push((step, part));
    }
    let (pad, gap) = if rng.bool() { (" ", "\n    ") } else { ("", " ") };
    let wrapped = format!("{open}{pad}{}{pad}{close}", wrapped.join(&format!("{comma}{gap}")));
    (format!("{open}{}{close}", flat.join(&format!("{comma} "))), wrapped, paths)
}

#[test]
fn every_part_of_a_random_value_is_found_however_it_is_wrapped() {
    for seed in 0..300 {
        let (flat, wrapped, paths) = value(&mut Rng::with_seed(seed), 4, seed % 3 == 0);
        let both = model(&[format!("v={flat}"), format!("v={wrapped}")]);
        for (steps, part) in paths {
            let expected = (vec![format!("v{steps}={part}"); 2], vec![]);
            assert_eq!(observed(both.clone(), &[&format!("v{steps}")]), expected, "{wrapped}");
        }
    }
}

#[test]
fn malformed_values_and_paths_give_a_label_or_a_warning() {
    let tokens = [
        "<", ">", "[", "]", "(", ")", "{", "}", "\"", "'", "\\", ",", ":", "=", "|->", "@@", ".",
        "1", " ", "?",
    ];
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let mut text = |most| {
            String::from_iter((0..rng.usize(..most)).map(|_| tokens[rng.usize(..tokens.len())]))
        };
        let (value, path) = (format!("v={}", text(7)), format!("v.1{}", text(3)));
        let (labels, warnings) = observed(model(&[&value]), &[&path]);
        assert_eq!(labels[0].is_empty(), !warnings.is_empty(), "{path} in {value}");
    }
}

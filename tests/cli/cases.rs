//! Every file of `tests/cases` against what the README there says of it.

use crate::scratch::Scratch;

#[test]
fn every_case_has_the_listed_size_and_pairs() {
    let scratch = Scratch::new();
    let mut listed = vec!["README.md", "reading"];
    let readme = scratch.read("cases/README.md");
    for row in readme.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<&str> = row.split('|').map(|cell| cell.trim_matches([' ', '`'])).collect();
        let (file, minimal, also) = (cells[1], cells[2], cells[3]);
        listed.push(file);
        for engine in ["auto", "esim"] {
            let arguments = format!("--engine {engine} cases/{file}");
            if minimal == "refused" {
                scratch.refused(&format!("simq reduce {arguments}"), "announces 3 transitions");
                continue;
            }
            let (states, transitions) = scratch.size(&format!("simq reduce --check {arguments}"));
            assert_eq!(format!("{states} / {transitions}"), minimal, "{arguments}");
            if let Some(pairs) = also.strip_prefix("among different states: ") {
                let printed =
                    scratch.ok(&format!("simq preorder {arguments}")).replace('\t', " ≤ ");
                let printed = printed.lines().collect::<Vec<_>>().join(", ");
                assert_eq!(printed, pairs.replace("no pair", ""), "{arguments}");
            }
        }
    }
    listed.sort_unstable();
    assert_eq!(listed, scratch.list("cases"));
}

#[test]
fn finer_relations_keep_the_deadlock() {
    for relation in ["ready-sim", "bisim"] {
        let script = format!("simq reduce -e {relation} cases/dominated-deadlock.aut");
        assert_eq!(Scratch::new().size(&script), (3, 3));
    }
}

#[test]
fn labels_are_written_back_unchanged() {
    let scratch = Scratch::new();
    let reduced = scratch.ok("simq reduce cases/labels-stay.aut");
    for label in ["b|a", "a|b", "say !\"x\", y", "move(1, 2)", ""] {
        assert!(reduced.contains(&format!("\"{label}\",")), "{label} in {reduced}");
    }
    let reduced = scratch.ok("simq reduce cases/labels-by-meaning.hoa -o out.hoa --map -");
    assert_eq!(reduced, "idle\t0\n1\t1\n2\t1\n3\t2\n");
    let written = scratch.read("out.hoa");
    assert!(
        written.contains("AP: 2 \"req\" \"ack\"") && written.contains("State: [0] 2"),
        "{written}"
    );
}

#[test]
fn unreachable_states_are_counted_and_dropped() {
    let map = Scratch::new().ok("simq reduce cases/initial-not-zero.aut -o /dev/null --map -");
    assert_eq!(map, "0\t1\n1\t-\n2\t0\n3\t-\n");
}

#[test]
fn an_early_choice_is_strictly_below_a_late_one() {
    let scratch = Scratch::new();
    scratch.expect(0, "simq compare --preorder early.aut late.aut");
    let answer = scratch.expect(1, "simq compare --preorder late.aut early.aut").stdout;
    assert!(answer.contains("\n<a>(<b>true && <c>true)\n"), "{answer}");
}

#[test]
fn a_subset_of_propositions_is_not_below_in_any_format() {
    let scratch = Scratch::new();
    for format in simq::Format::ALL {
        let convert = format!("simq convert cases/subset-is-not-equal.kripke --to {format}");
        assert_eq!(scratch.ok(&format!("{convert} > model; simq preorder model")), "", "{format}");
        assert_eq!(scratch.size("simq reduce model"), (3, 4), "{format}");
    }
}

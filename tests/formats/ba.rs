//! The grammar of `.ba`, and the rules of RABIT that its writer keeps.

use simq::Format::Ba;

use crate::helpers::{read, refusal_as, sketch, try_read, try_write, warned, write};
use crate::mata::clean;

#[test]
fn a_name_is_initial_or_accepting_by_its_place() {
    for (text, expected) in [
        ("[1]\na,[0]->[1]\n[0]\n", "[0]* >[1] [0]-a-[1]"),
        ("a,q->p\nb,p->q\n", "p* >q* p-b-q q-a-p"),
        ("% note\n\n s \r\n a , s -> [1, -2] \r\n[1, -2]", ">s [1, -2]* s-a-[1, -2]"),
        ("(a,b),(0,1)->(1,1)\n(1,1)\n", ">(0,1) (1,1)* (0,1)-(a,b)-(1,1)"),
        ("[0]\n[1]\n", ">[0] [1]*"),
        ("[0]\n[none]\n%isolated [1]\n", ">[0] [1]"),
        ("a,[0]->[none]\n[none]\n", ">[0] [none]* [0]-a-[none]"),
    ] {
        assert_eq!(clean(text), expected);
    }
    let input = try_read("[0]\n[1]\na,[0]->[1]\n[1]\n").unwrap();
    assert_eq!(sketch(&input.model), ">[0] >[1]{accepting} [0]-a-[1]");
    assert_eq!(warned(&input, "RABIT allows only one"), 1);
}

#[test]
fn a_fault_has_its_place() {
    for (text, message) in [
        ("% nothing\n", "2:1: expected an initial state"),
        ("a,p->q\np\nb,q->p\n", "3:1: expected an accepting state"),
        ("a,p->q\nb,q-p\n", "2:1: expected `letter,source->target`"),
        ("p->q\n", "1:1: expected a letter and a comma"),
        (",p->q\n", "1:1: expected a letter before the comma"),
        ("a,b,p->q\n", "1:4: expected one letter"),
        ("a,p->q,r\n", "1:7: expected one target"),
        ("a,p->q->r\n", "1:7: expected one transition"),
        ("a,p->\n", "1:6: expected a state's name"),
    ] {
        assert!(refusal_as(Ba, text).starts_with(message), "{text}: {}", refusal_as(Ba, text));
    }
}

#[test]
fn what_is_written_means_the_same_to_rabit() {
    let written = |lines: &str| write(&read(format!("@NFA-explicit\n{lines}")), Ba);
    // Without a last line, all states would accept.
    assert_eq!(written("%Initial q1\nq0 a q0\n"), "q1\na,q0->q0\n[none]\n");
    assert_eq!(written("%Initial q0\n%Final q0\n"), "[0]\n[0]\n");
    assert_eq!(written("%Initial p\n%Final p-1\np a p-1\n"), "[0]\na,[0]->[1]\n[1]\n");
    assert_eq!(written("%Initial graph\n%Final graph\ngraph a graph\n"), "[0]\na,[0]->[0]\n[0]\n");
    let joined = written("%Initial q0 q1\n%Final q1\nq0 a q1\nq1 b q0\n");
    assert_eq!(joined, "[2]\na,[0]->[1]\nb,[1]->[0]\na,[2]->[1]\nb,[2]->[0]\n[1]\n[2]\n");
    for (letter, words) in
        [("a-b", "\"a-b\""), ("\"%a\"", "\"%a\""), ("\" \"", "\" \""), ("()", "ε")]
    {
        let model = read(format!("@NFA\n%Initial p\n%Final p\np {letter} p\n"));
        assert!(try_write(&model, Ba, None).unwrap_err().to_string().contains(words), "{letter}");
    }
}

//! What differs on a terminal: usage, colour and progress.

#![allow(unsafe_code, reason = "the standard library cannot open a pseudo-terminal")]

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::process::Stdio;
use std::ptr::null_mut;

use crate::scratch::Scratch;

/// A new terminal: the end that sees the screen, and the end for a program.
fn terminal() -> (File, File) {
    let (mut screen, mut program) = (0, 0);
    // SAFETY: the call writes two new descriptors, which nothing else owns.
    let ends = unsafe {
        assert_eq!(libc::openpty(&mut screen, &mut program, null_mut(), null_mut(), null_mut()), 0);
        [File::from_raw_fd(screen), File::from_raw_fd(program)]
    };
    // Copies are closed on exec, so the programs of other tests do not keep them.
    ends.map(|end| end.try_clone().unwrap()).into()
}

/// What appears on the screen up to and including `end`, or until the terminal is closed.
fn watch(mut screen: &File, end: &str) -> String {
    let (mut seen, mut byte) = (Vec::new(), [0]);
    while !seen.ends_with(end.as_bytes()) && screen.read_exact(&mut byte).is_ok() {
        seen.extend(byte);
    }
    String::from_utf8_lossy(&seen).into()
}

#[test]
fn without_input_the_usage_is_shown() {
    for arguments in ["reduce", "convert -o x", "preorder", "info", "compare late.aut -"] {
        let (_screen, program) = terminal();
        let scratch = Scratch::new();
        let output = scratch.command(&format!("simq {arguments}")).stdin(program).output().unwrap();
        let usage = format!("Usage: simq {}", arguments.split(' ').next().unwrap());
        assert!(String::from_utf8_lossy(&output.stderr).contains(&usage), "{output:?}");
        assert_eq!(output.status.code(), Some(2));
    }
}

#[test]
fn no_color_turns_colour_off() {
    for (setting, coloured) in [("", true), ("1", false)] {
        let (screen, program) = terminal();
        let script = format!("NO_COLOR={setting} simq info missing");
        Scratch::empty().command(&script).stderr(program).status().unwrap();
        assert_eq!(watch(&screen, "missing").contains('\x1b'), coloured);
    }
}

#[test]
fn progress_shows_the_bytes_read_and_is_erased() {
    let (screen, program) = terminal();
    let scratch = Scratch::empty();
    // The input ends when the test closes it, or else after a minute.
    let script = "{ printf 'des (0,1,2)\n(0,a,1)\n'; cat; } | NO_COLOR=1 simq reduce --stats";
    let mut child = scratch.command(script).stdin(Stdio::piped()).stderr(program).spawn().unwrap();
    let (done, waiting) = std::sync::mpsc::channel::<()>();
    let mut input = child.stdin.take().unwrap();
    std::thread::spawn(move || {
        _ = waiting.recv_timeout(std::time::Duration::from_secs(60));
        input.write_all(b"\n")
    });
    let shown = watch(&screen, "20 B");
    assert!(shown.contains("read ") && shown.ends_with("20 B"), "{shown}");
    drop(done);
    assert!(watch(&screen, "<stdin> under sim").ends_with("\r\x1b[2K<stdin> under sim"));
    assert!(child.wait_with_output().unwrap().stdout.starts_with(b"des"));
}

/// All that a script shows on a terminal that is its standard input, output and error.
fn shown_by(scratch: &Scratch, script: &str) -> String {
    let (screen, program) = terminal();
    let [input, output] = [(); 2].map(|()| program.try_clone().unwrap());
    let script = format!("{script}; echo \"status $?.\"; echo THE END");
    let mut command = scratch.command(&script);
    let mut child = command.stdin(input).stdout(output).stderr(program).spawn().unwrap();
    let shown = watch(&screen, "THE END");
    child.wait().unwrap();
    assert!(shown.contains("status 0."), "{shown}");
    shown
}

#[test]
fn a_batch_counts_its_files_and_erases_the_count() {
    let scratch = Scratch::new();
    let batch = "simq reduce late.aut early.aut --out-dir out";
    let shown = shown_by(&scratch, batch);
    assert!(shown.contains("0/2 files done") && shown.contains("1/2 files done"), "{shown}");
    assert!(shown.contains("2/2 files done \r\x1b[2Kstatus"), "{shown}");
    assert!(shown_by(&scratch, &format!("{batch} -q")).starts_with("status"));
    assert!(scratch.expect(0, &format!("{batch} -v")).stderr.contains("2/2 files done"));
}

#[test]
fn the_manual_is_a_page_on_a_terminal_and_roff_in_a_pipe() {
    let scratch = Scratch::empty();
    let without_programs = "simq=$(command -v simq); PATH=/nowhere $simq man reduce";
    for script in [without_programs, "PAGER=cat simq man reduce", "simq man reduce < /dev/null"] {
        let shown = shown_by(&scratch, script);
        assert!(
            shown.contains("\x1b[0;1mSYNOPSIS") && shown.contains("--keep-dominated"),
            "{shown}"
        );
        assert!(!shown.contains(".SH") && !shown.contains("\\fB"), "{shown}");
    }
    shown_by(&scratch, "NO_COLOR=1 MANPAGER='cat > paged' PAGER=false simq man");
    assert!(scratch.read("paged").starts_with("SIMQ(1)\n\nNAME\n       simq - shrink"));
    assert!(shown_by(&scratch, "simq man | cat").starts_with(".TH SIMQ 1"));
}

#[test]
fn labels_and_names_reach_a_terminal_escaped() {
    let scratch = Scratch::empty();
    let odd = "\"x\x1b[2J\u{202e}y\"";
    scratch.write("in.dot", format!("digraph {{ {odd} -> b [label={odd}] }}"));
    let raw = scratch.ok("simq convert -q in.dot --to aut");
    assert!(raw.contains(odd), "{raw}");
    for command in [
        "convert --to aut",
        "reduce --strict --initial b --map /dev/stderr",
        "preorder",
        "preorder --format json",
    ] {
        let shown = shown_by(&scratch, &format!("simq {command} -q in.dot"));
        assert!(
            shown.contains("[2J\\u{202e}y") && !shown.contains(['\x1b', '\u{202e}']),
            "{shown}"
        );
    }
}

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

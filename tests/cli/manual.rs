//! The man pages and the completions.

use std::fs;

use crate::scratch::{Scratch, installed, repository};

/// A scratch folder whose `pages` are those that the binary emits.
fn emitted() -> Scratch {
    let scratch = Scratch::empty();
    scratch.ok("simq man --out-dir share; mkdir pages; mv share/man1/*.1 share/man5/*.5 pages");
    scratch
}

#[test]
fn the_pages_are_not_stale() {
    let scratch = emitted();
    scratch.copy(&repository("man"), "stored");
    assert_eq!(scratch.list("pages"), scratch.list("stored"));
    for page in scratch.list("pages") {
        let fresh = scratch.read(&format!("pages/{page}"));
        if fresh != scratch.read(&format!("stored/{page}")) {
            let update = std::env::var_os("SIMQ_UPDATE_MAN").is_some();
            assert!(update, "man/{page} is stale; run this test with SIMQ_UPDATE_MAN=1");
            fs::write(repository("man").join(page), fresh).unwrap();
        }
    }
}

#[test]
fn every_subcommand_and_flag_is_in_the_pages_and_the_completions() {
    let scratch = emitted();
    let help = scratch.ok("simq --help");
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"reduce"));
    let scripts =
        ["bash", "zsh", "fish"].map(|shell| scratch.ok(&format!("simq completions {shell}")));
    for command in commands.into_iter().filter(|&command| command != "help") {
        let pages =
            scratch.ok(&format!("cat pages/simq.1 pages/simq-{command}.1")).replace("\\-", "-");
        let help = scratch.ok(&format!("simq {command} --help"));
        let entries = help.lines().filter(|line| line.trim_start().starts_with('-'));
        for flag in
            entries.filter_map(|line| line.split_once("--")?.1.split([' ', '[', '.']).next())
        {
            assert!(pages.contains(&format!("\\fB--{flag}\\fR")), "{command} --{flag}");
            assert!(scripts.iter().all(|script| script.contains(flag)), "{command} --{flag}");
        }
    }
}

#[test]
fn mandoc_finds_no_fault() {
    if installed("mandoc") {
        assert_eq!(emitted().ok("mandoc -Tlint pages/*"), "");
    }
}

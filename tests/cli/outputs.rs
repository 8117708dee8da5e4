//! Output files on good and bad days.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;

use crate::scratch::{Scratch, ring};

const ALL_THREE: &str = "-o out/model --map out/map --certificate out/proof";

/// A folder `out` with an old model and an old map, and no certificate yet.
fn with_old_files() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("mkdir out; echo old > out/model; echo old > out/map");
    scratch
}

#[track_caller]
fn assert_untouched(scratch: &Scratch) {
    assert_eq!(scratch.list("out"), ["map", "model"]);
    assert_eq!(scratch.ok("cat out/*"), "old\nold\n");
}

#[test]
fn a_failure_leaves_every_old_file() {
    let scratch = with_old_files();
    scratch.write("in.aut", ring(30_000));
    for (script, reason) in [
        (format!("simq reduce cases/cut-short.aut {ALL_THREE}"), "cut short"),
        (format!("simq reduce late.aut --to hoa {ALL_THREE}"), "out/model"),
        (format!("ulimit -f 8; simq reduce in.aut {ALL_THREE}"), "File too large"),
        (format!("simq reduce in.aut --max-memory 600K {ALL_THREE}"), "out of memory"),
    ] {
        scratch.refused(&script, reason);
        assert_untouched(&scratch);
    }
    scratch
        .ok(&format!("simq reduce late.aut {ALL_THREE}; simq verify late.aut out/model out/proof"));
    assert_eq!(scratch.list("out"), ["map", "model", "proof"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_under_the_last_file_keeps_the_first() {
    let scratch = with_old_files();
    for script in [
        "simq reduce late.aut -o out/model --map out/map --certificate /dev/full",
        "simq compare late.aut early.aut --counterexample out/model --formula /dev/full > /dev/null",
        "simq reduce late.aut --map out/map > /dev/full",
        "simq info late.aut > /dev/full",
    ] {
        scratch.refused(script, "No space left");
        assert_untouched(&scratch);
    }
}

#[test]
fn a_failed_rename_takes_the_earlier_ones_back() {
    let scratch = with_old_files();
    let script = "simq reduce -o out/model --map out/new --certificate out/proof";
    let child = scratch.start_reading(script, &ring(20_000));
    fs::create_dir(scratch.path("out/proof")).unwrap();
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(2));
    fs::remove_dir(scratch.path("out/proof")).unwrap();
    assert_untouched(&scratch);
}

#[test]
fn a_signal_leaves_every_old_file_and_no_process() {
    let scratch = with_old_files();
    scratch.ok("ln -s /dev/stdin model");
    for arguments in [ALL_THREE, "model late.aut --out-dir out"] {
        for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
            // A shell's background job inherits the order to ignore some signals.
            if scratch.run(&format!("kill -{name} $$")).status.is_some() {
                continue;
            }
            let mut child =
                scratch.start_reading(&format!("exec simq reduce {arguments}"), &ring(20_000));
            let _open_input = child.stdin.take();
            scratch.ok(&format!("kill -{name} {}", child.id()));
            // This also waits for each process that still holds standard output.
            assert_eq!(child.wait_with_output().unwrap().status.signal(), Some(number));
            assert_untouched(&scratch);
        }
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let scratch = with_old_files();
    scratch.ok("ln -s /dev/stdin model");
    let child =
        scratch.start_reading("trap '' HUP; exec simq reduce model --out-dir out", &ring(20_000));
    scratch.ok(&format!("kill -HUP {}", child.id()));
    assert!(child.wait_with_output().unwrap().status.success());
    assert!(scratch.read("out/model").starts_with("des"));
}

#[test]
fn links_fifos_and_descriptors_are_written_through() {
    let scratch = Scratch::new();
    let reduced = scratch.ok("simq reduce late.aut");
    for script in [
        "cp late.aut self.aut; simq reduce self.aut -o self.aut; cat self.aut",
        "echo old > real; ln -s real link; simq reduce late.aut -o link; test -L link; cat real",
        "ln -s ../new cases/dangling; simq reduce late.aut -o cases/dangling; cat new",
        "mkfifo fifo; cat fifo & simq reduce late.aut -o fifo; wait; test -p fifo",
        "simq reduce late.aut -o /dev/stdout | cat",
        "simq reduce late.aut -o /dev/fd/3 3>&1 > /dev/null",
        "echo kept > log; simq reduce late.aut -o /dev/stdout >> log; sed -n '/kept/,$p' log | sed 1d",
        "simq reduce late.aut --map /dev/null --certificate /dev/null; test -c /dev/null",
    ] {
        assert_eq!(scratch.ok(script), reduced, "{script}");
    }
    scratch.refused("ln -s loop loop; simq reduce late.aut -o loop", "symbolic links");
}

#[test]
fn old_files_keep_their_mode_and_new_ones_follow_the_umask() {
    let scratch = Scratch::new();
    scratch.ok("touch old; chmod 664 old; umask 027; simq reduce late.aut -o old --map new");
    let mode = |name| fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o7777;
    assert_eq!([mode("old"), mode("new")], [0o664, 0o640]);
}

#[test]
fn the_suffix_chooses_the_compression() {
    let scratch = Scratch::new();
    let plain = scratch.ok("simq convert late.aut --to kripke");
    let magic: [(_, &[u8]); 4] =
        [("gz", b"\x1f\x8b"), ("ZST", b"\x28\xb5\x2f\xfd"), ("bz2", b"BZh"), ("xz", b"\xfd7zXZ")];
    for (suffix, start) in magic {
        let file = format!("x.kripke.{suffix}");
        assert_eq!(
            scratch.ok(&format!("simq convert late.aut -o {file}; simq convert < {file}")),
            plain
        );
        assert!(fs::read(scratch.path(&file)).unwrap().starts_with(start), "{file}");
    }
}

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_other_files() {
    let scratch = Scratch::new();
    for (arguments, status) in [
        ("reduce late.aut --map map", 0),
        ("preorder late.aut", 0),
        ("info late.aut", 0),
        ("completions bash", 0),
        ("man", 0),
        ("--help", 0),
        ("compare late.aut early.aut --formula why", 1),
        ("reduce missing.aut 2>&1", 2),
        ("reduce late.aut -vv --stats 2>&1", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = scratch.command(&format!("simq {arguments}")).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), &*output.stderr),
            (Some(status), &b""[..]),
            "{arguments}"
        );
    }
    assert_eq!(scratch.ok("cat map why").lines().count(), 5);
}

#[test]
fn a_descriptor_that_was_not_given_is_not_one_of_simqs_own() {
    let scratch = Scratch::new();
    for number in 3..6 {
        let script = format!("simq reduce late.aut -o out --map /dev/fd/{number} {number}>&-");
        scratch.refused(&script, "Bad file descriptor");
        assert!(!scratch.path("out").exists());
    }
}

#[test]
fn a_map_does_not_replace_the_file_on_standard_input() {
    Scratch::new().refused("simq reduce --map late.aut < late.aut", "would destroy the input");
}

#[test]
#[cfg(target_os = "linux")]
fn help_that_cannot_be_written_is_trouble() {
    for flag in ["--help", "--version"] {
        Scratch::empty().refused(&format!("simq {flag} > /dev/full"), "cannot write <stdout>");
    }
}

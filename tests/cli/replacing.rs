//! Replacing an existing file: what it keeps, and what is refused before the work.

#![cfg(target_os = "linux")]

use crate::scratch::Scratch;

const AS_ANOTHER_USER: &str = "setpriv --reuid 12345 --regid 12345 --clear-groups";

/// Whether the programs and rights of this machine let `script` set a test up.
fn prepared(scratch: &Scratch, script: &str) -> bool {
    let run = scratch.run(&format!("set -e; {script}"));
    if run.status != Some(0) {
        eprintln!("skipped, since this fails: {script}\n{}", run.stderr);
    }
    run.status == Some(0)
}

#[test]
fn a_file_keeps_its_access_control_list_and_gains_none() {
    let scratch = Scratch::new();
    let set_up = "mkdir out; touch out/model out/map out/proof; chmod 600 out/model; \
                  setfacl -m u:12345:rw out/model; setfacl -m g:7:r out/map; setfacl -dm u:99:rwx out";
    if prepared(&scratch, set_up) {
        let before = scratch.ok("getfacl out/*");
        scratch
            .ok("simq reduce late.aut -o out/model --map out/map --certificate out/proof --strict");
        assert_eq!(scratch.ok("getfacl out/*"), before);
        assert!(scratch.read("out/model").starts_with("des"));
    }
}

#[test]
fn a_file_keeps_its_extended_attributes() {
    let scratch = Scratch::new();
    scratch.write("out", "old");
    if xattr::set(scratch.path("out"), "user.origin", b"a\0b").is_ok() {
        scratch.ok("simq convert late.aut -o out --strict");
        assert_eq!(xattr::get(scratch.path("out"), "user.origin").unwrap().unwrap(), b"a\0b");
    }
}

#[test]
fn a_file_keeps_its_owner_or_the_loss_is_remarked() {
    let scratch = Scratch::new();
    let set_up = format!(
        "chmod 777 .; touch out; chown 7:8 out; chmod 666 out; {AS_ANOTHER_USER} simq info late.aut"
    );
    if prepared(&scratch, &set_up) {
        assert_eq!(
            scratch.ok("simq reduce late.aut -o out --strict; stat -c '%u %g %a' out"),
            "7 8 666\n"
        );
        let script = format!("{AS_ANOTHER_USER} simq reduce late.aut -o out");
        assert!(scratch.expect(0, &script).stderr.contains("cannot be given its owner and group"));
    }
}

// The input of the tests below is missing, so they pass only if the output is judged first.

#[test]
fn what_another_user_protects_is_refused_before_the_work() {
    let scratch = Scratch::empty();
    let set_up = format!(
        "chmod 777 .; mkdir -m 1777 sticky; mkdir -m 755 closed; umask 0; \
         touch sticky/x closed/x read-only; chmod 444 read-only; mkfifo -m 600 fifo; {AS_ANOTHER_USER} simq -V"
    );
    if prepared(&scratch, &set_up) {
        for (path, reason) in [
            ("sticky/x", "its folder is sticky"),
            ("closed/x", "Permission denied"),
            ("read-only", "Permission denied"),
            ("fifo", "Permission denied"),
        ] {
            scratch.refused(&format!("{AS_ANOTHER_USER} simq reduce missing -o {path}"), reason);
        }
    }
}

#[test]
fn immutable_and_append_only_files_are_refused_before_the_work() {
    let scratch = Scratch::empty();
    if prepared(&scratch, "mkdir out; touch out/x; chattr +i out/x; chattr -i out/x") {
        for (flag, path) in [("i", "out/x"), ("a", "out/x"), ("i", "out"), ("a", "out")] {
            let script = format!(
                "chattr +{flag} {path}; trap 'chattr -{flag} {path}' EXIT; simq reduce missing --map out/x"
            );
            scratch.refused(&script, "immutable or append-only");
        }
    }
}

#[test]
fn a_mount_point_is_refused_before_the_work() {
    let scratch = Scratch::empty();
    if prepared(&scratch, "touch x y; unshare -m mount --bind x y") {
        let script = "unshare -m sh -c 'mount --bind x y; simq convert missing -o y'";
        scratch.refused(script, "mount point");
    }
}

#[test]
fn a_folder_or_a_descriptor_for_reading_is_refused_before_the_work() {
    let scratch = Scratch::new();
    scratch.refused("simq preorder missing -o cases", "is a directory");
    scratch.refused("mkdir -p out/missing; simq reduce missing --out-dir out", "is a directory");
    scratch.refused("simq reduce missing -o /dev/fd/3 3< late.aut", "Bad file descriptor");
}

//! Jobs that do not fit in memory.

use std::io::Write;

use crate::scratch::{Scratch, ring};

/// A small file that unpacks to a thousand million transitions, in many gzip members.
fn bomb() -> Vec<u8> {
    let member = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let lines: String = (0..200).map(|action| format!("(0,a{action},1)\n")).collect();
    let body = member(&lines.repeat(500)).repeat(10_000);
    [member("des (0,1000000000,2)\n"), body].concat()
}

#[test]
fn a_decompression_bomb_ends_with_a_message() {
    let scratch = Scratch::empty();
    scratch.write("bomb.aut.gz", bomb());
    let reduce = "simq reduce bomb.aut.gz -o out.aut";
    scratch.refused(&format!("{reduce} --max-memory 4M"), "the 4 MiB that --max-memory allows");
    if cfg!(target_os = "linux") {
        scratch.refused(&format!("ulimit -d 12000; {reduce}"), "ulimit");
        scratch
            .refused(&format!("ulimit -d 12000; {reduce} --max-memory 1T"), "the system refused");
    }
    assert_eq!(scratch.list(""), ["bomb.aut.gz"]);
}

#[test]
#[cfg(target_os = "linux")]
fn under_any_ulimit_a_job_succeeds_or_says_why_not() {
    let scratch = Scratch::empty();
    scratch.write("in.aut", ring(40_000));
    let expected = scratch.ok("simq reduce in.aut");
    // Below some limit the system cannot even load the program.
    let starts = |kib: &u32| scratch.run(&format!("ulimit -v {kib}; simq -V")).status == Some(0);
    let least = (4_000..400_000).step_by(1_000).find(starts).unwrap();
    let statuses = [500, 2_000, 5_000, 40_000, 250_000].map(|room| {
        let run =
            scratch.run(&format!("ulimit -v {}; simq reduce -j 64 --check in.aut", least + room));
        match run.status {
            Some(0) => assert!(run.stdout == expected),
            status => {
                assert!(status == Some(2) && run.stderr.contains("memory"), "{room}: {run:?}")
            }
        }
        run.status
    });
    assert_eq!([statuses[0], statuses[4]], [Some(2), Some(0)]);
}

#[test]
fn esim_needs_no_square_tables() {
    let scratch = Scratch::empty();
    scratch.write("in.aut", ring(20_000));
    let alone = scratch.ok("simq reduce in.aut --engine esim --max-memory 16M");
    assert!(alone == scratch.ok("simq reduce in.aut"));
}

#[test]
fn a_bomb_that_takes_no_memory_ends_too() {
    let scratch = Scratch::empty();
    let frame = |text: &str| zstd::encode_all(text.as_bytes(), 1).unwrap();
    for (start, filler) in [("des (0,0,1)\n", " "), ("kripke 1\n", "#"), ("digraph { /*", "x")] {
        let body = frame(&(filler.repeat(4095) + "\n").repeat(256));
        scratch.write("bomb", [frame(start), body.repeat(64)].concat());
        scratch.refused("simq info --max-memory 8M bomb", "decompression bomb");
    }
}

#[test]
fn a_decoders_window_is_held_to_the_limit() {
    let scratch = Scratch::empty();
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(26).unwrap();
    encoder.write_all(ring(10).as_bytes()).unwrap();
    encoder.flush().unwrap();
    scratch.write("in.aut.zst", encoder.finish().unwrap());
    scratch.ok("simq info in.aut.zst --max-memory 100M");
    scratch.refused("simq info in.aut.zst --max-memory 50M", "memory");
}

#[test]
fn a_job_runs_with_the_threads_that_it_gets() {
    let scratch = Scratch::new();
    scratch.write("in.aut", ring(40_000));
    let reduce = "simq reduce -vv -j 3 --check";
    // No system has room for a stack of this size.
    let runs = [
        format!("{reduce} in.aut"),
        format!("RUST_MIN_STACK=1000000000000000000 {reduce} in.aut"),
        format!("{reduce} late.aut"),
    ]
    .map(|script| scratch.expect(0, &script));
    for (run, count) in runs.iter().zip([2, 0, 0]) {
        assert!(run.stderr.contains(&format!("{count} threads started")), "{}", run.stderr);
    }
    assert!(runs[0].stdout == runs[1].stdout);
}

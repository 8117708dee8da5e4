//! A scratch folder in which shell commands find `simq`, and copies of the files in `tests/cases`.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use assert_cmd::assert::Assert;
use tempfile::TempDir;

/// A script that takes longer hangs, and fails its test in place of stopping all.
const TIMEOUT: Duration = Duration::from_secs(1200);

pub struct Scratch(TempDir);

/// What a script left behind.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Assert> for Run {
    fn from(assert: Assert) -> Run {
        let output = assert.get_output();
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into());
        Run { status: output.status.code(), stdout, stderr }
    }
}

/// A path within the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Whether a program that not every machine has is installed. Its absence is reported.
pub fn installed(program: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path).any(|folder| folder.join(program).is_file());
    if !found {
        eprintln!("{program} is not installed, so what needs it is skipped");
    }
    found
}

/// An `.aut` text with a ring of `states` states, and a few seeded chords.
pub fn ring(states: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(states as u64);
    let mut text = format!("des (0,{},{states})\n", states + states.div_ceil(4));
    for state in 0..states {
        _ = writeln!(text, "({state},a{},{})", rng.u8(..40), (state + 1) % states);
        if state % 4 == 0 {
            _ = writeln!(text, "({state},a{},{})", rng.u8(..40), rng.usize(..states));
        }
    }
    text
}

impl Scratch {
    pub fn empty() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    /// With the cases, and short names for two: `early.aut` is strictly below `late.aut`.
    pub fn new() -> Scratch {
        let scratch = Scratch::empty();
        scratch.copy(&repository("tests/cases"), "cases");
        for name in ["early.aut", "late.aut"] {
            scratch.write(name, scratch.read(&format!("cases/same-traces-{name}")));
        }
        scratch
    }

    /// Copies a folder and all within it.
    pub fn copy(&self, from: &Path, to: &str) {
        fs::create_dir_all(self.path(to)).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let to = format!("{to}/{}", entry.file_name().display());
            if entry.path().is_dir() {
                self.copy(&entry.path(), &to);
            } else {
                self.write(&to, fs::read(entry.path()).unwrap());
            }
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The sorted names in a folder, hidden ones too.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    pub fn command(&self, script: &str) -> Command {
        let binaries = assert_cmd::cargo::cargo_bin!("simq").parent().unwrap().to_path_buf();
        let inherited = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([binaries].into_iter().chain(env::split_paths(&inherited)));
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.0.path()).env_clear();
        command.env("PATH", path.unwrap()).env("LC_ALL", "C").env("TERM", "xterm");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Starts a script, and returns once it has read most of `text`. Its input stays open.
    pub fn start_reading(&self, script: &str, text: &str) -> Child {
        assert!(text.len() > 256 << 10, "a pipe could hold all of it");
        let mut child = self.command(script).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
        child
    }

    #[track_caller]
    fn assert(&self, script: &str) -> Assert {
        assert_cmd::Command::from_std(self.command(script)).timeout(TIMEOUT).assert()
    }

    pub fn run(&self, script: &str) -> Run {
        self.assert(script).into()
    }

    /// Runs a script that must end with `status`.
    #[track_caller]
    pub fn expect(&self, status: i32, script: &str) -> Run {
        self.assert(script).code(status).into()
    }

    /// The output of a script whose every command must succeed.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        self.expect(0, &format!("set -e; {script}")).stdout
    }

    /// Runs a script that must end in trouble, name this `reason` and print no result.
    #[track_caller]
    pub fn refused(&self, script: &str, reason: &str) {
        let run = self.expect(2, script);
        assert!(run.stderr.contains(reason) && run.stdout.is_empty(), "{script}\n{run:?}");
    }

    /// The numbers of states and transitions in the model that a script prints.
    #[track_caller]
    pub fn size(&self, script: &str) -> (u64, u64) {
        let info = json(&self.ok(&format!("{script} > size.tmp; simq info --json size.tmp")));
        (info["states"].as_u64().unwrap(), info["transitions"].as_u64().unwrap())
    }
}

#[track_caller]
pub fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error} in {text}"))
}

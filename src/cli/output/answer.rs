//! The text that a command prints beside the files that it writes.

use std::io::Write;

use anyhow::Result;

use super::file::{self, Output};
use crate::report;

/// An answer that comes in pieces. Each is shown at once, except under `--strict`, where a later
/// warning must find nothing printed.
pub struct Answer {
    stdout_is_taken: bool,
    held: String,
}

impl Answer {
    /// It goes to standard output, or to standard error if one of `outputs` goes there.
    pub fn beside<'a>(outputs: impl IntoIterator<Item = &'a Output>) -> Answer {
        Answer { stdout_is_taken: outputs.into_iter().any(Output::is_stdout), held: String::new() }
    }

    /// Adds whole lines.
    pub fn say(&mut self, text: &str) -> Result<()> {
        if report::is_strict() {
            self.held += text;
            return Ok(());
        }
        self.show(text)
    }

    /// Call it once no warning can follow.
    pub fn finish(self) -> Result<()> {
        self.show(&self.held)
    }

    fn show(&self, text: &str) -> Result<()> {
        if self.stdout_is_taken {
            report::print(text.as_bytes());
            return Ok(());
        }
        file::print(|sink| sink.write_all(text.as_bytes()))
    }
}

//! The subcommands, one file each; `batch` and `stats` serve `reduce`, and `page` and
//! `roff` serve `man`.

mod batch;
mod compare;
mod completions;
mod convert;
mod info;
mod man;
mod page;
mod preorder;
mod reduce;
mod roff;
mod stats;
mod verify;

use anyhow::Result;
use simq::{Engine, Method, Model};

use crate::Status;
use crate::args::{Command, Solving};
use crate::system::memory;

/// Below this many states and transitions, the search for the default memory limit would take a
/// noticeable share of the run.
const SMALL_JOB: usize = 100_000;

/// Runs one subcommand.
pub fn run(command: &Command) -> Result<Status> {
    match command {
        Command::Reduce(args) => reduce::run(args),
        Command::Preorder(args) => preorder::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Info(args) => info::run(args),
        Command::Completions(args) => completions::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Man(args) => man::run(args),
    }
}

impl Solving {
    /// The library's method for these flags, with the memory that is left once `models` are read.
    fn method(&self, models: &[&Model]) -> Method {
        let size: usize =
            models.iter().map(|model| model.state_count() + model.transition_count()).sum();
        let mut method = Method::from(self.relation);
        method.engine = self.engine;
        // A small job is still held to the limit, by the allocator.
        method.max_memory = memory::left(size < SMALL_JOB && self.engine != Engine::Esim);
        tracing::debug!("{method:?}");
        method
    }
}

/// Leaves a large value to the end of the process, which is near, instead of freeing it.
fn abandon<T>(value: T) {
    std::mem::forget(value);
}

//! The subcommands, one file each.

mod convert;
mod preorder;
mod reduce;

use anyhow::Result;
use simq::{Method, Model};

use crate::Status;
use crate::args::{Command, Solving};

/// Runs one subcommand.
pub fn run(command: &Command) -> Result<Status> {
    match command {
        Command::Reduce(args) => reduce::run(args),
        Command::Preorder(args) => preorder::run(args),
        Command::Convert(args) => convert::run(args),
        _ => anyhow::bail!("this subcommand is not built yet"),
    }
}

impl Solving {
    /// The library's method for these flags, with the memory that is left once `models` are read.
    fn method(&self, _models: &[&Model]) -> Method {
        let mut method = Method::from(self.relation);
        method.engine = self.engine;
        method
    }
}

/// Leaves a large value to the end of the process, which is near, instead of freeing it.
fn abandon<T>(value: T) {
    std::mem::forget(value);
}

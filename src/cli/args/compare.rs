//! The arguments of `simq compare`.

use std::path::PathBuf;

use clap::Args;

use super::groups::{Solving, Writing};
use super::reading::Reading;

#[derive(Debug, Args)]
pub struct Compare {
    /// The first model; - means standard input
    #[arg(value_name = "A")]
    pub first: PathBuf,
    /// The second model
    #[arg(value_name = "B")]
    pub second: PathBuf,
    #[command(flatten)]
    pub solving: Solving,
    /// Ask only whether A is below B: whether B simulates A, or has all its traces, failures or words
    #[arg(long)]
    pub preorder: bool,
    /// Print the verdict alone; not with --formula or --counterexample
    #[arg(long, conflicts_with_all = ["formula", "counterexample"])]
    pub no_explain: bool,
    /// Print one JSON object, with the run to the difference unfolded
    #[arg(long)]
    pub json: bool,
    /// On a no, write an acyclic model that is below only one side (sim, weak-sim, trace, weak-trace and language)
    #[arg(long, value_name = "FILE")]
    pub counterexample: Option<PathBuf>,
    /// On a no, write the distinguishing formula in mCRL2's modal syntax
    #[arg(long, value_name = "FILE")]
    pub formula: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

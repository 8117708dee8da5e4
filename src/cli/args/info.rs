//! The arguments of `simq info`.

use std::path::PathBuf;

use clap::Args;

use super::reading::Reading;

#[derive(Debug, Args)]
pub struct Info {
    /// The model; none, or -, means standard input
    #[arg(value_name = "IN")]
    pub input: Option<PathBuf>,
    /// List all labels in full, not only the most frequent
    #[arg(long)]
    pub all: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
}

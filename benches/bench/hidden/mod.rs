//! The relations for hidden steps: reductions beside `ltsconvert`, refinement checks beside
//! `ltscompare`, and growth on generated families.

pub mod growth;
pub mod reductions;
pub mod refinement;

use std::path::Path;

use anyhow::Result;

use crate::report::Report;
use crate::{Only, Setup};

/// Runs all three parts.
pub fn run(setup: &Setup, report: &mut Report, data: &Path) -> Result<()> {
    reductions::run(setup, report, data, &Only::default())?;
    refinement::run(setup, report, data, &Only::default())?;
    growth::run(setup, report, &growth::Options::default())
}

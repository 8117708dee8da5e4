//! The checks behind the fuzz targets. They live with the tests, which replay kept inputs.

#[path = "../../tests/formats/checks.rs"]
mod checks;

pub use checks::{certificate, reader};

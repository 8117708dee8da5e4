//! Shrinks explicit state spaces under simulation equivalence.

mod bisim;
mod blocks;
mod certificate;
mod compare;
mod error;
mod format;
mod hash;
mod model;
mod normalize;
mod parallel;
mod partition;
mod preorder;
mod quotient;
mod relation;
mod sim;
mod weak;

pub use certificate::{Certificate, Verdict, verify};
pub use compare::{CompareOptions, Comparison, Explanation, compare};
pub use error::{Error, ParseError, Result};
pub use format::{AutDialect, Format, ReadOptions, WriteOptions, Written, decompress, write};
pub use model::{ClassId, Model, ModelBuilder, StateId, Summary};
pub use normalize::{Input, read, read_file};
pub use preorder::{Preorder, preorder};
pub use quotient::{ReduceOptions, Reduction, reduce};
pub use relation::{Method, Relation};
pub use sim::Engine;

// Unit tests share the random models and naive twins of the integration tests.
#[cfg(test)]
extern crate self as simq;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod testing;

//! The relations between states: `definition` describes each, and `solve` computes one on a model.

mod definition;
mod solve;

pub use definition::Relation;
pub(crate) use definition::{Family, Linear, Logic, Unseen};
pub use solve::Method;
pub(crate) use solve::Solved;

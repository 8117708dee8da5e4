//! The relations between states: `definition` describes each, and `solve` computes one on a model.

mod definition;
mod solve;

pub(crate) use definition::Logic;
pub use definition::Relation;
pub use solve::Method;
pub(crate) use solve::Solved;

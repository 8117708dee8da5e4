//! The relations between states: `definition` describes each by the choices of its `family`, `fit`
//! says where one applies, and `solve` computes one on a model.

mod definition;
mod family;
mod fit;
mod solve;

pub use definition::Relation;
pub(crate) use family::{Family, Linear, Logic, Unseen};
pub use solve::Method;
pub(crate) use solve::Solved;

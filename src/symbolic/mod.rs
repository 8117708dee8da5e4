//! Letters that are Boolean formulas over named variables.
//!
//! Two valuations are in one *class* if each label of an automaton holds for both or for neither.
//! A reader collects its [`Edges`], and the model gets a transition for each class of each edge.
//! A class's action is its canonical formula, so the engines see plain letters, and equal meaning
//! is equal text in every file. Writers [`join`] the parallel transitions again, and [`align`] gives
//! two automata their common classes.
//!
//! Where the classes are too many, each distinct label is a letter of its own. Such letters overlap.
//! What keeps the words over them also keeps the words over the valuations, so a reduction is still
//! right. Nothing here assumes that a model's letters are disjoint.

mod align;
mod bdd;
mod canonical;
mod cover;
mod edges;
mod formula;
mod join;
mod letters;
mod split;
#[cfg(test)]
mod tests;
mod text;
mod valuation;

pub(crate) use align::{align, first_difference};
pub(crate) use bdd::{Bdd, Function};
pub(crate) use canonical::canonical;
pub(crate) use edges::{Edges, Label};
pub(crate) use formula::{Evaluator, Grammar, Symbol, TOO_COMPLEX, conjunction, renumber};
pub(crate) use join::{Edge, Joined, Sharing, join};
pub(crate) use text::{order, parse, spell};
pub(crate) use valuation::{valuations, variables};

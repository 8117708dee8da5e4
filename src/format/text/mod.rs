//! What the line-based formats share: tokens, the reader of transition lines, and their writer.

mod block;
pub(super) mod comments;
pub(super) mod emit;
pub(super) mod grammar;
pub(super) mod label_cache;
pub(super) mod scan;
pub(super) mod states;
pub(super) mod syntax;
pub(super) mod transitions;

#[cfg(test)]
mod tests;

//! Sets of positions in a refinable partition, 64 to a word.
//!
//! A [`Row`] is made to be stored: it lists only the words that have members, and takes one entry
//! for a run of full words. A union of k blocks thus needs only O(k) entries however large the blocks
//! are, and a dense set is worked on 64 states at a time. A [`Bitmap`] is scratch space that holds
//! one set at a time, in a form that can be looked up at once.

mod bitmap;
mod chunk;
mod row;
#[cfg(test)]
mod tests;

pub(super) use bitmap::Bitmap;
pub(super) use chunk::{Chunk, chunks_of, ones, size_of_chunks};
pub(super) use row::Row;

//! Sets of positions in a refinable partition, 64 to a word.
//!
//! A [`Row`] is made to be stored. It is a list of [`Chunk`]s, each of which is one word that has
//! members or a *run* of full words. A union of k blocks thus needs only O(k) chunks however large
//! the blocks are, and a dense set is worked on 64 states at a time. A [`Bitmap`] is scratch space
//! that holds one set at a time, and tests membership in constant time.

mod bitmap;
mod chunk;
mod row;
#[cfg(test)]
mod tests;

pub(super) use bitmap::Bitmap;
pub(super) use chunk::{Chunk, chunks_of, ones, size_of_chunks};
pub(super) use row::Row;

//! From the bytes of a file to text: decompression, then UTF-16 and UTF-32 to UTF-8.
//!
//! Both steps go by the first few bytes and never seek, so they work on pipes.

mod ahead;
mod compression;
mod unicode;

use std::io::{self, Chain, Cursor, Read};

pub use compression::decompress;
pub(super) use compression::{SUFFIXES, decompress_within};
pub(super) use unicode::to_utf8;

/// A reader whose first bytes have been looked at.
type Rejoined<R> = Chain<Cursor<Vec<u8>>, R>;

/// The first `count` bytes of `reader`, or all it has, and a reader that still yields them.
fn sniff<R: Read>(mut reader: R, count: u64) -> io::Result<(Vec<u8>, Rejoined<R>)> {
    let mut start = Vec::new();
    reader.by_ref().take(count).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(reader)))
}

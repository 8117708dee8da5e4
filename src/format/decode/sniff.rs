//! Looks at the start of a stream that cannot seek.

use std::io::{self, Chain, Cursor, Read};

/// A reader whose first bytes have been looked at.
type Rejoined<R> = Chain<Cursor<Vec<u8>>, R>;

/// The first `count` bytes of `reader`, or all it has, and a reader that still yields them.
pub(super) fn sniff<R: Read>(mut reader: R, count: u64) -> io::Result<(Vec<u8>, Rejoined<R>)> {
    let mut start = Vec::new();
    reader.by_ref().take(count).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(reader)))
}

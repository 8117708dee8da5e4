//! Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Any other text passes through
//! byte for byte.

use std::io::{self, ErrorKind, Read};

use super::sniff::sniff;

/// Without a mark, wide text is known by its first characters, which are ASCII in every format.
/// The second result says whether the text was marked as Unicode, or wide.
pub(crate) fn to_utf8<'a>(reader: impl Read + 'a) -> io::Result<(Box<dyn Read + 'a>, bool)> {
    let (start, mut reader) = sniff(reader, 4)?;
    let ascii = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let (mark, width, big_endian) = match start[..] {
        [0xef, 0xbb, 0xbf, ..] => (3, 1, false),
        [0xff, 0xfe, 0, 0] => (4, 4, false),
        [0, 0, 0xfe, 0xff] => (4, 4, true),
        [0xff, 0xfe, ..] => (2, 2, false),
        [0xfe, 0xff, ..] => (2, 2, true),
        [first, 0, 0, 0] if ascii(first) => (0, 4, false),
        [0, 0, 0, first] if ascii(first) => (0, 4, true),
        [first, 0, second, 0] if ascii(first) && ascii(second) => (0, 2, false),
        [0, first, 0, second] if ascii(first) && ascii(second) => (0, 2, true),
        _ => (0, 1, false),
    };
    reader.get_mut().0.set_position(mark);
    if width == 1 {
        return Ok((Box::new(reader), mark > 0));
    }
    let (raw, text) = (Vec::new(), io::Cursor::default());
    Ok((Box::new(Wide { reader, width, big_endian, raw, text, offset: mark }), true))
}

struct Wide<R> {
    reader: R,
    /// Bytes in a code unit.
    width: usize,
    big_endian: bool,
    /// Bytes that are not decoded yet, and where in the input they start.
    raw: Vec<u8>,
    offset: u64,
    text: io::Cursor<Vec<u8>>,
}

impl<R: Read> Wide<R> {
    fn unit(&self, at: usize) -> Option<u32> {
        let bytes = self.raw.get(at..at + self.width)?.iter();
        let add = |sum: u32, &byte: &u8| sum << 8 | u32::from(byte);
        Some(if self.big_endian { bytes.fold(0, add) } else { bytes.rfold(0, add) })
    }

    /// The code point at `at` and its length in bytes, if all of it is there.
    fn code_point(&self, at: usize) -> Option<(u32, usize)> {
        match self.unit(at)? {
            high @ 0xd800..0xdc00 if self.width == 2 => Some(match self.unit(at + 2)? {
                low @ 0xdc00..0xe000 => (0x10000 + ((high & 0x3ff) << 10 | low & 0x3ff), 4),
                _ => (high, 2),
            }),
            unit => Some((unit, self.width)),
        }
    }

    fn refill(&mut self) -> io::Result<()> {
        const BLOCK: u64 = 32 << 10;
        let at_end = (self.reader.by_ref().take(BLOCK).read_to_end(&mut self.raw)? as u64) < BLOCK;
        let mut text = std::mem::take(&mut self.text).into_inner();
        text.clear();
        let mut at = 0;
        while let Some((code, length)) = self.code_point(at) {
            match char::from_u32(code) {
                Some(c) if c.is_ascii() => text.push(c as u8),
                Some(c) => text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
                None => return Err(self.fault(at, "has an invalid character")),
            }
            at += length;
        }
        if at_end && at < self.raw.len() {
            return Err(self.fault(at, "ends within a character"));
        }
        self.raw.drain(..at);
        self.offset += at as u64;
        self.text = io::Cursor::new(text);
        Ok(())
    }

    fn fault(&self, at: usize, what: &str) -> io::Error {
        let (bits, offset) = (8 * self.width, self.offset + at as u64);
        io::Error::new(
            ErrorKind::InvalidData,
            format!("the UTF-{bits} text {what} at byte {offset}"),
        )
    }
}

impl<R: Read> Read for Wide<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.text.position() == self.text.get_ref().len() as u64 {
            self.refill()?;
        }
        self.text.read(out)
    }
}

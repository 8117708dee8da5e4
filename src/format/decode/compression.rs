//! Undoes gzip, zstd, bzip2 and xz, with all their members, in bounded memory.

use std::cell::Cell;
use std::io::{self, BufReader, ErrorKind, Read};
use std::rc::Rc;

use liblzma::stream::{CONCATENATED, Stream};

use super::sniff;
use crate::error::Result;

/// The file suffixes of compressed files.
pub(crate) const SUFFIXES: [&str; 4] = ["gz", "zst", "bz2", "xz"];

/// A decoder may keep 2²⁸ bytes of history, twice what the strongest preset of zstd or xz needs.
const WINDOW_LOG: u32 = 28;
/// The window that is granted however little memory there is: enough for the default presets.
const LEAST_WINDOW_LOG: u32 = 23;

/// A stream is a bomb once it has given more than this many bytes, or than memory holds, and has
/// grown [`BOMB_RATIO`] times. Blank lines and comments take no memory, so nothing else stops it.
const BOMB_SIZE: u64 = 1 << 30;
const BOMB_RATIO: u64 = 500;

/// The content of `reader`: decompressed if it is gzip, zstd, bzip2 or xz, and else unchanged.
///
/// The first bytes decide. A stream that is damaged or cut short makes a later `read` fail, as does
/// one that needs a window of more than 256 MiB, or that grows 500 times and beyond 1 GiB.
///
/// ```
/// let mut text = String::new();
/// std::io::Read::read_to_string(&mut simq::decompress(&b"plain"[..])?, &mut text)?;
/// assert_eq!(text, "plain");
/// # Ok::<(), simq::Error>(())
/// ```
pub fn decompress<'a>(reader: impl Read + 'a) -> Result<impl Read + 'a> {
    decompress_within(reader, None)
}

/// As [`decompress`], with its bounds lowered to the bytes of `memory` that are at hand.
pub(crate) fn decompress_within<'a>(
    reader: impl Read + 'a,
    memory: Option<u64>,
) -> Result<Box<dyn Read + 'a>> {
    let memory = memory.unwrap_or(u64::MAX).max(1 << LEAST_WINDOW_LOG);
    let window_log = memory.ilog2().min(WINDOW_LOG);
    let (start, reader) = sniff(reader, 10)?;
    let taken = Rc::new(Cell::new(0));
    let buffered = |reader| BufReader::with_capacity(32 << 10, Counted(reader, taken.clone()));
    let (name, decoder): (_, Box<dyn Read + 'a>) = match start[..] {
        [0x1f, 0x8b, ..] => {
            ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(buffered(reader))))
        }
        // The second form is a skippable frame, with which pzstd starts.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let mut decoder = zstd::Decoder::with_buffer(buffered(reader))?;
            decoder.window_log_max(window_log)?;
            ("zstd", Box::new(decoder))
        }
        [b'B', b'Z', b'h', b'1'..=b'9', ..] if is_bzip2_block(&start[4..]) => {
            ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(reader))))
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            let stream = Stream::new_stream_decoder((1 << window_log) + (1 << 20), CONCATENATED);
            let stream = stream.map_err(io::Error::from)?;
            ("xz", Box::new(liblzma::bufread::XzDecoder::new_stream(buffered(reader), stream)))
        }
        _ => return Ok(Box::new(reader)),
    };
    Ok(Box::new(Guarded { name, decoder, taken, given: 0, bomb_size: memory.min(BOMB_SIZE) }))
}

/// Whether a block, or the end of a stream, starts like this. `BZh9` alone could be text.
fn is_bzip2_block(start: &[u8]) -> bool {
    b"1AY&SY".starts_with(start) || b"\x17\x72\x45\x38\x50\x90".starts_with(start)
}

/// A reader that adds up the bytes that it gives.
struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).inspect(|&count| self.1.set(self.1.get() + count as u64))
    }
}

/// A decoder that stops at a bomb, and whose errors name the compression.
struct Guarded<'a> {
    name: &'static str,
    decoder: Box<dyn Read + 'a>,
    /// The bytes that went into the decoder, and those that came out.
    taken: Rc<Cell<u64>>,
    given: u64,
    bomb_size: u64,
}

impl Read for Guarded<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let name = self.name;
        let message = match self.decoder.read(out) {
            Ok(count) => {
                self.given += count as u64;
                if self.given <= self.bomb_size || self.given / BOMB_RATIO <= self.taken.get() {
                    return Ok(count);
                }
                format!(
                    "the {name} stream looks like a decompression bomb: it grows more than \
                     {BOMB_RATIO} times, and beyond its memory limit of {} MiB; \
                     if it is a real model, decompress it first",
                    self.bomb_size >> 20
                )
            }
            Err(error) => match error.kind() {
                _ if error.raw_os_error().is_some() => return Err(error),
                ErrorKind::Interrupted => return Err(error),
                ErrorKind::UnexpectedEof => format!("the {name} stream is cut short"),
                _ => format!("cannot decompress the {name} stream: {error}"),
            },
        };
        Err(io::Error::new(ErrorKind::InvalidData, message))
    }
}

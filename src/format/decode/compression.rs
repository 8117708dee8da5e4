//! Undoes gzip, zstd, bzip2 and xz, with all their members, in bounded memory.

use std::io::{self, BufReader, ErrorKind, Read};

use liblzma::stream::{CONCATENATED, Stream};

use super::sniff;
use crate::error::Result;

/// The file suffixes of compressed files.
pub(crate) const SUFFIXES: [&str; 4] = ["gz", "zst", "bz2", "xz"];

/// A decoder may keep 2²⁸ bytes of history, twice what the strongest preset of zstd or xz needs.
const WINDOW_LOG: u32 = 28;

/// The content of `reader`: decompressed if it is gzip, zstd, bzip2 or xz, and else unchanged.
///
/// The first bytes decide. A stream that is damaged or cut short makes a later `read` fail, as does
/// one that needs a window of more than 256 MiB.
///
/// ```
/// let mut text = String::new();
/// std::io::Read::read_to_string(&mut simq::decompress(&b"plain"[..])?, &mut text)?;
/// assert_eq!(text, "plain");
/// # Ok::<(), simq::Error>(())
/// ```
pub fn decompress<'a>(reader: impl Read + 'a) -> Result<impl Read + 'a> {
    let (start, reader) = sniff(reader, 10)?;
    let buffered = |reader| BufReader::with_capacity(32 << 10, reader);
    let decoder: Box<dyn Read + 'a> = match start[..] {
        [0x1f, 0x8b, ..] => {
            Box::new(Named("gzip", flate2::bufread::MultiGzDecoder::new(buffered(reader))))
        }
        // The second form is a skippable frame, with which pzstd starts.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let mut decoder = zstd::Decoder::with_buffer(buffered(reader))?;
            decoder.window_log_max(WINDOW_LOG)?;
            Box::new(Named("zstd", decoder))
        }
        [b'B', b'Z', b'h', b'1'..=b'9', ..] if is_bzip2_block(&start[4..]) => {
            Box::new(Named("bzip2", bzip2::bufread::MultiBzDecoder::new(buffered(reader))))
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            let stream = Stream::new_stream_decoder((1 << WINDOW_LOG) + (1 << 20), CONCATENATED);
            let stream = stream.map_err(io::Error::from)?;
            Box::new(Named("xz", liblzma::bufread::XzDecoder::new_stream(buffered(reader), stream)))
        }
        _ => Box::new(reader),
    };
    Ok(decoder)
}

/// Whether a block, or the end of a stream, starts like this. `BZh9` alone could be text.
fn is_bzip2_block(start: &[u8]) -> bool {
    b"1AY&SY".starts_with(start) || b"\x17\x72\x45\x38\x50\x90".starts_with(start)
}

/// A decoder whose errors name the compression.
struct Named<R>(&'static str, R);

impl<R: Read> Read for Named<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.1.read(out).map_err(|error| {
            let message = match error.kind() {
                _ if error.raw_os_error().is_some() => return error,
                ErrorKind::Interrupted => return error,
                ErrorKind::UnexpectedEof => format!("the {} stream is cut short", self.0),
                _ => format!("cannot decompress the {} stream: {error}", self.0),
            };
            io::Error::new(ErrorKind::InvalidData, message)
        })
    }
}

//! Compression, as a file's suffix asks for it. The same content gives the same bytes.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// A compressed format.
#[derive(Clone, Copy, Debug)]
pub enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Compression {
    /// The path without the suffix of a compressed format, and that format.
    pub fn split(path: &Path) -> (PathBuf, Option<Compression>) {
        let compression = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("gz") => Self::Gzip,
            Some("zst") => Self::Zstd,
            Some("bz2") => Self::Bzip2,
            Some("xz") => Self::Xz,
            _ => return (path.into(), None),
        };
        (path.with_extension(""), Some(compression))
    }
}

/// Runs `fill` on a buffered writer that compresses into `sink`, at each tool's default level.
pub fn write<T>(
    compression: Option<Compression>,
    sink: &mut dyn Write,
    fill: impl FnOnce(&mut dyn Write) -> simq::Result<T>,
) -> simq::Result<T> {
    match compression {
        None => through(sink, fill, |_| Ok(())),
        Some(Compression::Gzip) => {
            let encoder = flate2::write::GzEncoder::new(sink, flate2::Compression::default());
            through(encoder, fill, |encoder| encoder.finish().map(drop))
        }
        Some(Compression::Zstd) => {
            let mut encoder = zstd::Encoder::new(sink, zstd::DEFAULT_COMPRESSION_LEVEL)?;
            encoder.include_checksum(true)?;
            through(encoder, fill, |encoder| encoder.finish().map(drop))
        }
        Some(Compression::Bzip2) => {
            let encoder = bzip2::write::BzEncoder::new(sink, bzip2::Compression::best());
            through(encoder, fill, |encoder| encoder.finish().map(drop))
        }
        Some(Compression::Xz) => {
            let stream =
                liblzma::stream::Stream::new_easy_encoder(6, liblzma::stream::Check::Crc64);
            let encoder =
                liblzma::write::XzEncoder::new_stream(sink, stream.map_err(io::Error::from)?);
            through(encoder, fill, |encoder| encoder.finish().map(drop))
        }
    }
}

fn through<W: Write, T>(
    encoder: W,
    fill: impl FnOnce(&mut dyn Write) -> simq::Result<T>,
    finish: impl FnOnce(W) -> io::Result<()>,
) -> simq::Result<T> {
    let mut buffered = BufWriter::with_capacity(32 << 10, Unflushed(encoder));
    let value = fill(&mut buffered)?;
    finish(buffered.into_inner().map_err(io::Error::from)?.0)?;
    Ok(value)
}

/// Keeps flushes from an encoder, where each would end a block.
struct Unflushed<W>(W);

impl<W: Write> Write for Unflushed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
